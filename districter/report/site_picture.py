"""A map of sites, their catchments and the unserved blocks."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from districter.arrays import Floats
from districter.progress import Progress
from districter.reading.layers.references import Reference
from districter.report.cartography.fonts import width_of
from districter.report.cartography.furniture import STRIP, furniture
from districter.report.cartography.layers import layers_of
from districter.report.cartography.lettering import Lettering
from districter.report.cartography.marks import Dots, Frame, Mark, Stroke
from districter.report.cartography.overview import overview
from districter.report.label_boxes import Label
from districter.report.mapping import INK, lay_out
from districter.report.picture import frame_for, save_map
from districter.siting.result import Siting

DOT, KEY_SIZE = 6, 7.5


def write_site_picture(
    siting: Siting,
    path: Path,
    progress: Progress,
    title: str | None = None,
    references: Sequence[Reference] = (),
) -> None:
    layout, blocks = lay_out(siting.plan, progress), siting.plan.blocks
    # A site may stand outside the blocks.
    corners = np.vstack([np.reshape(layout.bounds, (2, 2)), siting.xy])
    frame = frame_for((*corners.min(axis=0), *corners.max(axis=0)))
    # A number belongs beside its site, wherever the rest of the catchment lies.
    letters, dot = Lettering(frame), DOT / frame.scale
    letters.taken += [Label("", x, y, 0, dot, dot) for x, y in siting.xy]
    sizes = np.full(len(siting.xy), 9.0 if len(siting.xy) <= 40 else 6.0)
    letters.badges(siting.plan.names, siting.xy, 2 * sizes / frame.scale, sizes)
    marks = overview(layout, frame, layers_of(references), letters)
    marks += [*_crosses(blocks.xy[siting.unserved], frame), *_sites(siting.xy, frame)]
    below, x = furniture(frame, blocks.projection), frame.width - 45
    for name, symbol in [("Unserved block", _crosses), ("Site", _sites)][
        not siting.unserved.any() :
    ]:
        width = width_of(name, KEY_SIZE)
        below.append(frame.text(name, x - width / 2, -STRIP / 2, KEY_SIZE))
        below += symbol(frame.at((x - width - 7, -STRIP / 2)), frame)
        x -= width + 20
    save_map(path, frame, marks, below, title, siting.headline)


def _sites(xy: Floats, frame: Frame) -> list[Mark]:
    return [Dots(xy, "#ffffff", DOT + 1), Dots(xy, INK, DOT - 1)]


def _crosses(xy: Floats, frame: Frame) -> list[Mark]:
    arms = np.array([[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]]) * 1.75 / frame.scale
    lines = (xy[:, None, None] + arms).reshape(-1, 2, 2)
    return [Stroke(shapely.linestrings(lines), "#cc3311", 0.8)]
