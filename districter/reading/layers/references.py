"""Reading a layer of streets, towns or anything else by which to find one's way."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from pyproj import Transformer
from pyproj.exceptions import ProjError

from districter.arrays import Floats, Shapes, Texts
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import as_text, attributes, columns_like, find_column
from districter.progress import Progress
from districter.reading.files.companions import files_of
from districter.reading.layers.captions import caption_of, is_water
from districter.reading.vectors.files import read_vector

POINTS, LINES, AREAS = KINDS = ("points", "lines", "areas")  # in the order of their dimensions
LABEL_NAMES = (
    r"full_?(st(reet)?_?)?name|full_?stree?t?",
    r"name_?(\d\d)?",
    r"(st|str|street|rd|road)_?(name|nam|nm|label)|street|road|namelsad(\d\d)?",
    r"label|town|title|nom|nombre",
    r".*name.*",
)
MARGIN = 0.1  # how far around the blocks features are kept, as a share of the blocks' extent


@dataclass(frozen=True, eq=False, repr=False)
class Reference:
    """The features of a layer that lie near the blocks, in the blocks' local kilometres."""

    name: str
    path: Path
    layer: str | None
    shapes: Shapes  # none is empty or a collection; they may have several parts
    labels: Texts  # of each shape, on one line; "" where it has none
    label_column: str | None
    label_columns: tuple[str, ...]  # all that could be taken, the likeliest first
    kind: str  # of most of the shapes
    title: str | None = None  # the user's name for it

    def __repr__(self) -> str:
        return f"<{self.name}: {len(self.shapes):,} {self.kind}>"

    @property
    def caption(self) -> str:
        return self.title or caption_of(self.name)

    @property
    def is_water(self) -> bool:
        return is_water(self.name)

    @property
    def sources(self) -> list[Path]:
        """The files that were read, and that must not be written."""
        return files_of(self.path)

    def of_kind(self, kind: str) -> tuple[Shapes, Texts]:
        """The shapes of one kind, for a layer may mix them, and their labels."""
        chosen = shapely.get_dimensions(self.shapes) == KINDS.index(kind)
        return self.shapes[chosen], self.labels[chosen]


def read_reference(
    path: str | os.PathLike[str],
    blocks: Blocks,
    layer: str | None = None,
    label: str | None = None,
    progress: Progress | None = None,
) -> Reference:
    """`label` names the column of labels. None takes the likeliest, and "" takes none."""
    path, progress = Path(path), progress or Progress()
    progress.step(f"Reading {path.name}")
    table = read_vector(path, layer, progress=progress.quiet())
    shapes, rows = _local_shapes(table, blocks, path), np.arange(len(table))
    while (mixed := shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION).any():
        parts, owners = shapely.get_parts(shapes[mixed], return_index=True)
        shapes, rows = np.r_[shapes[~mixed], parts], np.r_[rows[~mixed], rows[mixed][owners]]
    near = np.isfinite(shapely.bounds(shapes)).all(axis=1)
    near[near] = shapely.intersects(_surroundings(blocks), shapely.envelope(shapes[near]))
    if not near.any():
        raise InputError(
            f"Nothing in {path.name} lies near the blocks; check its coordinate system."
        )
    progress.check()
    shapes, table = shapes[near], table.iloc[rows[near]]
    likely = _likely_labels(table)
    if label is None:
        column = next(iter(likely), None)
    else:
        column = find_column(table, label, "the label column") if label else None
    labels = np.full(len(table), "", object)
    if column is not None:
        texts = as_text(table[column]).str.replace(r"[\x00-\x20\x7f]+", " ", regex=True)
        labels = texts.str.strip().to_numpy(object)
    return Reference(
        name=layer or path.stem,
        path=path.resolve(),
        layer=layer,
        shapes=shapes,
        labels=labels,
        label_column=column,
        label_columns=tuple(dict.fromkeys([*likely, *attributes(table)])),
        kind=KINDS[np.bincount(shapely.get_dimensions(shapes)).argmax()],
    )


def _likely_labels(table: gpd.GeoDataFrame) -> list[str]:
    """Among columns that are named alike, the one that tells the most features apart is first."""
    likely: list[str] = []
    for pattern in LABEL_NAMES:
        variety = {n: len(set(as_text(table[n])) - {""}) for n in columns_like(table, (pattern,))}
        likely += sorted(filter(variety.get, variety), key=lambda name: -variety[name])
    return likely


def _local_shapes(table: gpd.GeoDataFrame, blocks: Blocks, path: Path) -> Shapes:
    shapes, projection = np.asarray(table.geometry.array), blocks.projection
    if table.crs is None or projection.source is None or table.crs == projection.source:
        return projection.shapes(shapes)  # a layer without a system is taken to have the blocks'
    try:
        convert = Transformer.from_crs(table.crs, projection.source, always_xy=True).transform
    except ProjError as error:
        raise InputError(
            f"The coordinate system of {path.name} cannot be converted to that of the blocks; "
            "save the layer in theirs."
        ) from error

    def local(xy: Floats) -> Floats:
        return projection.coordinates(np.column_stack(convert(xy[:, 0], xy[:, 1])))

    return shapely.transform(shapes, local)


def _surroundings(blocks: Blocks) -> shapely.Polygon:
    corners = blocks.packed.bounds[:, [0, 1, 2, 3, 0, 3, 2, 1]].reshape(-1, 2)
    xy = blocks.projection.coordinates(corners)
    low, high = xy.min(axis=0), xy.max(axis=0)
    margin = MARGIN * (high - low).max()
    return shapely.box(*(low - margin), *(high + margin))
