"""The frame of every dialog, and the questions and messages that need no more."""

import re
import traceback
from collections.abc import Sequence

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QVBoxLayout, QWidget

from districter.declaring import declared
from districter.drawing.options import DrawOptions
from districter.errors import InputError, present
from districter.export.options import ExportOptions
from districter.gui.icons import icon
from districter.gui.theme import ACCENT, BAD, label
from districter.plan.measures.options import ScoreOptions
from districter.reading.options import Reading

# The engine's messages name options as the command line does.
DECLARED = (Reading, DrawOptions, ScoreOptions, ExportOptions)
FIELDS = {one.flag: one.label for options in DECLARED for one in declared(options).values()} | {
    "--plan-id": "Match by",
    "--site-layer": "Candidates' layer",
    "--site-coordinates": "Candidates' coordinates",
    "--compare": "Baseline",
    "--plan-column": "District column",
    "--plan-layer": "Plan's layer",
    "--zero": "The label 0",
    "--from": "Start from",
    "--capacity": "Capacity",
    "--candidates": "Candidates",
    "--outliers": "Unserved",
    "--fair": "Fair shares",
    "--site-id": "Site names",
    "--opening-cost": "Opening cost",
}


class Dialog(QDialog):
    """`body` takes the widgets. Without a name for `accept` there is only a Close button."""

    def __init__(self, parent: QWidget, title: str, intro: str = "", accept: str = "OK") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setWindowFlag(Qt.WindowType.WindowContextHelpButtonHint, False)
        self.body, self.buttons = QVBoxLayout(), QDialogButtonBox()
        roles = QDialogButtonBox.ButtonRole
        self.confirm = present(self.buttons.addButton(accept or "Close", roles.AcceptRole))
        if accept:
            self.buttons.addButton("Cancel", roles.RejectRole)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 14, 16, 14)
        layout.setSpacing(10)
        if intro:
            layout.addWidget(label(intro, wrap=True))
        layout.addLayout(self.body, 1)
        layout.addWidget(self.buttons)

    def ask(self) -> bool:
        self.confirm.setDefault(True)
        accepted = bool(self.exec())
        self.deleteLater()
        return accepted


def in_window_words(message: str) -> str:
    return re.sub(
        r"--[a-z]+(-[a-z]+)*",
        lambda flag: f"“{FIELDS[flag[0]]}”" if flag[0] in FIELDS else flag[0],
        message,
    )


def explain(error: BaseException) -> str:
    if isinstance(error, InputError):
        return in_window_words(str(error))
    if isinstance(error, MemoryError):
        return "There is not enough memory; close other programs or use less data."
    return f"That did not work, because of a fault in Districter ({error!r:.200})."


def show_error(parent: QWidget, error: BaseException) -> None:
    text = explain(error)
    if any(box.isVisible() and box.text() == text for box in parent.findChildren(QMessageBox)):
        return  # a fault that comes with every repaint must not bury the window
    box = _box(parent, "warning", text)
    if not isinstance(error, InputError | MemoryError):
        box.setDetailedText("".join(traceback.format_exception(error)))
    _show(box)


def inform(parent: QWidget, text: str) -> None:
    _show(_box(parent, "information", in_window_words(text)))


def ask(parent: QWidget, question: str, answers: Sequence[str]) -> str:
    """The answer chosen. The first is the default, and Escape gives the last."""
    box, role = _box(parent, "question", question), QMessageBox.ButtonRole
    roles = [role.AcceptRole, *[role.DestructiveRole] * (len(answers) - 2), role.RejectRole]
    buttons = [box.addButton(*pair) for pair in zip(answers, roles, strict=True)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    clicked = box.clickedButton()
    return clicked.text() if clicked else answers[-1]


def _box(parent: QWidget, kind: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("Districter")
    box.setIconPixmap(icon(kind, BAD if kind == "warning" else ACCENT).pixmap(32))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def _show(box: QMessageBox) -> None:
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Ok))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
