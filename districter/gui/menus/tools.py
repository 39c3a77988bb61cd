"""The Tools menu."""

from functools import partial

from PyQt5.QtWidgets import QActionGroup

from districter.gui.icons import icon
from districter.gui.map.tools.catalogue import TOOLS
from districter.gui.workspace import Workspace

TITLE = "&Tools"
ENTRIES = f"{' '.join(TOOLS)} - larger smaller next_district previous_district"


def add_commands(window: Workspace) -> None:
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
