"""Everything that the user can ask for, by name, for menus, buttons and keys to share."""

from collections.abc import Callable

from PyQt5.QtCore import Qt
from PyQt5.QtGui import QIcon, QKeySequence
from PyQt5.QtWidgets import QAction, QPushButton, QToolButton, QWidget

from districter.gui.theme import button, tip


class Commands:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        self._actions: dict[str, QAction] = {}
        self._conditions: dict[str, Callable[[], object]] = {}

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def add(
        self,
        name: str,
        text: str,
        run: Callable[[], object],
        when: Callable[[], object] = lambda: True,
        keys: str = "",
        hint: str = "",
        icon: QIcon | None = None,
    ) -> QAction:
        """`keys` are shortcuts with spaces between them."""
        action = self._actions[name] = QAction(text, self._window)
        self._conditions[name] = when
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        title = action.iconText() + (f" ({key})" if key else "")
        action.setToolTip(tip(f"{title}\n{hint}".strip()))
        if icon:
            action.setIcon(icon)
            action.setIconVisibleInMenu(False)

        def triggered() -> None:
            run()

        action.triggered.connect(triggered)
        self._window.addAction(action)
        return action

    def refresh(self) -> None:
        """Enable those that can be used now."""
        for name, condition in self._conditions.items():
            self._actions[name].setEnabled(bool(condition()))

    def button(self, name: str, role: str = "") -> QPushButton:
        action = self[name]
        widget = button(action.text().replace("&", ""), role=role)
        widget.setToolTip(action.toolTip())
        widget.clicked.connect(action.trigger)
        action.changed.connect(lambda: widget.setEnabled(action.isEnabled()))
        return widget

    def tool_button(self, name: str, icon: QIcon) -> QToolButton:
        self[name].setIcon(icon)
        self[name].setIconVisibleInMenu(False)
        widget = QToolButton()
        widget.setDefaultAction(self[name])
        widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return widget
