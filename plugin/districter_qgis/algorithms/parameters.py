"""Processing parameters, each paired with the engine's option that it sets."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ..core.layer_copy import LayerCopy
from ..engine.command import Choice

INPUT = "INPUT"
NAME_FIELD = "name-field"  # no flag of the engine: see with_named_districts
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
POINTS = QgsProcessing.SourceType.TypeVectorPoint


@dataclass(frozen=True)
class Option:
    """Parameters that share a flag are other ways to give the same thing."""

    flag: str
    parameter: QgsProcessingParameterDefinition
    help: str = ""
    advanced: bool = False

    def defined(self) -> QgsProcessingParameterDefinition:
        self.parameter.setHelp(self.help)
        if self.advanced:
            advanced = QgsProcessingParameterDefinition.Flag.FlagAdvanced
            self.parameter.setFlags(self.parameter.flags() | advanced)
        return self.parameter


def layer(name: str, label: str, *kinds: Any) -> QgsProcessingParameterFeatureSource:
    return QgsProcessingParameterFeatureSource(name, label, list(kinds), optional=name != INPUT)


def field(name: str, label: str, of: str = INPUT, several: bool = False) -> Any:
    return QgsProcessingParameterField(
        name, label, parentLayerParameterName=of, allowMultiple=several, optional=True
    )


def file(name: str, label: str) -> QgsProcessingParameterFile:
    return QgsProcessingParameterFile(name, label, optional=True)


def text(name: str, label: str, lines: bool = False) -> QgsProcessingParameterString:
    return QgsProcessingParameterString(name, label, multiLine=lines, optional=True)


def switch(name: str, label: str) -> QgsProcessingParameterBoolean:
    return QgsProcessingParameterBoolean(name, label, defaultValue=False)


def number(name: str, label: str, default: float | None, least: float, most: float) -> Any:
    """Whole if `least` is an int, and optional if there is no default."""
    kinds = QgsProcessingParameterNumber.Type
    kind = kinds.Integer if isinstance(least, int) else kinds.Double
    return QgsProcessingParameterNumber(name, label, kind, default, default is None, least, most)


def choice(flag: str, label: str, offered: Choice) -> Option:
    """By name and not by position, so that a model survives a change in the engine's list."""
    name, values = flag.upper(), list(offered.values)
    if not values:  # no engine yet
        return Option(flag, text(name, label))
    parameter = QgsProcessingParameterEnum(
        name, label, values, defaultValue=offered.default, usesStaticStrings=True
    )
    summaries = (f"{value}: {summary}." for value, summary in offered.values.items() if summary)
    return Option(flag, parameter, " ".join(summaries))


def blocks_options() -> list[Option]:
    """How the blocks are read, in every algorithm."""
    found = "If empty, it is recognised by its name."
    return [
        Option("id", field("ID", "Id field"), f"Differs for every block. {found}"),
        Option("pop", field("POPULATION", "Population field"), found),
        Option(
            "pop-table",
            file("POPULATION_TABLE", "Population table"),
            "A Census or spreadsheet table, joined to the blocks by id.",
            advanced=True,
        ),
        Option(
            "pop",
            text("POPULATION_COLUMN", "Population column of that table"),
            found,
            advanced=True,
        ),
        Option("table-id", text("ID_COLUMN", "Id column of that table"), found, advanced=True),
        Option(
            "decimal",
            text("DECIMAL", "Decimal mark"),
            "point or comma, if a number such as 1.234 is ambiguous.",
            advanced=True,
        ),
        Option(
            "adjacency",
            file("ADJACENCY", "Neighbours table"),
            "The ids of two neighbours in each row. Without it they are found from the shapes.",
            advanced=True,
        ),
        Option("queen", switch("QUEEN", "A shared corner makes neighbours"), advanced=True),
    ]


def plan_options(field_flag: str, flag: str) -> list[Option]:
    """An existing plan, in any of its three forms."""
    return [
        Option(field_flag, field("PLAN_FIELD", "Existing plan: a field")),
        Option(flag, file("PLAN_FILE", "Or an assignment file")),
        Option(flag, layer("PLAN_LAYER", "Or a layer of districts", POLYGONS)),
        Option(NAME_FIELD, field("NAME_FIELD", "Field that names those districts", "PLAN_LAYER")),
        Option(
            "zero",
            text("ZERO", "Label 0 means"),
            "district or unassigned, if it is guessed wrongly.",
            advanced=True,
        ),
    ]


def with_named_districts(
    options: dict[str, Any], flag: str, by: str = NAME_FIELD
) -> dict[str, Any]:
    name = options.pop(by, "")
    if isinstance(options.get(flag), LayerCopy):
        options[flag] = options[flag].as_districts(name)
    return options


def layer_rule_options(groups: str, label: str) -> list[Option]:
    """The rules that name layers. `groups` is the parameter for those to keep whole, or count."""
    options = [
        Option("groups", layer(groups, label, POLYGONS), "They may overlap, or cover only a part."),
        Option("water", field("WATER", "Field that marks water")),
        Option("within", field("WITHIN_FIELD", "Plan to nest within: a field")),
        Option("within", file("WITHIN_FILE", "Or its assignment file")),
        Option("within", layer("WITHIN_LAYER", "Or its layer of districts", POLYGONS)),
        Option(
            "within-name", field("WITHIN_NAME", "Field that names its districts", "WITHIN_LAYER")
        ),
        Option(
            "homes", layer("HOMES", "Incumbents' homes", POINTS), "Points with a field of names."
        ),
    ]
    return [replace(option, advanced=True) for option in options]


def with_layer_rules(options: dict[str, Any], groups_flag: str) -> dict[str, Any]:
    for own, flag in (("groups", groups_flag), ("homes", "apart")):
        if own in options:
            options[flag] = [*options.get(flag, []), options.pop(own)]
    return with_named_districts(options, "within", "within-name")


def report_options(papers: Choice) -> list[Option]:
    """What the report, the map book and the legal description show."""
    layers = QgsProcessingParameterMultipleLayers(
        "REFERENCE",
        "Reference layers",
        QgsProcessing.SourceType.TypeVectorAnyGeometry,
        optional=True,
    )
    options = [
        Option(
            "demographics",
            switch("DEMOGRAPHICS", "Add up race and age"),
            "Each count that is recognised, as a share of its own universe.",
        ),
        Option("title", text("TITLE", "Title")),
        Option("reference", layers, "Streets or places, for the map book and the description."),
        choice(
            "paper",
            "Paper of the map book",
            replace(papers, default=next(iter(papers.values), None)),
        ),
    ]
    return [replace(option, advanced=True) for option in options]


def tolerance_option() -> Option:
    return Option(
        "tolerance",
        number("TOLERANCE", "Tolerance, per cent (0: one person apart)", 0, 0.0, 50),
        "How far a district may be from the ideal population.",
    )


def seats_option() -> Option:
    return Option(
        "seats",
        text("SEATS", "Seats"),
        "The members of each district, such as 3,2,2,1. People are then balanced per seat.",
        advanced=True,
    )


def seed_option() -> Option:
    return Option(
        "seed",
        number("SEED", "Seed", 0, 0, 2**31 - 1),
        "The same seed gives the same result; another seed, another result.",
    )
