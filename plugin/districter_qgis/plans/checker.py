"""Keeping a plan's outlines, contiguity and compactness up with its edits."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..core.engine_setting import EngineSetting
from ..core.jobs import Answer, check_plan
from ..core.request import Summary
from ..core.task import Runner
from ..engine.watcher import Problem
from .outlines import match_the_blocks, replace_outlines
from .plan import Plan
from .requests import check_request

PAUSE_MS = 700


class Checker(QObject):
    """Asks the engine whenever the editing pauses, so that there is one meaning of contiguous."""

    changed = pyqtSignal()

    def __init__(self, plan: Plan, setting: EngineSetting) -> None:
        super().__init__()
        self._plan, self._setting = plan, setting
        self.problem = ""
        self.summary: Summary | None = None  # none for a plan that was opened as last checked
        self._checked = self._asked = -1  # revisions of the plan
        self._runner = Runner(self)
        self._runner.failed.connect(self._failed)
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._pause.setInterval(PAUSE_MS)
        self._pause.timeout.connect(self._start)
        plan.changed.connect(self._schedule)
        setting.changed.connect(self._schedule)
        with suppress(Problem):
            if match_the_blocks(plan) and not plan.revision:
                self._checked = self._asked = plan.revision
        self._schedule()

    @property
    def is_current(self) -> bool:
        return self._checked == self._plan.revision

    def require_summary(self) -> None:
        """Ask the engine unless it has been asked. The plan stays as current as it is."""
        if self.summary is None and self.is_current and not (self._runner.busy or self.problem):
            self._pause.start()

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
                self._done(Answer({}, [], {}))
            elif self._plan.districts is None:
                raise Problem("The layer of districts has been removed; score the plan again.")
            else:
                engine = self._setting.require()
                work = partial(check_plan, engine, check_request(self._plan, engine))
                self._runner.start("Checking the plan", work, self._done)
        except Problem as problem:
            self._failed(str(problem))

    def _done(self, checked: Answer) -> None:
        plan = self._plan
        if self._asked == plan.revision:
            if plan.districts is not None:
                replace_outlines(plan, plan.districts, checked.outlines)
            plan.record.note(checked.summary)
            plan.store()
            self.summary, self._checked = checked.summary, self._asked
            self.changed.emit()

    def _failed(self, problem: str) -> None:
        self.problem, self._asked = problem, -1
        self.changed.emit()
