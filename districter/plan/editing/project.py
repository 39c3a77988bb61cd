"""Several plans of the same blocks, and the user's settings for them."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any, TypeVar

from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import attributes
from districter.geo.columns.grouping import Groups, groups_of, levels_of
from districter.geo.names import listed
from districter.plan.editing.editor import Editor

FIRST_K = 5
BASELINE = "compare_with"  # the setting that holds its title
Value = TypeVar("Value")


@dataclass(eq=False)
class Project:
    blocks: Blocks
    editors: list[Editor]  # never empty
    current: int = 0
    settings: dict[str, Any] = field(default_factory=dict)  # plain JSON values
    _groups: dict[str, Groups] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for editor in self.editors:
            editor.before_revision = self._keep_as_it_came

    @staticmethod
    def blank(blocks: Blocks) -> "Project":
        return Project(blocks, [Editor.blank("Plan 1", blocks, min(FIRST_K, len(blocks)))])

    @property
    def editor(self) -> Editor:
        return self.editors[self.current]

    @property
    def baseline(self) -> Editor | None:
        """The plan that changes are counted from."""
        title = self.setting(BASELINE, "")
        return next((editor for editor in self.editors if editor.title == title), None)

    def setting(self, name: str, default: Value) -> Value:
        """A setting, unless it is missing or of another type than the default."""
        value = self.settings.get(name)
        return value if isinstance(value, type(default)) else default

    @cached_property
    def groupings(self) -> list[str]:
        """What blocks can be grouped by: the levels in their ids, largest first, then columns."""
        own = (self.blocks.id_column, self.blocks.pop_column)
        return [
            *self.levels,
            *(name for name in attributes(self.blocks.columns) if name not in own),
        ]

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
        editor.before_revision = self._keep_as_it_came
        self.editors.append(editor)
        self.current = len(self.editors) - 1

    def remove(self, index: int) -> None:
        """The last plan gives way to a blank one."""
        if self.editors[index] is self.baseline:
            self.settings[BASELINE] = ""
        gone = self.editors.pop(index)
        if not self.editors:
            self.add(Editor.blank(self.free_title(), self.blocks, gone.k))
        self.current = min(self.current - (index < self.current), len(self.editors) - 1)

    def retitle(self, editor: Editor, title: str) -> None:
        is_baseline, editor.title = editor is self.baseline, self.free_title(title)
        if is_baseline:
            self.settings[BASELINE] = editor.title

    def _keep_as_it_came(self, editor: Editor) -> None:
        """The editor goes on as a revision of its imported plan, which is listed before it."""
        now = editor.setup
        for other in self.editors:
            is_twin = other is not editor and other.setup.is_imported
            if is_twin and other.setup.names == now.names and (other.labels == editor.labels).all():
                return  # an edit was undone, and the plan is kept already
        plan = replace(editor.plan, held=None, came_from=None)
        kept = Editor(editor.title, plan, colours=now.colours, is_imported=True)
        kept.before_revision, place = self._keep_as_it_came, self.editors.index(editor)
        self.editors.insert(place, kept)
        self.current += place <= self.current
        editor.title = self.revision_title(kept.title)
        if self.baseline is None:
            self.settings[BASELINE] = kept.title

    def revision_title(self, title: str) -> str:
        return self.free_title(re.sub(r"( revised( \d+)?)?$", " revised", title, count=1))

    def free_title(self, wanted: str = "") -> str:
        """`wanted`, or the next "Plan 3", numbered if another plan has that title."""
        taken = {editor.title for editor in self.editors}
        if wanted and wanted not in taken:
            return wanted
        titles = (f"{wanted or 'Plan'} {number}" for number in count(2 if wanted else 1))
        return next(title for title in titles if title not in taken)
