"""What is wrong with a plan under edit, and where."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats, Ints
from districter.geo.blocks import TRIANGULATED
from districter.geo.grouping import Groups
from districter.geo.names import counted, people
from districter.plan.balance import is_balanced, population_range
from districter.plan.colours import has_clash
from districter.plan.compactness import areas_and_perimeters, polsby_popper
from districter.plan.contiguity import enclosed_by, find_pieces
from districter.plan.editor import Editor
from districter.plan.pins import APART, Pins, unmet
from districter.plan.plan import UNASSIGNED, Plan
from districter.plan.splits import splits

MOST_PROBLEMS = 100


@dataclass(frozen=True, eq=False)
class Problem:
    text: str
    blocks: Ints


@dataclass(frozen=True, eq=False)
class Survey:
    """The findings that take a pass over the whole map, and so cannot be running totals."""

    pieces: Ints  # of each district
    polsby_popper: Floats  # as in the report; the running one is too high where blocks overlap
    problems: tuple[Problem, ...]  # the first MOST_PROBLEMS
    problem_count: int
    has_clash: bool  # of colours
    splits: dict[str, int]  # of each grouping that is to be kept whole


@dataclass(frozen=True)
class Standing:
    is_good: bool
    headline: str
    detail: str


def survey(
    plan: Plan, colours: Sequence[str] = (), pins: Pins = (), whole: Sequence[Groups] = ()
) -> Survey:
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
    return Survey(pieces.count(plan.k), shape, tuple(problems), count, clash, cuts)


def _enclosing(plan: Plan) -> Ints:
    """Only in a finished plan: a district painted into blank land is not yet inside anything."""
    blocks = plan.blocks
    if not blocks.has_polygons or (plan.labels == UNASSIGNED).any():
        return np.full(plan.k, -1)
    return enclosed_by(blocks.borders, plan.labels, blocks.outer_length > 0, plan.k)


def standing(editor: Editor, found: Survey | None) -> Standing:
    """The verdict on a plan. Without `found` it says nothing of contiguity."""
    tally, tolerance = editor.tally, editor.setup.tolerance
    if editor.is_blank:
        return Standing(False, "Nothing is drawn yet", "Press Draw, or paint districts by hand.")
    spread, faults = describe_spread(editor), []
    if tally.unassigned_blocks:
        faults.append(f"{counted(tally.unassigned_blocks, 'block')} unassigned")
        spread = f"{people(tally.unassigned_people)} still to place"
    elif not is_balanced(tally.population, editor.seat_counts, editor.ideal, tolerance):
        faults.append("Out of balance")
    if found and (broken := int((found.pieces > 1).sum())):
        faults.append(f"{counted(broken, 'district')} in pieces")
    if empty := int((tally.blocks == 0).sum()):
        faults.append(f"{counted(empty, 'district')} empty")
    if missed := unmet(editor.setup.pins, editor.labels):
        faults.append(f"{counted(len(missed), 'pin')} not met")
    detail = f"{counted(editor.k, 'district')}, {spread}"
    for name, count in found.splits.items() if found else ():
        detail += f"; {counted(count, f'{name} split')}"
    if editor.setup.blocks.adjacency == TRIANGULATED:
        detail += "; neighbours are estimated from points"
    if (proof := editor.certificate) and proof.gap is not None:
        detail += f"; certified gap {np.ceil(1e4 * proof.gap) / 100:.2f}%"
    if faults:
        return Standing(False, ", ".join(faults), detail)
    return Standing(True, "Balanced and contiguous" if found else "Balanced", detail)


def describe_spread(editor: Editor) -> str:
    """For example "1 person apart", or "within 0.43% of the ideal" where there is a tolerance."""
    if editor.setup.tolerance:
        return f"within {np.abs(editor.deviation).max() / editor.ideal:.2%} of the ideal"
    spread = population_range(editor.tally.population, editor.seat_counts)
    per_seat = " per seat" if editor.setup.seats else ""
    return f"{people(spread)} apart{per_seat}" if spread else "exactly equal"


def describe_change(before: Plan, after: Plan) -> str:
    """What a revision did, as the end of a sentence. Districts are the same by number."""
    population, is_new = before.blocks.population, before.labels == UNASSIGNED
    moved = (before.labels != after.labels) & ~is_new
    had, lost = before.totals(population), before.totals(population * moved)
    done = []
    if is_new.any():
        done.append(f"placed {people(population[is_new].sum())}")
    if moved.any() or not done:
        kept = np.floor(1000 * (1 - (lost / np.where(had > 0, had, np.inf)).max())) / 1000
        done.append(
            f"moved {people(population[moved].sum())} in {counted(int(moved.sum()), 'block')}; "
            f"every district kept at least {kept:.1%} of its own"
        )
    return f"{' and '.join(done)}."
