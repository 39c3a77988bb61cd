"""Districts inside those of another plan, their parents: which parent gets which districts."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linear_sum_assignment, milp
from scipy.sparse import block_array, diags_array, eye_array, kron

from districter.arrays import Bools, Floats, Ints
from districter.drawing.anneal.connect import grow
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh, majority
from districter.errors import InputError
from districter.geo.names import counted, people
from districter.plan.measures.balance import is_balanced
from districter.plan.measures.nesting import nesting, require_same_blocks
from districter.plan.plan import Plan

MOST_BRANCHES = 2000


def require_nestable(plan: Plan, parent: Plan, pin: Ints, is_locked: Bools) -> None:
    """Refuse what cannot nest. `pin` and `is_locked` are by block."""
    require_same_blocks(plan, parent)
    name, blocks = parent.origin or "the plan to nest within", plan.blocks
    if (left_out := (parent.labels < 0) & (blocks.population != 0)).any():
        raise InputError(
            f"No district of {name} holds {counted(int(left_out.sum()), 'block')} with "
            f"{people(blocks.population[left_out].sum())}, such as {blocks.ids[left_out][0]}; "
            "complete that plan, or leave those blocks out with --where."
        )
    if plan.k < (count := len(np.unique(parent.labels[blocks.population > 0]))):
        raise InputError(
            f"{counted(plan.k, 'district')} cannot fill the {count} of {name}; draw at least as "
            "many, or to join whole districts of that plan use --keep-whole."
        )
    fixed = Plan(blocks, np.where(is_locked, plan.labels, pin), plan.names)
    for district in nesting(fixed, parent).crossing:
        raise InputError(
            f"District {district} is pinned or locked in more than one district of {name}; "
            "remove a pin or unlock it."
        )


def uneven_parents(plan: Plan, parent: Plan | None) -> list[str]:
    """A remark, if the parents themselves rule out the balance that was asked for."""
    if parent is None:
        return []
    population, inhabited = plan.blocks.population, plan.blocks.population > 0
    host = np.full(plan.k, NOWHERE)
    host[plan.labels[inhabited]] = parent.labels[inhabited]
    seats = np.bincount(host + 1, plan.seat_counts, parent.k + 1)[1:]
    held, ideal = parent.totals(population)[seats > 0], population.sum() / plan.seat_counts.sum()
    if is_balanced(held, seats[seats > 0], ideal, plan.tolerance):
        return []
    deviation = held / seats[seats > 0] / ideal - 1
    worst = np.abs(deviation).argmax()
    return [
        f"The districts of {parent.origin or 'the plan to nest within'} limit the balance: those "
        f"within its district {np.array(parent.names)[seats > 0][worst]} average "
        f"{deviation[worst]:+.3%} from the ideal."
    ]


def parents_of_nodes(mesh: Mesh, parent: Ints, is_open: Bools) -> Ints:
    """Empty land that has no parent, or whose parent has nobody left, joins the nearest one."""
    has_people = np.isin(parent, parent[is_open & (mesh.population > 0)])
    return grow(mesh, np.where(has_people, parent, NOWHERE))


def parents_of_districts(mesh: Mesh, parent: Ints, labels: Ints, seats: Floats) -> Ints:
    """For each district a parent, such that the worst deviation is the least that can be.

    A pinned district is in the parent of most of its pins; the others stay where they have the
    most people. Districts and parents are numbered without gaps.
    """
    k, count, weight = len(seats), int(parent.max()) + 1, mesh.traits[:, WEIGHT]
    sizes, kind = np.unique(seats, return_inverse=True)
    known, pinned = labels != NOWHERE, mesh.pin != NOWHERE
    pairs = labels[known].astype(np.int64) * count + parent[known]
    costs = -np.bincount(pairs, weight[known], k * count).reshape(k, count).astype(float)
    least = np.zeros((len(sizes), count))
    if pinned.any():
        tied, number = np.unique(mesh.pin[pinned], return_inverse=True)
        host = majority(number, parent[pinned], weight[pinned])
        np.add.at(least, (kind[tied], host), 1)
        costs[tied] = np.where(host[:, None] == np.arange(count), 0, np.inf)
    wanted = np.zeros_like(least)
    np.add.at(wanted, (kind, costs.argmin(axis=1)), costs.min(axis=1) < 0)
    places = _apportion(mesh, parent, sizes, np.bincount(kind), least, wanted)
    slot_parent, slot_kind = np.divmod(
        np.repeat(np.arange(places.size), places.T.ravel()), len(sizes)
    )
    # Where nothing else decides, districts are numbered parent by parent.
    costs = costs[:, slot_parent] + 1e-9 * (np.arange(k)[:, None] - np.arange(k)) ** 2
    return slot_parent[
        linear_sum_assignment(np.where(kind[:, None] == slot_kind, costs, np.inf))[1]
    ]


def _apportion(
    mesh: Mesh, parent: Ints, sizes: Floats, supply: Ints, least: Floats, wanted: Floats
) -> Ints:
    """[kind, parent]: how many districts, by an integer program.

    Its variables are those counts, each parent's error in seats over its fair number, and the
    worst error. Among equal answers it prefers the counts `wanted`.
    """
    kinds, count = least.shape
    weight = np.bincount(parent, mesh.traits[:, WEIGHT])
    quota, one = weight * (sizes @ supply) / weight.sum(), eye_array(count)
    filled = kron(sizes[None], diags_array(1 / quota))
    fewest = np.maximum(np.bincount(parent, mesh.apart), 1)
    rows = block_array(
        [
            [kron(eye_array(kinds), np.ones((1, count))), None, None],
            [kron(np.ones((1, kinds)), one), None, None],
            [filled, one, None],
            [-filled, one, None],
            [None, -one, np.ones((count, 1))],
        ]
    )
    lower = np.concatenate([supply, fewest, np.repeat([1, -1, 0], count)])
    upper = np.concatenate([supply, np.bincount(parent, mesh.population > 0), [np.inf] * 3 * count])
    found = milp(
        np.concatenate([-1e-4 * np.minimum(wanted, 1).ravel(), np.ones(count), [100.0 * count]]),
        constraints=LinearConstraint(rows.tocsr(), lower, upper),
        integrality=np.arange(least.size + count + 1) < least.size,
        bounds=Bounds(np.append(least, np.zeros(count + 1)), np.inf),
        options={"node_limit": MOST_BRANCHES, "mip_rel_gap": 1e-9},
    )
    if found.x is None:
        raise InputError(
            f"{counted(int(supply.sum()), 'district')} cannot be shared among the {count} that "
            "they must nest within, given the pins, the locks and the places kept apart; "
            "remove one of these rules or draw more districts."
        )
    return found.x[: least.size].round().astype(int).reshape(kinds, count)
