"""Districts whose shapes overlap, such as an at-large seat's outline around the wards."""

import numpy as np
import pandas as pd
import shapely

from districter.arrays import Ints, Shapes
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.names import counted, listed, people

NEARLY_ALL = 0.9
SLIVER = 1e-6  # of a district's area
MOST_NAMED = 5


def without_overlaps(
    blocks: Blocks,
    shares: pd.DataFrame,
    shapes: Shapes,
    district: Ints,
    names: tuple[str, ...],
    source: str,
    notes: list[str],
) -> tuple[pd.DataFrame, list[int]]:
    """The blocks' shares of the districts with each overlap settled, and the districts left out.

    An outline around other districts is left out. Any other overlap goes to the smaller district.
    """
    covering = shares[shares["share"] > NEARLY_ALL]
    if blocks.overlapping is not None:  # then the fault is the blocks', and has been reported
        covering = covering[~covering["block"].isin(blocks.overlapping)]
    if not covering["block"].duplicated().any():
        return shares, []
    # Empty blocks weigh a little, so that every district has a size.
    covering = covering.assign(weight=np.maximum(blocks.population, 1e-3)[covering["block"]])
    size = covering.groupby("district")["weight"].sum()
    rank = size.rank(method="first")
    pairs = covering.merge(covering[["block", "district"]], on="block", suffixes=("", "_inner"))
    pairs = pairs[rank[pairs["district"]].to_numpy() > rank[pairs["district_inner"]].to_numpy()]
    outlines, lost, said = [], [], []
    for outer, rows in pairs.groupby("district"):
        common = rows.groupby("district_inner")["weight"].sum()
        inside = [names[d] for d in common.index if common[d] >= NEARLY_ALL * size[d]]
        is_filled = rows.drop_duplicates("block")["weight"].sum() >= NEARLY_ALL * size[outer]
        if is_filled and len(inside) > 1 and common.max() < (1 - SLIVER) * size[outer]:
            outlines.append(outer)
            notes.append(
                f"Left out '{names[outer]}' of {source}, which overlaps "
                f"{listed([f'{name!r}' for name in inside], 6, 'and')}: it is an outline around "
                "them, such as an at-large seat has."
            )
            continue
        for inner, both in rows.groupby("district_inner")["block"]:
            one, other = (shapely.union_all(shapes[district == d]) for d in (outer, inner))
            if one.intersection(other).area <= SLIVER * other.area:  # points on their border
                continue
            first = both.iloc[0]
            text = (
                f"'{names[outer]}' and '{names[inner]}' in {source} overlap on "
                f"{counted(len(both), 'block')} with {people(blocks.population[both].sum())}, "
                f"such as {blocks.ids[first]} at {blocks.projection.place(blocks.packed[first])}"
            )
            if common[inner] >= (1 - SLIVER) * size[outer]:
                raise InputError(f"{text}, which is all that they have; remove one of them.")
            said.append(f"{text}; these went to the smaller, '{names[inner]}'.")
            lost += list(shares.index[(shares["district"] == outer) & shares["block"].isin(both)])
    notes += said[:MOST_NAMED]
    if len(said) > MOST_NAMED:
        notes.append(f"{source} has {counted(len(said) - MOST_NAMED, 'more overlap')}.")
    shares = shares.drop(set(lost))
    return shares[~shares["district"].isin(outlines)], outlines
