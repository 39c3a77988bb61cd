"""The menu bar. In a menu's ENTRIES "-" is a separator, and a name in capitals a sub-menu."""

from functools import partial

from PyQt5.QtWidgets import QMenu

from districter.errors import present
from districter.gui.menus import edit, file, help, plan, sites, tools, view
from districter.gui.theme import menu_text
from districter.gui.workspace import Workspace

MENUS = (file, edit, plan, sites, tools, view, help)
SUBMENUS = file.SUBMENUS | view.SUBMENUS


def add_commands(window: Workspace) -> None:
    for menu in MENUS:
        menu.add_commands(window)


def build_menus(window: Workspace) -> dict[str, QMenu]:
    """Fills the menu bar, and returns the sub-menus."""
    bar = present(window.menuBar())
    submenus = {name: QMenu(title, window) for name, (title, _) in SUBMENUS.items()}
    menus = [(submenus[name], entries) for name, (_, entries) in SUBMENUS.items()]
    for one in MENUS:
        menus.append((QMenu(one.TITLE, window), one.ENTRIES))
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


def _list_recent(window: Workspace, menu: QMenu) -> None:
    menu.clear()
    for path in window.memory.recent:
        menu.addAction(menu_text(str(path)), partial(window.opener.open, [path]))
    if menu.isEmpty() and (nothing := menu.addAction("Nothing yet")):
        nothing.setEnabled(False)
