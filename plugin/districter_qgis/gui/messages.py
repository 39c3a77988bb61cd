"""Districter's one place in QGIS's message bar. A new message replaces the last."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from qgis.gui import QgsMessageBarItem
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QHBoxLayout, QLabel, QPlainTextEdit, QVBoxLayout, QWidget

from ..core.figures import counted
from .widgets import button

NAME = "DistricterMessage"
ROOM = 260  # letters; the sentences that do not fit wait behind a button


def show_message(
    bar: Any,
    sentences: Sequence[str],
    level: Any,
    seconds: int = 0,
    offer: tuple[str, Callable[[], object]] | None = None,
) -> None:
    shown = 1
    while shown < len(sentences) and len(" ".join(sentences[: shown + 1])) <= ROOM:
        shown += 1
    content = QWidget()
    layout = QHBoxLayout(content)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(_WholeText(f"Districter: {' '.join(sentences[:shown])}"), 1)
    if rest := sentences[shown:]:
        more = f"{counted(len(rest), 'more remark')}…"
        layout.addWidget(button(more, lambda: _show_remarks(rest, bar.window())))
    if offer:
        layout.addWidget(button(*offer))
    item = QgsMessageBarItem(content, level, seconds)
    content.setParent(item)  # or Python would delete it
    item.setObjectName(NAME)
    clear_message(bar)
    bar.pushItem(item)


def clear_message(bar: Any) -> None:
    for item in bar.items():
        if item.objectName() == NAME:
            bar.popWidget(item)


class _WholeText(QLabel):
    """The bar gives a text one line, unless it insists on the lines that it needs."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self.setMinimumWidth(1)  # a long path must not widen the window

    def resizeEvent(self, event: Any) -> None:
        self.setMinimumHeight(0)  # or it would count towards the height needed
        self.setFixedHeight(self.heightForWidth(self.width()))
        super().resizeEvent(event)


def _show_remarks(remarks: Sequence[str], parent: QWidget) -> None:
    dialog, text = QDialog(parent), QPlainTextEdit("\n\n".join(remarks))
    dialog.setObjectName(f"{NAME}Remarks")
    dialog.setWindowTitle("Districter")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    text.setReadOnly(True)
    QVBoxLayout(dialog).addWidget(text)
    dialog.resize(560, 300)
    dialog.show()
