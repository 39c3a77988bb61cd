"""What the pages of one book have in common."""

from dataclasses import dataclass, field

from districter.plan.measures.scorecard import Scorecard
from districter.report.book.papers import Paper
from districter.report.cartography.layers import Layer
from districter.report.mapping import MapLayout
from districter.report.scorecard_text import Section


@dataclass(frozen=True, eq=False)
class Book:
    card: Scorecard
    title: str
    paper: Paper
    layout: MapLayout
    layers: list[Layer]
    sections: list[Section]
    pages: dict[str, int] = field(default_factory=dict)  # by bookmark, once all are laid out

    @property
    def colours(self) -> dict[str, str]:
        return dict(zip(self.card.plan.names, self.layout.colours, strict=False))


def map_key(district: int) -> str:
    """The bookmark of a district's map."""
    return f"map-{district}"


def description_key(district: int) -> str:
    return f"description-{district}"
