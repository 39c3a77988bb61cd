"""Several plans of the same blocks, and the user's settings for them."""

from dataclasses import dataclass, field
from itertools import count
from typing import Any

from districter.geo.blocks import Blocks
from districter.plan.editor import Editor

FIRST_K = 5


@dataclass(eq=False)
class Project:
    blocks: Blocks
    editors: list[Editor]  # never empty
    current: int = 0
    settings: dict[str, Any] = field(default_factory=dict)  # plain JSON values

    @staticmethod
    def blank(blocks: Blocks) -> "Project":
        return Project(blocks, [Editor.blank("Plan 1", blocks, min(FIRST_K, len(blocks)))])

    @property
    def editor(self) -> Editor:
        return self.editors[self.current]

    def add(self, editor: Editor) -> None:
        self.editors.append(editor)
        self.current = len(self.editors) - 1

    def remove(self, index: int) -> None:
        """The last plan gives way to a blank one."""
        gone = self.editors.pop(index)
        if not self.editors:
            self.add(Editor.blank(self.free_title(), self.blocks, gone.k))
        self.current = min(self.current - (index < self.current), len(self.editors) - 1)

    def free_title(self, wanted: str = "") -> str:
        """`wanted`, or the next "Plan 3", numbered if another plan has that title."""
        taken = {editor.title for editor in self.editors}
        if wanted and wanted not in taken:
            return wanted
        titles = (f"{wanted or 'Plan'} {number}" for number in count(2 if wanted else 1))
        return next(title for title in titles if title not in taken)
