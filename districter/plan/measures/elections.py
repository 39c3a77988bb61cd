"""What an election between two parties would give under a plan."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from districter.arrays import Floats
from districter.errors import InputError
from districter.plan.measures.summary import whole_if_possible
from districter.plan.plan import Plan


@dataclass(frozen=True, eq=False)
class Election:
    """Shares are of the two parties' votes. A positive gap favours the first party."""

    parties: tuple[str, str]
    seats: tuple[int, int]  # a district's winner takes all of its seats
    tied: int  # seats that neither wins
    vote_share: float  # the first party's
    efficiency_gap: float
    mean_median: float
    districts: pd.DataFrame  # the votes for `first` and `second`, the first's `share`, `winner`


def hold_election(plan: Plan, parties: tuple[str, str], first: Floats, second: Floats) -> Election:
    """`first` and `second` are each block's votes."""
    first, second = plan.totals(first).round(6), plan.totals(second).round(6)
    cast = first + second
    if not (cast > 0).any():
        raise InputError(
            f"'{parties[0]}' and '{parties[1]}' hold no votes in any district; "
            "give --votes two columns that do."
        )
    share = first / np.where(cast > 0, cast, np.nan)
    winner = np.select([first > second, second > first], [0, 1], 2)
    seats = np.bincount(winner, plan.seat_counts, 3).astype(int).tolist()
    table = {
        "first": whole_if_possible(first),
        "second": whole_if_possible(second),
        "share": share,
        "winner": np.array([*parties, None], object)[winner],
    }
    return Election(
        parties=parties,
        seats=(seats[0], seats[1]),
        tied=seats[2],
        vote_share=float(first.sum() / cast.sum()),
        efficiency_gap=efficiency_gap(first, second),
        mean_median=mean_median(share[cast > 0]),
        districts=pd.DataFrame(table, pd.Index(plan.names, name="district")),
    )


def efficiency_gap(first: Floats, second: Floats) -> float:
    """The second party's wasted votes less the first's, over all votes (Stephanopoulos and McGhee).

    A loser wastes every vote, and a winner those beyond half. A lone district won by 75 to 25
    has no gap.
    """
    half = (first + second) / 2
    wasted_first = np.where(first > second, first - half, first)
    wasted_second = np.where(second > first, second - half, second)
    return float((wasted_second - wasted_first).sum() / (first + second).sum())


def mean_median(shares: Floats) -> float:
    """A party's share in its median district less its mean share: −0.1 for 0.4, 0.4 and 0.7."""
    return float(np.median(shares) - shares.mean())
