"""The View menu."""

from functools import partial

from districter.gui.icons import icon
from districter.gui.map.overlays import OVERLAYS, is_shown
from districter.gui.workspace import Workspace

TITLE = "&View"
ENTRIES = "zoom_in zoom_out fit zoom_district - left_panel recolour LAYERS"
SUBMENUS = {"LAYERS": ("&Layers", f"{' '.join(OVERLAYS)} - choose_reference")}


def add_commands(window: Workspace) -> None:
    session, view, commands = window.session, window.map, window.commands
    add = partial(commands.add, when=lambda: session.is_open)
    add("zoom_in", "Zoom &in", lambda: view.zoom(1.6), keys="+ = Ctrl++", icon=icon("plus"))
    add("zoom_out", "Zoom &out", lambda: view.zoom(1 / 1.6), keys="- Ctrl+-", icon=icon("minus"))
    add("fit", "&Fit the whole map", view.fit, keys="F Ctrl+0", icon=icon("fit"))
    add("zoom_district", "Zoom to the &district", lambda: window.balance.go_to(), keys="Z")
    add("choose_reference", "Choose a reference layer…", window.importer.choose_reference)

    panel = add("left_panel", "Left &panel", lambda: None, keys="F9")
    panel.setCheckable(True)
    panel.setChecked(True)

    def toggle(name: str) -> None:
        session.put(name, commands[name].isChecked())

    def show_checks() -> None:
        for name in OVERLAYS:
            commands[name].setChecked(is_shown(session, name))

    for name, (title, _) in OVERLAYS.items():
        add(name, title, partial(toggle, name)).setCheckable(True)
    session.opened.connect(show_checks)
    session.setting_changed.connect(show_checks)
