"""Compares hello world with a static one in C: build time, size and start-up."""

from .markdown import duration, megabytes, table, times
from .track import Job, Track

GREETING = "Hello, world!"
# A start takes under a millisecond, so its least time needs many more tries.
STARTS_PER_RUN = 40


def report(track: Track) -> str:
    rppy = track.write("hello.rpp", f'" {GREETING}" print\n')
    c = track.write("hello.c", f'#include <stdio.h>\nint main(void) {{ puts("{GREETING}"); }}\n')
    ours, theirs = track.scratch / "hello-rppy", track.scratch / "hello-c"
    builds = {
        "rppc": Job([track.rppc, "build", rppy, "-o", ours]),
        "C": Job(["cc", "-O2", "-static", "-s", c, "-o", theirs]),
    }
    build, c_build = (result.seconds for result in track.race("hello", builds).values())
    starts = {"rppc": Job([ours], "", f"{GREETING}\n"), "C": Job([theirs], "", f"{GREETING}\n")}
    results = track.race("hello", starts, STARTS_PER_RUN)
    start, c_start = (result.seconds for result in results.values())
    size, c_size = ours.stat().st_size, theirs.stat().st_size
    rows = [
        ["build time", duration(build), duration(c_build), times(build / c_build)],
        ["size", megabytes(size), megabytes(c_size), times(size / c_size)],
        ["start to exit", duration(start), duration(c_start), times(start / c_start)],
    ]
    return table("Hello world", ["Measure", "rppc", "`cc -O2 -static -s`", "Ratio"], rows)
