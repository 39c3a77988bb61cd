"""The verdict on a plan under edit, and what a revision did, in words."""

from dataclasses import dataclass

import numpy as np

from districter.geo.blocks import TRIANGULATED
from districter.geo.names import counted, listed, people
from districter.plan.editing.diagnosis import Diagnosis
from districter.plan.editing.editor import Editor
from districter.plan.editing.pins import unmet
from districter.plan.measures.balance import is_balanced, population_range
from districter.plan.measures.contiguity import find_pieces
from districter.plan.plan import UNASSIGNED, Plan

SINGULAR = {"communities": "community"}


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
    if missed := len(unmet(editor.setup.pin_rows, editor.labels)):
        faults.append(f"{counted(missed, 'pin')} not met")
    if found and found.crossing:
        faults.append(f"{counted(found.crossing, 'district')} not nested")
    if found and found.paired:
        faults.append(f"{counted(found.paired, 'district')} pairing incumbents")
    detail = f"{counted(editor.k, 'district')}, {spread}"
    for name, count in found.splits.items() if found else ():
        detail += f"; {counted(count, f'{SINGULAR.get(name, name)} split')}"
    if editor.setup.blocks.adjacency == TRIANGULATED:
        detail += "; neighbours are estimated from points"
    if (proof := editor.certificate) and proof.gap is not None:
        detail += f"; certified gap {np.ceil(1e4 * proof.gap) / 100:.2f}%"
    if faults:
        return Verdict(False, ", ".join(faults), detail)
    return Verdict(True, "Balanced and contiguous" if found else "Balanced", detail)


def describe_spread(editor: Editor) -> str:
    """For example "1 person apart, overall range 0.0084%"."""
    spread = population_range(editor.tally.population, editor.seat_counts)
    overall = f"overall range {per_cent(spread / editor.ideal)}"
    if editor.setup.tolerance:
        worst = np.abs(editor.deviation).max() / editor.ideal
        return f"{overall}, all within {worst:.2%} of the ideal"
    per_seat = " per seat" if editor.setup.seats else ""
    return f"{people(spread)} apart{per_seat}, {overall}" if spread else f"exactly equal, {overall}"


def per_cent(share: float) -> str:
    """With two decimals, or as many as show that it is not zero."""
    digits = 2 if share == 0 or share >= 1e-3 else -int(np.floor(np.log10(share))) - 1
    return f"{share:.{digits}%}"


def unfit_to_file(editor: Editor) -> str:
    """What makes the plan unlawful whatever its balance, or nothing."""
    tally, blocks, found = editor.tally, editor.setup.blocks, []
    if tally.unassigned_blocks:
        size = f"{counted(tally.unassigned_blocks, 'block')} with {people(tally.unassigned_people)}"
        found.append(f"{size} in no district")
    pieces = find_pieces(blocks.graph, editor.labels, blocks.population)
    if len(strays := pieces.strays):
        names = listed(
            [editor.setup.names[d] for d in np.unique(pieces.district[strays])], 8, "and"
        )
        size = (
            f"{counted(len(strays), 'stray piece')} with {people(pieces.population[strays].sum())}"
        )
        found.append(f"{size}, cut off from {names}")
    if empty := int((tally.blocks == 0).sum()):
        found.append(counted(empty, "empty district"))
    return f"This plan has {'; and '.join(found)}." if found else ""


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
