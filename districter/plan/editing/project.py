"""Several plans of the same blocks, and the user's settings for them."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any, TypeVar

from districter.errors import InputError
from districter.geo.attributes import attributes
from districter.geo.blocks import Blocks
from districter.geo.grouping import Groups, groups_of, levels_of
from districter.geo.names import listed
from districter.plan.editing.editor import Editor

FIRST_K = 5
Value = TypeVar("Value")


@dataclass(eq=False)
class Project:
    blocks: Blocks
    editors: list[Editor]  # never empty
    current: int = 0
    settings: dict[str, Any] = field(default_factory=dict)  # plain JSON values
    _groups: dict[str, Groups] = field(default_factory=dict)

    @staticmethod
    def blank(blocks: Blocks) -> "Project":
        return Project(blocks, [Editor.blank("Plan 1", blocks, min(FIRST_K, len(blocks)))])

    @property
    def editor(self) -> Editor:
        return self.editors[self.current]

    def setting(self, name: str, default: Value) -> Value:
        """A setting, unless it is missing or of another type than the default."""
        value = self.settings.get(name)
        return value if isinstance(value, type(default)) else default

    @cached_property
    def groupings(self) -> list[str]:
        """What blocks can be grouped by: the levels in their ids, largest first, then columns."""
        own = (self.blocks.id_column, self.blocks.pop_column)
        return [*self.levels, *(name for name in attributes(self.blocks.table) if name not in own)]

    @cached_property
    def levels(self) -> list[str]:
        return levels_of(self.blocks)

    def groups(self, name: str) -> Groups:
        """Kept, since finding a state's takes a second."""
        if name not in self._groups:
            self._groups[name] = groups_of(self.blocks, name)
        return self._groups[name]

    def titled(self, title: str) -> Editor:
        for editor in self.editors:
            if editor.title == title:
                return editor
        titles = listed([f"'{editor.title}'" for editor in self.editors])
        raise InputError(f"The project has no plan called '{title}'; name {titles}.")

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
