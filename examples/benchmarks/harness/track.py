"""Builds programs, runs commands and measures them."""

import shlex
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Union

BENCHMARKS = Path(__file__).resolve().parent.parent
REPOSITORY = BENCHMARKS.parent.parent

Command = Sequence[Union[str, Path]]


class RaceError(Exception):
    """A command failed, or printed the wrong thing."""


@dataclass(frozen=True)
class Job:
    command: Command
    stdin: str = ""
    expected: Optional[str] = None


@dataclass(frozen=True)
class Result:
    seconds: float
    peak_bytes: int


def output_of(command: Command, stdin: str = "") -> str:
    done = subprocess.run(command, input=stdin, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        raise RaceError(f"{_quoted(command)} ended with status {done.returncode}\n{done.stderr}")
    return done.stdout


def _quoted(command: Command) -> str:
    return shlex.join(map(str, command))


def progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)


class Track:
    """A compiler, a scratch folder and the rules for timing."""

    def __init__(self, rppc: Path, scratch: Path, runs: int, budget: float) -> None:
        self.rppc = rppc
        self.scratch = scratch
        self.runs = runs
        self.budget = budget
        self._measure = self.build_c(Path(__file__).with_name("measure.c"))

    def _new_executable(self, source: Path) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch), source.stem)

    def build(self, source: Path, *options: str) -> Path:
        executable = self._new_executable(source)
        output_of([self.rppc, "build", *options, source, "-o", executable])
        return executable

    def build_c(self, source: Path, *options: str) -> Path:
        executable = self._new_executable(source)
        output_of(["cc", "-O2", *options, source, "-o", executable, "-lm"])
        return executable

    def write(self, name: str, text: str) -> Path:
        path = self.scratch / name
        path.write_text(text, encoding="utf-8")
        return path

    def run(self, job: Job) -> Result:
        report = self.scratch / "report"
        output = output_of([self._measure, report, *job.command], job.stdin)
        if job.expected is not None and output != job.expected:
            raise RaceError(f"{_quoted(job.command)} printed {output!r}, not {job.expected!r}")
        seconds, kibibytes = report.read_text().split()
        return Result(float(seconds), int(kibibytes) * 1024)

    def race(self, title: str, jobs: Mapping[str, Job], repeat: int = 1) -> dict[str, Result]:
        """Each job's least time and greatest peak memory.

        The jobs take turns, so that a slow spell of the machine falls on all of them.
        """
        results: dict[str, list[Result]] = {name: [] for name in jobs}
        rounds = self.runs * repeat
        for number in range(1, rounds + 1):
            for name, job in jobs.items():
                if sum(result.seconds for result in results[name]) <= self.budget:
                    progress(f"{title}: {name}, run {number} of {rounds}")
                    results[name].append(self.run(job))
        progress("")
        return {
            name: Result(min(run.seconds for run in runs), max(run.peak_bytes for run in runs))
            for name, runs in results.items()
        }
