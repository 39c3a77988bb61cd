"""Which district's shape each block lies in."""

from itertools import combinations

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from districter.arrays import Bools, Floats, Ints, Shapes
from districter.errors import InputError
from districter.geo.antimeridian import unwrap
from districter.geo.blocks import Blocks
from districter.geo.names import counted, listed
from districter.geo.overlaps import without_overlaps
from districter.geo.repair import repair
from districter.geo.shapes.nearby import covering, near, prepared
from districter.geo.shapes.packed import PackedShapes
from districter.geo.shapes.rings import Rings
from districter.parallel import run_all
from districter.progress import Progress

# Districts that stop at the shore cover little of a block that runs far out to sea. In a plan
# that leaves people out, so small a share is more likely a neighbour's sliver.
LEAST_SHARE, LEAST_SHARE_IF_PARTIAL = 0.01, 0.5
SPLIT_SHARE, FULL_SHARE = 0.1, 1 - 1e-6
NEAR_KM = 1e-5
STATED_KM2 = 2e-6  # areas are written to six decimals
BATCH = 2048


def largest_overlap(
    blocks: Blocks,
    layer: gpd.GeoDataFrame,
    district: Ints,
    names: tuple[str, ...],
    name: str,
    progress: Progress,
    notes: list[str],
) -> Ints:
    """For each block, the district whose shapes cover the most of it, or −1.

    `district` gives the district of each row of `layer`, or −1.
    """
    shapes = in_same_plane(blocks, layer, name, notes)
    if (shapely.get_dimensions(shapes) == 2).any():
        shapes = repair(shapes, progress)[0]
    parts, row = shapely.get_parts(shapes[district >= 0], return_index=True)
    block, part, share = covered_shares(blocks, parts, progress)
    pairs = pd.DataFrame({"block": block, "district": district[district >= 0][row[part]]})
    shares = pairs.assign(share=share).groupby(["block", "district"], as_index=False).sum()
    shares = shares.sort_values("share", ascending=False, kind="stable")
    shares, outlines = without_overlaps(blocks, shares, shapes, district, names, name, notes)
    district = np.where(np.isin(district, outlines), -1, district)
    shares = shares[_counts(blocks, shares, np.nansum(shapely.area(shapes[district >= 0])))]
    if "area_km2" in layer and layer["area_km2"].dtype.kind == "f":
        stated = layer["area_km2"].groupby(district).sum()
        shares = shares.drop(_swallowed(blocks, shares, stated))
    if shares.empty and blocks.has_polygons and not (shapely.get_dimensions(shapes) == 2).any():
        raise InputError(f"{name} has lines or points, but no areas; give districts as polygons.")
    if shares.empty:
        raise InputError(
            f"The districts in {name} cover none of the blocks; "
            "check that both show the same place, and their coordinate systems."
        )
    is_second = shares["block"].duplicated()
    labels = np.full(len(blocks), -1, np.int32)
    labels[shares["block"][~is_second]] = shares["district"][~is_second]
    if len(split := shares["block"][is_second & (shares["share"] > SPLIT_SHARE)].unique()):
        notes.append(
            f"The districts in {name} cut through {counted(len(split), 'block')}, such as "
            f"{blocks.ids[split[0]]}; each went to the district that covers the most of it."
        )
    if unused := [f"'{names[one]}'" for one in np.setdiff1d(district[district >= 0], labels)]:
        notes.append(
            f"Left out {counted(len(unused), 'district')} of {name} that got no block: "
            f"{listed(unused, 5, 'and')}."
        )
    return labels


def _counts(blocks: Blocks, shares: pd.DataFrame, area: float) -> Bools:
    """Which overlaps are more than slivers. `area` is that of all districts."""
    is_full = shares["share"].to_numpy() > FULL_SHARE
    full = np.flatnonzero(np.bincount(shares["block"][is_full]))
    if _area(blocks.packed[full]) >= FULL_SHARE * area:
        return is_full  # the districts are made of these blocks, which may overlap each other
    covered = np.bincount(shares["block"], shares["share"], len(blocks))
    is_whole = (covered[blocks.population > 0] >= LEAST_SHARE).all()
    return covered[shares["block"]] >= (LEAST_SHARE if is_whole else LEAST_SHARE_IF_PARTIAL)


def _area(shapes: PackedShapes) -> float:
    """In their own coordinates."""

    def measure(first: int) -> float:
        rings = shapes[first : first + BATCH].rings()
        swept = np.add.reduceat(np.append(rings.swept(rings.xy)[2], 0), rings.starts)
        return float((np.abs(swept) * np.where(rings.is_hole, -0.5, 0.5)).sum())

    shapes = shapes[shapes.dimensions == 2]
    return sum(run_all(measure, range(0, len(shapes), BATCH), Progress()))


