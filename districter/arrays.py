"""Names for array types, and sets of rows."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# For the reader only: NumPy's stubs get the element type of bincount and its like wrong.
Floats: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Bools: TypeAlias = NDArray[np.bool_]
Texts: TypeAlias = NDArray[np.object_]
Shapes: TypeAlias = NDArray[np.object_]


def distinct(*rows: Ints) -> Ints:
    """All of them, once each and in order. `np.unique` takes a hundred times as long on a state."""
    found = np.concatenate(rows, axis=None)
    if (found[1:] > found[:-1]).all():
        return found
    found.sort()
    return found[np.append(True, found[1:] != found[:-1])]
