"""The commands of the window, and the menus that list them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PyQt5.QtWidgets import QActionGroup, QMenu

from districter import __version__
from districter.gui.dialogs.base import inform
from districter.gui.dialogs.compare_dialog import compare_plans
from districter.gui.dialogs.rules_dialog import edit_rules
from districter.gui.dialogs.score_dialog import ScoreDialog
from districter.gui.exporting import EXPORTS
from districter.gui.icons import icon
from districter.gui.map.overlays import OVERLAYS, is_shown
from districter.gui.map.tools import TOOLS
from districter.gui.theme import menu_text
from districter.siting.result import Siting

if TYPE_CHECKING:
    from districter.gui.window import Window

# "-" is a separator, and a name in capitals a sub-menu.
MENUS = {
    "&File": "open RECENT sample fetch - save save_as - import import_column EXPORT - close quit",
    "&Edit": "undo redo - rename lock lock_others unlock_all seats - add_district remove_district",
    "&Plan": "draw blank rules - rebalance redraw fill - duplicate rename_plan delete_plan - "
    "score certify compare",
    "&Sites": "choose_sites unserved edit_sites",
    "&Tools": f"{' '.join(TOOLS)} - larger smaller next_district previous_district",
    "&View": "zoom_in zoom_out fit zoom_district - recolour LAYERS",
    "&Help": "keys about",
}
SUBMENUS = {
    "RECENT": ("Open &recent", ""),
    "EXPORT": ("&Export", " ".join(f"export_{what}" for what in EXPORTS)),
    "LAYERS": ("&Layers", f"{' '.join(OVERLAYS)} - choose_reference"),
}
MOUSE = """\
Wheel: zoom at the pointer
Right or middle button, or Space: drag the map with any tool
Arrow keys: move the map
Ctrl and click: pick a district
Shift and drag: erase
1 to 9: choose the district to paint
[ and ]: brush size
Esc: cancel a job, a lasso or a link

