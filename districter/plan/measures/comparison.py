"""How far one plan is from another."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from districter.arrays import Bools, Ints
from districter.errors import InputError
from districter.plan.measures.summary import whole_if_possible
from districter.plan.plan import Plan


@dataclass(frozen=True, eq=False)
class Comparison:
    moved: float  # people
    share: float  # of the people who have a district in both plans
    blocks: int  # moved
    # By district: its `match` in the other plan, the people `kept` from that, those as a share of
    # all that it had (`share_kept`), and the people `gained` from elsewhere.
    matches: pd.DataFrame
    match: Ints  # the number of each district's match, or −1
    is_moved: Bools  # by block

    @property
    def renumbered(self) -> int:
        """How many districts have another name than their match."""
        return int(((self.match >= 0) & (self.matches["match"] != self.matches.index)).sum())


def compare(plan: Plan, other: Plan) -> Comparison:
    """The people who change district, once districts are paired so as to move the fewest.

    Names play no part. A block that is unassigned in either plan has not moved.
    """
    ids = plan.blocks.ids
    if ids is not other.blocks.ids and not np.array_equal(ids, other.blocks.ids):
        raise InputError("The two plans are of different blocks; read both over the same ones.")
    from scipy.optimize import linear_sum_assignment  # slow to import

    both = (plan.labels >= 0) & (other.labels >= 0)
    some = slice(None) if both.all() else both
    new, old, people = plan.labels[some], other.labels[some], plan.blocks.population[some]
    pair = np.multiply(new, other.k, dtype=np.intp)
    pair += old

    def crossed(weight: np.ndarray | None) -> np.ndarray:
        return np.bincount(pair, weight, plan.k * other.k).reshape(plan.k, other.k)

    shared, blocks = crossed(people), crossed(None)
    # Blocks only break ties, as between districts in which nobody lives.
    rows, columns = linear_sum_assignment(shared + 1e-6 * blocks / max(len(new), 1), maximize=True)
    match, kept = np.full(plan.k, -1), np.zeros(plan.k)
    match[rows] = np.where(blocks[rows, columns] > 0, columns, -1)
    kept[rows] = shared[rows, columns]
    before = np.append(other.totals(other.blocks.population), 0)[match]
    matches = pd.DataFrame(
        {
            "match": np.array([*other.names, None], object)[match],
            "kept": whole_if_possible(kept),
            "share_kept": kept / np.where(before > 0, before, np.nan),
            "gained": whole_if_possible(shared.sum(axis=1) - kept),
        },
        pd.Index(plan.names, name="district"),
    )
    moves, is_moved = match.astype(np.int32)[new] != old, both.copy()
    is_moved[some] = moves
    moved = round(float(people[moves].sum()), 6)
    return Comparison(
        moved, moved / (float(people.sum()) or 1), int(moves.sum()), matches, match, is_moved
    )


def moved_blocks(plan: Plan, other: Plan, comparison: Comparison) -> pd.DataFrame:
    """A row for each block that moved: its id, people, and districts, by `from` and then `to`."""
    moved = np.flatnonzero(comparison.is_moved)
    moved = moved[np.lexsort((plan.labels[moved], other.labels[moved]))]
    table = {
        "block": plan.blocks.ids[moved],
        "population": whole_if_possible(plan.blocks.population[moved]),
        "from": np.array(other.names, object)[other.labels[moved]],
        "to": np.array(plan.names, object)[plan.labels[moved]],
    }
    return pd.DataFrame(table)
