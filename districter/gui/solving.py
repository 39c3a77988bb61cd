"""The solver's jobs: drawing a plan, and helping with one made by hand."""

from collections.abc import Callable, Collection
from pathlib import Path

import numpy as np
from PyQt5.QtWidgets import QWidget

from districter.drawing.options import Options
from districter.drawing.pipeline import draw_plan
from districter.drawing.revise import fill_unassigned, rebalance, redraw_unlocked
from districter.formats.site_candidates import read_candidates
from districter.geo.names import counted, people
from districter.gui.dialogs.base import inform
from districter.gui.panels.draw_form import DrawForm
from districter.gui.panels.site_form import SiteForm
from districter.gui.session import Session
from districter.plan.editor import Editor
from districter.plan.measures import measure
from districter.plan.plan import Plan
from districter.plan.verdict import shortcomings
from districter.progress import Progress
from districter.siting.job import choose_sites
from districter.siting.result import Siting

Revision = Callable[[Plan, Options, Collection[int], Progress], Plan]
Outcome = tuple[Plan, list[str]]  # with the ways in which it misses what was asked for


class Solving:
    def __init__(self, window: QWidget, session: Session, form: DrawForm) -> None:
        self._window, self._session, self._form = window, session, form

    def draw(self) -> None:
        session, blocks, options = self._session, self._session.blocks, self._form.options()

        def take(outcome: Outcome) -> None:
            plan, missed = outcome
            session.receive("Draw", plan)
            assert plan.method
            session.said.emit(f"Drew {counted(plan.k, 'district')} in {plan.method.seconds:.1f} s.")
            self._tell(missed)

        session.run("Drawing", lambda progress: _judged(draw_plan(blocks, options, progress)), take)

    def start_blank(self) -> None:
        session, options = self._session, self._form.options()
        project, untouched = session.project, session.editor.is_blank
        blank = Editor.blank(project.free_title(), session.blocks, options.k)
        blank.set_tolerance(options.tolerance)
        if untouched:
            session.receive("Start from blank", blank.plan)
        else:
            session.add_plan(Editor(blank.title, blank.plan))
        session.choose_district(0)

    def rebalance(self) -> None:
        self._revise("Rebalance", "Rebalancing", rebalance)

    def redraw(self) -> None:
        self._revise("Redraw unlocked", "Redrawing", redraw_unlocked)

    def fill(self) -> None:
        self._revise("Fill unassigned", "Filling", fill_unassigned, promises_balance=False)

    def choose_sites(self, form: SiteForm) -> None:
        session, options, blocks = self._session, form.options(), self._session.project.blocks
        path, site_id = form.candidates.path, form.extras.get("site_id")

        def work(progress: Progress) -> Siting:
            candidates = read_candidates(Path(path), blocks, site_id) if path else None
            return choose_sites(blocks, options, progress, candidates)

        def take(siting: Siting) -> None:
            session.receive_sites(siting)
            self._tell([*siting.plan.warnings, *siting.shortcomings])

        session.run("Choosing sites", work, take)

    def _revise(
        self, step: str, doing: str, revise: Revision, promises_balance: bool = True
    ) -> None:
        session, editor = self._session, self._session.editor
        editor.end_stroke()
        before, locked = editor.plan, editor.setup.locked
        options = self._form.options(k=before.k, tolerance=before.tolerance)

        def take(outcome: Outcome) -> None:
            plan, missed = outcome
            moved = np.flatnonzero(plan.labels != before.labels)
            if len(moved):
                editor.revise(step, plan)
                count = people(before.blocks.population[moved].sum())
                session.said.emit(f"{step} moved {count} in {counted(len(moved), 'block')}.")
            else:
                session.said.emit(f"{step} found nothing to change.")
            if missed and locked:
                missed.append("Locked districts cannot help; unlocking some may close the gap.")
            self._tell(missed if promises_balance else [])

        def work(progress: Progress) -> Outcome:
            return _judged(revise(before, options, locked, progress))

        session.run(doing, work, take, colours=editor.setup.colours)

    def _tell(self, missed: list[str]) -> None:
        if missed:
            inform(self._window, "\n\n".join(missed))


def _judged(plan: Plan) -> Outcome:
    return plan, [*plan.warnings, *shortcomings(plan, measure(plan))]
