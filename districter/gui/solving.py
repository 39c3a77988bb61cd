"""The solver's jobs: drawing a plan, and helping with one made by hand."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PyQt5.QtWidgets import QWidget

from districter.arrays import Ints
from districter.drawing.alternatives import draw_alternatives
from districter.drawing.options import DrawOptions
from districter.drawing.revise.fill import fill_unassigned
from districter.drawing.revise.rebalance import rebalance, released
from districter.drawing.revise.redraw import redraw_unlocked
from districter.errors import InputError, present
from districter.geo.names import counted, listed
from districter.gui.dialogs.base import ask, inform
from districter.gui.dialogs.compare_dialog import compare_plans
from districter.gui.panels.draw_form import DrawForm
from districter.gui.panels.site_form import SiteForm
from districter.gui.session import Session
from districter.plan.editing.editor import NO_BLOCKS, Editor
from districter.plan.editing.live_verdict import describe_change
from districter.plan.editing.project import BASELINE
from districter.plan.measures.certificate import Certificate, certify
from districter.plan.measures.contiguity import held_apart
from districter.plan.measures.verdict import shortcomings_of
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.project.named import with_own
from districter.reading.layers.candidates import read_candidates
from districter.reading.rules import read_named
from districter.siting.job import choose_sites
from districter.siting.result import Siting

Revision = Callable[[Plan, DrawOptions, Collection[int], Progress], Plan]
Outcome = tuple[Plan, list[str]]  # with the ways in which it misses what was asked for
BRIEF = 2.0  # seconds; previews would double the time of a shorter revision, and only flicker
ABOUT_THE_PROOF = (
    "This is proved for all blocks, and concerns this one measure of compactness. "
    "More effort may prove a smaller gap. The report includes it until the plan is changed."
)


class Solving:
    def __init__(self, window: QWidget, session: Session, form: DrawForm) -> None:
        self._window, self._session, self._form = window, session, form

    def draw(self) -> None:
        self._form.commit_tolerance()
        session, editor, rules = self._session, self._session.editor, self._session.rules
        editor.end_stroke()
        blocks, count, start, locked = (
            session.blocks,
            self._form.count.value(),
            None,
            frozenset[int](),
        )
        if not rules.from_plan:
            options = rules.for_new_plan(self._form.options(), editor)
        elif editor.is_blank:
            raise InputError(
                "The plan on the map is blank; import the plan in force, or start from nothing."
            )
        else:
            options = rules.for_revision(self._form.options(), editor, least_change=True)
            options = replace(options, seats=rules["seats"])
            start, locked = replace(editor.plan, origin=editor.title), editor.setup.locked

        options = with_own(session.project, options)

        def work(progress: Progress) -> list[Outcome]:
            notes: list[str] = []
            asked = read_named(blocks, options, notes, progress)
            plans = draw_alternatives(blocks, asked, count, progress, start, locked)
            plans = [replace(plan, warnings=(*notes, *plan.warnings)) for plan in plans]
            return [_judged(plan, progress) for plan in plans]

        colours = editor.setup.colours if start else ()
        session.run("Drawing", work, partial(self._list, start), colours=colours)

    def start_blank(self) -> None:
        self._form.commit_tolerance()
        session, rules = self._session, self._session.rules
        options = self._form.options()
        k = len(rules["seats"]) or options.k
        asked = {"tolerance": options.tolerance, "seats": rules["seats"] or None}
        blank = Editor.blank("", session.blocks, k, **asked).plan
        pins = tuple(pin for pin in session.editor.setup.pins if pin[1] < k)
        session.receive("Start blank", blank, pins=pins)
        session.choose_district(0)

    def rebalance(self) -> None:
        editor, answers = self._session.editor, ("Release them", "Join them", "Cancel")
        apart, answer = np.flatnonzero(held_apart(editor.plan)), answers[1]
        if len(apart):
            self._session.sought.emit(apart, "Held apart from its district")
            names = listed(
                [editor.setup.names[d] for d in np.unique(editor.labels[apart])], 5, "and"
            )
            question = (
                f"You hold {counted(len(apart), 'block')} apart from district {names}. Joining "
                "takes a corridor through other districts; releasing gives them to a neighbour."
            )
            answer = ask(self._window, question, answers)
        if answer != "Cancel":
            freed = apart if answer == answers[0] else NO_BLOCKS
            self._revise("Rebalance", "Rebalancing", rebalance, freed=freed)

    def redraw(self) -> None:
        editor = self._session.editor
        held = np.flatnonzero(editor.held & ~np.isin(editor.labels, list(editor.setup.locked)))
        question = f"Should the new districts keep the {counted(len(held), 'block')} that you hold?"
        answers = ("Keep them", "Release them", "Cancel")
        answer = ask(self._window, question, answers) if len(held) else answers[0]
        if answer != "Cancel":
            freed = held if answer == "Release them" else held[:0]
            self._revise("Redraw unlocked", "Redrawing", redraw_unlocked, freed=freed)

    def fill(self) -> None:
        self._revise("Fill unassigned", "Filling", fill_unassigned, promises_balance=False)

    def certify(self) -> None:
        session, editor = self._session, self._session.editor
        editor.end_stroke()
        plan, effort = editor.plan, self._form.lists["effort"].currentData()

        def take(certificate: Certificate) -> None:
            editor.keep_certificate(plan, certificate)
            session.diagnosed.emit()
            inform(self._window, f"{certificate.statement}\n\n{ABOUT_THE_PROOF}")

        session.run(
            "Certifying", lambda progress: certify(plan, effort=effort, progress=progress), take
        )

    def choose_sites(self, form: SiteForm) -> None:
        session, options, blocks = self._session, form.options(), self._session.project.blocks
        path, site_id = form.candidates.path, form.extras.get("site_id")

        def work(progress: Progress) -> Siting:
            candidates = read_candidates(Path(path), blocks, site_id) if path else None
            return choose_sites(blocks, options, progress, candidates).measured()

        def take(siting: Siting) -> None:
            session.receive_sites(siting)
            self._tell([*siting.plan.warnings, *siting.shortcomings])

        session.run("Choosing sites", work, take)

    def _list(self, start: Plan | None, outcomes: list[Outcome]) -> None:
        session, source, first = self._session, self._session.editor, outcomes[0][0]
        for plan, _ in outcomes:
            if start:
                revised = source.copy(session.project.revision_title(source.title))
                revised.revise("Draw", plan, not session.rules["change"])
                session.add_plan(revised)
            else:
                session.receive("Draw", plan, pins=source.setup.pins)
        session.choose_plan(len(session.project.editors) - len(outcomes))
        if start:
            if session.project.baseline is None:
                session.put(BASELINE, source.title)
            self._show_released(start, first)
            said = f"Draw {describe_change(start, first)}"
        else:
            seconds = sum(plan.method.seconds for plan, _ in outcomes if plan.method)
            plans = f"{len(outcomes)} plans of " if len(outcomes) > 1 else ""
            said = f"Drew {plans}{counted(first.k, 'district')} in {seconds:.1f} s."
        notes = [note for note in first.warnings if not (start and note in start.warnings)]
        session.said.emit(" ".join([said, *notes]))
        missed = outcomes[0][1]
        if len(outcomes) > 1:
            compare_plans(self._window, session, " ".join([*notes, *missed]))
        else:
            self._tell([*notes, *missed] if start else missed)

    def _revise(
        self,
        step: str,
        doing: str,
        revise: Revision,
        promises_balance: bool = True,
        freed: Ints = NO_BLOCKS,
    ) -> None:
        self._form.commit_tolerance()
        session, editor = self._session, self._session.editor
        editor.end_stroke()
        before, locked = editor.plan, editor.setup.locked
        present(before.held)[freed] = False
        options = self._form.options()
        options = session.rules.for_revision(options, editor, revise is rebalance)
        options = with_own(session.project, options)

        def take(outcome: Outcome) -> None:
            plan, missed = outcome
            notes = [note for note in plan.warnings if note not in before.warnings]
            if (plan.labels != before.labels).any():
                editor.revise(step, plan, revise is rebalance and not options.change)
                session.said.emit(f"{step} {describe_change(before, plan)}")
            else:
                session.said.emit(f"{step} found nothing to change.")
            if missed and locked:
                missed.append("Locked districts cannot help; unlocking some may close the gap.")
            self._show_released(before, plan)
            self._tell([*notes, *(missed if promises_balance else [])])

        def work(progress: Progress) -> Outcome:
            asked = read_named(before.blocks, options, [], progress)
            return _judged(revise(before, asked, locked, progress), progress)

        session.run(doing, work, take, colours=editor.setup.colours, unseen=BRIEF)

    def _show_released(self, before: Plan, after: Plan) -> None:
        if len(blocks := np.flatnonzero(released(before, after))):
            self._session.sought.emit(blocks, "Was held, and had to move")

    def _tell(self, missed: list[str]) -> None:
        if missed:
            inform(self._window, "\n\n".join(missed))


def _judged(plan: Plan, progress: Progress) -> Outcome:
    return plan, shortcomings_of(plan, progress)
