"""Times the compiler on generated programs of two lengths, and on a dense one."""

from collections.abc import Iterator
from itertools import count, islice
from random import Random
from typing import Optional

from .markdown import duration, megabytes, table
from .track import Job, Track, output_of

LINES = 1000
FACTOR = 10
INPUT = "12345\n"

# Twelve definitions and a line of top-level code. `@` makes their names unique. Every word is
# used, and works on a number that comes from stdin, so that none can be dropped or folded.
SECTION = """\
total@: 0 ;
seen@: [] ;
names@: {{}} ;
mix@: {a} * {b} + 1000003 % ;
fold@: dup 2 % =0 drop if 2 // ; then {b} + ;
shrink@: {a} < drop if ; then 3 // shrink@ ;
scale@: dup {a} / {b}.5 + int + ;
note@: seen@ over append len + ;
label@: names@ over str 'k{a} + i put len + ;
step@: mix@ fold@ dup shrink@ *total@ += i-- ;
sweep@: dup 5 % 2 + i= *step@ iloop total@ + ;
section@: sweep@ scale@ note@ label@ mix@ ;
section@"""

DENSE = (
    "{name}: dup {a} * {b} + 1000003 % swap 7 % + dup 2 % =0 drop if {a} + then "
    "dup {b} // + 3 * 65537 % ++ ;"
)
PER_GROUP = 100


def _sections() -> Iterator[str]:
    random = Random(1)
    for number in count():
        text = SECTION.format(a=random.randrange(3, 999), b=random.randrange(3, 999))
        yield text.replace("@", f"-{number}")


def generate(lines: int) -> str:
    """An RPPy program of exactly this many lines, or three if that is more."""
    sections, spare = divmod(max(lines - 2, 1), len(SECTION.splitlines()))
    return "\n".join(["input int", *islice(_sections(), sections), *["++"] * spare, "print\n"])


def generate_dense(lines: int) -> str:
    """The costliest kind: lines of about 30 words, all of which run inside one loop."""
    random = Random(1)
    names = [f"w{number}" for number in range(max(lines - 2 - lines // PER_GROUP, 1))]
    words = [
        DENSE.format(name=name, a=random.randrange(3, 999), b=random.randrange(3, 999))
        for name in names
    ]
    starts = range(0, len(names), PER_GROUP)
    groups = [f"g{start}: {' '.join(names[start : start + PER_GROUP])} ;" for start in starts]
    loop = f"step: {' '.join(f'g{start}' for start in starts)} ;"
    return "\n".join([*words, *groups, loop, "input int 3 i= *step iloop print\n"])


def report(track: Track, size: Optional[int]) -> str:
    short, long = size or LINES, FACTOR * (size or LINES)
    texts = {
        f"{short:,}": generate(short),
        f"{long:,}": generate(long),
        f"{long:,}, dense": generate_dense(long),
    }
    sources = {
        label: track.write(f"lines-{number}.rpp", text)
        for number, (label, text) in enumerate(texts.items())
    }
    jobs = {
        label: Job([track.rppc, "build", source, "-o", source.with_suffix("")])
        for label, source in sources.items()
    }
    rows = []
    for label, result in track.race("build time", jobs).items():
        executable = sources[label].with_suffix("")
        expected = output_of([track.rppc, "run", "--interp", sources[label]], INPUT)
        track.run(Job([executable], INPUT, expected))
        sizes = result.peak_bytes, executable.stat().st_size
        rows.append([label, duration(result.seconds), *map(megabytes, sizes)])
    return table("Build time", ["Lines", "Time", "Peak memory", "Executable"], rows)
