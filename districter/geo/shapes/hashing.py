"""Finding equal keys in a hash table, which for many keys is several times faster than sorting."""

import numpy as np

from districter.arrays import Bools, Ints
from districter.jit import lean_kernel

ALONE, CROWDED = -1, -2


def occurring_twice(key: Ints, real: Bools) -> tuple[Ints, Ints]:
    """The first and the second place of each key that two of the `real` places have, no more."""
    table = np.full(2 ** (len(key) * 5 // 4).bit_length(), -1, np.int32)
    _match(key, real, table, second := np.full(len(key), ALONE, np.int32))
    first = np.flatnonzero(second >= 0)
    return first, second.take(first).astype(np.intp)


@lean_kernel
def _match(key: Ints, real: Bools, table: Ints, second: Ints) -> None:
    last = len(table) - 1
    for place in range(len(key)):
        if real[place]:
            slot = np.int64(key[place] >> np.uint64(1)) & last
            while table[slot] >= 0 and key[table[slot]] != key[place]:
                slot = (slot + 1) & last
            first = table[slot]
            if first < 0:
                table[slot] = place
            else:
                second[first] = place if second[first] == ALONE else CROWDED
