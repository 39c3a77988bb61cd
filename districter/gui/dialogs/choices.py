"""Small questions with one field for an answer."""

from collections.abc import Sequence

from PyQt5.QtWidgets import QWidget

from districter.gui.dialogs.base import Dialog
from districter.gui.panels.fields import spin
from districter.gui.theme import combo


def ask_which(parent: QWidget, title: str, question: str, names: Sequence[str]) -> str | None:
    dialog, field = Dialog(parent, title, question), combo({n: n for n in names}, letters=28)
    dialog.body.addWidget(field)
    field.setFocus()
    return field.currentData() if dialog.ask() else None


def ask_count(parent: QWidget, title: str, question: str, now: int, most: int) -> int | None:
    dialog, field = Dialog(parent, title, question), spin(1, most, now)
    dialog.body.addWidget(field)
    field.setFocus()
    field.selectAll()
    return field.value() if dialog.ask() else None
