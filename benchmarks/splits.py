"""County splits against their proven minima, groups at one person apart, and New York's water.

Splits, balance and contiguity are counted here with pandas and NetworkX, and not by the engine.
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
from benchmarks.common import DATA, print_table, state_shapefile
from districter.geo.blocks import Blocks
from districter.plan.plan import Plan

Rows = Iterator[tuple[object, ...]]


def drawn(blocks: Blocks, k: int, **options: Any) -> tuple[Plan, str, str]:
    """The plan, its balance if it is contiguous, and the CPU seconds."""
    started = time.process_time()
    plan = districter.draw(blocks, k, **options)
    seconds = time.process_time() - started
    people, graph = pd.Series(blocks.population).groupby(plan.labels).sum(), nx.Graph()
    graph.add_nodes_from(range(len(blocks)))
    edges = np.column_stack([blocks.graph.a, blocks.graph.b])
    graph.add_edges_from(edges[np.ptp(plan.labels[edges], axis=1) == 0].tolist())
    worst = (people / people.mean() - 1).abs().max()
    balance = f"{worst:.2%}" if plan.tolerance else f"{np.ptp(people):g}"
    is_whole = nx.number_connected_components(graph) == len(people) == k
    return plan, balance if is_whole else "in pieces", f"{seconds:.0f}"


def splits(plan: Plan, groups: Any) -> int:
    return int((pd.Series(plan.labels).groupby(np.asarray(groups)).nunique() - 1).sum())


def roundness(plan: Plan) -> str:
    return f"{districter.measure(plan).polsby_popper:.3f}"


def counties(only: list[str], seed: int) -> Rows:
    for row in pd.read_csv(DATA / "precincts/county_splits.csv").itertuples():
        name, stem = f"{row.state} {row.chamber}", DATA / f"precincts/{row.state}"
        if only and not any(part in name for part in only):
            continue
        blocks = districter.read_blocks(f"{stem}.zip", pop="POP", adjacency=f"{stem}_edges.csv.gz")
        asked = {"tolerance": row.tolerance, "keep_whole": "COUNTY", "seed": seed}
        plan, balance, seconds = drawn(blocks, int(str(row.k)), **asked)
        bound = districter.score(plan, splits="COUNTY").splits["COUNTY"].lower_bound
        ours = splits(plan, blocks.table["COUNTY"])
        yield (
            name,
            row.k,
            row.enacted_splits,
            row.min_splits,
            ours,
            bound,
            balance,
            roundness(plan),
            seconds,
        )


def levels(only: list[str], seed: int) -> Rows:
    if not only or "CT" in only:
        towns = pd.read_csv(DATA / "tables/CT_towns_precincts.csv.gz", dtype=str, index_col="GEOID")
        blocks = districter.read_blocks(gpd.read_file(state_shapefile()).join(towns, on="GEOID20"))
        plan, balance, seconds = drawn(blocks, 5, keep_whole=["TOWN", "VTD"], seed=seed)
        found = f"{splits(plan, blocks.table['TOWN'])}, {splits(plan, blocks.table['VTD'])}"
        yield "CT", 5, "towns, precincts", found, balance, roundness(plan), seconds
    if not only or "Denver" in only:
        blocks = districter.read_blocks(DATA / "blocks/denver.zip")
        plan, balance, seconds = drawn(blocks, 11, keep_whole=["tract", "block group"], seed=seed)
        found = ", ".join(
            str(splits(plan, [id[:width] for id in blocks.ids])) for width in (11, 12)
        )
        yield "Denver", 11, "tracts, block groups", found, balance, roundness(plan), seconds
    if not only or "layer" in only:
        blocks, layer = districter.read_blocks(DATA / "blocks/denver.zip"), "denver_precincts.zip"
        path = DATA / "layers" / layer
        plan, balance, seconds = drawn(blocks, 11, keep_whole=path, tolerance="1%", seed=seed)
        found = str(districter.score(plan, splits=path).splits[layer].splits)
        yield "Denver", 11, "a layer of precincts", found, balance, roundness(plan), seconds


def water(only: list[str], seed: int) -> Rows:
    blocks = districter.read_blocks(DATA / "blocks/nyc.zip", water="WATER")
    edges = np.column_stack([blocks.borders.a, blocks.borders.b])
    masses = nx.connected_components(nx.Graph(edges[~blocks.water[edges].any(axis=1)].tolist()))
    largest = sorted(map(list, masses), key=lambda own: -blocks.population[own].sum())[:4]
    cases: dict[str, dict[str, Any]] = {
        "nothing": {},
        "land": {"keep_whole": "land"},
        "land, 5%": {"keep_whole": "land", "tolerance": "5%"},
    }
    for name, options in cases.items():
        if only and name not in only:
            continue
        plan, balance, seconds = drawn(blocks, 51, seed=seed, **options)
        people = np.array([np.bincount(plan.labels[m], blocks.population[m], 51) for m in largest])
        shares = people / plan.totals(blocks.population)
        crossing = shares[:, np.count_nonzero(shares, axis=0) > 1]
        least = f"{crossing[crossing > 0].min():.1%}" if crossing.size else "–"
        yield name, crossing.shape[1], least, balance, roundness(plan), seconds


LAST = ("range or worst deviation", "Polsby-Popper", "CPU seconds")
TABLES = {
    "counties": (counties, ("plan", "k", "enacted", "minimum", "ours", "our bound", *LAST)),
    "levels": (levels, ("input", "k", "kept whole", "splits", *LAST)),
    "water": (water, ("kept whole", "districts that cross", "least share across", *LAST)),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=list(TABLES))
    parser.add_argument("--only", nargs="*", default=[], help="the rows to run")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    for rows, header in map(TABLES.__getitem__, given.tables):
        print_table(header, rows(given.only, given.seed))
