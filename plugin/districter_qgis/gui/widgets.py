"""Small widgets that the tabs share."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsDoubleSpinBox, QgsFileWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)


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
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    return holder


def row(*widgets: QWidget) -> QHBoxLayout:
    layout = QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def form(parent: QWidget) -> QFormLayout:
    layout = QFormLayout(parent)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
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
