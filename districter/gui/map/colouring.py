"""What the colours on the map stand for."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from districter.arrays import Floats, Ints
from districter.geo.blocks import Blocks
from districter.geo.columns.counts import column_values
from districter.plan.editing.editor import Editor
from districter.plan.measures.balance import DUST
from districter.plan.measures.demographics import Share, counts_in

BLANK = "#ffffff"
CLASSES = 6
COLUMN, SHARE = "column:", "share:"
SHARE_STEPS = (0.1, 0.25, 0.4, 0.5, 0.7)  # one class starts at a majority


@dataclass(frozen=True, eq=False)
class Colouring:
    """A block of class c has `colours[c]`; one of class −1 is blank."""

    classes: Ints
    colours: tuple[str, ...]
    title: str = ""
    legend: tuple[tuple[str, str], ...] = ()  # colour and meaning

    @property
    def table(self) -> Ints:
        return np.array([int(colour[1:], 16) for colour in (BLANK, *self.colours)], np.int64)


def by_deviation(editor: Editor) -> Colouring:
    """Pale where a district is on target; three steps of blue below it, and of red above."""
    tolerance = editor.setup.tolerance
    near = tolerance or 1 / editor.ideal
    steps = np.array([near, max(2 * near, 0.01), max(4 * near, 0.05)])
    share = editor.deviation / editor.ideal
    step = (np.abs(share)[:, None] > steps + DUST / editor.ideal).sum(axis=1)
    ramp = _ramp("RdBu_r", np.array([0.1, 0.22, 0.36, 0.5, 0.64, 0.78, 0.9]))
    ramp = (*ramp[:3], "#f3f1e4", *ramp[4:])
    ends = [f"{100 * limit:.3g}%" for limit in steps]
    ends[0] = ends[0] if tolerance else "1 person"
    spans = [f"{ends[0]} to {ends[1]}", f"{ends[1]} to {ends[2]}", f"more than {ends[2]}"]
    meanings = [f"{span} under" for span in spans[::-1]]
    meanings += [f"within {ends[0]}", *(f"{span} over" for span in spans)]
    colours = tuple(ramp[3 + int(signed)] for signed in np.sign(share) * step)
    legend = tuple(zip(ramp, meanings, strict=True))[::-1]
    return Colouring(editor.labels, colours, "Deviation from the ideal", legend)


def by_blocks(blocks: Blocks, mode: str) -> Colouring:
    """`mode` is "density", or COLUMN and a column's name."""
    if mode.startswith(COLUMN):
        name = mode.removeprefix(COLUMN)
        return by_value(column_values(blocks, name), name)
    return by_value(
        blocks.population / np.where(blocks.area > 0, blocks.area, np.nan), "People per km²"
    )


def by_share(blocks: Blocks, share: Share, unit: Ints) -> Colouring:
    """Each unit's share. The colours are light, so that borders and textures show on them."""
    part, whole = (np.bincount(unit, counts_in(blocks, name)) for name in (share.column, share.of))
    steps = np.searchsorted(SHARE_STEPS, part / np.where(whole > 0, whole, 1))
    colours = _ramp("YlOrBr", np.linspace(0.06, 0.68, len(SHARE_STEPS) + 1))
    spans = [f"{100 * a:g} to {100 * b:g}%" for a, b in pairwise((0, *SHARE_STEPS, 1))]
    legend = ((BLANK, "nobody"), *zip(colours, spans, strict=True))[::-1]
    classes = np.where(whole > 0, steps, -1).astype(np.int32)[unit]
    return Colouring(classes, colours, f"{share.name}, % of {share.of}", legend)


def by_value(values: Floats, title: str) -> Colouring:
    """Classes with about as many blocks each. Zeros, being so common, are left blank."""
    shown = np.isfinite(values) & (values != 0)
    legend = [(BLANK, "0 or no value")] if not shown.all() else []
    if not shown.any():
        return Colouring(np.full(len(values), -1, np.int32), (), title, tuple(legend))
    low, high = values[shown].min(), values[shown].max()
    cuts = np.quantile(values[shown], np.arange(1, CLASSES) / CLASSES, method="lower")
    rounded = np.unique([float(f"{cut:.2g}") for cut in cuts])
    cuts = rounded if len(rounded) == len(np.unique(cuts)) else np.unique(cuts)
    cuts = cuts[(cuts > low) & (cuts <= high)]
    classes = np.where(shown, np.searchsorted(cuts, values, "right"), -1).astype(np.int32)
    colours = _ramp("YlGnBu", np.linspace(0.1, 0.75, len(cuts) + 1))
    spans = [f"{_short(one)} to {_short(other)}" for one, other in pairwise([low, *cuts, high])]
    return Colouring(classes, colours, title, (*legend, *zip(colours, spans, strict=True))[::-1])


def _ramp(name: str, places: Floats) -> tuple[str, ...]:
    return tuple(to_hex(colour) for colour in colormaps[name](places))


def _short(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
