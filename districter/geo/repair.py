"""Making shapes fit to be measured and dissolved."""

import numpy as np
import shapely

from districter.arrays import Bools, Shapes
from districter.parallel import run_all
from districter.progress import Progress

BATCH = 8192


def repair(shapes: Shapes, progress: Progress) -> tuple[Shapes, Bools]:
    """Valid polygons in place of invalid ones, and which those were."""
    batches = [shapes[first : first + BATCH] for first in range(0, len(shapes), BATCH)]
    invalid = ~np.concatenate(run_all(shapely.is_valid, batches, progress, "Checking shapes"))
    shapes = shapes.copy()
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    return shapes, invalid
