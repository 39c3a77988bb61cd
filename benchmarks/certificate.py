"""Certified gaps of plans drawn at default options. Name cases, such as CT:36, to pick some."""

import sys
import time
from collections.abc import Iterator

import districter
from benchmarks.common import DATA, print_table

CASES = {
    "Providence:15": "blocks/providence.zip",
    "CT:36": "states/CT.csv.gz",
    "Denver:11": "blocks/denver.zip",
    "CT:5": "states/CT.csv.gz",
    "UT:4": "states/UT.csv.gz",
}


def rows() -> Iterator[tuple[object, ...]]:
    for case in sys.argv[1:] or CASES:
        name, k = case.split(":")
        plan = districter.draw(districter.read_blocks(DATA / CASES[case]), int(k))
        started = time.process_time()
        proof = districter.certify(plan)
        seconds = time.process_time() - started
        costs = (f"{cost:,.5g}" for cost in (proof.cost, proof.relaxed_cost, proof.lower_bound))
        parts = (f"{part:.2%}" for part in (proof.gap, proof.price, proof.unproven))
        yield name, k, *costs, *parts, f"{seconds:.0f}"


if __name__ == "__main__":
    costs = ("cost", "relaxed cost", "lower bound")
    print_table(("input", "k", *costs, "gap", "price", "unproven", "CPU seconds"), rows())
