"""The Edit menu."""

from functools import partial

from districter.gui.icons import icon
from districter.gui.workspace import Workspace

TITLE = "&Edit"
ENTRIES = "undo redo - rename lock lock_others unlock_all seats - add_district remove_district"


def add_commands(window: Workspace) -> None:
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
