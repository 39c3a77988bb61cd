"""The open project, as the widgets see it: they change it through here and hear of every change."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from PyQt5.QtCore import QObject, QTimer, pyqtSignal

from districter.api import score
from districter.arrays import Ints
from districter.errors import present
from districter.geo.blocks import Blocks
from districter.gui.jobs import Job, Latest
from districter.gui.map.canvas import Atlas
from districter.plan.colours import PALETTE, district_colours
from districter.plan.editing.changes import Changes
from districter.plan.editing.diagnosis import Diagnosis, diagnose
from districter.plan.editing.editor import Editor
from districter.plan.editing.pins import Pins
from districter.plan.editing.project import BASELINE, Project
from districter.plan.measures.scorecard import Scorecard
from districter.plan.plan import UNASSIGNED, Plan
from districter.progress import Progress
from districter.project.communities import COMMUNITIES
from districter.project.named import groups_to_keep, parent_to_keep, residents_to_part
from districter.project.rule_files import files_of_rules
from districter.project.rules import Rules
from districter.project.scoring import asked_of
from districter.siting.result import Siting

Value = TypeVar("Value")
FREED = 1000  # ms


@dataclass(frozen=True, eq=False)
class Scene:
    """Something that the map shows in place of the plan under edit."""

    labels: Ints
    colours: tuple[str, ...]
    siting: Siting | None = None


class Session(QObject):
    opened = pyqtSignal()  # another project, or none
    plans_changed = pyqtSignal()  # the list, or which of them is under edit
    edited = pyqtSignal(object)  # the blocks that moved, or None if anything may have changed
    diagnosed = pyqtSignal()
    district_chosen = pyqtSignal()
    setting_changed = pyqtSignal(str)
    scene_changed = pyqtSignal()
    mode_changed = pyqtSignal()  # between districts and sites, or to other sites
    touched = pyqtSignal()  # there is more unsaved work
    busy_changed = pyqtSignal()
    progressed = pyqtSignal(str, float)
    said = pyqtSignal(str)
    failed = pyqtSignal(object)
    sought = pyqtSignal(object, str)  # blocks to zoom to, and what their mark means, if any

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._project: Project | None = None
        self.atlas: Atlas | None = None
        self.district = 0  # the one that is painted
        self.diagnosis: Diagnosis | None = None
        self.changes: Changes | None = None  # from the baseline, unless that is this plan
        self.scene: Scene | None = None
        self.siting: Siting | None = None
        self.shows_sites = False
        self._is_previewing = self._is_mid_stroke = False
        self.job: Job[Any] | None = None
        self.job_title = ""
        self.protected: set[Path] = set()  # imported files, which no export may replace
        self._diagnoser = Latest(self._take_diagnosis)

    @property
    def is_open(self) -> bool:
        return self._project is not None

    @property
    def can_edit(self) -> bool:
        return self.is_open and not self.job and not self.scene

    @property
    def is_diagnosed(self) -> bool:
        return self._diagnoser.is_idle and not self._is_mid_stroke

    @property
    def project(self) -> Project:
        if self._project is None:
            raise RuntimeError("No project is open.")
        return self._project

    @property
    def editor(self) -> Editor:
        return self.project.editor

    @property
    def blocks(self) -> Blocks:
        """With the island links of the plan under edit."""
        return self.editor.setup.blocks

    @property
    def rules(self) -> Rules:
        return Rules.of(self.project)

    def scorer(self) -> Callable[[Progress], Scorecard]:
        """Scores the plan as it is now; may be called on any thread."""
        plan, asked = self.editor.plan, asked_of(self.project, self.editor)
        return lambda progress: score(plan, progress=progress, **asked)

    def open(
        self, project: Project | None, atlas: Atlas | None = None, siting: Siting | None = None
    ) -> None:
        if self.job:
            self.job.cancel()
            self._end_job()
        self._diagnoser.drop()
        # Freeing a state takes a while, so it waits until the window has shown what comes next.
        QTimer.singleShot(FREED, [self._project, self.atlas, self.siting].clear)
        self._project, self.atlas = project, atlas
        self.district, self.diagnosis, self.scene = 0, None, None
        self.siting, self.shows_sites = siting, False
        self.changes = None
        self.protected.clear()
        self.protected.update(files_of_rules(project.settings if project else {}))
        self.opened.emit()
        if project:
            self._switched()
            self.show_sites(self.get("shows_sites", False))

    def get(self, setting: str, default: Value) -> Value:
        return self._project.setting(setting, default) if self._project else default

    def put(self, setting: str, value: object) -> None:
        if self._project and self._project.settings.get(setting) != value:
            self._project.settings[setting] = value
            self.protected.update(files_of_rules(self._project.settings))
            if setting in ("rules", COMMUNITIES):
                self._start_diagnosis()
            elif setting == BASELINE:
                self._refresh(None)
            self.setting_changed.emit(setting)

    def choose_district(self, district: int) -> None:
        if self.is_open and 0 <= district < self.editor.k:
            self.district = district
            self.district_chosen.emit()

    def choose_plan(self, index: int) -> None:
        if 0 <= index < len(self.project.editors) and index != self.project.current:
            self.editor.end_stroke()
            self.project.current = index
            self._switched()

    def add_plan(self, editor: Editor) -> None:
        self.project.add(editor)
        self._switched()
        self.touched.emit()

    def remove_plan(self, index: int) -> None:
        self.project.remove(index)
        self._switched()
        self.touched.emit()

    def reshape_blank(self, k: int, tolerance: float | None) -> None:
        """A plan that nobody has touched follows the form, so that painting can start at once."""
        editor = self.editor
        if editor.is_untouched and (editor.k, editor.setup.tolerance) != (k, tolerance):
            blank = Editor.blank(editor.title, self.blocks, k, tolerance=tolerance)
            blank.before_revision = editor.before_revision
            self.project.editors[self.project.current] = blank
            self._switched()

    def receive(self, step: str, plan: Plan, title: str = "", pins: Pins = ()) -> None:
        """List a new plan. Undo brings back the map that was there before it."""
        project = self.project
        if self.shows_sites:
            self.show_sites(False)
        if not self.editor.is_blank:
            project.add(self.editor.copy(project.free_title(title)))
        elif title:
            self.editor.title = project.free_title(title)
        if self._changed in self.editor.observers:  # the widgets hear of it once, below
            self.editor.observers.remove(self._changed)
        self.editor.start_over(step, plan, pins)
        if plan.origin and project.baseline is None:
            self.put(BASELINE, self.editor.title)
        self._switched()
        self.touched.emit()

    def show_sites(self, shown: bool) -> None:
        """Switch between the two modes of the window."""
        self.editor.end_stroke()
        self.shows_sites = shown
        self.put("shows_sites", shown)
        self._show_mode()
        self.mode_changed.emit()

    def receive_sites(self, siting: Siting) -> None:
        self.siting = siting
        self.protected.update(siting.sources)
        self.show_sites(True)
        self.touched.emit()

    def run(
        self,
        title: str,
        work: Callable[[Progress], Value],
        done: Callable[[Value], object],
        failed: Callable[[Exception], None] | None = None,
        colours: tuple[str, ...] = (),
        unseen: float = 0.0,
    ) -> None:
        """Start the one job that the user waits for.

        `colours` are for its previews, and there are none in its first `unseen` seconds.
        """
        if self.job:
            return
        if self.is_open:
            self.editor.end_stroke()

        def then(callback: Callable[[Any], object]) -> Callable[[Any], None]:
            def finish(outcome: Any) -> None:
                self._end_job()
                callback(outcome)

            return finish

        def preview(labels: Ints) -> None:
            if len(labels) == len(self.blocks) and time.monotonic() - started >= unseen:
                count = int(labels.max()) + 1
                spare = (PALETTE[number % len(PALETTE)] for number in range(len(colours), count))
                self.scene = Scene(labels.astype(np.int32), (*colours, *spare))
                self._is_previewing = True
                self.scene_changed.emit()

        self.job_title, started = title, time.monotonic()
        failed = failed or self.failed.emit
        self.job = Job(work, then(done), then(failed), self.progressed.emit, preview)
        self.busy_changed.emit()

    def cancel(self) -> None:
        if self.job and self.job.cancel_in_time():
            self._end_job()
            self.said.emit("Cancelled; nothing was changed.")

    def _end_job(self) -> None:
        self.job = None
        if self._is_previewing:
            self._show_mode()
        self.busy_changed.emit()

    def _show_mode(self) -> None:
        self.scene, self._is_previewing = None, False
        if self.shows_sites and self.siting:
            plan = self.siting.plan
            self.scene = Scene(plan.labels, tuple(district_colours(plan)), self.siting)
        elif self.shows_sites:
            self.scene = Scene(np.full(len(self.blocks), UNASSIGNED, np.int32), ())
        self.scene_changed.emit()

    def _switched(self) -> None:
        if self._changed not in self.editor.observers:
            self.editor.observers.append(self._changed)
        self.diagnosis = None
        self._refresh(None)
        self.plans_changed.emit()

    def _changed(self, editor: Editor, moved: Ints | None) -> None:
        if editor is self.editor:
            self._refresh(moved)
        self.touched.emit()

    def _refresh(self, moved: Ints | None) -> None:
        self.district = min(self.district, self.editor.k - 1)
        if self.diagnosis and len(self.diagnosis.pieces) != self.editor.k:
            self.diagnosis = None
        self._is_mid_stroke = moved is not None and len(moved) > 0
        if not self._is_mid_stroke:
            self._start_diagnosis()
        self._follow_baseline(moved)
        self.edited.emit(moved)

    def _follow_baseline(self, moved: Ints | None) -> None:
        editor, baseline, changes = self.editor, self.project.baseline, self.changes
        if baseline is None or baseline is editor or baseline.is_blank or editor.is_blank:
            self.changes = None
        elif self._is_mid_stroke and changes and changes.baseline is baseline:
            changes.follow(present(moved))
        else:
            self.changes = Changes(editor, baseline)

    def _start_diagnosis(self) -> None:
        plan, setup, whole = self.editor.plan, self.editor.setup, groups_to_keep(self.project)
        parent, homes = parent_to_keep(self.project, self.editor), residents_to_part(self.project)
        self._diagnoser.request(
            lambda: diagnose(plan, setup.colours, setup.pins, whole(), parent(), homes())
        )

    def _take_diagnosis(self, found: Diagnosis) -> None:
        if self._diagnoser.is_idle:  # else the plan has changed since
            if found.has_clash and self.diagnosis and not self.diagnosis.has_clash:
                self.said.emit("Two districts of one colour now touch; Recolour (C) parts them.")
            self.diagnosis = found
            self.diagnosed.emit()
