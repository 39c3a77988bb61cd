"""Annealing whole blocks between sites until no limit is exceeded."""

from typing import NamedTuple

import numpy as np

from districter.arrays import Floats, Ints
from districter.jit import lean_kernel
from districter.plan.measures.balance import DUST


class Moves(NamedTuple):
    """Move m takes `client[m]` to `target[m]`, or if it is there already, back to `home[m]`.

    The moves from `first[m]` to `stop[m]` cross the same border.
    """

    client: Ints
    target: Ints
    home: Ints
    first: Ints
    stop: Ints


class Ledger(NamedTuple):
    """Rows `rows[j]` to `rows[j + 1]` are the limits of centre j, each with its excess."""

    rows: Ints
    terms: Floats
    excess: Floats
    fines: Floats  # for each person of excess
    people: Floats  # of each client: all, then those of each group


@lean_kernel
def _book(ledger: Ledger, client: int, centre: int, sign: float) -> float:
    """Add a client to a centre or take it away. Returns the change in fines."""
    change = 0.0
    for row in range(ledger.rows[centre], ledger.rows[centre + 1]):
        before = after = ledger.excess[row]
        for term in range(ledger.terms.shape[1]):
            after += sign * ledger.terms[row, term] * ledger.people[client, term]
        ledger.excess[row] = after
        # Even a hair's breadth of excess is a broken limit.
        change += ledger.fines[row] * (
            (after + 0.5) * (after > DUST) - (before + 0.5) * (before > DUST)
        )
    return change


@lean_kernel
def _shift(ledger: Ledger, regret: Floats, labels: Ints, client: int, target: int) -> float:
    source, labels[client] = labels[client], target
    change = regret[client, target] - regret[client, source]
    return change + _book(ledger, client, source, -1.0) + _book(ledger, client, target, 1.0)


@lean_kernel
def sweep(
    moves: Moves, ledger: Ledger, regret: Floats, labels: Ints, dice: Floats, heat: float
) -> None:
    """A trial for each row of `dice`: one move, or two across the same border."""
    for trial in range(len(dice)):
        one = int(dice[trial, 0] * len(moves.client))
        other = moves.first[one] + int(1.5 * dice[trial, 1] * (moves.stop[one] - moves.first[one]))
        paired = other < moves.stop[one] and moves.client[other] != moves.client[one]
        a = moves.client[one]
        b = moves.client[other] if paired else a
        a_was, b_was = labels[a], labels[b]
        target = moves.home[one] if a_was == moves.target[one] else moves.target[one]
        change = _shift(ledger, regret, labels, a, target)
        if paired:
            target = moves.home[other] if b_was == moves.target[other] else moves.target[other]
            change += _shift(ledger, regret, labels, b, target)
        if change > 0 and (change > 20 * heat or dice[trial, 2] > np.exp(-change / heat)):
            if paired:
                _shift(ledger, regret, labels, b, b_was)
            _shift(ledger, regret, labels, a, a_was)
