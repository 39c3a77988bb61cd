"""Plans against the exact optima of Validi, Buchanan and Lykhovyd, by their own formula."""

import argparse
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from benchmarks.common import DATA, SCRATCH, print_table, run_districter, timed

FOLDER = DATA / "optima/districting"


def judge(name: str, labels: pd.Series, row: Any) -> tuple[float, bool]:
    """The published cost of a plan and whether it is feasible, using none of the engine."""
    units = pd.read_csv(FOLDER / f"{name}.csv", dtype={"id": str}).set_index("id")
    graph = nx.Graph(pd.read_csv(FOLDER / f"{name}_edges.csv", dtype=str).to_numpy().tolist())
    cost, feasible = 0.0, labels.nunique() == row.k
    for _, own in units.groupby(labels):
        km = np.round(cdist(own[["x", "y"]], own[["x", "y"]]) / 1000)
        cost += (own["pop"].to_numpy()[:, None] * (km / 1000) ** 2).sum(axis=0).min()
        feasible &= row.min_pop <= own["pop"].sum() <= row.max_pop
        feasible &= nx.is_connected(graph.subgraph(own.index))
    return cost, feasible


def rows(only: str, effort: str, seed: int) -> Iterator[tuple[object, ...]]:
    for row in pd.read_csv(FOLDER / "optima.csv").itertuples():
        name, plan = row.instance, SCRATCH / f"{row.instance}_{seed}.csv"
        if only not in name:
            continue
        command = [
            *("draw", FOLDER / f"{name}.csv", "--crs", f"EPSG:{row.epsg}", "-k", row.k, "-o", plan),
            *("--adjacency", FOLDER / f"{name}_edges.csv", "--tolerance", "0.5%"),
            *("--centers", "units", "--effort", effort, "--seed", seed),
        ]
        _, seconds = timed(partial(run_districter, *command))
        labels = pd.read_csv(plan, dtype=str).set_index("id")["district"]
        cost, feasible = judge(name, labels, row)
        above = "equal" if abs(cost - row.best) < 0.011 else f"{cost / row.best - 1:+.3%}"
        verdict = above if feasible else "infeasible"
        yield (
            name,
            len(labels),
            row.k,
            f"{row.best:,.2f}",
            f"{cost:,.2f}",
            verdict,
            f"{seconds:.0f}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="a part of the instances' names")
    parser.add_argument("--effort", default="thorough")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    header = ("instance", "units", "k", "published", "ours", "difference", "seconds")
    print_table(header, rows(arguments.only, arguments.effort, arguments.seed))


if __name__ == "__main__":
    main()
