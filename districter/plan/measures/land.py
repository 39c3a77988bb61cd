"""Land masses, and the districts that hang together only by water."""

import numpy as np
import pandas as pd

from districter.arrays import Ints
from districter.geo.blocks import Blocks
from districter.geo.columns.grouping import Groups
from districter.plan.measures.summary import whole_if_possible
from districter.plan.plan import Plan


def land_masses(blocks: Blocks) -> Ints:
    """Each block's land mass, the most populous first; −1 for water and where nobody lives."""
    mass = _dry_pieces(blocks, np.zeros(len(blocks), np.int32))
    people = np.bincount(mass, np.maximum(blocks.population, 0) * ~blocks.water)
    rank = np.argsort(np.argsort(-people, kind="stable"))
    return np.where(people > 0, rank, -1)[mass].astype(np.int32)


def land_groups(blocks: Blocks, name: str) -> Groups:
    """Land masses have no names, so each goes by its most populous block."""
    mass = land_masses(blocks)
    on_land = pd.Series(blocks.population)[mass >= 0]
    at = blocks.ids[on_land.groupby(mass[mass >= 0]).idxmax().to_numpy(int)]
    return Groups(name, mass, tuple(f"Land {n} (at {block})" for n, block in enumerate(at, 1)))


def water_crossings(plan: Plan) -> pd.DataFrame:
    """A row for each district whose people cannot all reach each other over its own land.

    `population` lives off its most populous piece of land, and `block` is one of theirs. Pieces
    that not even water joins are strays, and are not counted here.
    """
    blocks, rows = plan.blocks, []
    if blocks.water.any() or len(blocks.links):
        homes = pd.DataFrame(
            {
                "district": plan.labels,
                "joined": blocks.graph.pieces(plan.labels),
                "piece": _dry_pieces(blocks, plan.labels),
                "people": blocks.population,
            }
        )[(blocks.population > 0) & ~blocks.water & (plan.labels >= 0)]
        pieces = homes.groupby(["district", "joined", "piece"])["people"].agg(["sum", "idxmax"])
        pieces = pieces.sort_values("sum", ascending=False, kind="stable").reset_index()
        across, totals = pieces[pieces["joined"].duplicated()], plan.totals(blocks.population)
        for district in np.unique(across["district"]):
            own = across[across["district"] == district]
            people, block = own["sum"].sum(), blocks.ids[own["idxmax"].iloc[0]]
            share = people / max(totals[district], people)
            rows.append((plan.names[district], len(own) + 1, people, share, block))
    table = pd.DataFrame(rows, columns=["district", "pieces", "population", "share", "block"])
    return table.assign(population=whole_if_possible(table["population"].to_numpy(float)))


def _dry_pieces(blocks: Blocks, labels: Ints) -> Ints:
    graph, dry = blocks.neighbours, ~blocks.water
    return graph.components(dry[graph.a] & dry[graph.b] & (labels[graph.a] == labels[graph.b]))
