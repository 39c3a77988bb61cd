"""Fields that several panels share."""

from collections.abc import Iterable

from PyQt5.QtCore import QSize, Qt, pyqtSignal
from PyQt5.QtGui import QStandardItemModel
from PyQt5.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLayout,
    QLineEdit,
    QSpinBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from districter.cluster.registry import SOLVERS
from districter.drawing.options import OUTLINE_OBJECTIVES, parse_tolerance
from districter.gui.icons import icon
from districter.gui.memory import Memory
from districter.gui.theme import combo, label, tip

EXACT = "1 person"


class ToleranceBox(QComboBox):
    committed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setCompleter(None)
        self.addItems([EXACT, "±0.1%", "±0.5%", "±1%", "±2%", "±5%"])
        self.setToolTip(
            tip(
                "How far a district may be from the ideal; type any percentage. "
                f"“{EXACT}” keeps the largest and the smallest at most one person apart."
            )
        )
        self.activated.connect(self.committed)
        if line := self.lineEdit():
            line.editingFinished.connect(self.committed)

    def value(self) -> float | None:
        text = self.currentText().strip().lstrip("±").rstrip("% ")
        return None if text in (EXACT, "") else parse_tolerance(f"{text}%")

    def set_value(self, tolerance: float | None) -> None:
        self.setEditText(f"±{100 * tolerance:.10g}%" if tolerance else EXACT)


class VerdictBox(QFrame):
    """A headline in green, orange or grey, and a line below it."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("verdict")
        self.headline, self.detail = label(role="heading", wrap=True), label(wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 7, 10, 7)
        layout.setSpacing(2)
        layout.addWidget(self.headline)
        layout.addWidget(self.detail)

    def say(self, state: str, headline: str, detail: str) -> None:
        self.headline.setText(f"✓ {headline}" if state == "good" else headline)
        self.detail.setText(detail)
        if self.property("state") != state and (style := self.style()):
            self.setProperty("state", state)
            for widget in (self, self.headline):
                style.unpolish(widget)
                style.polish(widget)
            self.update()


class Fold(QWidget):
    """Fields that few need, under a heading that shows and hides them."""

    toggled = pyqtSignal(bool)

    def __init__(self, title: str, fields: QLayout) -> None:
        super().__init__()
        self.heading, self._body = QToolButton(), QWidget()
        self.heading.setText(title)
        self.heading.setIconSize(QSize(12, 12))
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.clicked.connect(lambda: self.set_open(self._body.isHidden()))
        self._body.setLayout(fields)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.heading)
        layout.addWidget(self._body)
        self.set_open(False)

    def set_open(self, is_open: bool) -> None:
        self._body.setVisible(is_open)
        self.heading.setIcon(icon("unfolded" if is_open else "folded"))
        self.toggled.emit(is_open)


class FileField(QWidget):
    """A path, or several with semicolons between them, and a button to find one."""

    changed = pyqtSignal()

    def __init__(self, memory: Memory, empty: str, kinds: str, several: bool = False) -> None:
        super().__init__()
        self._memory, self._kinds, self._several = memory, kinds, several
        self.line, self.browse = QLineEdit(), QToolButton()
        self.line.setPlaceholderText(empty)
        self.line.editingFinished.connect(self.changed)
        self.browse.setIcon(icon("open"))
        self.browse.setToolTip("Choose a file")
        self.browse.clicked.connect(self._choose)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.line)
        layout.addWidget(self.browse)

    @property
    def path(self) -> str | None:
        return self.line.text().strip() or None

    @property
    def paths(self) -> list[str]:
        return list(filter(None, map(str.strip, self.line.text().split(";"))))

    def set_paths(self, paths: Iterable[str | None]) -> None:
        self.line.setText("; ".join(filter(None, paths)))

    def _choose(self) -> None:
        if path := self._memory.ask_open(self, "Choose a file", self._kinds):
            self.set_paths([*(self.paths if self._several else ()), str(path)])
            self.changed.emit()


def spin(least: int, most: int, value: int, hint: str = "") -> QSpinBox:
    widget = QSpinBox()
    widget.setRange(least, most)
    widget.setValue(value)
    widget.setToolTip(tip(hint))
    return widget


def choices(hints: dict[str, str]) -> QComboBox:
    """A list of names, each explained by its tooltip."""
    widget = combo({name: name for name in hints})
    for index, hint in enumerate(hints.values()):
        widget.setItemData(index, tip(hint), Qt.ItemDataRole.ToolTipRole)
    widget.setToolTip(tip(next(iter(hints.values()))))
    widget.currentTextChanged.connect(lambda name: widget.setToolTip(tip(hints[name])))
    return widget


def offer_able_solvers(objective: QComboBox, solver: QComboBox) -> None:
    """From now on, grey out the solvers that cannot minimise the chosen objective."""

    def offer(name: str) -> None:
        model, name = solver.model(), "means" if name in OUTLINE_OBJECTIVES else name
        able = [name in SOLVERS[solver.itemText(row)].objectives for row in range(solver.count())]
        for row, is_able in enumerate(able):
            if isinstance(model, QStandardItemModel) and (item := model.item(row)):
                item.setEnabled(is_able)
        if not able[solver.currentIndex()]:
            solver.setCurrentIndex(able.index(True))

    objective.currentTextChanged.connect(offer)
    offer(objective.currentText())


def fill(widget: QComboBox, choices: Iterable[tuple[str, object]]) -> None:
    """Replace a list's entries, keeping the choice if it is still among them."""
    chosen = widget.currentData()
    widget.clear()
    for text, value in choices:
        widget.addItem(text, value)
    widget.setCurrentIndex(max(widget.findData(chosen), 0))
    if view := widget.view():
        view.setMinimumWidth(min(view.sizeHintForColumn(0) + 30, 400))
