"""What every tab needs: the engine, the one running job, and QGIS's message bar."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

from qgis.core import Qgis
from qgis.PyQt.QtCore import QObject

from ..core.engine_setting import EngineSetting
from ..core.request import Summary
from ..core.task import Runner, log
from ..engine.watcher import Problem
from .messages import clear_message, show_message

SECONDS_SHOWN = 8


class Session(QObject):
    def __init__(self, iface: Any, setting: EngineSetting, parent: QObject) -> None:
        super().__init__(parent)
        self.iface, self.setting = iface, setting
        self.runner = Runner(self)
        self.runner.failed.connect(self.fail)
        self.runner.busy_changed.connect(self._busy_changed)

    def guarded(self, action: Callable[[], object]) -> Callable[[], None]:
        """For a button: a problem goes to the message bar."""

        def attempt() -> None:
            try:
                action()
            except Problem as problem:
                self.fail(str(problem))

        return attempt

    def tell(
        self, text: str, summary: Summary | None = None, told: Collection[str] = (), cause: str = ""
    ) -> None:
        """Plain news goes by itself. What was repaired, assumed or missed stays until closed.

        The remarks in `told` have been shown before, and come again only with a plan at fault.
        A likely `cause` of such a fault comes first.
        """
        summary = summary or {}
        remarks = summary.get("warnings", [])
        is_sound = summary.get("balanced", True) and summary.get("contiguous", True)
        if is_sound and not summary.get("unassigned"):
            new = [remark for remark in remarks if remark not in told]
            self._show([text, *new], Qgis.MessageLevel.Info, 0 if new else SECONDS_SHOWN)
        else:  # the engine says last what a plan misses
            sentences = cause, *remarks[-1:], text, *reversed(remarks[:-1])
            self._show(list(filter(None, sentences)), Qgis.MessageLevel.Warning)

    def fail(self, text: str) -> None:
        self._show([text], Qgis.MessageLevel.Critical)

    def offer(self, text: str, answer: str, action: Callable[[], object]) -> None:
        offer = answer, self.guarded(action)
        show_message(self.iface.messageBar(), [text], Qgis.MessageLevel.Warning, offer=offer)

    def shut_down(self) -> None:
        self.runner.shut_down()
        clear_message(self.iface.messageBar())

    def _busy_changed(self, busy: bool) -> None:
        if busy:  # what was said of the last job would pass for news of this one
            clear_message(self.iface.messageBar())

    def _show(self, sentences: list[str], level: Any, seconds: int = 0) -> None:
        log(" ".join(sentences))
        show_message(self.iface.messageBar(), sentences, level, seconds)
