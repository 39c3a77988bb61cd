"""From an assignment that splits some blocks to one that splits none.

Each block starts where most of it went, and those that the dual solution finds cheap to move are
annealed until every capacity and share holds. HiGHS takes over where that fails, and where the
integer program is small enough to solve whole.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import surcharges
from districter.cluster.assignment.fair import Limits, limits_of, once_each
from districter.cluster.facilities.classes import rank_within
from districter.cluster.instance import UNSERVED, Assignment, Instance
from districter.progress import Progress
from districter.siting.anneal import DUST, Ledger, Moves, sweep

STAGE = "Assigning whole blocks"
# Each attempt: how many blocks may cross each border each way, and the number of sweeps.
ATTEMPTS = ((16, 400), (40, 600), (100, 800))
TRIALS = 4  # in a sweep, for each move
MOST_TRIALS = 30_000
SMALL = 1000  # pairs of block and site, up to which HiGHS may move any block anywhere
PROGRAM_MOVES, PROGRAM_NODES = 400, 200


@dataclass(frozen=True, eq=False)
class Rounding:
    """Clients at centres, the last of which stands for the outliers if there may be any."""

    weights: Floats
    mix: Floats
    costs: Floats  # of each whole client at each centre
    regret: Floats  # the same at the dual prices, less the client's best
    upper: Floats
    limits: Limits

    def excess(self, labels: Ints) -> Floats:
        return self.limits.matrix(self.mix, labels) @ self.weights - self.limits.most

    def standing(self, labels: Ints) -> tuple[float, float]:
        """The people beyond limits, then the cost: less is better."""
        return _beyond(self.excess(labels)), self.costs[np.arange(len(labels)), labels].sum()


def whole_blocks(
    instance: Instance,
    costs: Floats,
    bounds: tuple[Floats, Floats],
    assignment: Assignment,
    seed: int,
    progress: Progress,
) -> Ints:
    """Each client's centre or UNSERVED: within all limits, or else as near to that as was found."""
    weights, k = instance.weights, costs.shape[1]
    lower, upper = np.append(bounds[0], 0.0), np.append(bounds[1], instance.outliers)
    if (weights == weights.round()).all():
        lower, upper = np.ceil(lower - DUST), np.floor(upper + DUST)
    if instance.outliers:
        costs = np.column_stack([costs, np.zeros(len(costs))])
    priced = costs + surcharges(instance, assignment)
    problem = Rounding(
        weights,
        instance.fairness.mix if instance.fairness else np.empty((len(weights), 0)),
        weights[:, None] * costs,
        weights[:, None] * (priced - priced.min(axis=1, keepdims=True)),
        upper,
        limits_of(lower, upper, instance.fairness),
    )
    start = best = np.where(assignment.labels == UNSERVED, k, assignment.labels).astype(np.int64)
    if problem.standing(best)[0] and costs.shape[1] > 1:
        rng = np.random.default_rng(seed)
        # One block too heavy for every site, or a program small enough, leaves little to anneal.
        is_hopeless, is_small = weights.max() > upper.max(), costs.size <= SMALL
        for each, sweeps in ATTEMPTS[: 1 if is_hopeless or is_small else None]:
            best = min(
                best, _anneal(problem, start, each, sweeps, rng, progress), key=problem.standing
            )
            if not problem.standing(best)[0]:
                break
        if is_small or (problem.standing(best)[0] and not is_hopeless):
            progress.step(STAGE, 0.95)
            best = min(best, _by_program(problem, best), key=problem.standing)
    return np.where(best == k, UNSERVED, best)


def _beyond(excess: Floats) -> float:
    return float(excess[excess > DUST].sum())


