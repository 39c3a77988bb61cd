"""A scorecard's totals and votes as the fields of a layer of districts."""

import pandas as pd

from districter.plan.measures.demographics import share_of
from districter.plan.measures.scorecard import Scorecard
from districter.writing.plan_layers import FIELDS

LONGEST = 10  # a shapefile's field name


def count_fields(card: Scorecard, short: bool) -> pd.DataFrame:
    """Each column's total, its share in per cent, and the total that the share is of."""
    fields: dict[str, pd.Series] = {}
    taken, counted = {"district", "geometry", *FIELDS.values()}, {card.plan.blocks.pop_column}

    def add(name: str, values: object) -> None:
        names = (name, *(f"{name[: LONGEST - 1 - len(str(n))]}_{n}" for n in range(2, 9999)))
        free = next(one for one in names if one.lower() not in taken)
        taken.add(free.lower())
        fields[free] = pd.Series(values).reset_index(drop=True)

    def add_count(name: str, values: object) -> None:
        if name not in counted:
            counted.add(name)
            add(name, values)

    def add_share(name: str, shares: pd.Series) -> None:
        is_cut = short and len(name) + 4 > LONGEST
        title = f"p_{name.replace('_', '')}"[:LONGEST] if is_cut else f"{name}_pct"
        add(title, (100 * shares).round(6))

    for total in card.totals:
        add_count(total.of, total.wholes)
        add_count(total.about.code, total.districts["total"])
        is_usual = total.of == share_of(card.plan.blocks, total.column).of
        name = total.about.code if is_usual else f"{total.about.code}_{total.of}"
        add_share(name, total.districts["share"])
    if election := card.election:
        for party, column in zip(election.parties, ("first", "second"), strict=True):
            add_count(party, election.districts[column])
        add_share(election.parties[0], election.districts["share"])
    return pd.DataFrame(fields, pd.RangeIndex(card.plan.k))
