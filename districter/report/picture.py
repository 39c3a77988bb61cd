"""A map of a plan, as PNG or SVG."""

import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from districter.plan.measures.summary import measure
from districter.plan.measures.verdict import headline
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.layers.references import Reference
from districter.report.cartography.fonts import families, plain, width_of
from districter.report.cartography.furniture import STRIP, furniture
from districter.report.cartography.layers import layers_of
from districter.report.cartography.marks import MIDDLE, Dots, Fill, Frame, Mark, Text, lines_of
from districter.report.cartography.overview import overview
from districter.report.mapping import lay_out

LONGEST, NARROWEST, LOWEST = 648, 380, 120  # the map's sides, in points
MARGIN, BORDER, DPI = 14, 14, 200


def write_picture(
    plan: Plan,
    path: Path,
    progress: Progress,
    title: str | None = None,
    references: Sequence[Reference] = (),
) -> None:
    layout = lay_out(plan, progress)
    frame = frame_for(layout.bounds)
    marks = overview(layout, frame, layers_of(references))
    verdict = headline(plan, measure(plan, progress=progress))
    save_map(path, frame, marks, furniture(frame, plan.blocks.projection), title, verdict)


def frame_for(bounds: Sequence[float]) -> Frame:
    sides = np.subtract(bounds[2:], bounds[:2])
    width, height = LONGEST * sides / (sides.max() or 1)
    return Frame.around(bounds, max(width, NARROWEST), max(height, LOWEST), MARGIN)


def save_map(
    path: Path,
    frame: Frame,
    marks: Sequence[Mark],
    below: Sequence[Mark],
    title: str | None,
    verdict: str,
) -> None:
    """`marks` are cut off at the frame, and `below` go under it. The verdict heads the map."""
    heading, top = _heading(frame, title, verdict)
    corners = frame.at((-BORDER, -STRIP - BORDER), (frame.width + BORDER, top + BORDER))
    style = rc_context({"svg.hashsalt": "districter", "svg.fonttype": "none", "text.usetex": False})
    with style, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a script for which no font is installed
        figure = Figure(tuple(np.ptp(corners, axis=0) * frame.scale / 72))
        axes = figure.add_axes((0, 0, 1, 1), xlim=corners[:, 0], ylim=corners[:, 1])
        axes.set_axis_off()
        for mark in marks:
            _paint(axes, mark, frame.scale)
        window = Outline(lines_of(shapely.box(*frame.bounds()))[0])
        for artist in (*axes.patches, *axes.lines):
            artist.set_clip_path(window, axes.transData)
        for mark in (*below, *heading):
            _paint(axes, mark, frame.scale)
        metadata = {"Title": plain(title or verdict)}
        dateless = {"Date": None} if path.suffix.lower() == ".svg" else {}
        figure.savefig(path, dpi=DPI, facecolor="white", metadata=metadata | dateless)


def _heading(frame: Frame, title: str | None, verdict: str) -> tuple[list[Mark], float]:
    """The lines above the map, and the height that they reach."""
    parts = [(verdict, 10, "regular"), (title, 16, "bold")] if title else [(verdict, 12, "regular")]
    marks: list[Mark] = []
    y = frame.height + 2
    for text, size, face in parts:
        letters = int(0.92 * len(text) * frame.width / max(width_of(text, size, face), 1))
        for line in reversed(textwrap.wrap(plain(text), max(letters, 1))):
            marks.append(frame.text(line, frame.width / 2, y + 0.7 * size, size, face))
            y += 1.4 * size
    return marks, y


def _paint(axes: Axes, mark: Mark, scale: float) -> None:
    """All on one level, so that they lie in the order given."""
    if isinstance(mark, Text):
        turn, drop = np.radians(mark.angle), MIDDLE * mark.size / scale
        x, y = mark.x + drop * np.sin(turn), mark.y - drop * np.cos(turn)
        font = {"size": mark.size, "family": families(mark.text), "color": mark.colour}
        font |= {"bold": {"weight": "bold"}, "italic": {"style": "oblique"}}.get(mark.face, {})
        place = {"ha": "center", "rotation": mark.angle, "rotation_mode": "anchor", "zorder": 1}
        axes.text(x, y, plain(mark.text), font, parse_math=False, **place)
    elif isinstance(mark, Dots):
        axes.plot(*mark.xy.T, "o", color=mark.colour, ms=mark.diameter, mew=0, zorder=1)
    elif lines := lines_of(mark.shape):
        vertices = np.concatenate(lines)
        codes = np.full(len(vertices), Outline.LINETO)
        codes[np.cumsum([0, *map(len, lines[:-1])])] = Outline.MOVETO
        patch = PathPatch(Outline(vertices, codes), alpha=mark.opacity, snap=False, zorder=1)
        if isinstance(mark, Fill):
            patch.set(facecolor=mark.colour, edgecolor="none", linewidth=0)
        else:
            dash = (0, [part / mark.width for part in mark.dash]) if mark.dash else "solid"
            patch.set(fill=False, edgecolor=mark.colour, linewidth=mark.width, linestyle=dash)
            patch.set(joinstyle="round", capstyle="round")
        axes.add_artist(patch)
