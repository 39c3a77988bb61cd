"""A map of a plan, as PNG or SVG."""

from pathlib import Path

import numpy as np
import shapely
from matplotlib import patheffects, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from districter.arrays import Shapes
from districter.geo.dissolve import dissolve
from districter.plan.colours import district_colours
from districter.plan.measures import measure
from districter.plan.plan import Plan
from districter.plan.verdict import headline
from districter.progress import Progress

INK = "#26303a"
INCHES = 9.0


def write_picture(plan: Plan, path: Path, progress: Progress) -> None:
    figure = map_figure(plan, progress)
    figure.axes[0].set_title(headline(plan, measure(plan)), color=INK, parse_math=False)
    with rc_context({"svg.hashsalt": "districter", "svg.fonttype": "none"}):
        metadata = {"Date": None} if path.suffix.lower() == ".svg" else None
        figure.savefig(path, dpi=150, bbox_inches="tight", pad_inches=0.25, metadata=metadata)


def map_figure(plan: Plan, progress: Progress) -> Figure:
    """The districts in colour with their names, the island links and a scale bar."""
    blocks = plan.blocks
    shapes = blocks.projection.shapes(dissolve(blocks.shapes, plan.labels, plan.k, progress))
    west, south, east, north = shapely.total_bounds(shapes)
    span = max(east - west, north - south)
    shapes = shapely.simplify(shapes, span / 5000)
    figure = Figure((INCHES, INCHES))
    axes = figure.add_axes((0, 0, 1, 1), aspect="equal")
    axes.set_axis_off()
    axes.set_xlim(west - span / 100, east + span / 100)
    axes.set_ylim(south - span / 16, north + span / 100)
    for shape, colour in zip(shapes, district_colours(plan), strict=True):
        if not shape.is_empty:
            axes.add_patch(PathPatch(_outline(shape), fc=colour, ec=INK, lw=0.7, joinstyle="round"))
    for ends in blocks.xy[blocks.links]:
        axes.plot(*ends.T, color=INK, linewidth=0.7, linestyle=":")
    _label(axes, plan.names, shapes, span)
    _scale_bar(axes, west, south - span / 25, span)
    return figure


def _outline(shape: shapely.Geometry) -> Outline:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return Outline.make_compound_path(
        *(Outline(shapely.get_coordinates(ring), closed=True) for ring in rings)
    )


def _label(axes: Axes, names: tuple[str, ...], shapes: Shapes, span: float) -> None:
    halo = [patheffects.withStroke(linewidth=2, foreground="white")]
    for name, shape in zip(names, shapes, strict=True):
        if shape.is_empty:
            continue
        radius = shapely.maximum_inscribed_circle(shape, span / 1000)
        size = float(np.clip(radius.length / span * INCHES * 72, 5, 13))
        x, y = radius.coords[0]
        style = {"ha": "center", "va": "center", "weight": "bold", "parse_math": False}
        axes.text(x, y, name, style, size=size, color=INK, path_effects=halo)


def _scale_bar(axes: Axes, x: float, y: float, span: float) -> None:
    unit = 10 ** np.floor(np.log10(span / 5))
    length = max(step * unit for step in (1, 2, 5) if step * unit <= span / 5)
    axes.plot([x, x + length], [y, y], color=INK, linewidth=1.5, marker="|")
    axes.text(x + length + span / 80, y, f"{length:g} km", color=INK, size=9, va="center")
