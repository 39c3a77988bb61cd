"""Settling what a plan's file leaves open."""

from PyQt5.QtWidgets import QLineEdit, QWidget

from districter.gui.dialogs.base import Dialog, in_window_words
from districter.gui.theme import choose, combo, form

ZERO = {"Decide from the file": None, "A district": "district", "Unassigned": "unassigned"}


def ask_import_choices(
    parent: QWidget, problem: str, before: dict[str, str | None]
) -> dict[str, str | None] | None:
    dialog = Dialog(parent, "Import a plan", in_window_words(problem), "Import")
    column, layer = (QLineEdit(before.get(name) or "") for name in ("column", "layer"))
    zero, layout = combo(dict(ZERO), letters=28), form()
    choose(zero, before.get("zero"))
    for line in (column, layer):
        line.setPlaceholderText("found by itself")
    layout.addRow("District column", column)
    layout.addRow("Plan's layer", layer)
    layout.addRow("The label 0", zero)
    dialog.body.addLayout(layout)
    column.setFocus()
    if not dialog.ask():
        return None
    texts = {"column": column.text().strip() or None, "layer": layer.text().strip() or None}
    return {**texts, "zero": zero.currentData()}
