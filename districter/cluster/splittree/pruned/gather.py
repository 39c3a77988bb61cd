"""What two children bring to their parent's join: the parcels at their portals."""

import numpy as np

from districter.arrays import Floats
from districter.cluster.splittree.parcels import (
    AMOUNT,
    COLUMNS,
    ENTERING,
    LEAVING,
    SPARE,
    SPREAD,
    X,
    Y,
    mix,
)
from districter.jit import kernel, lean_kernel, wide


@kernel
def gather(one: Floats, other: Floats) -> tuple[Floats, Floats, Floats]:
    """The people and the places at two boxes' portals, and how many of the places must be filled.

    Parcels that differ only in amount become one, which changes no cost.
    """
    most = 2 * (one.shape[1] + other.shape[1])
    people, places, least = np.zeros((most, COLUMNS)), np.zeros((most, COLUMNS)), np.zeros(most)
    rows = columns = 0
    for parcels in (one, other):
        for portal in range(parcels.shape[1]):
            for kind in (LEAVING, ENTERING, SPARE):
                parcel = parcels[kind, portal]
                if parcel[AMOUNT] and kind == LEAVING:
                    rows = max(rows, _file(people, wide(rows), parcel) + 1)
                elif parcel[AMOUNT]:
                    column = _file(places, wide(columns), parcel)
                    least[column] += parcel[AMOUNT] if kind == ENTERING else 0.0
                    columns = max(columns, column + 1)
    return people[:rows], places[:columns], least[:columns]


@lean_kernel
def _file(parcels: Floats, count: int, parcel: Floats) -> int:
    """Add a parcel to its like among the first `count`, or else after them. Returns the row."""
    row = 0
    while row < count and not (
        parcels[row, X] == parcel[X]
        and parcels[row, Y] == parcel[Y]
        and parcels[row, SPREAD] == parcel[SPREAD]
    ):
        row += 1
    mix(parcels[row], parcel, parcel[AMOUNT])
    return row
