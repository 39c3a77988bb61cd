"""Neighbours that do not touch: those that the user names, and islands with their nearest land."""

import math
from collections.abc import Callable

import numpy as np
import shapely

from districter.arrays import Bools, Ints, Shapes, Texts
from districter.geo.names import counted
from districter.geo.neighbours.graph import Graph
from districter.geo.neighbours.hairlines import HAIRLINE_KM
from districter.geo.neighbours.islands import link_islands

NARROW_KM = 0.003  # no water is so narrow: such gaps come from digitising


def only_adds(pairs: Ints, borders: Graph, ids: Texts, notes: list[str]) -> bool:
    """Whether a list of neighbours is too short to stand in for the borders, as a ferry's is."""
    touching = np.union1d(borders.a, borders.b)
    omitted = np.setdiff1d(touching, pairs)
    is_short = len(omitted) > len(touching) / 2
    if is_short:
        notes.append(
            f"--adjacency leaves out {len(omitted):,} of the {len(touching):,} blocks that touch "
            "another, so its pairs were added to the borders, as --link does, and replace none."
        )
    elif len(omitted):
        notes.append(
            f"--adjacency gives no neighbour to {counted(len(omitted), 'block')} with a border, "
            f"such as {ids[omitted[0]]}; to add pairs to the borders instead, give --link A,B."
        )
    return is_short


def all_links(
    graph: Graph,
    given: Ints,
    coastal: Bools,
    local_shapes: Callable[[Ints], Shapes],
    ids: Texts,
    notes: list[str],
) -> Ints:
    """The given links that are no borders already, and those that the islands need beyond them."""
    given = np.unique(np.sort(given[given[:, 0] != given[:, 1]]), axis=0)
    is_border = graph.find(*given.T) >= 0
    if is_border.any():
        notes.append(f"No link is needed between neighbours: {_named(ids, given[is_border])}.")
    if len(given := given[~is_border]):
        notes.append(f"Linked as asked: {_named(ids, given)}.")
    found = link_islands(graph.with_links(given), coastal, local_shapes)
    if len(found):
        islands = "1 island to its" if len(found) == 1 else f"{len(found):,} islands to their"
        notes.append(f"Linked {islands} nearest land: {_named(ids, found)}.")
        _suggest_snapping(local_shapes(found[:, 0]), local_shapes(found[:, 1]), graph.size, notes)
    return np.vstack([given, found]).astype(np.int32)


def _suggest_snapping(one: Shapes, other: Shapes, units: int, notes: list[str]) -> None:
    gaps = shapely.distance(one, other)
    if len(gaps) < units / 2 or len(gaps) < 3:  # where most units are islands, any gap is suspect
        gaps = gaps[gaps < NARROW_KM]
    if len(gaps := gaps[gaps > HAIRLINE_KM]) > 1 and shapely.area(one).all():
        width = 1000 * float(np.median(gaps))
        step = 10 ** math.floor(math.log10(2 * width))
        notes.append(
            f"{len(gaps):,} of these islands lie only about {width:.2g} m from land; if the gaps "
            f"are no water, close them with --snap {math.ceil(1.9 * width / step) * step:g}."
        )


def _named(ids: Texts, links: Ints, most: int = 3) -> str:
    more = f" and {len(links) - most:,} more" if len(links) > most else ""
    return ", ".join(f"{a} to {b}" for a, b in ids[links[:most]]) + more
