"""Least change, checked by `checker.py` and `districter score`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import linprog

import districter
from benchmarks.common import DATA, SCRATCH, print_table, run_districter, yardstick

PLAN = SCRATCH / "rules.csv"


def checked(path: Path, *options: object) -> tuple[dict[str, Any], dict[str, float]]:
    run = run_districter("draw", path, "-o", PLAN, *options)
    checker = yardstick(path, run["id_column"], run["pop_column"])
    return run, checker.measure(checker.read(PLAN))


def standing(run: dict[str, Any], found: dict[str, float]) -> tuple[object, ...]:
    balance = f"{found['worst_deviation_pct']:.2f}%" if run["tolerance"] else f"{found['range']:g}"
    return balance, found["extra_pieces"], f"{run['seconds']:.0f}"


def least_flow(path: Path, origin: str, tolerance: float) -> float:
    """The fewest crossings of people between neighbouring districts that would balance them."""
    blocks = districter.read_blocks(path)
    plan = districter.read_plan(blocks, origin)
    graph, people = blocks.graph.merged(plan.labels, plan.k), plan.totals(blocks.population)
    gain = np.eye(plan.k)[:, graph.b] - np.eye(plan.k)[:, graph.a]
    room = np.append(
        people.mean() * (1 + tolerance) - people, people - people.mean() * (1 - tolerance)
    )
    return linprog(np.ones(2 * gain.shape[1]), np.block([[gain, -gain], [-gain, gain]]), room).fun


def least_change() -> Iterator[tuple[object, ...]]:
    for name, origin, tolerance in (
        ("providence.zip", "WARD", 0.005),
        ("burlington.geojson", str(DATA / "tables/burlington_wards.csv"), 0.05),
    ):
        path = DATA / "blocks" / name
        run, found = checked(path, "--from", origin, "--tolerance", f"{100 * tolerance}%")
        moved = run_districter("score", path, PLAN, "--compare", origin)["comparison"][
            "people_moved"
        ]
        least = least_flow(path, origin, tolerance)
        yield (
            path.stem,
            f"{moved:,.0f}",
            f"{least:,.0f}",
            f"{moved / least:.2f}",
            *standing(run, found),
        )


if __name__ == "__main__":
    last = ("range or worst deviation", "extra pieces", "seconds")
    print_table(("input", "people moved", "least flow", "ratio", *last), least_change())
