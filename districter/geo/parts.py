"""Units in several parts, of which one lies cut off among other units' land."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from districter.arrays import Ints, Shapes
from districter.geo.names import counted, listed
from districter.geo.neighbours.graph import Graph
from districter.geo.neighbours.hairlines import HAIRLINE_KM
from districter.geo.shapes.nearby import near
from districter.geo.shapes.packed import PackedShapes

if TYPE_CHECKING:
    from districter.geo.blocks import Blocks

SLIVER_KM2 = 1e-4  # smaller parts are what repairs and overlays leave behind


@dataclass(frozen=True, eq=False)
class Parts:
    """The blocks' graph with a further node for each part but the largest of its block."""

    block: Ints  # of each further node
    shapes: Shapes
    graph: Graph


def find_parts(blocks: Blocks) -> Parts:
    """An island counts as joined to its unit: only other land can cut a part off."""
    count = len(blocks)
    several = np.flatnonzero(blocks.packed.has_parts)
    shapes, owner = shapely.get_parts(blocks.shapes_of(several), return_index=True)
    area = shapely.area(blocks.projection.shapes(shapes))
    order = np.lexsort((-area, owner))
    shapes, block, area = shapes[order], several[owner[order]], area[order]
    is_main = np.diff(block, prepend=-1) > 0
    if is_main.all():
        return Parts(block[:0], shapes[:0], blocks.neighbours)
    pieces = PackedShapes.joined(
        [blocks.packed.replaced(several, shapes[is_main]), PackedShapes.of(shapes[~is_main])]
    )
    unit = np.append(np.arange(count), block[~is_main])
    split = np.append(several, np.arange(count, len(unit)))
    reach = max(HAIRLINE_KM, blocks.reading.get("snap", 0) / 500) / blocks.projection.km_per_unit
    around = near(pieces.bounds, pieces.bounds[split] + np.multiply(reach, (-1, -1, 1, 1)))
    tree = shapely.STRtree(pieces[around].unpacked())
    a, b = tree.query(pieces[split].unpacked(), "dwithin", reach)
    a, b, edges = split[a], around[b], blocks.neighbours
    edge = edges.find(unit[a], unit[b])
    touching = np.column_stack([a, b])[(edge >= 0) | (unit[a] == unit[b])]
    # Neighbours that were listed, or linked, need not touch.
    untouched = np.bincount(edge[edge >= 0], minlength=len(edges.a)) == 0
    land = replace(edges.having(untouched), size=len(unit))
    land = land.with_links(touching)
    mass = land.components()
    is_tied = (mass[count:] != mass[unit[count:]]) | (area[~is_main] < SLIVER_KM2)
    ties = np.column_stack([np.arange(count, len(unit)), unit[count:]])[is_tied]
    return Parts(unit[count:], shapes[~is_main], land.with_links(np.vstack([ties, blocks.links])))


def detached_parts(blocks: Blocks, labels: Ints, names: tuple[str, ...]) -> list[str]:
    """A remark on each district that hangs together only because a unit's parts count as one."""
    found: dict[int, list[str]] = {}
    for part in _cut_off(blocks, labels):
        block, place = blocks.parts.block[part], blocks.projection.place(blocks.parts.shapes[part])
        found.setdefault(int(labels[block]), []).append(f"of unit {blocks.ids[block]} at {place}")
    return [
        f"District {names[district]} has a detached part across other districts' land: the part "
        f"{listed(places, 3, 'and')}. It counts as contiguous only because a unit is kept whole."
        for district, places in sorted(found.items())
        if district >= 0
    ]


def describe_parts(blocks: Blocks) -> list[str]:
    """A remark on the units that are in several parts."""
    if not (several := blocks.packed.has_parts).any():
        return []
    remark = (
        f"Kept {counted(several.sum(), 'unit')} in several parts whole, such as "
        f"{blocks.ids[several][0]}; the parts of a unit count as connected."
    )
    if len(apart := _cut_off(blocks, np.arange(len(blocks)))):
        example = f"{blocks.ids[blocks.parts.block[apart[0]]]} at"
        remark += (
            f" Other units' land cuts off {counted(len(apart), 'part')}, such as that of "
            f"{example} {blocks.projection.place(blocks.parts.shapes[apart[0]])}."
        )
    return [remark]


def _cut_off(blocks: Blocks, labels: Ints) -> Ints:
    """The parts from which no way under one label leads to their block's largest part."""
    parts = blocks.parts
    if not len(parts.block):
        return parts.block
    piece = parts.graph.pieces(np.append(labels, labels[parts.block]))
    return np.flatnonzero(piece[len(blocks) :] != piece[parts.block])
