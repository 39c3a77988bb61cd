"""How a plan differs from another."""

from collections.abc import Iterable

import pandas as pd

from districter.geo.names import counted, people
from districter.plan.measures.comparison import moved_blocks
from districter.plan.measures.scorecard import Scorecard
from districter.report.sections.layout import Columns, Section, cells, counts

MOST_MOVED = 2000


def comparison_text(card: Scorecard, every_block: bool) -> Iterable[Section]:
    if (comparison := card.comparison) is None or card.other is None:
        return
    matches, moved = comparison.matches, moved_blocks(card.plan, card.other, comparison)
    findings = [
        f"Moved to another district: {people(comparison.moved)} ({comparison.share:.2%}) in "
        f"{counted(comparison.blocks, 'block')}."
    ]
    if comparison.renumbered:
        findings.append(
            f"Beside that, {counted(comparison.renumbered, 'district')} changed number, as the "
            "table shows."
        )
    if uncounted := int(((card.plan.labels < 0) | (card.other.labels < 0)).sum()):
        findings.append(f"Not counted, being unassigned in a plan: {counted(uncounted, 'block')}.")
    yield Section(
        f"Compared with {card.other.origin or 'the other plan'}",
        findings,
        [
            {
                "District": list(matches.index),
                "Matched with": cells(matches["match"], str),
                "People kept": counts(matches["kept"]),
                "Of the match": cells(matches["share_kept"], "{:.1%}".format),
                "People gained": counts(matches["gained"]),
            },
            *([_moves(moved)] if len(moved) else []),
        ],
        "Districts are paired with the other plan's, whatever their names, so that the fewest "
        "people move. People kept are also given as a share of the matched district's.",
    )
    if every_block and len(moved):
        yield _moved_blocks(moved)


def _moves(moved: pd.DataFrame) -> Columns:
    pairs = moved.groupby(["from", "to"], sort=False)["population"].agg(["size", "sum"])
    return {
        "From": list(pairs.index.get_level_values(0)),
        "To": list(pairs.index.get_level_values(1)),
        "Blocks moved": counts(pairs["size"]),
        "People moved": counts(pairs["sum"]),
    }


def _moved_blocks(moved: pd.DataFrame) -> Section:
    shown, finding = moved.head(MOST_MOVED), f"{counted(len(moved), 'block')} changed district."
    if len(shown) < len(moved):
        finding += f" These are the first {len(shown):,}; the table of moved blocks has them all."
    table = {"Block": list(shown["block"]), "People": counts(shown["population"])}
    table |= {"From": list(shown["from"]), "To": list(shown["to"])}
    return Section("Moved blocks", [finding], [table])
