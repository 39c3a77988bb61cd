"""A map of sites, their catchments and the unserved blocks."""

from pathlib import Path

from matplotlib.transforms import offset_copy

from districter.progress import Progress
from districter.report.mapping import INK
from districter.report.picture import map_figure, save_figure
from districter.siting.result import Siting


def write_site_picture(siting: Siting, path: Path, progress: Progress) -> None:
    figure = map_figure(siting.plan, progress)
    axes = figure.axes[0]
    axes.plot(*siting.xy.T, "o", color=INK, mec="white", ms=6, zorder=5, label="Site")
    # A number belongs beside its site, wherever the rest of the catchment lies.
    places = dict(zip(siting.plan.names, siting.xy, strict=True))
    for text in axes.texts:
        if text.get_text() in places:
            text.set_position(places[text.get_text()])
            text.set(transform=offset_copy(axes.transData, figure, y=4, units="points"))
            text.set(va="bottom", size=11 if len(places) <= 40 else 7)
    if siting.unserved.any():
        left = siting.plan.blocks.xy[siting.unserved]
        axes.plot(*left.T, "x", color="#cc3311", ms=3.5, mew=0.8, label="Unserved block")
    # A site may stand outside the blocks.
    for limits, values in ((axes.set_xlim, siting.xy[:, 0]), (axes.set_ylim, siting.xy[:, 1])):
        low, high = limits()
        margin = (high - low) / 100
        limits(min(low, values.min() - margin), max(high, values.max() + margin))
    axes.legend(loc="upper right", bbox_to_anchor=(1, 0.03), frameon=False, ncols=2)
    axes.set_title(siting.headline, color=INK, parse_math=False)
    save_figure(figure, path)
