"""The window's colours, and the small widgets that every panel uses."""

import html

from PyQt5.QtCore import Qt
from PyQt5.QtGui import QColor, QPalette
from PyQt5.QtWidgets import QApplication, QComboBox, QFormLayout, QLabel, QPushButton

INK, MUTED, LINE, PANEL = "#26303a", "#5f6b78", "#d5dae0", "#f8f9fb"
ACCENT, WASH, GOOD, BAD = "#1f66b3", "#dfebf8", "#1b6e47", "#a8420b"

STYLE = f"""
QToolBar {{ background: {PANEL}; border: 0; border-bottom: 1px solid {LINE}; padding: 3px 6px;
    spacing: 2px; }}
QToolBar::separator {{ background: {LINE}; width: 1px; margin: 5px 6px; }}
QToolBar QLabel {{ color: {MUTED}; padding: 0 3px 0 6px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 3px; }}
QToolButton:hover {{ background: #e9edf2; }}
QToolButton:checked, QToolButton:pressed {{ background: {WASH}; border-color: #9dbfe4; }}
QToolButton#qt_toolbar_ext_button {{ padding: 0; }}
QToolButton::menu-indicator {{ image: none; }}
QPushButton {{ background: white; border: 1px solid #b9c1ca; border-radius: 4px;
    padding: 5px 10px; }}
QPushButton:hover {{ background: #f0f4f9; }}
QPushButton:pressed, QPushButton:checked {{ background: {WASH}; }}
QPushButton:focus {{ border-color: {ACCENT}; outline: 0; }}
QPushButton:disabled {{ background: {PANEL}; border-color: {LINE}; color: #9aa3ad; }}
QPushButton[role=primary], QDialog QPushButton:default {{ background: {ACCENT};
    border-color: {ACCENT}; color: white; }}
QPushButton[role=primary] {{ font-weight: bold; padding: 7px 14px; }}
QPushButton[role=primary]:hover, QPushButton[role=primary]:focus {{ background: #17538f; }}
QPushButton[role=primary]:disabled, QDialog QPushButton:default:disabled {{ background: #a9c1dc;
    border-color: #a9c1dc; }}
QDialog {{ border: 1px solid {LINE}; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QDialogButtonBox QPushButton {{ min-width: 56px; }}
QLabel[role=title] {{ font-size: 22pt; font-weight: bold; }}
QLabel[role=heading] {{ font-weight: bold; }}
QLabel[role=muted] {{ color: {MUTED}; }}
QLabel[role=error] {{ color: {BAD}; }}
QFrame#verdict {{ border-radius: 5px; background: #e9edf2; }}
QFrame#verdict[state=good] {{ background: #ddf1e5; }}
QFrame#verdict[state=bad] {{ background: #fdebdb; }}
QFrame#verdict[state=good] QLabel[role=heading] {{ color: {GOOD}; }}
QFrame#verdict[state=bad] QLabel[role=heading] {{ color: {BAD}; }}
QFrame#card {{ background: white; border: 1px solid {LINE}; border-radius: 6px; }}
QTableView, QListWidget {{ border: 1px solid {LINE}; background: white; outline: 0;
    selection-background-color: {WASH}; selection-color: {INK}; }}
QListWidget::item {{ padding: 3px; }}
QListWidget::item:selected {{ background: {WASH}; color: {INK}; }}
QHeaderView::section {{ background: white; color: {MUTED}; border: 0;
    border-bottom: 1px solid {LINE}; padding: 4px 3px; }}
QHeaderView {{ background: white; }}
QTabBar::tab {{ padding: 7px 14px; border: 0; border-bottom: 2px solid {LINE}; color: {MUTED}; }}
QTabBar::tab:selected {{ border-color: {ACCENT}; color: {INK}; }}
QScrollBar {{ background: white; border: 0; }}
QScrollBar:vertical {{ width: 11px; }}
QScrollBar:horizontal {{ height: 11px; }}
QScrollBar::handle {{ background: #c3cad2; border-radius: 3px; margin: 2px; min-width: 7px;
    min-height: 7px; }}
QScrollBar::handle:vertical {{ min-height: 24px; }}
QScrollBar::handle:horizontal {{ min-width: 24px; }}
QScrollBar::handle:hover {{ background: #9aa3ad; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QSplitter::handle {{ background: {LINE}; }}
QStatusBar {{ border-top: 1px solid {LINE}; }}
QStatusBar::item {{ border: 0; }}
QProgressBar {{ background: {WASH}; border: 0; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {ACCENT}; border-radius: 3px; }}
QToolTip {{ background: white; color: {INK}; border: 1px solid #b9c1ca; padding: 4px; }}
"""


def apply_theme(application: QApplication) -> None:
    """One light look on every system, because the map's colours are chosen against it."""
    if application.styleSheet() == STYLE:
        return
    application.setStyle("Fusion")
    role, palette = QPalette.ColorRole, QPalette(QColor("#f4f6f8"), QColor(PANEL))
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText), INK),
        ((role.Base, role.HighlightedText), "white"),
        ((role.Highlight, role.Link), ACCENT),
        ((role.AlternateBase,), PANEL),
        ((role.PlaceholderText,), "#8a949f"),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    for one in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor("#9aa3ad"))
    application.setPalette(palette)
    font = application.font()
    is_bare = font.family() == "Sans Serif" or application.platformName() == "offscreen"
    if is_bare:  # no desktop has chosen a font
        font.setPointSize(9)
        application.setFont(font)
    application.setStyleSheet(STYLE)


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """A label that shows its text as it is, never as HTML."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


def button(text: str, hint: str = "", role: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setToolTip(tip(hint))
    widget.setProperty("role", role)
    return widget


def combo(choices: dict[str, object] | None = None, hint: str = "", letters: int = 8) -> QComboBox:
    """A list of texts and their values, whose longest text does not decide its width."""
    widget = QComboBox()
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    widget.setMinimumContentsLength(letters)
    widget.setMaxVisibleItems(20)
    widget.setToolTip(tip(hint))
    for text, value in (choices or {}).items():
        widget.addItem(text, value)
    return widget


def choose(widget: QComboBox, value: object) -> None:
    """Select the entry with this value, if there is one."""
    if (index := widget.findData(value)) >= 0:
        widget.setCurrentIndex(index)


def form() -> QFormLayout:
    layout = QFormLayout()
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(6)
    return layout


def tip(text: str) -> str:
    """A tooltip that shows its text as it is. Qt would guess whether it is HTML."""
    return text and f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>"


def menu_text(text: str) -> str:
    return text.replace("&", "&&")
