"""The Help menu."""

from districter import __version__
from districter.gui.dialogs.base import inform
from districter.gui.workspace import Workspace

TITLE = "&Help"
ENTRIES = "keys about"
MOUSE = """\
Wheel: zoom at the pointer
Right or middle button, or Space: drag the map with any tool
Arrow keys: move the map
Ctrl and click: pick a district
Shift and drag: erase
1 to 9: choose the district to paint
[ and ]: brush size
Rest the pointer: the block, and the streets and places there
Esc: cancel a job, a lasso or a link, or close Find

The menus show the other keys."""


def add_commands(window: Workspace) -> None:
    add_command = window.commands.add
    add_command("keys", "&Mouse and keys", lambda: inform(window, MOUSE), keys="F1")
    about = f"Districter {__version__}\n\nContiguous, compact districts of equal population."
    add_command("about", "&About Districter", lambda: inform(window, about))
