"""What every tab needs: the engine, the one running job, and QGIS's message bar."""

from __future__ import annotations

import html
from collections.abc import Callable
from typing import Any

from qgis.core import Qgis
from qgis.PyQt.QtCore import QObject

from ..core.engine_setting import EngineSetting
from ..core.request import Summary
from ..core.task import Runner, log
from ..engine.watcher import Problem

SECONDS_SHOWN = 8
ROOM = 120  # letters; a longer message gets a “Show more” button


class Session(QObject):
    def __init__(self, iface: Any, setting: EngineSetting, parent: QObject) -> None:
        super().__init__(parent)
        self.iface, self.setting = iface, setting
        self.runner = Runner(self)
        self.runner.failed.connect(self.fail)

    def guarded(self, action: Callable[[], object]) -> Callable[[], None]:
        """For a button: a problem goes to the message bar."""

        def attempt() -> None:
            try:
                action()
            except Problem as problem:
                self.fail(str(problem))

        return attempt

    def tell(self, text: str, summary: Summary | None = None) -> None:
        """Plain news goes by itself. What was repaired, assumed or missed stays until closed."""
        remarks = summary["warnings"] if summary else []
        if summary and not (summary["balanced"] and summary["contiguous"]):
            # The bar has room for two lines, and the engine says last what a plan misses.
            self._push([*reversed(remarks), text], Qgis.MessageLevel.Warning, 0)
        else:
            self._push([text, *remarks], Qgis.MessageLevel.Info, 0 if remarks else SECONDS_SHOWN)

    def fail(self, text: str) -> None:
        self._push([text], Qgis.MessageLevel.Critical, 0)

    def _push(self, sentences: list[str], level: Any, seconds: int) -> None:
        text, in_full = " ".join(sentences), "\n\n".join(sentences)
        log(text)
        # The bar reads HTML, and the text quotes the user's names and values.
        shown = [html.escape(text, False), *([in_full] if len(text) > ROOM else [])]
        self.iface.messageBar().pushMessage("Districter", *shown, level, seconds)
