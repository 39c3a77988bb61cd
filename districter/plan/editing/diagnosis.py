"""What is wrong with a plan under edit, and where."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats, Ints
from districter.geo.names import counted, people
from districter.plan.colours import has_clash
from districter.plan.editing.pins import APART, Pins, unmet
from districter.plan.measures.compactness import areas_and_perimeters, polsby_popper
from districter.plan.measures.contiguity import enclosed_by, find_pieces
from districter.plan.measures.groupings import Grouping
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


def diagnose(
    plan: Plan, colours: Sequence[str] = (), pins: Pins = (), whole: Sequence[Grouping] = ()
) -> Diagnosis:
    """Unmet pins, then stray pieces, then patches of unassigned blocks, then enclosed districts."""
    blocks = plan.blocks
    pieces = find_pieces(blocks.graph, plan.labels, blocks.population)
    patches = np.flatnonzero(pieces.district == UNASSIGNED)
    if (plan.labels == UNASSIGNED).all():
        patches = patches[:0]
    groups = (pieces.strays, patches)
    faulty = np.concatenate([g[np.argsort(-pieces.population[g], kind="stable")] for g in groups])
    problems, broken = [], unmet(pins, plan.labels)
    for block, to in broken[:MOST_PROBLEMS]:
        fault = "is not kept apart" if to == APART else f"is not in {plan.names[to]}"
        problems.append(Problem(f"Pinned block {blocks.ids[block]} {fault}", np.array([block])))
    for piece in faulty[: MOST_PROBLEMS - len(problems)]:
        district, members = int(pieces.district[piece]), np.flatnonzero(pieces.of_block == piece)
        what = "Unassigned" if district < 0 else f"Stray piece of {plan.names[district]}"
        size = f"{counted(len(members), 'block')}, {people(float(pieces.population[piece]))}"
        problems.append(Problem(f"{what}: {size}", members))
    around = _enclosing(plan)
    enclosed = np.flatnonzero(around >= 0)
    for inner in enclosed[: MOST_PROBLEMS - len(problems)].tolist():
        text = f"District {plan.names[inner]} lies inside {plan.names[around[inner]]}"
        problems.append(Problem(text, np.flatnonzero(plan.labels == inner)))
    clash = len(set(colours)) < len(colours) and has_clash(plan, colours)
    cuts = {groups.name: splits(plan, groups).splits for groups in whole}
    count = len(broken) + len(faulty) + len(enclosed)
    shape = polsby_popper(*areas_and_perimeters(plan))
    return Diagnosis(pieces.count(plan.k), shape, tuple(problems), count, clash, cuts)


def _enclosing(plan: Plan) -> Ints:
    """Only in a finished plan: a district painted into blank land is not yet inside anything."""
    blocks = plan.blocks
    if not blocks.has_polygons or (plan.labels == UNASSIGNED).any():
        return np.full(plan.k, -1)
    return enclosed_by(blocks.borders, plan.labels, blocks.outer_length > 0, plan.k)
