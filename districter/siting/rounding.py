"""From an assignment that splits some blocks to one that splits none, by HiGHS.

Each block starts where most of it went. An integer program then moves a few, chosen among those
that the dual solution finds cheapest to move, until every capacity and share holds.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from districter.arrays import Floats, Ints
from districter.cluster.assignment import surcharges
from districter.cluster.fair import Limits, limits_of, once_each
from districter.cluster.instance import UNSERVED, Assignment, Instance
from districter.cluster.sites import rank_within
from districter.progress import Progress

STAGE = "Assigning whole blocks"
# Each attempt: how many blocks may cross each border each way, and HiGHS's limit of nodes.
ATTEMPTS = ((4, 60), (10, 100), (25, 200), (60, 200))
SMALL = 1500  # with so few pairs of block and site, the last attempt may move any block anywhere
GAP = 5e-4
DUST = 1e-6


def whole_blocks(
    instance: Instance,
    costs: Floats,
    bounds: tuple[Floats, Floats],
    assignment: Assignment,
    progress: Progress,
) -> tuple[Ints, float]:
    """Each client's centre or UNSERVED, and by how many people that breaks the limits in all."""
    weights, k = instance.weights, costs.shape[1]
    lower, upper = np.append(bounds[0], 0.0), np.append(bounds[1], instance.outliers)
    if (weights == weights.round()).all():
        lower, upper = np.ceil(lower - DUST), np.floor(upper + DUST)
    limits = limits_of(lower, upper, instance.fairness)
    mix = instance.fairness.mix if instance.fairness else np.empty((len(weights), 0))
    if instance.outliers:
        costs = np.column_stack([costs, np.zeros(len(costs))])
    priced = costs + surcharges(instance, assignment)
    labels = np.where(assignment.labels == UNSERVED, k, assignment.labels)
    excess = _excess(limits, weights, mix, labels)
    for number, (each, nodes) in enumerate(ATTEMPTS):
        progress.step(STAGE, number / len(ATTEMPTS))
        if _broken(excess) == 0:
            break
        if costs.size <= SMALL and number > 0:
            client, target = np.nonzero(np.arange(costs.shape[1]) != labels[:, None])
        else:
            client, target = _likely_moves(priced, weights, labels, each)
        if not len(client):
            break
        shift = limits.matrix(mix[client], target) - limits.matrix(mix[client], labels[client])
        extra = weights[client] * (costs[client, target] - costs[client, labels[client]])
        total = float((weights * costs[np.arange(len(labels)), labels]).sum())
        fine = 50 * float(costs.max()) or 1.0
        moved = _best_moves(client, shift * weights[client], extra, total, excess, fine, nodes)
        after = labels.copy()
        after[client[moved]] = target[moved]
        left = _excess(limits, weights, mix, after)
        if _broken(left) < _broken(excess):
            labels, excess = after, left
    return np.where(labels == k, UNSERVED, labels), _broken(excess)


def _excess(limits: Limits, weights: Floats, mix: Floats, labels: Ints) -> Floats:
    return limits.matrix(mix, labels) @ weights - limits.most


def _broken(excess: Floats) -> float:
    return float(excess[excess > DUST].sum())


def _likely_moves(priced: Floats, weights: Floats, labels: Ints, each: int) -> tuple[Ints, Ints]:
    """For each pair of centres, the blocks nearest their border, and those cheapest to move."""
    rows, count = np.arange(len(labels)), priced.shape[1]
    regret = priced - priced.min(axis=1, keepdims=True)
    regret[rows, labels] = np.inf
    choices = min(2, count - 1)
    target = np.argpartition(regret, max(choices - 1, 0), axis=1)[:, :choices].ravel()
    client = np.repeat(rows, choices)
    border, each_person = labels[client] * count + target, regret[client, target]
    whole = each_person * weights[client]
    # Centres that share no border still have a cheapest block, but a very dear one.
    close = whole <= np.sort(whole)[: 6 * each * count].max(initial=0)
    ranked = (rank_within(border, each_person) < each // 2) | (rank_within(border, whole) < each)
    return client[ranked & close], target[ranked & close]


def _best_moves(
    client: Ints,
    shift: sparse.csr_array,
    extra: Floats,
    total: float,
    excess: Floats,
    fine: float,
    nodes: int,
) -> Ints:
    """The moves to make, when each person beyond a limit costs `fine`."""
    moves, rows = len(client), len(excess)
    blocks, block = np.unique(client, return_inverse=True)
    matrix = sparse.block_array(
        [
            [shift, -sparse.eye_array(rows), sparse.csr_array((rows, 1))],
            [once_each(block, len(blocks)), None, None],
        ]
    )
    # The last variable is 1 and carries the present cost, against which the gap is measured.
    result = milp(
        np.concatenate([extra, np.full(rows, fine), [total]]) * (1e3 / fine),
        constraints=LinearConstraint(matrix, ub=np.append(-excess, np.ones(len(blocks)))),
        integrality=np.arange(moves + rows + 1) < moves,
        bounds=Bounds(
            np.append(np.zeros(moves + rows), 1),
            np.concatenate([np.ones(moves), np.full(rows, np.inf), [1]]),
        ),
        options={"node_limit": nodes, "mip_rel_gap": min(GAP, 0.01 * fine / max(total, fine))},
    )
    return np.flatnonzero(result.x[:moves] > 0.5) if result.x is not None else client[:0]
