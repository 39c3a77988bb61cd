"""The whole job on 798,816 blocks beside the released version, and the window's pauses on them.

    python -m benchmarks.large [TILE] [--no-window]

The job is `districter draw FILE -k 52 -o plan.csv`, from the start of its process to the end, with
an empty cache. Needs Linux.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import jobs
from benchmarks.common import ROOT, print_table, state_shapefile
from benchmarks.release import environment_of


def whole_job(
    version: str, path: Path, k: int = 52
) -> tuple[float, float, float, dict[str, float]]:
    """Seconds, CPU seconds, peak gigabytes, and the plan's figures."""
    with tempfile.TemporaryDirectory() as folder:
        environment = environment_of(version)
        environment |= {"DISTRICTER_CACHE": folder, "DISTRICTER_NO_CACHE": ""}
        draw = ("draw", str(path), "-k", str(k), "-o", f"{folder}/plan.csv", "--json")
        started = time.perf_counter()
        with subprocess.Popen(
            [sys.executable, "-P", "-m", "districter", *draw],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
        ) as process:
            said = process.stdout.read() if process.stdout else b""
            usage = os.wait4(process.pid, 0)[2]
        seconds = time.perf_counter() - started
    return seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9, json.loads(said)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tile", nargs="?", default="4x4", help="copies of Connecticut")
    parser.add_argument("--no-window", action="store_true")
    asked = parser.parse_args()
    path = state_shapefile("CT", asked.tile)
    # These compile what is not compiled yet: the release has no code for large files alone.
    whole_job("release", ROOT / "sample_data/sample_county.zip", 7)
    whole_job("current", state_shapefile("CT", "2x2"), 5)
    reads = [jobs.alone(jobs.read_file, path)]
    found = {version: whole_job(version, path) for version in ("current", "release")}
    reads.append(jobs.alone(jobs.read_file, path))
    fastest = min(read.seconds for read in reads)
    print(
        f"geopandas.read_file, {reads[0].result:,} blocks: {reads[0].seconds:.1f} s and "
        f"{reads[1].seconds:.1f} s, {reads[0].gigabytes:.2f} GB\n"
    )
    header = ("k = 52", "seconds", "times the faster read", "CPU seconds", "peak GB")
    print_table(
        (*header, "range", "contiguous", "Polsby-Popper"),
        (
            (
                *(version, f"{seconds:.1f}", f"{seconds / fastest:.1f}", f"{cpu:.1f}"),
                *(f"{peak:.2f}", f"{plan['range']:,.0f}", "yes" if plan["contiguous"] else "NO"),
                f"{plan['polsby_popper']:.3f}",
            )
            for version, (seconds, cpu, peak, plan) in found.items()
        ),
    )
    if not asked.no_window:
        print(flush=True)
        has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
        screen = {} if has_display else {"QT_QPA_PLATFORM": "offscreen"}
        command = [sys.executable, "-m", "benchmarks.pauses", asked.tile]
        subprocess.run(command, check=True, env=os.environ | screen)


if __name__ == "__main__":
    main()
