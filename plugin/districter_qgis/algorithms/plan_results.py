"""The outputs of the algorithms that end in a plan of districts."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputBoolean, QgsProcessingOutputNumber, QgsVectorLayer

from ..core.figures import figures_of, in_words
from ..core.geopackage import DISTRICT
from ..core.request import Summary
from ..core.style import colour_blocks, colour_districts, colours_of, label
from .base import EngineAlgorithm, Result

OUTPUTS_HELP = (
    "<p>The outputs are the districts with their measures, a copy of the blocks with a "
    "<i>district</i> field, a block assignment file, a report, a map book, a legal description, "
    "and the blocks that moved from another plan. The input layer is "
    "never changed. Invalid shapes are repaired and reported, whatever the invalid features "
    "setting says.</p>"
)


def _style_districts(layer: QgsVectorLayer, summary: Summary) -> None:
    colour_districts(layer, colours_of(summary))
    label(layer, DISTRICT)


def _style_blocks(layer: QgsVectorLayer, summary: Summary) -> None:
    colour_blocks(layer, colours_of(summary))


class PlanAlgorithm(EngineAlgorithm):
    results: tuple[Result, ...] = (
        Result("OUTPUT", "Districts", "output", _style_districts, by_default=True),
        Result("BLOCKS", "Blocks with their district", "blocks-output", _style_blocks),
        Result("ASSIGNMENT", "Block assignment file", "output", kind="CSV files (*.csv)"),
        Result("REPORT", "Report", "output", kind="HTML files (*.html)"),
        Result("MAP_BOOK", "Map book", "output", kind="PDF files (*.pdf)"),
        Result("DESCRIPTION", "Legal description", "output", kind="Text files (*.txt)"),
        Result("MOVED", "Blocks that moved", "moved-output", kind="CSV files (*.csv)"),
    )
    figures = (
        (QgsProcessingOutputNumber, "range", "Largest district minus smallest, in people"),
        (QgsProcessingOutputNumber, "worst_deviation_pct", "Worst deviation, per cent"),
        (QgsProcessingOutputBoolean, "balanced", "Whether the tolerance is met"),
        (QgsProcessingOutputBoolean, "contiguous", "Whether every district is in one piece"),
        (QgsProcessingOutputNumber, "polsby_popper", "Mean Polsby-Popper compactness"),
    )

    def describe(self, summary: Summary) -> list[str]:
        districts = [
            f"District {row[DISTRICT]}: {row['population']:,} people, "
            f"{row['deviation_pct']:+.3f}%, pieces: {row['pieces']}"
            for row in summary["districts"]
        ]
        return [*districts, in_words(figures_of(summary))]
