#!/usr/bin/env python3
"""Times the example tools beside their twins in Python and the usual Unix tools."""

import argparse
import os
import shlex
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from harness import inputs
from harness.markdown import duration, megabytes, table, times
from harness.track import BENCHMARKS, REPOSITORY, Job, RaceError, Track, output_of

BUDGET_SECONDS = 10
COLUMN_SUMS = (
    "NR > 1 { for (i = 1; i <= NF; i++) if ($i + 0 == $i) { sum[i] += $i;"
    " if (NR == 2 || $i < low[i]) low[i] = $i; if ($i > high[i]) high[i] = $i } else seen[i, $i] }"
    " END { for (i in sum) print low[i], high[i], sum[i] }"
)
WORD_COUNTS = (
    '{ $0 = tolower($0); gsub(/[.,]/, ""); for (i = 1; i <= NF; i++) n[$i]++ }'
    " END { for (word in n) print n[word], word }"
)


@dataclass(frozen=True)
class Task:
    """Shell words. The peer does similar work, and only the twin's output is compared."""

    tool: str
    options: str
    peer: str
    input: str


TASKS = [
    Task("wordcount", "", "wc -lwm", "prose.txt"),
    Task("wordcount", "-f", f"awk '{WORD_COUNTS}'", "prose.txt"),
    Task("search", f"-n {inputs.RARE_WORD}", f"grep -Fn {inputs.RARE_WORD}", "prose.txt"),
    Task("search", f"-n -i {inputs.RARE_WORD}", f"grep -Fni {inputs.RARE_WORD}", "prose.txt"),
    Task("jsonpick", "-l user.name", "jq .user.name", "records.jsonl"),
    Task("jsonpick", "'*.user.name'", "jq '.[].user.name'", "records.json"),
    Task("csvstat", "", f"awk -F, '{COLUMN_SUMS}'", "table.csv"),
    Task("units", "mi km", """awk '{ printf "%.10g\\n", $1 * 1.609344 }'""", "< amounts.txt"),
    Task("dupes", "", "", "tree"),
]


def row(track: Track, task: Task) -> list[str]:
    executable = track.build(REPOSITORY / f"examples/rppy/{task.tool}.rpp")
    twin = shlex.join([sys.executable, str(BENCHMARKS / f"tools/{task.tool}.py")])
    commands = {
        "rppc": f"{shlex.quote(str(executable))} {task.options}",
        "CPython": f"{twin} {task.options}",
    }
    peer = task.peer.partition(" ")[0]
    if shutil.which(peer):
        commands[peer] = task.peer
    scripts = {name: f"exec {command} {task.input}" for name, command in commands.items()}
    title = f"{task.tool} {task.options}".strip()
    if output_of(["sh", "-c", scripts["rppc"]]) != output_of(["sh", "-c", scripts["CPython"]]):
        raise RaceError(f"{title} and its twin print different things")
    # Not /dev/null, at which grep stops after the first match.
    jobs = {name: Job(["sh", "-c", f"{script} > output"]) for name, script in scripts.items()}
    results = track.race(title, jobs)
    ours, python = results["rppc"], results["CPython"]
    return [
        f"`{title}`",
        duration(ours.seconds),
        duration(python.seconds),
        times(python.seconds / ours.seconds),
        f"{peer} {duration(results[peer].seconds)}" if peer in results else "",
        megabytes(ours.peak_bytes),
        megabytes(python.peak_bytes),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("rppc", type=lambda path: Path(shutil.which(path) or path).resolve(), help="the compiler")
    add("tools", nargs="*", help="time only these")
    add("--size", type=int, default=30_000_000, metavar="BYTES", help="of each input (30000000)")
    add("--runs", type=int, default=5, metavar="N", help="take the best of N runs (5)")
    options = parser.parse_intermixed_args()
    tasks = [task for task in TASKS if task.tool in (options.tools or [task.tool])]
    if not tasks or options.runs < 1 or options.size < 10_000:
        parser.error("it needs a known tool, one run or more, and 10000 bytes or more")
    os.environ["LC_ALL"] = "C.UTF-8"
    os.environ.pop("PYTHONUNBUFFERED", None)
    try:
        with tempfile.TemporaryDirectory(prefix="rppc-race-") as scratch:
            os.chdir(scratch)
            track = Track(options.rppc, Path(scratch), options.runs, BUDGET_SECONDS)
            inputs.write_all(Path(scratch), options.size)
            rows = [row(track, task) for task in tasks]
    except (RaceError, OSError) as error:
        sys.exit(f"race_tools.py: {str(error).rstrip()}")
    except KeyboardInterrupt:
        sys.exit(130)
    header = ["Tool", "rppc", "CPython", "Speed-up", "Peer", "rppc's memory", "CPython's"]
    print(table("The example tools", header, rows))


if __name__ == "__main__":
    main()
