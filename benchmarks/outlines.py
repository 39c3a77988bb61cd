"""The objectives cut-edges and polsby-popper against published records, at ±0.5%.

Plans are judged with NetworkX and GeoPandas, and not by the engine.
"""

import argparse
import time
from collections.abc import Iterator
from typing import Any

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd

import districter
from benchmarks.common import DATA, print_table
from districter.geo.blocks import Blocks

Rows = Iterator[tuple[object, ...]]


def drawn(blocks: Blocks, k: Any, objective: str, given: Any) -> tuple[pd.Series, str]:
    started, search = time.process_time(), {"effort": given.effort, "seed": given.seed}
    plan = districter.draw(blocks, int(k), objective=objective, tolerance="0.5%", **search)
    return plan.assignment, f"{time.process_time() - started:.0f}"


def records(folder: str, only: list[str]) -> Iterator[Any]:
    for row in pd.read_csv(DATA / "optima" / folder / "optima.csv").itertuples(index=False):
        if not only or any(part in row[0] for part in only):
            yield row


def cut_edges(given: Any) -> Rows:
    for row in records("cut_edges", given.only):
        units, edges = (
            DATA / f"optima/cut_edges/{row.instance}{end}.csv" for end in ("", "_edges")
        )
        district, seconds = drawn(
            districter.read_blocks(units, adjacency=edges), row.k, "cut-edges", given
        )
        graph = nx.Graph(pd.read_csv(edges, dtype=str).to_numpy().tolist())
        people = pd.read_csv(units, dtype={"id": str}, index_col="id")["pop"].groupby(district)
        is_lawful = len(people) == row.k and all(
            row.min_pop <= own.sum() <= row.max_pop and nx.is_connected(graph.subgraph(own.index))
            for _, own in people
        )
        cut = sum(district[a] != district[b] for a, b in graph.edges)
        best = f"{row.best}{'' if row.proven else ' (open)'}"
        yield row.instance, row.k, best, cut if is_lawful else "infeasible", seconds


def polsby_popper(given: Any) -> Rows:
    for row in records("polsby_popper", given.only):
        path = DATA / f"optima/polsby_popper/{row.state}.zip"
        district, seconds = drawn(districter.read_blocks(path), row.k, "polsby-popper", given)
        units = gpd.read_file(path).set_index("GEOID").assign(district=district)
        shapes = units.dissolve("district", {"POP": "sum"}).to_crs(row.epsg)
        worst = (shapes["POP"] / shapes["POP"].mean() - 1).abs().max()
        is_lawful = worst <= 0.005 and (shapes.geom_type == "Polygon").sum() == row.k
        score = np.mean(4 * np.pi * shapes.area / shapes.length**2)
        verdict = f"{score / row.best - 1:+z.2%}" if is_lawful else "infeasible"
        yield row.state, row.k, row.best, f"{score:.4f}", verdict, seconds


TABLES = {
    "cut-edges": (cut_edges, ("instance", "k", "record", "ours", "CPU seconds")),
    "polsby-popper": (polsby_popper, ("state", "k", "best", "ours", "difference", "CPU seconds")),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=list(TABLES))
    parser.add_argument("--only", nargs="*", default=[], help="parts of the instances' names")
    parser.add_argument("--effort", default="thorough")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for rows, header in map(TABLES.__getitem__, arguments.tables):
        print_table(header, rows(arguments))
