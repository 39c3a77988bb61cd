"""Groups from a file: polygons, which may overlap or cover only a part, or an assignment file."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.grouping import Groups
from districter.geo.names import counted, listed
from districter.geo.overlay import LEAST_SHARE, covered_shares, in_same_plane
from districter.geo.repair import repair
from districter.plan.measures.groupings import Grouping
from districter.progress import Progress
from districter.reading import region as units
from districter.reading.files.content import read_content
from districter.reading.files.datasets import Wish
from districter.reading.layers.row_names import group_names
from districter.reading.plans.plan import read_other_plan
from districter.reading.vectors.points import with_written_shapes

MOST = 0.5 + 1e-9


def read_grouping(blocks: Blocks, path: Path, notes: list[str], progress: Progress) -> Grouping:
    """Each feature is a group. A block is in every one that covers most of it; where the layer
    covers it but no one feature does, it is in the one that covers the most."""
    layer = read_features(blocks, path, notes, progress)
    if not isinstance(layer, gpd.GeoDataFrame):
        plan = read_other_plan(blocks, path, "district", progress)
        notes += plan.warnings
        return Grouping.of(Groups(path.name, plan.labels, plan.names))
    shapes = in_same_plane(blocks, layer, path.name, notes)
    if not (shapely.get_dimensions(shapes) == 2).any():
        raise InputError(f"{path.name} has no polygons; give the groups as areas.")
    parts, row = shapely.get_parts(repair(shapes, progress)[0], return_index=True)
    block, part, share = covered_shares(blocks, parts, progress)
    pairs = pd.DataFrame({"block": block, "group": row[part], "share": share})
    pairs = pairs.groupby(["block", "group"], as_index=False).sum()
    pairs = pairs.sort_values("share", ascending=False, kind="stable")
    covered = np.bincount(pairs["block"], pairs["share"], len(blocks))
    # A layer that reaches everybody may stop at the shore of a block that runs far out to sea.
    enough = LEAST_SHARE if (covered[blocks.population > 0] >= LEAST_SHARE).all() else MOST
    is_largest = ~pairs["block"].duplicated() & (covered[pairs["block"]] >= enough)
    pairs = pairs[is_largest | (pairs["share"] >= MOST)]
    if pairs.empty:
        raise InputError(
            f"The shapes in {path.name} cover none of the blocks; "
            "check that both show the same place, and their coordinate systems."
        )
    used, group = np.unique(pairs["group"], return_inverse=True)
    names = np.array(group_names(layer), object)
    if unused := list(np.delete(names, used)):
        notes.append(
            f"Left out {counted(len(unused), 'shape')} of {path.name} that got no block: "
            f"{listed(unused, 5, 'and')}."
        )
    return Grouping(path.name, tuple(names[used]), pairs["block"].to_numpy(), group)


def read_features(blocks: Blocks, path: Path, notes: list[str], progress: Progress) -> pd.DataFrame:
    """A file's rows, with their shapes if it has any."""
    wish = Wish(None, None, blocks.reading.get("encoding"), notes, progress)
    table = with_written_shapes(read_content(path, wish).table, path.name)
    if table.empty:
        raise InputError(f"{path.name} has nothing in it; export it again.")
    if isinstance(table, gpd.GeoDataFrame) and table.crs is not None:
        return units.located(table, path.name, None, [])
    return table
