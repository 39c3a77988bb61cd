"""The verdict on a plan under edit, and what a revision did, in words."""

from dataclasses import dataclass

import numpy as np

from districter.geo.blocks import TRIANGULATED
from districter.geo.names import counted, people
from districter.plan.editing.diagnosis import Diagnosis
from districter.plan.editing.editor import Editor
from districter.plan.editing.pins import unmet
from districter.plan.measures.balance import is_balanced, population_range
from districter.plan.plan import UNASSIGNED, Plan


@dataclass(frozen=True)
class Verdict:
    is_good: bool
    headline: str
    detail: str


def live_verdict(editor: Editor, found: Diagnosis | None) -> Verdict:
    """The verdict on a plan. Without `found` it says nothing of contiguity."""
    tally, tolerance = editor.tally, editor.setup.tolerance
    if editor.is_blank:
        return Verdict(False, "Nothing is drawn yet", "Press Draw, or paint districts by hand.")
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
        return Verdict(False, ", ".join(faults), detail)
    return Verdict(True, "Balanced and contiguous" if found else "Balanced", detail)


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
