"""Keeping a plan's outlines, contiguity and compactness up with its edits."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..engine.watcher import Problem
from .engine_setting import EngineSetting
from .figures import figures_of
from .jobs import Checked, check_plan
from .plan import Plan
from .task import Runner

PAUSE_MS = 700


class Checker(QObject):
    """Asks the engine whenever the editing pauses, so that there is one meaning of contiguous."""

    changed = pyqtSignal()

    def __init__(self, plan: Plan, setting: EngineSetting) -> None:
        super().__init__()
        self._plan, self._setting = plan, setting
        self.problem = ""
        self._checked = self._asked = -1  # revisions of the plan
        self._runner = Runner(self, quiet=True)
        self._runner.failed.connect(self._failed)
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._pause.setInterval(PAUSE_MS)
        self._pause.timeout.connect(self._start)
        plan.changed.connect(self._schedule)
        setting.changed.connect(self._schedule)
        with suppress(Problem):
            if plan.matches_districts():
                self._checked = self._asked = plan.revision
        self._schedule()

    @property
    def is_current(self) -> bool:
        return self._checked == self._plan.revision

    def close(self) -> None:
        self._plan.changed.disconnect(self._schedule)
        self._setting.changed.disconnect(self._schedule)
        self._pause.stop()
        self._runner.shut_down()

    def _schedule(self) -> None:
        if self._asked != self._plan.revision:
            self.problem = ""
            self._runner.cancel()
            self._pause.start()

    def _start(self) -> None:
        if self._runner.busy:  # the cancelled check is still ending
            self._pause.start()
            return
        self._asked = self._plan.revision
        try:
            if not self._plan.tally.names():
                self._done(Checked([], {}))
            elif self._plan.districts is None:
                raise Problem("The layer of districts has been removed; score the plan again.")
            else:
                work = partial(check_plan, self._setting.require(), self._plan.score_request())
                self._runner.start("Checking the plan", work, self._done)
        except Problem as problem:
            self._failed(str(problem))

    def _done(self, checked: Checked) -> None:
        if self._asked == self._plan.revision:
            self._plan.replace_districts(checked.districts)
            self._plan.record.figures = figures_of(checked.summary)
            self._plan.record.store(self._plan.blocks)
            self._checked = self._asked
            self.changed.emit()

    def _failed(self, problem: str) -> None:
        self.problem, self._asked = problem, -1
        self.changed.emit()
