"""What is wrong with a plan under edit, and where."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats, Ints
from districter.geo.names import counted, listed, people
from districter.plan.colours import has_clash
from districter.plan.editing.pins import APART, Pins, as_rows, unmet
from districter.plan.measures.compactness import areas_and_perimeters, polsby_popper
from districter.plan.measures.contiguity import enclosed_by, find_pieces
from districter.plan.measures.groupings import Grouping
from districter.plan.measures.nesting import nesting
from districter.plan.measures.residents import Residents, incumbency
from districter.plan.measures.splits import splits
from districter.plan.plan import UNASSIGNED, Plan

MOST_PROBLEMS = 100


@dataclass(frozen=True, eq=False)
class Problem:
    text: str
    blocks: Ints


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """The findings that take a pass over the whole map, and so cannot be running totals."""

    pieces: Ints  # of each district
    polsby_popper: Floats  # as in the report; the running one is too high where blocks overlap
    problems: tuple[Problem, ...]  # the first MOST_PROBLEMS
    problem_count: int
    has_clash: bool  # of colours
    splits: dict[str, int]  # of each grouping that is to be kept whole
    crossing: int  # districts that do not nest
    paired: int  # districts with more incumbents than seats


def diagnose(
    plan: Plan,
    colours: Sequence[str] = (),
    pins: Pins = (),
    whole: Sequence[Grouping] = (),
    parent: Plan | None = None,
    residents: Residents | None = None,
) -> Diagnosis:
    """Unmet pins, stray pieces, unassigned patches, broken rules, and last enclosed districts."""
    blocks = plan.blocks
    pieces = find_pieces(blocks.graph, plan.labels, blocks.population)
    patches = np.flatnonzero(pieces.district == UNASSIGNED)
    if (plan.labels == UNASSIGNED).all():
        patches = patches[:0]
    groups = (pieces.strays, patches)
    faulty = np.concatenate([g[np.argsort(-pieces.population[g], kind="stable")] for g in groups])
    problems, broken = [], unmet(as_rows(pins), plan.labels)
    for block, to in broken[:MOST_PROBLEMS].tolist():
        fault = "is not kept apart" if to == APART else f"is not in {plan.names[to]}"
        problems.append(Problem(f"Pinned block {blocks.ids[block]} {fault}", np.array([block])))
    for piece in faulty[: MOST_PROBLEMS - len(problems)]:
        district, members = int(pieces.district[piece]), np.flatnonzero(pieces.of_block == piece)
        what = "Unassigned" if district < 0 else f"Stray piece of {plan.names[district]}"
        size = f"{counted(len(members), 'block')}, {people(float(pieces.population[piece]))}"
        problems.append(Problem(f"{what}: {size}", members))
    crossing = nesting(plan, parent).crossing if parent else []
    paired = _paired(plan, residents) if residents else []
    problems += paired[: MOST_PROBLEMS - len(problems)]
    if parent:
        problems += [_astray(plan, parent, d) for d in crossing[: MOST_PROBLEMS - len(problems)]]
    around = _enclosing(plan)
    enclosed = np.flatnonzero(around >= 0)
    for inner in enclosed[: MOST_PROBLEMS - len(problems)].tolist():
        text = f"District {plan.names[inner]} lies inside {plan.names[around[inner]]}"
        problems.append(Problem(text, np.flatnonzero(plan.labels == inner)))
    clash = len(set(colours)) < len(colours) and has_clash(plan, colours)
    cuts = {groups.name: splits(plan, groups).splits for groups in whole}
    count = len(broken) + len(faulty) + len(paired) + len(crossing) + len(enclosed)
    shape = polsby_popper(*areas_and_perimeters(plan))
    return Diagnosis(
        pieces.count(plan.k), shape, tuple(problems), count, clash, cuts, len(crossing), len(paired)
    )


def _paired(plan: Plan, residents: Residents) -> list[Problem]:
    return [
        Problem(
            f"Paired in {name}: {listed(names, 4, 'and')}",
            residents.block[plan.labels[residents.block] == plan.names.index(name)],
        )
        for name, names in incumbency(plan, residents).paired.items()
    ]


def _astray(plan: Plan, parent: Plan, name: str) -> Problem:
    """The district's blocks outside the parent that holds most of its people."""
    own = np.flatnonzero((plan.labels == plan.names.index(name)) & (parent.labels >= 0))
    population = plan.blocks.population[own]
    host = np.bincount(parent.labels[own], np.maximum(population, 1e-9)).argmax()
    outside = parent.labels[own] != host
    size = f"{counted(int(outside.sum()), 'block')}, {people(float(population[outside].sum()))}"
    return Problem(f"Part of {name} outside its parent {parent.names[host]}: {size}", own[outside])


def _enclosing(plan: Plan) -> Ints:
    """Only in a finished plan: a district painted into blank land is not yet inside anything."""
    blocks = plan.blocks
    if not blocks.has_polygons or (plan.labels == UNASSIGNED).any():
        return np.full(plan.k, -1)
    return enclosed_by(blocks.borders, plan.labels, blocks.outer_length > 0, plan.k)