def _swallowed(blocks: Blocks, shares: pd.DataFrame, stated: pd.Series) -> list[int]:
    """The rows of `shares` whose block only lies in a district because other blocks overlap it.

    Shapes cannot tell, but the area that our own files state for each district can.
    """
    found: list[int] = []
    for district, rows in shares.groupby("district")["block"]:
        area = pd.Series(blocks.area[rows], rows.index)
        surplus = area.sum() - stated[district]
        if not STATED_KM2 < surplus < 0.01 * stated[district]:
            continue
        tree, suspects = shapely.STRtree(blocks.shapes_of(rows.to_numpy())), []
        is_small = area < surplus + STATED_KM2
        for row, shape in zip(area.index[is_small], tree.geometries[is_small], strict=True):
            others = [other for other in tree.geometries[tree.query(shape)] if other is not shape]
            if shape.intersection(shapely.union_all(others)).area > FULL_SHARE * shape.area:
                suspects.append(row)
        sets = (some for size in (1, 2, 3, 4) for some in combinations(suspects[:20], size))
        found += next((s for s in sets if abs(area[list(s)].sum() - surplus) < STATED_KM2), ())
    return found


def in_same_plane(blocks: Blocks, layer: gpd.GeoDataFrame, name: str, notes: list[str]) -> Shapes:
    crs = blocks.crs
    if layer.crs is None and crs is not None and crs.is_projected and _in_degrees(layer, blocks):
        notes.append(f"Took {name} to be in longitude and latitude.")
        layer = layer.set_crs(4326)
    if all(system is not None and not system.is_engineering for system in (crs, layer.crs)):
        layer = layer.to_crs(crs)
    elif layer.crs != crs:
        notes.append(f"Took {name} to be in the same coordinates as the blocks.")
    shapes = np.asarray(layer.geometry.array)
    unwrapped = unwrap(shapes, crs, force=blocks.packed.total_bounds[0] < -180)
    return shapes if unwrapped is None else unwrapped


def _in_degrees(layer: gpd.GeoDataFrame, blocks: Blocks) -> bool:
    """Whether the layer's coordinates could be degrees, whereas those of the blocks are not."""
    ours, theirs = blocks.packed.total_bounds, layer.total_bounds
    return bool((np.abs(theirs) <= (180, 90, 180, 90)).all() and np.abs(ours).max() > 360)


def covered_shares(blocks: Blocks, parts: Shapes, progress: Progress) -> tuple[Ints, Ints, Floats]:
    """Pairs of a block and a part, with the share of the block that the part covers."""
    bounds = blocks.packed.bounds
    reach = 0 if blocks.has_polygons else NEAR_KM / blocks.projection.km_per_unit
    # A block whose box no side of a part meets lies on one side of each, as a corner of it does.
    is_inner = np.ones(len(blocks), bool)
    is_inner[rim := near(bounds, _sides(parts) + reach * np.array([-1, -1, 1, 1]))] = False
    progress.step("Finding the blocks of each district")
    around, inner = covering(parts, bounds[is_inner, :2], progress)
    block, part, share = _shares(blocks.shapes_of(rim), parts, reach, progress)
    block = np.append(np.flatnonzero(is_inner)[inner], rim[block])
    return block, np.append(around, part), np.append(np.ones(len(inner)), share)


def _sides(parts: Shapes) -> Floats:
    """The box of each segment of the polygons, and of each other shape."""
    is_polygon = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
    rings = Rings.of(parts[is_polygon])
    start = np.delete(np.arange(len(rings.xy)), np.cumsum(rings.counts) - 1)
    ends = np.stack([rings.xy[start], rings.xy[start + 1]])
    boxes = np.vstack([np.hstack([ends.min(0), ends.max(0)]), shapely.bounds(parts[~is_polygon])])
    return boxes[~np.isnan(boxes).any(axis=1)]


def _shares(
    shapes: Shapes, parts: Shapes, reach: float, progress: Progress
) -> tuple[Ints, Ints, Floats]:
    """The same by GEOS. With a `reach`, the shapes are points."""
    tree = shapely.STRtree(shapes)
    if reach:
        part, block = tree.query(parts, "dwithin", reach)
        return block, part, np.ones(len(block))

    def inside(part: int) -> tuple[Ints, Ints]:
        with prepared(parts[part]):
            met = tree.query(parts[part])
            met = met[shapely.intersects(parts[part], shapes[met])]
            return met, shapely.contains_properly(parts[part], shapes[met])

    found = run_all(inside, range(len(parts)), progress, "Finding the blocks of each district")
    block = np.concatenate([np.empty(0, int), *(met for met, _ in found)])
    share = np.concatenate([np.empty(0), *(whole for _, whole in found)])
    part = np.repeat(np.arange(len(parts)), [len(met) for met, _ in found])
    edge = np.flatnonzero(share == 0)

    def measure(first: int) -> None:
        some = edge[first : first + BATCH]
        common = shapely.intersection(shapes[block[some]], parts[part[some]])
        share[some] = shapely.area(common) / shapely.area(shapes[block[some]])

    run_all(measure, range(0, len(edge), BATCH), progress, "Measuring overlaps")
    return block, part, share
