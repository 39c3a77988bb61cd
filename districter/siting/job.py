"""The siting job: blocks and candidates in, sites and their catchments out."""

import time
from dataclasses import asdict, replace

import numpy as np
from scipy.spatial import KDTree

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import cheapest_centres
from districter.cluster.facilities.balls import ball_costs
from districter.cluster.facilities.feasibility import largest_sites
from districter.cluster.facilities.guarantee import before_whole_blocks
from districter.cluster.facilities.sites import lifted
from districter.cluster.instance import UNSERVED, Instance, Solution
from districter.cluster.run import run_solver
from districter.drawing.numbering import reading_order
from districter.errors import InputError, present
from districter.geo.blocks import Blocks
from districter.geo.names import counted
from districter.plan.plan import Method, Plan, numbered
from districter.progress import Progress
from districter.siting.candidates import Candidates
from districter.siting.options import SiteOptions
from districter.siting.problem import instance_for
from districter.siting.result import Siting
from districter.siting.rounding import whole_blocks

ROOMIER = "Whole blocks did not fit the best sites, so sites with more room were chosen."


def choose_sites(
    blocks: Blocks, options: SiteOptions, progress: Progress, candidates: Candidates | None = None
) -> Siting:
    """Open at most k of the candidates, or without any, of the blocks, and assign every block."""
    started = time.perf_counter()
    if options.centers == "units":
        candidates = candidates or Candidates.at_blocks(blocks)
    elif candidates:
        raise InputError("Centres cannot be both free and at candidates; leave out --centers free.")
    instance, usable = instance_for(blocks, candidates, options)
    solution = run_solver(options.solver, instance, options.search, progress)
    siting = _round(blocks, candidates, usable, instance, solution, options, progress)
    if siting.broken and (tighter := _with_margin(instance)):
        roomier = run_solver(options.solver, tighter, options.search, progress)
        roomier = replace(lifted(instance, roomier), guarantee=None)
        second = _round(blocks, candidates, usable, instance, roomier, options, progress)
        if not second.broken:
            siting = replace(second, plan=replace(second.plan, warnings=(ROOMIER,)))
    method = replace(present(siting.plan.method), seconds=time.perf_counter() - started)
    warnings = (*_warnings(blocks), *siting.plan.warnings, *siting.overloading)
    return replace(siting, plan=replace(siting.plan, method=method, warnings=warnings))


def _with_margin(instance: Instance) -> Instance | None:
    """With up to one block less room at every site, if other sites could then be chosen."""
    if instance.capacities is None and instance.opening is None:
        return None
    rooms = instance.site_capacities[largest_sites(instance)]
    spare = rooms.sum() + instance.outliers - instance.total_weight
    margin = min(instance.weights.max(), 0.999 * spare / len(rooms))
    if margin <= 0 or not np.isfinite(spare):
        return None
    return replace(
        instance, capacities=np.maximum(instance.site_capacities - margin, instance.lower)
    )


def _round(
    blocks: Blocks,
    candidates: Candidates | None,
    usable: Ints,
    instance: Instance,
    solution: Solution,
    options: SiteOptions,
    progress: Progress,
) -> Siting:
    centres, bounds = solution.centres, instance.bounds(solution.centres)
    costs = (
        instance.costs(centres)
        if solution.radii is None
        else ball_costs(instance, instance.lengths(centres), solution.radii)
    )
    allowed = (bounds[0], bounds[1] * (1 + solution.overload))
    served = whole_blocks(instance, costs, allowed, solution.assignment, options.seed, progress)

    # A site that serves nobody stays closed, unless that would hide a broken lower bound.
    used = np.unique(served[served != UNSERVED])
    kept = used if len(used) and not instance.lower else np.arange(len(centres))
    kept = kept[np.argsort(reading_order(instance.positions(centres)[kept]))]
    number = np.full(len(centres) + 1, UNSERVED, np.int32)
    number[kept] = np.arange(len(kept))
    labels = _with_empty_blocks(blocks, instance, solution, kept, number[served])
    stages = tuple(asdict(stage) for stage in solution.stages)
    claim = before_whole_blocks(solution, options.objective)
    method = Method(asdict(options), stages, solution.search, claim)
    names, chosen = numbered(len(kept)), centres[kept]
    return Siting(
        Plan(blocks, labels, names, method=method),
        options,
        ids=candidates.ids[usable[chosen]] if candidates else np.array(names, object),
        xy=instance.positions(chosen),
        capacities=bounds[1][kept],
        opening=np.zeros(len(kept)) if instance.opening is None else instance.opening[chosen],
        least=instance.lower,
        groups=_group_counts(blocks, instance),
        guesses=solution.guesses,
        sources=(*blocks.sources, *(candidates.sources if candidates else ())),
    )


def _with_empty_blocks(
    blocks: Blocks, instance: Instance, solution: Solution, kept: Ints, served: Ints
) -> Ints:
    """An empty block goes where a person there would, or else with its nearest served block."""
    empty, labels = blocks.population <= 0, np.empty(len(blocks), np.int32)
    labels[~empty] = served
    if (instance.fairness or solution.radii is not None) and served.max() >= 0:
        finder = KDTree(blocks.xy[~empty][served >= 0])
        labels[empty] = served[served >= 0][finder.query(blocks.xy[empty])[1]]
    else:
        positions, prices = instance.positions(solution.centres), solution.assignment.prices
        labels[empty] = cheapest_centres(
            blocks.xy[empty], positions[kept], instance.power, prices[kept]
        )
    return labels


def _group_counts(blocks: Blocks, instance: Instance) -> Floats:
    mix = instance.fairness.mix if instance.fairness else np.empty((len(instance.weights), 0))
    counts = np.zeros((len(blocks), mix.shape[1]))
    counts[blocks.population > 0] = mix * instance.weights[:, None]
    return counts


def _warnings(blocks: Blocks) -> tuple[str, ...]:
    negative = int((blocks.population < 0).sum())
    return (
        (f"Took {counted(negative, 'block')} with a negative count as empty.",) if negative else ()
    )
