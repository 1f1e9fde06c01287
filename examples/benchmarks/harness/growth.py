"""Shows how time and memory grow when a job is ten times as large."""

from typing import Optional

from .markdown import duration, megabytes, table, times
from .track import BENCHMARKS, Command, Job, Track, output_of

FACTOR = 10


def report(track: Track, size: Optional[int]) -> str:
    """Each program in growth/ reads a number of steps, and prints a digest of its work."""
    rows = []
    for source in sorted((BENCHMARKS / "growth").glob("*.rpp")):
        steps = size or int(source.with_suffix(".in").read_text())
        executable = track.build(source)
        interpreter: Command = [track.rppc, "run", "--interp", source]
        jobs = {
            str(n): Job([executable], f"{n}\n", output_of(interpreter, f"{n}\n"))
            for n in (steps, FACTOR * steps)
        }
        small, large = track.race(source.stem, jobs).values()
        time = [duration(small.seconds), duration(large.seconds)]
        time.append(times(large.seconds / small.seconds))
        memory = [megabytes(small.peak_bytes), megabytes(large.peak_bytes)]
        memory.append(times(large.peak_bytes / small.peak_bytes))
        rows.append([source.stem, f"{steps:,}", *time, *memory])
    header = ["Program", "n"]
    for cost in ("Time", "Memory"):
        header += [f"{cost} at n", f"at {FACTOR}n", "Ratio"]
    return table(f"Growth at {FACTOR} times the size", header, rows)
