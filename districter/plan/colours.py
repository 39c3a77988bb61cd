"""Colours for districts, such that neighbours differ."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from districter.plan.plan import Plan

if TYPE_CHECKING:  # slow to import, and most commands show no colour
    import networkx as nx

# From Paul Tol's "light" and "muted" schemes for colour-blind readers, with a paler purple, and a
# lavender for his light cyan, which passes for water.
PALETTE = (
    "#77AADD", "#EE8866", "#EEDD88", "#44BB99", "#FFAABB",
    "#B8A9E6", "#BBCC33", "#BB77AA", "#999933", "#117733",
)  # fmt: skip
# The colours after these are darker or close to another, and so are a last resort.
PREFERRED = 7


def district_colours(plan: Plan) -> list[str]:
    """A colour per district: its own while there are few, and never a neighbour's."""
    if plan.colours:
        return list(plan.colours)
    if plan.k <= PREFERRED + 1:
        return list(PALETTE[: plan.k])
    import networkx as nx

    graph = _neighbours(plan)
    chosen: dict[int, str] = {}
    uses: Counter[str] = Counter()
    # In this order each district of a flat map has at most five coloured neighbours.
    for district in nx.coloring.strategy_smallest_last(graph, {}):
        chosen[district] = _best(graph, district, chosen, uses)
        uses[chosen[district]] += 1
    return [chosen[district] for district in range(plan.k)]


def mended_colours(plan: Plan, colours: Sequence[str], may_change: Iterable[int]) -> list[str]:
    """The same colours, except for those of `may_change` that now equal a neighbour's."""
    graph, mended = _neighbours(plan), dict(enumerate(colours))
    for district in may_change:
        if any(mended[other] == mended[district] for other in graph[district]):
            mended[district] = _best(graph, district, mended, Counter(mended.values()))
    return list(mended.values())


def has_clash(plan: Plan, colours: Sequence[str]) -> bool:
    """Whether two districts of one colour touch."""
    return any(colours[one] == colours[other] for one, other in _neighbours(plan).edges)


def next_colour(colours: Sequence[str]) -> str:
    """The colour for one more district, which has no neighbours yet."""
    return min(PALETTE, key=colours.count)


def _best(graph: nx.Graph, district: int, chosen: dict[int, str], uses: Counter[str]) -> str:
    """Avoids the neighbours' neighbours too, since an edit may bring those to touch."""
    taken = {chosen.get(other) for other in graph[district]}
    near = Counter(chosen.get(far) for other in graph[district] for far in graph[other])
    return min(
        PALETTE,
        key=lambda one: (one in taken, PALETTE.index(one) >= PREFERRED, near[one], uses[one]),
    )


def _neighbours(plan: Plan) -> nx.Graph:
    import networkx as nx

    merged = plan.blocks.graph.merged(plan.labels, plan.k)
    graph = nx.empty_graph(plan.k)
    graph.add_edges_from(zip(merged.a.tolist(), merged.b.tolist(), strict=True))
    return graph
