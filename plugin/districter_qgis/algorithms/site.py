"""Choose sites."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsMarkerSymbol,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ..core.layer_copy import LayerCopy
from ..core.request import Summary
from ..core.style import INK, UNASSIGNED_COLOUR, colour_blocks, colour_districts, colours_of, label
from ..engine.watcher import Problem
from .base import EngineAlgorithm, Result
from .parameters import POINTS, POLYGONS, Option, choice, field, layer, number, seed_option, text

MANY = 2**31 - 1
HELP = (
    "<p>Chooses at most the given number of sites, such as polling places or schools, and gives "
    "each its blocks, so that people are near their site and no site is over its capacity. "
    "Blocks stay whole; catchments need not be contiguous.</p>"
    "<p>Without a layer of candidates a site may open at any block.</p>"
    "<p>Each site is labelled with its load against its capacity. If whole blocks cannot meet "
    "every limit, the best result is given with a warning, and the output FEASIBLE is false.</p>"
    "<p>Fair shares are off unless asked for. The law limits the use of race in drawing lines: "
    "take advice first.</p>"
)
LOAD = (
    '"site" || \'\\n\' || format_number("population", 0) || '
    "coalesce(' of ' || format_number(\"capacity\", 0), '')"
)


def _style_sites(sites: QgsVectorLayer, summary: Summary) -> None:
    look = {"color": INK, "outline_color": "white", "outline_width": "0.4", "size": "3"}
    sites.setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple(look)))
    label(sites, LOAD, size=9, is_expression=True)


def _style_catchments(catchments: QgsVectorLayer, summary: Summary) -> None:
    colour_districts(catchments, colours_of(summary))


def _style_blocks(blocks: QgsVectorLayer, summary: Summary) -> None:
    colour_blocks(blocks, colours_of(summary))


def _style_unserved(blocks: QgsVectorLayer, summary: Summary) -> None:
    symbol = QgsSymbol.defaultSymbol(blocks.geometryType())
    symbol.setColor(QColor(UNASSIGNED_COLOUR))
    blocks.setRenderer(QgsSingleSymbolRenderer(symbol))


class SiteAlgorithm(EngineAlgorithm):
    command = "site"
    results = (
        Result("OUTPUT", "Catchments", "output", _style_catchments, by_default=True),
        Result("SITES", "Sites", "sites-output", _style_sites, by_default=True),
        Result("UNSERVED_BLOCKS", "Unserved blocks", "unserved-output", _style_unserved),
        Result("BLOCKS", "Blocks with their site", "blocks-output", _style_blocks),
        Result("ASSIGNMENT", "Block assignment file", "output", kind="CSV files (*.csv)"),
    )
    figures = (
        (QgsProcessingOutputBoolean, "feasible", "Whether every limit is met"),
        (QgsProcessingOutputNumber, "unserved", "People unserved"),
        (QgsProcessingOutputNumber, "total_cost", "The objective, with opening costs"),
        (QgsProcessingOutputString, "guarantee", "What the solver has proven, if anything"),
    )

    def displayName(self) -> str:
        return "Choose sites"

    def shortHelpString(self) -> str:
        return HELP

    def tags(self) -> list[str]:
        return ["facility", "location", "allocation", "polling", "schools", "catchments"]

    def options(self) -> list[Option]:
        lists = {"objective": "Objective", "solver": "Solver", "effort": "Effort"}
        return [
            Option("k", number("K", "Most sites to open", 5, 1, 2000)),
            Option("candidates", layer("CANDIDATES", "Candidate sites", POINTS, POLYGONS)),
            Option("site-id", field("SITE_NAME", "Field that names them", "CANDIDATES")),
            Option("capacity", number("CAPACITY", "Capacity of every site", None, 0.0, MANY)),
            Option("capacity", field("CAPACITY_FIELD", "Or each one's capacity", "CANDIDATES")),
            Option(
                "opening-cost",
                field("COST_FIELD", "Each one's opening cost", "CANDIDATES"),
                "In the objective's unit: person-km for median.",
            ),
            Option("outliers", number("OUTLIERS", "People who may go unserved", 0, 0.0, MANY)),
            Option(
                "fair",
                text("FAIR", "Fair shares", lines=True),
                "A line for each group: its field, and its least and greatest share of every "
                "site, as in HISP:20%:40%. A fourth part limits its unserved people.",
                advanced=True,
            ),
            Option(
                "tolerance",
                number("TOLERANCE", "Even loads within, per cent", None, 0.0, 99),
                "Opens exactly that many sites, each this close to an even load.",
                advanced=True,
            ),
            *(choice(f, label, self.setting.choice("site", f)) for f, label in lists.items()),
            seed_option(),
            Option("budget", number("BUDGET", "Most guesses", None, 1, MANY), advanced=True),
            Option(
                "epsilon", number("EPSILON", "ε in the guarantee", None, 0.0, 10), advanced=True
            ),
            Option(
                "coreset",
                number("CORESET", "Choose the sites for a sample of blocks", None, 1, MANY),
                advanced=True,
            ),
        ]

    def completed(self, options: dict[str, Any]) -> dict[str, Any]:
        candidates = options.get("candidates")
        if isinstance(candidates, LayerCopy):
            if "site-id" in options:
                options["site-id"] = candidates.column(options["site-id"])
        elif "site-id" in options:
            raise Problem("A field names the candidates, but there is no layer of candidates.")
        return options

    def describe(self, summary: Summary) -> list[str]:
        return [
            f"Site {row['site']}: {row['population']:,} people"
            + (f" of {row['capacity']:,.10g}" if row.get("capacity") else "")
            for row in summary["districts"]
        ]
