"""A column of shapes that holds a polygon of one ring, as nearly every block is, as bare numbers.

A GEOS object takes twice the memory and most of the time of reading, and few blocks ever need one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from pandas.api.extensions import ExtensionArray, ExtensionDtype
from pyproj import CRS

from districter.arrays import Bools, Floats, Ints, Shapes
from districter.geo.shapes.rings import Rings
from districter.geo.shapes.stores import VERTEX, Store

# From this many vertices on, compiled code saves more time than it takes to load.
MANY_VERTICES = 1_000_000
# Shapes made at a time: other threads, such as the window's, wait meanwhile.
BATCH = 4096
FACTS = np.dtype(
    [
        ("bounds", float, 4),
        ("vertices", np.int32),
        ("store", np.int32),  # which one holds the ring; −1 for a GEOS object, or no shape
        ("row", np.int32),
        ("dimension", np.int8),  # −1 for no shape, or an empty one
        ("is_multi", bool),  # a multipolygon of one part
    ],
    align=True,
)


class PackedDtype(ExtensionDtype):
    name, type, na_value = "packed shapes", shapely.Geometry, None

    @classmethod
    def construct_array_type(cls) -> Any:
        return PackedShapes


class PackedShapes(ExtensionArray):
    """It never changes. Selections share the stores that hold the rings."""

    dtype = PackedDtype()

    def __init__(
        self, made: Shapes, facts: np.ndarray, stores: Sequence[Store], crs: CRS | None
    ) -> None:
        self.made, self._facts, self._stores, self.crs = made, facts, tuple(stores), crs

    @staticmethod
    def of(shapes: Shapes, crs: CRS | None = None) -> PackedShapes:
        """GEOS objects, kept as they are."""
        facts = np.zeros(len(shapes), FACTS)
        facts["bounds"], facts["store"] = shapely.bounds(shapes), -1
        facts["vertices"] = shapely.get_num_coordinates(shapes)
        facts["dimension"] = np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))
        return PackedShapes(shapes, facts, (), crs)

    @staticmethod
    def of_rings(store: Store, is_multi: Bools | bool, bounds: Floats) -> PackedShapes:
        """A polygon for each closed ring."""
        facts = np.zeros(len(store), FACTS)
        facts["bounds"], facts["row"] = bounds, np.arange(len(store))
        facts["vertices"] = np.diff(store.offsets) // VERTEX
        facts["dimension"], facts["is_multi"] = 2, is_multi
        return PackedShapes(np.empty(len(store), object), facts, [store], None)

    @staticmethod
    def joined(parts: Sequence[PackedShapes]) -> PackedShapes:
        """One after another, in the coordinate system of the first."""
        facts, stores = np.concatenate([part._facts for part in parts]), list[Store]()
        first = 0
        for part in parts:
            facts["store"][first : first + len(part)][part.is_packed] += len(stores)
            first, stores = first + len(part), [*stores, *part._stores]
        return PackedShapes(np.concatenate([p.made for p in parts]), facts, stores, parts[0].crs)

    def in_system(self, crs: CRS | None) -> PackedShapes:
        """The same coordinates, said to be in this system."""
        return PackedShapes(self.made, self._facts, self._stores, crs)

    def replaced(self, which: Ints, shapes: Shapes | None) -> PackedShapes:
        """With other shapes in these places, or none."""
        if not len(which):
            return self
        new = PackedShapes.of(np.empty(len(which), object) if shapes is None else shapes)
        made, facts = self.made.copy(), self._facts.copy()
        made[which], facts[which] = new.made, new._facts
        return PackedShapes(made, facts, self._stores, self.crs)

    def trimmed(self) -> PackedShapes:
        """Without the rings that a filter has left out, if those are many."""
        return self if sum(map(len, self._stores)) <= 1.2 * self.is_packed.sum() else self.copied()

    def copied(self) -> PackedShapes:
        """With stores of its own, in memory."""
        facts, stores = self._facts.copy(), list[Store]()
        for which, xy in self._by_store():
            facts["store"][which], facts["row"][which] = len(stores), np.arange(len(which))
            stores.append(Store.of(xy.copy(), self.vertices[which]))
        return PackedShapes(self.made, facts, stores, self.crs)

    @property
    def bounds(self) -> Floats:
        return self._facts["bounds"]

    @property
    def total_bounds(self) -> Floats:
        return np.append(np.fmin.reduce(self.bounds[:, :2]), np.fmax.reduce(self.bounds[:, 2:]))

    @property
    def dimensions(self) -> Ints:
        return self._facts["dimension"]

    @property
    def vertices(self) -> Ints:
        return self._facts["vertices"]

    @property
    def is_packed(self) -> Bools:
        return self._facts["store"] >= 0

    @property
    def is_multi(self) -> Bools:
        """Of the packed shapes, those that are multipolygons in name."""
        return self._facts["is_multi"]

    @property
    def has_parts(self) -> Bools:
        return shapely.get_num_geometries(self.made) > 1

    @property
    def is_large(self) -> bool:
        return bool(self.vertices.sum(dtype=np.int64) >= MANY_VERTICES)

    def unpacked(self) -> Shapes:
        """GEOS objects, made anew at each call."""
        shapes = self.made.copy()
        for first in range(0, len(self), BATCH):
            some = self[first : first + BATCH]
            for is_multi in np.unique(some.is_multi[some.is_packed]):
                which = np.flatnonzero(some.is_packed & (some.is_multi == is_multi))
                rings, each = some[which].rings(), np.arange(len(which) + 1)
                offsets = (np.append(rings.starts, len(rings.xy)), each, each)[: 2 + is_multi]
                kind = shapely.GeometryType["MULTIPOLYGON" if is_multi else "POLYGON"]
                made = shapely.from_ragged_array(kind, np.array(rings.xy), offsets)
                shapes[first + which[rings.owner]] = made
        return shapes

    def rings(self) -> Rings:
        """In no order of the shapes, but those of each shape together."""
        found = [
            Rings(xy, self.vertices[which], which, np.zeros(len(which), bool))
            for which, xy in self._by_store()
        ]
        others = np.flatnonzero(~self.is_packed)
        rest = Rings.of(self.made[others])
        return Rings.joined([*found, replace(rest, owner=others[rest.owner])])

    def _by_store(self) -> Iterator[tuple[Ints, Floats]]:
        number = self._facts["store"]
        order = np.argsort(number, kind="stable")
        for which in np.split(order, np.flatnonzero(np.diff(number[order])) + 1):
            if len(which) and number[which[0]] >= 0:
                yield which, self._stores[number[which[0]]].read(self._facts["row"][which])

    # What pandas asks of a column.

    def __len__(self) -> int:
        return len(self.made)

    def __getitem__(self, which: Any) -> Any:
        if isinstance(which, int | np.integer):
            return self[[which]].unpacked()[0]
        which = which[-1] if isinstance(which, tuple) else which
        return PackedShapes(self.made[which], self._facts[which], self._stores, self.crs)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Shapes:
        return self.unpacked()

    @property
    def nbytes(self) -> int:
        return self._facts.nbytes + VERTEX * int(self.vertices.sum(dtype=np.int64))

    def isna(self) -> Bools:
        return self.dimensions < 0

    def copy(self) -> PackedShapes:
        return self[:]

    def take(self, indices: Any, allow_fill: bool = False, fill_value: Any = None) -> PackedShapes:
        indices = np.asarray(indices, int)
        if allow_fill and (indices < 0).any():
            return self.joined([self, self.of(np.empty(1, object))])[indices]
        return self[indices]

    @classmethod
    def _from_sequence(cls, scalars: Any, dtype: Any = None, copy: bool = False) -> PackedShapes:
        return scalars if isinstance(scalars, cls) else cls.of(np.array(scalars, object))

    @classmethod
    def _concat_same_type(cls, to_concat: Sequence[PackedShapes]) -> PackedShapes:
        return cls.joined(to_concat)