The menus show the other keys."""


def add_commands(window: Window) -> None:
    for add in (_file, _edit, _plan, _sites, _tools, _view):
        add(window)
    add_command = window.commands.add
    add_command("keys", "&Mouse and keys", lambda: inform(window, MOUSE), keys="F1")
    about = f"Districter {__version__}\n\nContiguous, compact districts of equal population."
    add_command("about", "&About Districter", lambda: inform(window, about))


def build_menus(window: Window) -> dict[str, QMenu]:
    """Fills the menu bar, and returns the sub-menus."""
    bar = window.menuBar()
    assert bar
    submenus = {name: QMenu(title, window) for name, (title, _) in SUBMENUS.items()}
    menus = [(submenus[name], entries) for name, (_, entries) in SUBMENUS.items()]
    for title, entries in MENUS.items():
        menus.append((QMenu(title, window), entries))
        bar.addMenu(menus[-1][0])
    for menu, entries in menus:
        for entry in entries.split():
            if entry == "-":
                menu.addSeparator()
            elif entry in submenus:
                menu.addMenu(submenus[entry])
            else:
                menu.addAction(window.commands[entry])
    submenus["RECENT"].aboutToShow.connect(partial(_list_recent, window, submenus["RECENT"]))
    return submenus


def _list_recent(window: Window, menu: QMenu) -> None:
    menu.clear()
    for path in window.memory.recent:
        menu.addAction(menu_text(str(path)), partial(window.opener.open, [path]))
    if menu.isEmpty() and (nothing := menu.addAction("Nothing yet")):
        nothing.setEnabled(False)


def _file(window: Window) -> None:
    session, opener, document = window.session, window.opener, window.document
    idle = partial(window.commands.add, when=lambda: not session.job)
    add = partial(window.commands.add, when=lambda: session.is_open and not session.job)
    idle("open", "&Open…", opener.choose, keys="Ctrl+O", icon=icon("open"))
    idle("sample", "Try the sa&mple county", opener.open_sample)
    idle("fetch", "&Download Census blocks…", opener.fetch)
    add("save", "&Save", document.save, keys="Ctrl+S", icon=icon("save"))
    add("save_as", "Save &as…", document.save_as, keys="Ctrl+Shift+S")
    add("import", "&Import a plan…", window.importer.choose_file, keys="Ctrl+I")
    add("import_column", "Import a plan from a co&lumn…", window.importer.choose_column)
    for what, kind in EXPORTS.items():
        add(
            f"export_{what}",
            f"{kind.title} ({', '.join(kind.kinds)})…",
            partial(window.exporter.export, what),
            when=partial(window.exporter.can_export, what),
            keys="Ctrl+E" if what == "districts" else "",
        )
    add("close", "&Close", document.close, keys="Ctrl+W")
    window.commands.add("quit", "&Quit", window.close, keys="Ctrl+Q")


def _edit(window: Window) -> None:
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


def _plan(window: Window) -> None:
    session, solving = window.session, window.solving
    add = partial(window.commands.add, when=lambda: session.can_edit)

    def start_blank() -> None:
        solving.start_blank()
        window.map.use_tool("brush")

    def score() -> None:
        dialog = ScoreDialog(window, session)
        if dialog.ask() and dialog.wants_report:
            window.exporter.export("report")

    def duplicate() -> None:
        title = session.project.free_title(f"{session.editor.title} copy")
        session.add_plan(session.editor.copy(title))

    add(
        "draw", "&Draw", solving.draw, keys="Ctrl+D", hint="Draw a new plan and add it to the list."
    )
    add("rules", "Ru&les…", lambda: edit_rules(window, session))
    add("blank", "Start &blank", start_blank, keys="Ctrl+N", hint="A new plan to paint by hand.")
    add(
        *("rebalance", "&Rebalance", solving.rebalance),
        when=lambda: session.can_edit and not session.editor.is_blank,
        keys="Ctrl+B",
        hint="Restore balance and contiguity while moving few people. Locked districts stay.",
    )
    add(
        *("redraw", "Redraw &unlocked", solving.redraw),
        keys="Ctrl+R",
        hint="Solve again around the locked districts.",
    )
    add(
        *("fill", "&Fill unassigned", solving.fill),
        when=lambda: session.can_edit and session.editor.tally.unassigned_blocks,
        keys="Ctrl+F",
        hint="Give every unassigned block a district, and move no other.",
    )
    add("duplicate", "Du&plicate the plan", duplicate)
    add("rename_plan", "Re&name the plan", lambda: window.sidebar.rename_plan())
    add("delete_plan", "Dele&te the plan", lambda: window.sidebar.delete_plan())
    add(
        *("score", "&Score…", score),
        when=lambda: session.can_edit and not session.editor.is_blank,
        keys="Ctrl+M",
        hint="Every measure of this plan, and the report.",
    )
    add(
        *("certify", "C&ertify compactness", solving.certify),
        when=lambda: session.can_edit and not session.editor.tally.unassigned_blocks,
        hint="Prove how much more compact any plan that is as balanced could be.",
    )
    add("compare", "&Compare…", lambda: compare_plans(window, session), hint="Measure every plan.")


def _sites(window: Window) -> None:
    session, add = window.session, window.commands.add

    def shown() -> Siting | None:
        return session.siting if session.shows_sites and not session.job else None

    def choose() -> None:
        if session.shows_sites:
            window.solving.choose_sites(window.site_form)
        else:  # the options come first
            session.show_sites(True)

    def show_unserved() -> None:
        assert session.siting
        session.sought.emit(np.flatnonzero(session.siting.unserved), True)

    def edit() -> None:
        assert session.siting
        session.receive("Copy catchments", replace(session.siting.plan, method=None), "Catchments")

    add("choose_sites", "&Choose sites", choose, lambda: session.is_open and not session.job)
    add(
        *("unserved", "Show the &unserved", show_unserved),
        when=lambda: (siting := shown()) and siting.unserved.any(),
    )
    add("edit_sites", "&Edit as a plan", edit, shown, hint="Copy the catchments to the plans.")

    def offer_exports() -> None:
        for what, kind in EXPORTS.items():
            window.commands[f"export_{what}"].setVisible(kind.of_sites == session.shows_sites)

    session.mode_changed.connect(offer_exports)
    offer_exports()


def _tools(window: Window) -> None:
    session, view, group = window.session, window.map, QActionGroup(window)
    add = partial(window.commands.add, when=lambda: session.is_open)

    def resize(factor: float) -> None:
        slider = window.toolbar.brush_size
        slider.setValue(round(slider.value() * factor) + (1 if factor > 1 else -1))

    def step(by: int) -> None:
        session.choose_district((session.district + by) % session.editor.k)

    def can_use(tool: str) -> bool:
        return session.is_open and (tool == "pan" or not session.shows_sites)

    def escape() -> None:
        session.cancel()
        view.escape()

    for name, tool in TOOLS.items():
        use, usable = partial(view.use_tool, name), partial(can_use, name)
        action = add(
            name, tool.title, use, keys=tool.key, hint=tool.hint, icon=icon(name), when=usable
        )
        action.setCheckable(True)
        group.addAction(action)
    view.tool_changed.connect(lambda name: window.commands[name].setChecked(True))
    add("larger", "Larger brush", partial(resize, 1.25), keys="]")
    add("smaller", "Smaller brush", partial(resize, 0.8), keys="[")
    add("next_district", "Next district", partial(step, 1), keys=".")
    add("previous_district", "Previous district", partial(step, -1), keys=",")
    for digit in range(1, 10):
        add(f"district_{digit}", "", partial(session.choose_district, digit - 1), keys=str(digit))
    window.commands.add("escape", "", escape, keys="Esc")


def _view(window: Window) -> None:
    session, view, commands = window.session, window.map, window.commands
    add = partial(commands.add, when=lambda: session.is_open)
    add("zoom_in", "Zoom &in", lambda: view.zoom(1.6), keys="+ = Ctrl++", icon=icon("plus"))
    add("zoom_out", "Zoom &out", lambda: view.zoom(1 / 1.6), keys="- Ctrl+-", icon=icon("minus"))
    add("fit", "&Fit the whole map", view.fit, keys="F Ctrl+0", icon=icon("fit"))
    add("zoom_district", "Zoom to the &district", lambda: window.balance.go_to(), keys="Z")
    add("choose_reference", "Choose a reference layer…", window.importer.choose_reference)

    def toggle(name: str) -> None:
        session.put(name, commands[name].isChecked())

    def show_checks() -> None:
        for name in OVERLAYS:
            commands[name].setChecked(is_shown(session, name))

    for name, (title, _) in OVERLAYS.items():
        add(name, title, partial(toggle, name)).setCheckable(True)
    session.opened.connect(show_checks)
    session.setting_changed.connect(show_checks)
