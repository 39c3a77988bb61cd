"""The View menu."""

from functools import partial

from districter.geo.columns.attributes import attributes
from districter.gui.dialogs.base_map_dialog import BaseMapDialog
from districter.gui.dialogs.columns_dialog import ask_columns
from districter.gui.dialogs.layers_dialog import LayersDialog, add_layer
from districter.gui.icons import icon
from districter.gui.map.overlays import OVERLAYS, is_shown
from districter.gui.map.shader import HOVER_COLUMNS
from districter.gui.map.tiles.sources import SOURCES
from districter.gui.workspace import Workspace

TITLE = "&View"
ENTRIES = "find - zoom_in zoom_out fit zoom_district - left_panel recolour LAYERS"
READY = ("none", "osm", "topo", "imagery")  # the base maps that need no address
SUBMENUS = {
    "LAYERS": ("&Layers", f"BASE_MAP add_reference references - {' '.join(OVERLAYS)} - hover"),
    "BASE_MAP": ("&Base map", " ".join(f"base_map_{kind}" for kind in READY) + " - base_map"),
}


def add_commands(window: Workspace) -> None:
    session, view, commands = window.session, window.map, window.commands
    add = partial(commands.add, when=lambda: session.is_open)
    add("zoom_in", "Zoom &in", lambda: view.zoom(1.6), keys="+ = Ctrl++", icon=icon("plus"))
    add("zoom_out", "Zoom &out", lambda: view.zoom(1 / 1.6), keys="- Ctrl+-", icon=icon("minus"))
    add("fit", "&Fit the whole map", view.fit, keys="F Ctrl+0", icon=icon("fit"))
    add("zoom_district", "Zoom to the &district", lambda: window.balance.go_to(), keys="Z")
    hint = "A street, a corner, a place, a district, a block id or coordinates."
    add("find", "Fi&nd…", window.finder.begin, keys="Ctrl+F", hint=hint, icon=icon("find"))
    layers = (window, view.scenery.shelf, window.memory)
    add("add_reference", "&Add a reference layer…", lambda: add_layer(*layers))
    add("references", "&Reference layers…", lambda: LayersDialog(*layers).ask())
    add("hover", "&Columns at the pointer…", partial(_choose_hover_columns, window))
    _add_base_maps(window)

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


def _add_base_maps(window: Workspace) -> None:
    commands, base_map = window.commands, window.map.scenery.base_map
    add = partial(commands.add, when=lambda: window.session.is_open)

    def pick(kind: str) -> None:
        base_map.pick(base_map.remembered(kind))

    def show_check() -> None:
        picked = base_map.source.kind if base_map.source else "none"
        for kind in READY:
            commands[f"base_map_{kind}"].setChecked(kind == picked)

    for kind in READY:
        title = SOURCES[kind].title if kind in SOURCES else "None"
        add(f"base_map_{kind}", title, partial(pick, kind)).setCheckable(True)
    add(
        "base_map",
        "Address, file and opacity…",
        lambda: BaseMapDialog(window, base_map, window.memory).ask(),
    )
    base_map.picked.connect(show_check)
    show_check()


def _choose_hover_columns(window: Workspace) -> None:
    session, intro = window.session, "Shown for the block on which the pointer rests."
    columns, chosen = attributes(session.blocks.columns), session.get(HOVER_COLUMNS, list[str]())
    if (answer := ask_columns(window, intro, columns, chosen)) is not None:
        session.put(HOVER_COLUMNS, answer)
