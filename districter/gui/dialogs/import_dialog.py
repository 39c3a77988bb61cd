"""What was taken from a plan's file, to be confirmed or changed."""

from collections.abc import Callable
from dataclasses import dataclass

from PyQt5.QtWidgets import QLayout, QWidget

from districter.geo.names import counted, listed
from districter.gui.dialogs.base import Dialog, explain
from districter.gui.dialogs.choice_boxes import (
    WIDTH,
    ChoiceBox,
    remarks_label,
    show_remarks,
    show_row,
)
from districter.gui.jobs import Latest
from districter.gui.theme import combo, form, label
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.choosing import Notes

ZERO = {"Decide from the file": None, "A district": "district", "Unassigned": "unassigned"}
# By the keywords of `read_plan`: the flag, the label, and a hint.
ROWS = {
    "layer": ("--plan-layer", "Plan's layer", "The layer, sheet or file in the zip."),
    "id": ("--plan-id", "Match by", "The shapes, or the file's column and the blocks' column."),
    "column": ("--plan-column", "District column", "The column that names the districts."),
}


@dataclass(frozen=True, eq=False)
class Attempt:
    """One reading of the file."""

    result: Plan | Exception
    notes: Notes

    @property
    def is_open(self) -> bool:
        """Whether another choice could have been meant, or could mend a refusal."""
        if isinstance(self.result, Exception):
            return any(len(choice.offered) > 1 and choice.flag for choice in self.notes.choices)
        return any(choice.rivals for choice in self.notes.choices)


class ImportDialog(Dialog):
    def __init__(
        self, parent: QWidget, name: str, first: Attempt, read: Callable[..., Attempt]
    ) -> None:
        """`read(progress, **choices)` tries again."""
        super().__init__(parent, f"Import {name}", accept="Import")
        self.attempt, self._read, self._progress = first, read, Progress()
        self._reader: Latest[Attempt] = Latest(self._show)
        self.summary, self.error = label(role="heading"), label(role="error", wrap=True)
        self.remarks, self._form = remarks_label(), form()
        self.boxes = {key: ChoiceBox(hint=hint) for key, (_, _, hint) in ROWS.items()}
        self.zero = combo(dict(ZERO))
        for key, box in self.boxes.items():
            self._form.addRow(ROWS[key][1], box)
            box.picked.connect(lambda key=key: self._try_again(key))
        self._form.addRow("The label 0", self.zero)
        self.zero.currentIndexChanged.connect(lambda: self._try_again("column"))
        self.error.setFixedWidth(WIDTH)
        self.summary.setMinimumWidth(WIDTH)
        self.body.addWidget(self.summary)
        self.body.addWidget(self.error)
        self.body.addLayout(self._form)
        self.body.addWidget(self.remarks)
        self.body.setSpacing(8)
        if frame := self.layout():
            frame.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self.finished.connect(self._stop)
        self._show(first)

    def _stop(self) -> None:
        self._progress.cancel()
        self._reader.drop()

    def _try_again(self, changed: str) -> None:
        if changed == "layer":  # it has other columns
            self.boxes["id"].asked = self.boxes["column"].asked = None
        choices = {key: box.asked for key, box in self.boxes.items()}
        choices["zero"] = self.zero.currentData()
        self._progress.cancel()
        progress = self._progress = Progress()
        self.summary.setText("Reading the plan…")
        self.confirm.setEnabled(False)
        self._reader.request(lambda: self._read(progress, **choices))

    def _show(self, attempt: Attempt) -> None:
        if not self._reader.is_idle:
            return
        self.attempt, plan = attempt, attempt.result
        for key, box in self.boxes.items():
            if about := attempt.notes.about(ROWS[key][0]):
                box.show_choice(about[-1])
            show_row(self._form, box, box.count() > (key == "layer"))
        is_read = isinstance(plan, Plan)
        self.summary.setText(_summary(plan) if isinstance(plan, Plan) else "A choice is needed")
        self.error.setText("" if isinstance(plan, Plan) else explain(plan))
        self.error.setVisible(not is_read)
        self.confirm.setEnabled(is_read)
        show_remarks(self.remarks, attempt.notes)


def _summary(plan: Plan) -> str:
    names = listed([name[:12] for name in plan.names], 4, "and")
    left = int((plan.labels < 0).sum())
    return f"{counted(plan.k, 'district')}: {names}" + f"; {counted(left, 'block')} in none" * bool(
        left
    )
