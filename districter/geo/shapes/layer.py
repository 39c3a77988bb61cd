"""Tables with a column of packed shapes, and the GeoDataFrames that they stand for."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import pandas as pd

from districter.geo.shapes.packed import PackedDtype, PackedShapes


class Layer:
    """A table that becomes a GeoDataFrame when somebody asks for one, and then stays that one.

    So a column that a program adds to the GeoDataFrame can be named like any other.
    """

    def __init__(self, table: pd.DataFrame) -> None:
        self.columns, self.packed = table, shapes_in(table)

    def table(self) -> gpd.GeoDataFrame:
        self.columns = unpacked(self.columns)
        return self.columns


def shape_column(table: pd.DataFrame) -> str | None:
    kinds = zip(table.columns.tolist(), table.dtypes.tolist(), strict=True)
    return next((name for name, kind in kinds if isinstance(kind, PackedDtype)), None)


def has_shapes(table: pd.DataFrame) -> bool:
    return isinstance(table, gpd.GeoDataFrame) or shape_column(table) is not None


def shapes_in(table: pd.DataFrame) -> PackedShapes:
    if (name := shape_column(table)) is not None:
        return table[name].array
    return PackedShapes.of(np.asarray(table.geometry.array), table.crs)


def with_shapes(table: pd.DataFrame, shapes: PackedShapes) -> pd.DataFrame:
    """A plain table with these shapes in place of its own, or after its columns."""
    name = table.geometry.name if isinstance(table, gpd.GeoDataFrame) else shape_column(table)
    plain = pd.DataFrame(table).copy(deep=False)
    plain["geometry" if name is None else name] = shapes
    plain.attrs = table.attrs
    return plain


def unpacked(table: pd.DataFrame) -> gpd.GeoDataFrame:
    if (name := shape_column(table)) is None:
        return table
    shapes, plain = shapes_in(table), table.copy(deep=False)
    plain[name] = gpd.array.from_shapely(shapes.unpacked(), shapes.crs)
    whole = gpd.GeoDataFrame(plain, geometry=name, copy=False)
    whole.attrs = table.attrs
    return whole
