"""Small widgets that the tabs share."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsDoubleSpinBox, QgsFileWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QIcon, QPixmap
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

GAP = 4  # pixels; the panel must fit a small screen


class Dialog(QDialog):
    """A form above OK and Cancel, which is thrown away once it has been answered."""

    def __init__(self, parent: QWidget, title: str, accept: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        content, kinds = QWidget(), QDialogButtonBox.StandardButton
        self.rows, buttons = form(content), QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.ok_button, self._cancel = buttons.button(kinds.Ok), buttons.button(kinds.Cancel)
        self.ok_button.setText(accept or self.ok_button.text())
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(content)
        layout.addWidget(buttons)

    def make_cancel_the_default(self, text: str) -> None:
        self._cancel.setText(text)
        self._cancel.setDefault(True)
        self._cancel.setFocus()

    def ask(self, accepted: Callable[[], object]) -> None:
        self.accepted.connect(accepted)
        self.finished.connect(self.deleteLater)
        self.open()


def plain_label(text: str = "") -> QLabel:
    """A label on which a user's text stays text."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip)
    made.clicked.connect(lambda: action())
    return made


def narrow(combo: QComboBox) -> QComboBox:
    """A long name must not widen the panel."""
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    combo.setMinimumContentsLength(8)
    return combo


def list_of(entries: Mapping[str, object]) -> QComboBox:
    combo = narrow(QComboBox())
    for text, value in entries.items():
        combo.addItem(text, value)
    return combo


def text_box(hint: str, tip: str = "") -> QLineEdit:
    box = QLineEdit()
    box.setPlaceholderText(hint)
    box.setToolTip(tip)
    return box


def column(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    page(holder, *widgets).setContentsMargins(0, 0, 0, 0)
    return holder


def page(holder: QWidget, *widgets: QWidget) -> QVBoxLayout:
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(GAP, GAP, GAP, GAP)
    layout.setSpacing(GAP)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def shrinkable(widget: QWidget) -> QWidget:
    """It takes an equal share of its row, however narrow that is."""
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return widget


def side_by_side(*widgets: QWidget) -> QWidget:
    holder, layout = QWidget(), row(*map(shrinkable, widgets))
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(GAP)
    holder.setLayout(layout)
    return holder


def swatch(colour: str) -> QIcon:
    picture = QPixmap(12, 12)
    picture.fill(QColor(colour))
    return QIcon(picture)


def ticked(is_ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked


def row(*widgets: QWidget) -> QHBoxLayout:
    layout = QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def form(parent: QWidget) -> QFormLayout:
    layout = QFormLayout(parent)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    layout.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
    return layout


def folded(title: str) -> tuple[QgsCollapsibleGroupBoxBasic, QFormLayout]:
    box = QgsCollapsibleGroupBoxBasic(title)
    layout = form(box)
    box.setCollapsed(True)
    return box, layout


def scrolled(widget: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidgetResizable(True)
    area.setWidget(widget)
    return area


def file_picker(hint: str, kinds: str = "") -> QgsFileWidget:
    picker = QgsFileWidget()
    picker.setFilter(kinds)
    picker.lineEdit().setPlaceholderText(hint)
    return picker


def tolerance_box() -> QgsDoubleSpinBox:
    box = QgsDoubleSpinBox()
    box.setRange(0, 50)
    box.setDecimals(3)
    box.setSingleStep(0.5)
    box.setPrefix("± ")
    box.setSuffix(" %")
    box.setSpecialValueText("One person apart")
    box.setToolTip("How far a district may be from the ideal. The slack buys compactness.")
    return box
