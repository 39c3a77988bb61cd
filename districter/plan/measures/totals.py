"""Columns added up by district, as shares of other columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import column_called
from districter.geo.names import listed
from districter.plan.measures import demographics as recognised
from districter.plan.measures.demographics import Share, counts_in, doubt_about, share_of, summed
from districter.plan.measures.summary import whole_if_possible
from districter.plan.plan import Plan


@dataclass(frozen=True, eq=False)
class Total:
    """A column's sum, and its share of another column's."""

    column: str
    of: str
    total: float
    share: float
    districts: pd.DataFrame  # `total` and `share`
    about: Share
    wholes: np.ndarray  # each district's sum of `of`

    @property
    def majorities(self) -> list[str]:
        """The districts in which it is more than half."""
        return list(self.districts.index[self.districts["share"] > 0.5])


def add_up(
    plan: Plan, asked: Sequence[str | Share], demographics: bool, notes: list[str]
) -> tuple[Total, ...]:
    blocks = plan.blocks
    shares = [one if isinstance(one, Share) else share_named(blocks, one) for one in asked]
    notes += filter(None, (doubt_about(blocks, share) for share in shares))
    if demographics:
        shares += (found := recognised.demographics(blocks))
        if lost := recognised.without_total(blocks):
            notes.append(
                f"No column counts the universe of {listed(lost, last='and')}, so no share of it "
                "is given; name one with --total COL/COL."
            )
        elif not found:
            notes.append("No column of race or age was recognised; name them with --total COL/COL.")
    return tuple(_total(plan, share, notes) for share in dict.fromkeys(shares))


def share_named(blocks: Blocks, asked: str) -> Share:
    """From "BVAP/VAP", or from a column alone, which is a share of the population."""
    name, _, of = (asked, "", "") if column_called(blocks.columns, asked) else asked.partition("/")
    return share_of(
        blocks, *(summed(blocks, n, "--total") for n in (name, of or blocks.pop_column))
    )


def _total(plan: Plan, share: Share, notes: list[str]) -> Total:
    part, whole = (plan.totals(counts_in(plan.blocks, n, notes)) for n in (share.column, share.of))
    table = {"total": whole_if_possible(part), "share": part / np.where(whole > 0, whole, np.nan)}
    overall = float(part.sum() / whole.sum()) if whole.sum() > 0 else np.nan
    districts = pd.DataFrame(table, pd.Index(plan.names, name="district"))
    total = round(float(part.sum()), 6)
    return Total(share.column, share.of, total, overall, districts, share, whole_if_possible(whole))
