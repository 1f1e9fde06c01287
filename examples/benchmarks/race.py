#!/usr/bin/env python3
"""Repeats rppc's benchmarks, and prints the results as Markdown tables."""

import argparse
import os
import platform
import shutil
import sys
import tempfile
from pathlib import Path

from harness import build_time, census, chart, growth, hello, speed
from harness.track import REPOSITORY, RaceError, Track, output_of

MODES = ["speed", "census", "growth", "hello", "build"]


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("programs", nargs="*", help="names or folders, such as fib or rpn; for the census, words")
    add(
        "--also",
        action="append",
        default=[],
        type=Path,
        metavar="FOLDER",
        help="race this folder's programs and twins too; may be repeated",
    )
    add("--mode", choices=[*MODES, "all"], default="speed", help="what to measure (speed)")
    add("--rppc", metavar="PATH", help="the compiler (target/release/rppc, else the one on PATH)")
    add("--runs", type=positive, default=5, metavar="N", help="take the best of N runs (5)")
    add(
        "--budget",
        type=positive,
        default=10,
        metavar="SECONDS",
        help="stop repeating a command once it has taken this long (10)",
    )
    add("--size", type=positive, metavar="N", help="use this input or length, for a quick check")
    add(
        "--skip",
        action="append",
        default=[],
        choices=[contender for contender in speed.LABELS if contender != "rppc"],
        help="leave a contender out; may be repeated",
    )
    add("--chart", type=Path, metavar="FILE", help="also draw the speeds, as SVG")
    add("--in-full", action="store_true", help="list the whole census, not only the slowest words")
    options = parser.parse_args()
    options.modes = MODES if options.mode == "all" else [options.mode]
    if "speed" not in options.modes and (options.also or options.skip or options.chart):
        parser.error("--also, --skip and --chart belong to --mode speed")
    options.words = []
    if options.mode == "census":
        options.words, options.programs = options.programs, []
    if "speed" not in options.modes and options.programs:
        parser.error("names belong to --mode speed and --mode census")
    if options.chart and not options.chart.parent.is_dir():
        parser.error(f"there is no folder {options.chart.parent}")
    return options


def find_rppc(given: str) -> Path:
    for candidate in [given] if given else [str(REPOSITORY / "target/release/rppc"), "rppc"]:
        if found := shutil.which(candidate):
            return Path(found).resolve()
    raise RaceError(f"cannot run {given or 'rppc'}; build it with `cargo build --release`")


def setting(track: Track) -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return (
        f"{output_of([track.rppc, '--version']).strip()} on {next(models, platform.machine())}, "
        f"{os.cpu_count()} cores. Times are the best of {track.runs}, "
        f"or of fewer runs once a command has taken {track.budget} s.\n"
    )


def measure(track: Track, options: argparse.Namespace) -> None:
    sources = speed.select(options.programs, options.also)
    print(setting(track), flush=True)
    if "speed" in options.modes:
        for command in speed.missing():
            print(f"race.py: {command} is not installed, so it is left out", file=sys.stderr)
        standings = speed.race(track, sources, options.skip, options.size)
        print(*speed.tables(standings), sep="\n", flush=True)
        if options.chart:
            options.chart.write_text(chart.draw(standings), encoding="utf-8")
    if "census" in options.modes:
        print(census.report(track, options.words, options.size, options.in_full), flush=True)
    if "growth" in options.modes:
        print(growth.report(track, options.size), flush=True)
    if "hello" in options.modes:
        print(hello.report(track), flush=True)
    if "build" in options.modes:
        print(build_time.report(track, options.size), flush=True)


def main() -> None:
    options = parse_arguments()
    try:
        rppc = find_rppc(options.rppc)
        with tempfile.TemporaryDirectory(prefix="rppc-race-") as scratch:
            measure(Track(rppc, Path(scratch), options.runs, options.budget), options)
    except (RaceError, OSError) as error:
        sys.exit(f"race.py: {str(error).rstrip()}")
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
