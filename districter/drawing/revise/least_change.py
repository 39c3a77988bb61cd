"""Making a region lawful from its present borders, while moving few people from their homes."""

from dataclasses import replace
from functools import partial

import numpy as np

from districter.arrays import Ints
from districter.drawing.anneal.connect import grow
from districter.drawing.anneal.draft import Draft, Start
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh, leaders
from districter.drawing.criteria import Criteria
from districter.drawing.finish import BUDGETS, Budget, Finisher
from districter.drawing.options import DrawOptions
from districter.drawing.revise.complete import complete
from districter.drawing.revise.focus import focused
from districter.drawing.revise.homing import send_home
from districter.drawing.revise.nearby import district_hops, districts_needed, relief, with_detours
from districter.drawing.revise.regions import regions
from districter.drawing.rules.pins import hops_to_districts, obeys_pins, pin_apart
from districter.drawing.rules.region import Region
from districter.plan.measures.balance import DUST
from districter.progress import Progress

# Mending borders that exist takes a fraction of the work of finding them.
QUICK = {
    "fast": Budget(drafts=2, finalists=2, sweeps=300, tries=400_000),
    "normal": Budget(drafts=4, finalists=2, sweeps=600, tries=1_500_000),
    "thorough": BUDGETS["normal"],
}
ROUNDABOUT = 1.2  # people moved over the least flow, beyond which a detour may do better
AMPLE = 500  # with so many nodes to a district, drafts differ little and half as many will do
MOSTLY = 0.8  # a mesh with this share of its nodes free gets all the work
NEW = 0.5  # unassigned people, in districts, that are more than a gap to close


def least_change(
    region: Region, criteria: Criteria, options: DrawOptions, progress: Progress
) -> Ints:
    """First a quick try with only the districts that are needed, then all of them at length."""
    mesh, k = region.mesh, len(criteria.seats)
    labels, cost = complete(mesh, region.labels, criteria, options.seed, progress)
    if mesh.apart.any():
        mesh = pin_apart(mesh, hops_to_districts(mesh, labels, k))
    anneal = partial(_anneal, cost=cost, seed=options.seed)
    budget = BUDGETS[options.effort].shared(criteria.share * _free_share(mesh))
    if options.change or (mesh.home == NOWHERE).all():
        return anneal(mesh, labels, criteria, budget, progress)
    found = None
    # Splits may be mended anywhere, and new land must be shaped as in a new plan.
    is_new = mesh.traits[region.labels == NOWHERE, WEIGHT].sum() > NEW * criteria.ideal
    if not mesh.groups.size and not is_new:
        found = _nearby(mesh, labels, criteria, options, cost, progress)
    if found is None:
        found = anneal(mesh, labels, criteria, budget, progress)
    return send_home(mesh, found, criteria.landscape(mesh, found, cost), progress)


def _free_share(mesh: Mesh) -> float:
    """The work goes by what may move: where most is pinned, balance is often out of reach."""
    return min(float(np.mean(mesh.pin == NOWHERE)) / MOSTLY, 1.0)


def _nearby(
    mesh: Mesh,
    labels: Ints,
    criteria: Criteria,
    options: DrawOptions,
    cost: float,
    progress: Progress,
) -> Ints | None:
    """Balanced labels in which only the needed districts have changed, if any are found."""
    lower, upper = criteria.bounds(mesh, labels)
    needed = districts_needed(mesh, labels, lower, upper)
    if not needed.any():
        return labels
    for part in regions(mesh, labels, criteria.seats, ~needed, stay=True):
        own = replace(criteria, seats=criteria.seats[part.districts])
        share, in_whole = len(part.districts) / len(needed), partial(part.placed, labels)
        budget = QUICK[options.effort].shared(_free_share(part.mesh))
        if len(part.mesh) >= AMPLE * len(part.districts):
            budget = replace(budget, drafts=max(budget.drafts // 2, budget.finalists))
        shown = progress.relabelled(in_whole)
        start = grow(part.mesh, part.labels)  # over any stray of a district in another region
        labels = in_whole(
            _anneal(part.mesh, start, own, budget, shown, cost * share, options.seed, True)
        )
    people = np.bincount(labels, mesh.population, len(needed))
    is_balanced = ((people > lower - DUST) & (people < upper + DUST)).all()
    is_whole = mesh.graph.pieces(labels).max() + 1 == len(needed) and obeys_pins(mesh, labels)
    return labels if is_balanced and is_whole else None


def _anneal(
    mesh: Mesh,
    labels: Ints,
    criteria: Criteria,
    budget: Budget,
    progress: Progress,
    cost: float,
    seed: int,
    focus: bool = False,
) -> Ints:
    """The flow that balances the districts gives the prices to start from.

    With `focus`, a first try moves single blocks only where that flow crosses a border.
    """
    landscape = criteria.landscape(mesh, labels, cost)
    hops = district_hops(mesh, labels, landscape.k)
    flow = relief(mesh, labels, hops, landscape.lower, landscape.upper)
    finisher = Finisher(partial(criteria.landscape, cost=cost), budget, seed, progress)
    prices, found = landscape.energy.moved * flow.prices, list[Draft]()

    def drafted(result: Ints) -> Draft:
        return Draft(mesh, result, landscape, np.random.default_rng(seed), progress)

    def is_direct(draft: Draft) -> bool:
        moved = mesh.traits[draft.labels != labels, WEIGHT].sum()
        has_homes = (mesh.home[mesh.pin == NOWHERE] != NOWHERE).any()  # a gap's blocks have none
        return not draft.miss and (moved < ROUNDABOUT * flow.cost or not has_homes)

    node_of = focused(mesh, labels, hops, flow) if focus and not landscape.at_units else None
    if node_of is not None:
        shown = progress.relabelled(lambda labels: labels[node_of])
        start = Start(labels[leaders(node_of, mesh.population)], prices)
        near = Finisher(lambda *_: landscape, budget, seed, shown)
        found.append(drafted(near.finish(mesh.contract(node_of), [start])[node_of]))
        if is_direct(found[-1]):
            return found[-1].labels
    found.append(drafted(finisher.finish(mesh, [Start(labels, prices)])))
    if not is_direct(found[-1]) and (detoured := with_detours(mesh, labels, flow)) is not None:
        # Unless it is pinned, a detour melts away before the people have crossed it.
        open_way = replace(mesh, pin=np.where(detoured != labels, detoured, mesh.pin))
        found.append(drafted(finisher.finish(open_way, [Start(detoured, prices)])))
    return min(found, key=lambda draft: (draft.miss, draft.energy())).labels
