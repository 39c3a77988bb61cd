"""A project's rules for drawing, and how they and a plan's pins become the engine's options."""

import json
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from districter.declaring import declared, default_of, parsed
from districter.drawing.options import DrawOptions
from districter.errors import InputError
from districter.plan.editing.editor import Editor
from districter.plan.editing.pins import APART
from districter.plan.editing.project import Project
from districter.plan.measures.groupings import LAND
from districter.project.communities import COMMUNITIES, communities_of
from districter.project.rule_files import is_file

RULES = {name: one for name, one in declared(DrawOptions).items() if one.is_rule}


@dataclass(frozen=True)
class Rules:
    """Values of the options that are declared as rules. The seats are those of a new plan."""

    values: dict[str, Any] = field(default_factory=dict)
    from_plan: bool = False  # Draw starts from the plan on the map

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name, default_of(DrawOptions, name))

    @staticmethod
    def of(project: Project) -> "Rules":
        """A rule that is damaged, or that names a column or a plan which has gone, is left out.

        A file that has gone stays, and is missed aloud when it is needed.
        """
        saved, values = project.setting("rules", dict[str, Any]()), {}
        for name in RULES.keys() & saved.keys():
            with suppress(InputError, TypeError, ValueError):
                value = parsed(DrawOptions, {name: saved[name]})[name]
                if RULES[name].takes_column and RULES[name].repeats:
                    value = tuple(one for one in value if _exists(project, one))
                elif RULES[name].takes_column and not _exists(project, value):
                    continue
                DrawOptions(len(value) or 1 if name == "seats" else 1, **{name: value})
                values[name] = value
        return Rules(values, bool(saved.get("from_plan")))

    def to_json(self) -> dict[str, Any]:
        return json.loads(json.dumps(self._all | {"from_plan": self.from_plan}))

    @property
    def count(self) -> int:
        """How many are in force."""
        made = [name for name, value in self._all.items() if value and name != "change"]
        return self.from_plan + sum(len(self[n]) if RULES[n].repeats else 1 for n in made)

    def for_new_plan(self, options: DrawOptions, editor: Editor) -> DrawOptions:
        """Its districts will be numbered, so a pin goes by its district's place in the table."""
        own: dict[str, Any] = {"k": len(self["seats"]) or options.k, "change": 0.0}
        names = [str(district + 1) for district in range(editor.k)]
        return replace(options, **self._all | own | self._pins(editor, names))

    def for_revision(self, options: DrawOptions, editor: Editor, least_change: bool) -> DrawOptions:
        """A plan under edit has its own seats."""
        own: dict[str, Any] = {
            "k": editor.k,
            "seats": (),
            "change": self["change"] if least_change else 0.0,
        }
        if self["within"] == editor.title:  # a plan is not its own parent
            own["within"] = None
        return replace(options, **self._all | own | self._pins(editor, list(editor.setup.names)))

    @property
    def _all(self) -> dict[str, Any]:
        return {name: self[name] for name in RULES}

    def _pins(self, editor: Editor, names: list[str]) -> dict[str, Any]:
        ids, pins = editor.setup.blocks.ids, editor.setup.pins
        return {
            "pins": tuple((ids[block], names[to]) for block, to in pins if to != APART),
            "apart": (*self["apart"], *(ids[block] for block, to in pins if to == APART)),
        }


def _exists(project: Project, name: str) -> bool:
    if name == COMMUNITIES and communities_of(project):
        return True
    titles = (editor.title for editor in project.editors)
    return is_file(name) or name == LAND or name in project.groupings or name in titles
