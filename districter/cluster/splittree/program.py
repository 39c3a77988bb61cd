"""One round of the dynamic program: a fresh tree, the modified instance, tables from leaves up."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

import numpy as np

from districter.arrays import Ints
from districter.cluster.instance import Centres, Instance, Solution
from districter.cluster.kmeans.lloyd import nearest_centres
from districter.cluster.splittree.badcuts import badly_cut, modify
from districter.cluster.splittree.boxes import Box, Tree
from districter.cluster.splittree.complete import CompletePart
from districter.cluster.splittree.dials import Dials
from districter.cluster.splittree.metric import Matrix, Places, Plane, Space
from districter.cluster.splittree.pruned import PrunedPart
from districter.cluster.splittree.setting import Setting
from districter.cluster.splittree.table import Entry, tabulate
from districter.errors import InputError
from districter.parallel import run_all
from districter.progress import Progress


@dataclass(frozen=True, eq=False)
class Round:
    centres: Centres
    setting: Setting
    tables: dict[Box, list[Entry]]


def run_round(
    instance: Instance,
    current: Solution,
    pool: Sequence[Centres],
    kind: type[Tree],
    dials: Dials,
    rng: np.random.Generator,
    progress: Progress,
) -> Round:
    """The best k centres that the program finds on one random tree, given the solution L."""
    setting = prepare(instance, current, pool, kind, dials, rng)
    tables = fill_tables(setting, rng, progress)
    best = min(tables[setting.tree.root], key=lambda entry: entry.cost)
    places = np.concatenate([best.centres, setting.space.at(setting.modified.forced)])
    centres = places if instance.points is None else nearest_centres(instance, places)
    return Round(centres, setting, tables)


def prepare(
    instance: Instance,
    current: Solution,
    pool: Sequence[Centres],
    kind: type[Tree],
    dials: Dials,
    rng: np.random.Generator,
) -> Setting:
    space, sites, (centres, *others) = _points(instance, [current.centres, *pool])
    weights = np.zeros(len(space))
    weights[: len(instance.weights)] = instance.weights / instance.total_weight * instance.k
    is_site = np.isin(np.arange(len(space)), sites)
    leaf = min(dials.leaf, instance.k / 2)

    def is_leaf(members: Ints) -> bool:
        return is_site[members].sum() <= 1 or (leaf > 0 and weights[members].sum() <= leaf)

    tree = kind(space, is_leaf, dials.portals, dials.rho(len(space), instance.power), rng)
    bad = badly_cut(space, tree.root, dials.threshold(len(space), instance.power))
    modified = modify(current.assignment, centres, bad)
    quantum = _quantum(instance, dials)
    return Setting(
        instance, space, tree, dials, quantum, sites, centres, current.assignment, others, modified
    )


def fill_tables(
    setting: Setting, rng: np.random.Generator, progress: Progress
) -> dict[Box, list[Entry]]:
    """Each box's table, from the sets of centres in its children's."""
    tables: dict[Box, list[Entry]] = {}
    kind = PrunedPart if setting.dials.is_pruned else CompletePart

    def evaluate(task: tuple[PrunedPart | CompletePart, Places]) -> list[Entry]:
        return list(task[0].entries(task[1]))

    for wave in setting.tree.root.waves():
        tasks = []
        for box in wave:
            progress.check()
            part, below = kind(setting, box), [tables[child] for child in box.children]
            tasks += [(part, centres) for centres in part.candidates(below, rng)]
        found: dict[Box, list[Entry]] = {box: [] for box in wave}
        results = run_all(evaluate, tasks, progress, parallel=len(setting.space) > 100)
        for (part, _), entries in zip(tasks, results, strict=True):
            found[part.box] += entries
        tables |= {box: tabulate(found[box], setting.dials.entries) for box in wave}
    return tables


def _points(instance: Instance, solutions: list[Centres]) -> tuple[Space, Ints, list[Ints]]:
    """The space to decompose, its sites, and the solutions as its points. Clients come first."""
    clients = np.arange(len(instance.weights))
    if instance.distances is not None:
        return Matrix(instance.distances), clients, solutions
    assert instance.points is not None
    if instance.sites is not None:
        sites = len(clients) + np.arange(len(instance.sites))
        space = Plane(np.concatenate([instance.points, instance.sites]))
        return space, sites, [sites[solution] for solution in solutions]
    space = Plane(np.concatenate([instance.points, *solutions]))
    everywhere = np.arange(len(space))
    return space, everywhere, list(everywhere[len(clients) :].reshape(len(solutions), -1))


def _quantum(instance: Instance, dials: Dials) -> float:
    """For a complete table, a weight that divides all weights and bounds: then so does some
    optimal flow."""
    capacity = min(instance.upper, instance.total_weight)
    if dials.is_pruned:
        return capacity * (dials.quantum or 1e-3)
    amounts = np.append(instance.weights, [instance.lower, capacity])
    shares = [Fraction(amount / capacity).limit_denominator(1000) for amount in amounts]
    whole = lcm(*(share.denominator for share in shares))
    quantum = capacity * (dials.quantum or gcd(*(int(share * whole) for share in shares)) / whole)
    if not np.allclose(amounts / quantum, np.round(amounts / quantum), 0, 1e-7):
        raise InputError(
            "A complete table needs weights and capacities that are whole multiples of the flow "
            "quantum; round them, or limit the dial 'entries'."
        )
    return quantum
