"""Lists that show what the reader chose, and let the user choose otherwise."""

from PyQt5.QtCore import QSignalBlocker, pyqtSignal
from PyQt5.QtWidgets import QComboBox, QFormLayout, QLabel, QWidget

from districter.gui.dialogs.base import in_window_words
from districter.gui.panels.fields import fill
from districter.gui.theme import choose, label, tip
from districter.reading.choosing import Choice

WIDTH = 460
MOST_REMARKS = 5


class ChoiceBox(QComboBox):
    """`asked` is what the user has picked, or None while the choice is the reader's."""

    picked = pyqtSignal()

    def __init__(self, asked: str | None = None, hint: str = "", unnamed: str = "Choose…") -> None:
        super().__init__()
        self.asked, self._unnamed = asked, unnamed
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(30)
        self.setMaxVisibleItems(20)
        self.setToolTip(tip(hint))
        self.currentIndexChanged.connect(self._pick)

    def show_choice(self, choice: Choice | None) -> None:
        """What was taken comes first, then what else could have been meant, then the rest."""
        names = dict.fromkeys([choice.taken, *choice.rivals, *choice.offered] if choice else [])
        texts = {name: name.replace("=", " = ") if name else self._unnamed for name in names}
        with QSignalBlocker(self):
            fill(self, ((text, name) for name, text in texts.items()))
            self.setCurrentIndex(0)
            choose(self, choice and choice.taken)

    def _pick(self) -> None:
        self.asked = self.currentData()
        self.picked.emit()


def show_row(layout: QFormLayout, field: QWidget, is_shown: bool) -> None:
    field.setVisible(is_shown)
    if (text := layout.labelForField(field)) is not None:
        text.setVisible(is_shown)


def remarks_label() -> QLabel:
    widget = label(role="muted", wrap=True)
    widget.setFixedWidth(WIDTH)
    return widget


def show_remarks(widget: QLabel, remarks: list[str]) -> None:
    texts = [in_window_words(remark) for remark in dict.fromkeys(remarks)]
    more = [f"… and {len(texts) - MOST_REMARKS} more."] * (len(texts) > MOST_REMARKS)
    widget.setText("\n".join(texts[:MOST_REMARKS] + more))
    widget.setToolTip(tip("\n".join(texts)) if more else "")
    widget.setVisible(bool(texts))
