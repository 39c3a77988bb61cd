"""The Edit menu."""

from functools import partial

import numpy as np
from PyQt5.QtGui import QColor
from PyQt5.QtWidgets import QColorDialog

from districter.arrays import Bools
from districter.gui.dialogs.choices import ask_which
from districter.gui.icons import icon
from districter.gui.workspace import Workspace
from districter.plan.editing.numbering import number_after, swap_numbers

TITLE = "&Edit"
ENTRIES = (
    "undo redo - rename swap number_after colour seats - lock lock_others unlock_all - "
    "release_district release_all unpin_all - add_district remove_district"
)


def add_commands(window: Workspace) -> None:
    _add_numbering(window)
    _add_releasing(window)
    session = window.session
    add = partial(window.commands.add, when=lambda: session.can_edit)

    def toggle_lock() -> None:
        session.editor.lock([session.district], session.district not in session.editor.setup.locked)

    def add_district() -> None:
        session.editor.add_district()
        session.choose_district(session.editor.k - 1)

    add(
        *("undo", "&Undo", lambda: session.editor.undo()),
        when=lambda: session.can_edit and session.editor.history.done,
        keys="Ctrl+Z",
        icon=icon("undo"),
    )
    add(
        *("redo", "&Redo", lambda: session.editor.redo()),
        when=lambda: session.can_edit and session.editor.history.undone,
        keys="Ctrl+Shift+Z Ctrl+Y",
        icon=icon("redo"),
    )
    add("rename", "Re&name the district", lambda: window.balance.start_renaming(), keys="F2")
    add("lock", "&Lock or unlock the district", toggle_lock, keys="Ctrl+L")
    add(
        *("lock_others", "Lock all &other districts"),
        lambda: session.editor.lock(set(range(session.editor.k)) - {session.district}),
    )
    add("unlock_all", "Unlock &all", lambda: session.editor.lock(range(session.editor.k), False))
    add("seats", "Set the district's &seats…", lambda: window.balance.ask_seats())
    add("recolour", "Re&colour touching districts", lambda: session.editor.recolour(), keys="C")
    add("add_district", "Add a &district", add_district)
    add(
        *("remove_district", "Re&move the district"),
        lambda: session.editor.remove_district(session.district),
    )


def _add_numbering(window: Workspace) -> None:
    session = window.session

    def swap() -> None:
        names, one = session.editor.setup.names, session.district
        question, others = f"Swap the number {names[one]} with:", [*names[:one], *names[one + 1 :]]
        if other := ask_which(window, "Swap numbers", question, others):
            swap_numbers(session.editor, one, names.index(other))
            session.choose_district(names.index(other))

    def models() -> list[str]:
        project = session.project
        others = [e for e in project.editors if e is not project.editor and not e.is_blank]
        return [one.title for one in sorted(others, key=lambda one: one is not project.baseline)]

    def follow() -> None:
        question = "Give each district the number of the one that it overlaps most in:"
        if title := ask_which(window, "Number after a plan", question, models()):
            number_after(session.editor, session.project.titled(title).plan)

    def colour() -> None:
        editor, district = session.editor, session.district
        now, title = QColor(editor.setup.colours[district]), "The district's colour"
        if (chosen := QColorDialog.getColor(now, window, title)).isValid():
            editor.set_colour(district, chosen.name())

    add = window.commands.add
    add("swap", "S&wap its number…", swap, lambda: session.can_edit and session.editor.k > 1)
    add("number_after", "Number a&fter a plan…", follow, lambda: session.can_edit and models())
    add("colour", "Choose its &colour…", colour, lambda: session.can_edit)


def _add_releasing(window: Workspace) -> None:
    session, add = window.session, window.commands.add

    def release(blocks: Bools) -> None:
        session.editor.hold(np.flatnonzero(blocks), False)
        session.editor.end_stroke("Release")

    def any_held() -> bool:
        return session.can_edit and bool(session.editor.held.any())

    add(
        *("release_district", "Release the district's &held blocks"),
        lambda: release(session.editor.labels == session.district),
        when=any_held,
    )
    add(
        *("release_all", "Release all held &blocks", lambda: release(session.editor.held)),
        when=any_held,
        hint="Let Rebalance move what you have painted.",
    ).setIconText("Release all")
    add(
        *("unpin_all", "Remove all &pins", lambda: session.editor.set_pins(())),
        when=lambda: session.can_edit and session.editor.setup.pins,
    )