def _likely_moves(problem: Rounding, labels: Ints, each: int) -> tuple[Ints, Ints]:
    """For each pair of centres, the blocks nearest their border, and those cheapest to move."""
    rows, count = np.arange(len(labels)), problem.regret.shape[1]
    regret = problem.regret.copy()
    regret[rows, labels] = np.inf
    choices = min(2, count - 1)
    target = np.argpartition(regret, choices - 1, axis=1)[:, :choices].ravel()
    client = np.repeat(rows, choices)
    border, whole = labels[client] * count + target, regret[client, target]
    # Centres that share no border still have a cheapest block, but a very dear one.
    close = rank_within(labels[client], whole) < 6 * each
    nearest = rank_within(border, whole / problem.weights[client]) < each // 2
    chosen = close & (nearest | (rank_within(border, whole) < each))
    # Full centres may border only on each other, so each also gets ways out to one with room.
    loads = np.bincount(labels, problem.weights, count)
    regret[:, problem.upper[:count] - loads < np.median(problem.weights)] = np.inf
    least = regret.min(axis=1)
    leaving = np.flatnonzero((rank_within(labels, least) < each // 2) & np.isfinite(least))
    pairs = client[chosen] * count + target[chosen], leaving * count + regret[leaving].argmin(1)
    return np.divmod(np.union1d(*pairs), count)


def _anneal(
    problem: Rounding,
    start: Ints,
    each: int,
    sweeps: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Ints:
    """The best labels met. The fine for a limit grows for as long as the limit is broken."""
    client, target = _likely_moves(problem, start, each)
    count, limits = problem.costs.shape[1], problem.limits
    border = np.minimum(start[client], target) * count + np.maximum(start[client], target)
    order = np.argsort(border, kind="stable")
    client, target, border = client[order], target[order], border[order]
    first, stop = np.searchsorted(border, border), np.searchsorted(border, border, side="right")
    moves = Moves(client, target, start[client], first, stop)
    typical = float(np.median(problem.regret[client, target])) + 1e-6 * problem.costs.mean() + 1e-99
    rows = np.argsort(limits.centre, kind="stable")
    ledger = Ledger(
        np.searchsorted(limits.centre[rows], np.arange(count + 1)),
        limits.terms[rows],
        problem.excess(start)[rows],
        np.full(len(rows), 0.1 * typical / problem.weights[client].mean()),
        problem.weights[:, None] * np.column_stack([np.ones(len(start)), problem.mix]),
    )
    labels, best, least, movable = start.copy(), start, (np.inf, np.inf), np.unique(client)
    trials = min(TRIALS * len(client), MOST_TRIALS)
    for step in range(sweeps):
        progress.step(STAGE, step / sweeps)
        heat = 0.5 * typical * 0.05 ** (step / sweeps)
        sweep(moves, ledger, problem.regret, labels, rng.random((trials, 3)), heat)
        ledger.fines[:] *= np.where(ledger.excess > DUST, 1.1, 0.995)
        if least[0] and 2 * step > sweeps:  # an excess that wanders would never pay enough
            ledger.fines[:] *= 1.05
        standing = _beyond(ledger.excess), problem.costs[movable, labels[movable]].sum()
        if standing < least:
            best, least = labels.copy(), standing
    return best


def _by_program(problem: Rounding, labels: Ints) -> Ints:
    """The integer program over the likeliest moves, with a heavy fine for each person of excess."""
    costs, limits, mix = problem.costs, problem.limits, problem.mix
    if costs.size <= SMALL:
        client, target = np.nonzero(np.arange(costs.shape[1]) != labels[:, None])
    else:
        client, target = _likely_moves(problem, labels, 10)
        cheapest = np.argsort(problem.regret[client, target], kind="stable")[:PROGRAM_MOVES]
        client, target = client[cheapest], target[cheapest]
    shift = limits.matrix(mix[client], target) - limits.matrix(mix[client], labels[client])
    moves, rows = len(client), len(limits.most)
    blocks, block = np.unique(client, return_inverse=True)
    matrix = sparse.block_array(
        [
            [shift * problem.weights[client], -sparse.eye_array(rows)],
            [once_each(block, len(blocks)), None],
        ]
    )
    extra = (costs[client, target] - costs[client, labels[client]]) / (costs.max() or 1.0)
    most = np.append(-problem.excess(labels), np.ones(len(blocks)))
    result = milp(
        np.append(extra, np.full(rows, 1e3)),
        constraints=LinearConstraint(matrix, ub=most),
        integrality=np.arange(moves + rows) < moves,
        bounds=Bounds(0, np.append(np.ones(moves), np.full(rows, np.inf))),
        options={"node_limit": PROGRAM_NODES},
    )
    labels = labels.copy()
    if result.x is not None:
        moved = result.x[:moves] > 0.5
        labels[client[moved]] = target[moved]
    return labels
