"""Downloading from the Census, and opening what comes."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PyQt5.QtWidgets import QWidget

from districter.census import tiger
from districter.census.naming import UnclearName
from districter.census.wanted import Wanted
from districter.gui.dialogs.base import in_window_words
from districter.gui.dialogs.fetch_dialog import FetchDialog
from districter.gui.session import Session

# Opens the files of one region, and calls back once they are open.
Open = Callable[[Sequence[Path], Callable[[], None]], None]


def fetch(
    window: QWidget,
    session: Session,
    open_blocks: Open,
    before: Wanted | None = None,
    problem: UnclearName | None = None,
) -> None:
    dialog = FetchDialog(window, before, problem)
    if not dialog.ask():
        return
    wanted = dialog.wanted

    def furnish(fetched: tiger.Fetched) -> None:
        if fetched.references:
            session.put("references", [{"path": str(p)} for p in fetched.references.values()])
        if fetched.notes:
            session.said.emit(in_window_words(" ".join(fetched.notes)))

    def retry(error: Exception) -> None:
        if isinstance(error, UnclearName):
            fetch(window, session, open_blocks, wanted, error)
        else:
            session.failed.emit(error)

    session.run(
        "Fetching",
        lambda progress: tiger.fetch(wanted, progress=progress),
        lambda fetched: open_blocks([fetched.blocks], lambda: furnish(fetched)),
        retry,
    )
