"""Small jobs beside the released version: python -m benchmarks.small_jobs [--cpu] [JOB...]

Each job runs in processes of its own, the two versions in turn, and the median counts.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from statistics import median

from benchmarks.common import DATA, ROOT, print_table, timed
from benchmarks.release import environment_of, folder_of

PROVIDENCE, SAMPLE = DATA / "blocks/providence.zip", ROOT / "sample_data/sample_county.zip"
RUNS = 3
# Solving is timed three times in a process. The first time includes loading the compiled code.
SOLVING = """
import json, time
import districter.drawing.pipeline
from districter import draw, read_blocks, read_plan
blocks, seconds = read_blocks({path!r}), []
asked = {asked}
for seed in range(3):
    started = time.{clock}()
    draw(blocks, seed=seed, **asked)
    seconds.append(time.{clock}() - started)
print(json.dumps(seconds))
"""
DRAWINGS = {
    "least change": (PROVIDENCE, "dict(start=read_plan(blocks, 'WARD'))"),
    "Providence": (PROVIDENCE, "dict(k=15)"),
    "sample": (SAMPLE, "dict(k=7)"),
}
Times = dict[str, float]


def python(version: str, *arguments: object, cache: str = "") -> str:
    environment = environment_of(version)
    environment |= {"DISTRICTER_CACHE": cache} if cache else {"DISTRICTER_NO_CACHE": "1"}
    command = [sys.executable, "-P", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=True, env=environment).stdout.decode()


def solving(name: str, by_cpu: bool) -> Callable[[str], Times]:
    (path, asked), clock = DRAWINGS[name], "process_time" if by_cpu else "perf_counter"

    def run(version: str) -> Times:
        program = SOLVING.format(path=str(path), asked=asked, clock=clock)
        first, *later = json.loads(python(version, "-c", program))
        return {f"{name}, first in a process": first, f"{name}, later": sum(later) / len(later)}

    return run


def scoring(by_cpu: bool) -> Callable[[str], Times]:
    def once(version: str, cache: str) -> float:
        command = ("-m", "districter", "score", PROVIDENCE, "--plan-column", "WARD")
        before = sum(os.times()[2:4])
        seconds = timed(lambda: python(version, *command, cache=cache))[1]
        return sum(os.times()[2:4]) - before if by_cpu else seconds

    def run(version: str) -> Times:
        with tempfile.TemporaryDirectory() as cache:
            return {"score, new file": once(version, cache), "score, again": once(version, cache)}

    return run


def rows(jobs: list[Callable[[str], Times]], runs: int) -> Iterator[list[object]]:
    for version in ("release", "current"):  # compiling is not timed
        python(version, "-m", "compileall", "-q", folder_of(version) / "districter")
        python(version, "-m", "districter", "draw", PROVIDENCE, "--from", "WARD")
        python(version, "-m", "districter", "draw", "--sample", "-k", 7)
    for job in jobs:
        pairs = [(job("release"), job("current")) for _ in range(runs)]
        for name in pairs[0][0]:
            then, now = (median(pair[side][name] for pair in pairs) for side in (0, 1))
            yield [name, f"{then:.2f}", f"{now:.2f}", f"{then / now:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", default=[*DRAWINGS, "score"])
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    parser.add_argument("--runs", type=int, default=RUNS)
    asked = parser.parse_args()
    jobs = [solving(n, asked.cpu) if n in DRAWINGS else scoring(asked.cpu) for n in asked.jobs]
    print_table(["job", "release, s", "now, s", "times as fast"], rows(jobs, asked.runs))


if __name__ == "__main__":
    main()
