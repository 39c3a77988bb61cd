"""Colours for districts, such that neighbours differ."""

import networkx as nx

from districter.plan.plan import Plan

# Paul Tol's "light" scheme and two of his "muted" one, made for colour-blind readers.
PALETTE = (
    "#77AADD", "#EE8866", "#EEDD88", "#44BB99", "#FFAABB",
    "#99DDFF", "#AAAA00", "#AA4499", "#BBCC33", "#117733",
)  # fmt: skip


def district_colours(plan: Plan) -> list[str]:
    """A colour per district: never a neighbour's, and otherwise the one used least."""
    neighbours = plan.blocks.graph.merged(plan.labels, plan.k)
    graph = nx.empty_graph(plan.k)
    graph.add_edges_from(zip(neighbours.a.tolist(), neighbours.b.tolist(), strict=True))
    chosen: dict[int, str] = {}
    uses = dict.fromkeys(PALETTE, 0)
    # In this order each district of a flat map has at most five coloured neighbours.
    for district in nx.coloring.strategy_smallest_last(graph, {}):
        taken = {chosen.get(other) for other in graph[district]}
        chosen[district] = min(
            PALETTE, key=lambda colour: (colour in taken, PALETTE.index(colour) > 6, uses[colour])
        )
        uses[chosen[district]] += 1
    return [chosen[district] for district in range(plan.k)]
