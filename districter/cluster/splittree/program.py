"""One round of the dynamic program: a fresh tree, the modified instance, tables from leaves up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from districter.arrays import Ints
from districter.cluster.instance import Centres, Instance, Solution
from districter.cluster.kmeans.lloyd import nearest_centres
from districter.cluster.splittree.badcuts import badly_cut, modify
from districter.cluster.splittree.boxes import Box, Tree
from districter.cluster.splittree.complete import CompletePart
from districter.cluster.splittree.dials import Dials
from districter.cluster.splittree.points import lay_out
from districter.cluster.splittree.pruned.guide import make_guide
from districter.cluster.splittree.pruned.leaf import Leaf
from districter.cluster.splittree.pruned.part import Parent
from districter.cluster.splittree.quanta import exact_quantum
from districter.cluster.splittree.setting import Setting
from districter.cluster.splittree.table import Entry, tabulate
from districter.progress import Progress

Tables = dict[Box, list[Entry]]


@dataclass(frozen=True, eq=False)
class Round:
    centres: Centres
    setting: Setting
    tables: Tables
    quantum: float  # in weight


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
    if not dials.is_pruned:
        quantum = exact_quantum(instance, dials.quantum)
        whole = partial(CompletePart, setting, quantum)
        tables = _fill_tables(setting, whole, whole, rng, progress)
    elif guide := make_guide(setting, rng):
        leaf, parent = partial(Leaf, setting, guide), partial(Parent, setting, guide)
        quantum, tables = guide.quantum, _fill_tables(setting, leaf, parent, rng, progress)
    else:  # every centre is forced, or every client seated
        return Round(current.centres, setting, {}, 0.0)
    if not tables[setting.tree.root]:  # with loose bounds, a beam may hold no pair that fits
        return Round(current.centres, setting, tables, quantum)
    (best,) = tables[setting.tree.root]
    places = np.concatenate([best.centres, setting.space.at(setting.modified.forced)])
    centres = places if instance.points is None else nearest_centres(instance, places)
    return Round(centres, setting, tables, quantum)


def prepare(
    instance: Instance,
    current: Solution,
    pool: Sequence[Centres],
    kind: type[Tree],
    dials: Dials,
    rng: np.random.Generator,
) -> Setting:
    space, sites, centres, favoured = lay_out(instance, current, pool, dials.is_pruned, rng)
    weights, is_site = np.zeros(len(space)), np.zeros(len(space), bool)
    weights[: len(instance.weights)] = instance.weights / instance.total_weight * instance.k
    is_site[sites] = True
    leaf = min(dials.leaf, instance.k / 2)

    def is_leaf(members: Ints) -> bool:
        return (leaf > 0 and weights[members].sum() <= leaf) or is_site[members].sum() <= 1

    portals, rho = dials.most_portals(), dials.rho(len(space), instance.power)
    tree = kind(space, is_leaf, portals, rho, rng)
    bad = badly_cut(space, tree.root, dials.threshold(len(space), instance.power))
    modified = modify(current.assignment, centres, bad)
    return Setting(
        instance, space, tree, dials, sites, centres, current.assignment, favoured, modified
    )


def _fill_tables(
    setting: Setting,
    leaf: Callable[[Box], CompletePart | Leaf],
    parent: Callable[[Box], CompletePart | Parent],
    rng: np.random.Generator,
    progress: Progress,
) -> Tables:
    tables: Tables = {}
    for box in reversed(list(setting.tree.root.walk())):
        progress.check()
        part = parent(box) if box.children else leaf(box)
        entries = part.entries([tables[child] for child in box.children], rng)
        tables[box] = tabulate(entries, setting.dials.entries)
    return tables
