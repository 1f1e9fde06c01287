"""Times the compiler on generated programs of two lengths."""

from collections.abc import Iterator
from itertools import count, islice
from random import Random
from typing import Optional

from .markdown import duration, megabytes, table, times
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


def _sections() -> Iterator[str]:
    random = Random(1)
    for number in count():
        text = SECTION.format(a=random.randrange(3, 999), b=random.randrange(3, 999))
        yield text.replace("@", f"-{number}")


def generate(lines: int) -> str:
    """An RPPy program of exactly this many lines, or three if that is more."""
    sections, spare = divmod(max(lines - 2, 1), len(SECTION.splitlines()))
    return "\n".join(["input int", *islice(_sections(), sections), *["++"] * spare, "print\n"])


def report(track: Track, size: Optional[int]) -> str:
    lengths = [size or LINES, FACTOR * (size or LINES)]
    sources = [track.write(f"lines-{length}.rpp", generate(length)) for length in lengths]
    jobs = {
        source.stem: Job([track.rppc, "build", source, "-o", source.with_suffix("")])
        for source in sources
    }
    short, long = track.race("build time", jobs).values()
    for source in sources:
        expected = output_of([track.rppc, "run", "--interp", source], INPUT)
        track.run(Job([source.with_suffix("")], INPUT, expected))
    sizes = [source.with_suffix("").stat().st_size for source in sources]
    rows = [
        [f"{length:,}", duration(result.seconds), megabytes(result.peak_bytes), megabytes(bytes_)]
        for length, result, bytes_ in zip(lengths, [short, long], sizes)
    ]
    ratios = [long.seconds / short.seconds, long.peak_bytes / short.peak_bytes, sizes[1] / sizes[0]]
    rows.append(["**ratio**", *(f"**{times(ratio)}**" for ratio in ratios)])
    return table("Build time", ["Lines", "Time", "Peak memory", "Executable"], rows)
