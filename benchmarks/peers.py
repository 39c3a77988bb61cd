"""Speed and memory beside the peers, all in one run. Needs the `peers` extra, and Linux.

    python -m benchmarks.peers [assignment] [state] [mosaic] [tolerance] [start]

Every job runs in a process of its own, one after another.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import jobs
from benchmarks.common import DATA, ROOT, print_table, state_shapefile, timed, yardstick
from benchmarks.jobs import Job, alone

Rows = Iterator[tuple[object, ...]]


def assignment() -> None:
    found = {name: alone(job) for name, job in jobs.ASSIGNMENTS.items()}
    ours = found["Districter"]
    print_table(
        ("exact assignment, CT, k = 36", "seconds", "times ours", "relative difference in cost"),
        (
            (
                name,
                f"{j.seconds:.3f}",
                f"{j.seconds / ours.seconds:.0f}",
                f"{j.result / ours.result - 1:.0e}",
            )
            for name, j in found.items()
        ),
    )


def state() -> None:
    path = state_shapefile()
    checker = yardstick(path, "GEOID20", "POP20")

    def rows() -> Rows:
        ours = alone(jobs.draw, path, 5)
        graph = alone(jobs.gerrychain_graph, path)
        for name, job in (
            ("Districter, file to plan", ours),
            ("GerryChain, file to graph only", graph),
            ("METIS, from our graph", alone(jobs.metis, path, 5)),
        ):
            quality: list[object] = [""] * 4
            if job.labels is not None:
                found = checker.measure(job.labels)
                quality = [f"{found['range']:,.0f}", found["extra_pieces"]]
                quality += [f"{found['inertia_km2']:.0f}", f"{found['polsby_popper']:.3f}"]
            yield (
                name,
                f"{job.seconds:.1f}",
                f"{job.seconds / graph.seconds:.2f}",
                f"{job.gigabytes:.2f}",
                *quality,
            )

    header = ("CT, k = 5", "seconds", "of GerryChain's", "peak GB")
    print_table((*header, "range", "extra pieces", "inertia km²", "Polsby-Popper"), rows())


def mosaic() -> None:
    path = state_shapefile("CT", "4x4")
    with tempfile.TemporaryDirectory() as folder:
        plain = alone(jobs.read_file, path)
        found = {
            "49,926 blocks, k = 52": alone(jobs.draw, state_shapefile(), 52),
            "798,816 blocks, k = 52": alone(jobs.draw, path, 52, None, folder),
            "798,816 blocks, k = 203": alone(jobs.draw, path, 203),
        }
        again = alone(jobs.reopen, path, folder)
    print(f"geopandas.read_file, 798,816 blocks: {plain.seconds:.1f} s, {plain.gigabytes:.2f} GB\n")
    _by_stage(found, plain.seconds)
    small, large, _ = found.values()
    print(
        f"\n16 times the blocks: {large.seconds / small.seconds:.1f} times the time and "
        f"{large.gigabytes / small.gigabytes:.1f} times the memory. Opening again: "
        f"{again.seconds:.1f} s, {large.stages['open'] / again.seconds:.1f} times as fast."
    )


def tolerance() -> None:
    cases = (("CT", 151), ("RI", 75))
    _by_stage(
        {f"{s}, k = {k}, 1%": alone(jobs.draw, state_shapefile(s), k, 0.01) for s, k in cases}
    )


def start() -> None:
    """From a copy of the package that has never run, and beside which nothing can be written."""
    command = [sys.executable, "-m", "districter"]
    helps = [timed(lambda: subprocess.check_output([*command, "--help"]))[1] for _ in range(5)]
    with tempfile.TemporaryDirectory() as folder:
        for name in ("districter", "sample_data"):
            shutil.copytree(
                ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("__pycache__")
            )
        for marker in Path(folder).rglob("__init__.py"):
            marker.with_name("__pycache__").touch()  # stops root as well, unlike permissions
        draw = [*command, "draw", "--sample", "-k", "7", "-o", "map.png"]
        home = {**os.environ, "HOME": folder, "XDG_CACHE_HOME": f"{folder}/cache"}

        def run() -> bool:
            done = subprocess.run(draw, cwd=folder, env=home, capture_output=True, check=True)
            return b"Compiling" in done.stderr

        runs = [timed(run) for _ in range(2)]
    print_table(
        ("start", "seconds", "says that it compiles"),
        [
            ("`districter --help`", f"{np.median(helps):.2f}", ""),
            *(
                (
                    f"{name} run on the sample, read-only install",
                    f"{seconds:.0f}",
                    "yes" if says else "no",
                )
                for name, (says, seconds) in zip(("first", "second"), runs, strict=True)
            ),
        ],
    )


def _by_stage(found: dict[str, Job], plain: float | None = None) -> None:
    def column(job: Job) -> dict[str, object]:
        figures: dict[str, object] = {f"{name}, s": f"{s:.1f}" for name, s in job.stages.items()}
        figures["whole job, s"] = f"{job.seconds:.1f}"
        if plain:
            figures["times `read_file` of 798,816"] = f"{job.seconds / plain:.1f}"
        figures |= {
            "peak GB": f"{job.gigabytes:.2f}",
            "longest wait for Cancel, s": f"{job.deaf:.1f}",
        }
        return figures | job.quality

    columns = [column(job) for job in found.values()]
    print_table(("", *found), ((name, *(one[name] for one in columns)) for name in columns[0]))


def main(names: list[str]) -> None:
    assert DATA.is_dir(), "set DISTRICTER_DATA"
    alone(jobs.draw, ROOT / "sample_data/sample_county.zip", 7)  # compiles, if need be
    for part in (assignment, state, mosaic, tolerance, start):
        if part.__name__ in names or not names:
            part()
            print()


if __name__ == "__main__":
    main(sys.argv[1:])
