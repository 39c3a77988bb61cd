"""A scorecard in words and tables, as the terminal and the report both show it."""

from districter.plan.measures.scorecard import Scorecard
from districter.report.sections import basics, changes, counts, rules
from districter.report.sections.basics import balance_columns
from districter.report.sections.layout import Columns, Section

__all__ = ["Columns", "Section", "balance_columns", "sections"]


def sections(card: Scorecard, every_block: bool = True) -> list[Section]:
    """The population comes first. `every_block` adds the list of those that moved."""
    return [
        basics.population_text(card),
        basics.contiguity_text(card),
        *rules.water_text(card),
        basics.compactness_text(card),
        *rules.splits_text(card),
        *rules.nesting_text(card),
        *rules.incumbents_text(card),
        *counts.totals_text(card),
        *counts.election_text(card),
        *changes.comparison_text(card, every_block),
    ]
