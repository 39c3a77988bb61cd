"""A map of a plan, as PNG or SVG."""

import warnings
from pathlib import Path

import numpy as np
import shapely
from matplotlib import patheffects, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from districter.plan.measures.summary import measure
from districter.plan.measures.verdict import headline
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.report.mapping import INK, MapLayout, lay_out, rings_of

INCHES = 9.0
POINTS = INCHES * 72


def write_picture(plan: Plan, path: Path, progress: Progress) -> None:
    figure = map_figure(plan, progress)
    title = headline(plan, measure(plan, progress=progress))
    figure.axes[0].set_title(title, color=INK, parse_math=False)
    save_figure(figure, path)


def save_figure(figure: Figure, path: Path) -> None:
    metadata = {"Date": None} if path.suffix.lower() == ".svg" else None
    style = rc_context({"svg.hashsalt": "districter", "svg.fonttype": "none"})
    with style, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the bundled font lacks East Asian scripts
        figure.savefig(path, dpi=150, bbox_inches="tight", pad_inches=0.25, metadata=metadata)


def map_figure(plan: Plan, progress: Progress) -> Figure:
    """The districts in colour with their names, the island links and a scale bar."""
    layout = lay_out(plan, progress)
    (west, south, east, north), span = layout.bounds, layout.span
    figure = Figure((INCHES, INCHES))
    axes = figure.add_axes((0, 0, 1, 1), aspect="equal")
    axes.set_axis_off()
    axes.set_xlim(west - span / 100, max(east, west + span / 3) + span / 100)
    axes.set_ylim(south - span / 16, north + span / 100)
    for shape, colour in zip(layout.shapes, layout.colours, strict=True):
        if layout.dot_radius:
            size = (2 * layout.dot_radius / span * POINTS) ** 2
            x, y = shapely.get_coordinates(shape).T
            axes.scatter(x, y, s=size, color=colour, linewidths=0, zorder=1)
        elif not shape.is_empty:
            outline = Outline.make_compound_path(
                *(Outline(r, closed=True) for r in rings_of(shape))
            )
            axes.add_patch(PathPatch(outline, fc=colour, ec=INK, lw=0.7, joinstyle="round"))
    for ends in layout.links:
        axes.plot(*ends.T, color=INK, linewidth=0.7, linestyle=":")
    _label(axes, layout)
    y, length = south - span / 25, layout.scale_bar
    axes.plot([west, west + length], [y, y], color=INK, linewidth=1.5, marker="|")
    axes.text(west + length + span / 80, y, f"{length:g} km", color=INK, size=9, va="center")
    return figure


def _label(axes: Axes, layout: MapLayout) -> None:
    halo = [patheffects.withStroke(linewidth=2, foreground="white")]
    for name, x, y, room in layout.labels:
        size = float(np.clip(room / layout.span * POINTS, 5, 13))
        style = {"ha": "center", "va": "center", "weight": "bold", "parse_math": False}
        axes.text(x, y, name, style, size=size, color=INK, path_effects=halo)
