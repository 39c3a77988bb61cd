"""What the names in a project's rules stand for: columns, its communities, its plans, or files.

What belongs to the project is looked up at once. Files are read later, on any thread.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from districter.drawing.given import Given
from districter.drawing.options import DrawOptions
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.plan.editing.editor import Editor
from districter.plan.editing.project import Project
from districter.plan.measures.groupings import LAND, Grouping, grouping_of
from districter.plan.measures.residents import Residents
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.project.communities import COMMUNITIES, communities_of
from districter.project.rule_files import is_file
from districter.project.rules import Rules
from districter.reading.layers.groups import read_grouping
from districter.reading.layers.homes import read_residents
from districter.reading.plans.plan import read_plan

Found = TypeVar("Found")

# The window checks the rules after every stroke, and must not read their files each time.
_FOUND = WeakKeyDictionary[Project, dict[tuple[object, str, int], Any]]()


def groupings_of(project: Project) -> list[str]:
    """What can be kept whole, apart from files."""
    blocks = project.blocks
    own = [COMMUNITIES] * bool(communities_of(project))
    own += [LAND] * bool(blocks.water.any() or len(blocks.links))
    return list(dict.fromkeys([*project.levels, *own, *project.groupings]))


def parents_of(project: Project) -> list[str]:
    """What a plan can nest within, apart from files: the project's plans, and columns."""
    titles = [editor.title for editor in project.editors if not editor.is_blank]
    return list(dict.fromkeys([*titles, *project.groupings[len(project.levels) :]]))


def groups_named(project: Project, names: Iterable[str]) -> list[str | Grouping]:
    """The same, with the communities for their name."""

    def named(name: str) -> str | Grouping:
        drawn = name == COMMUNITIES and communities_of(project)
        return Grouping.listing(name, drawn) if drawn else name

    return list(map(named, dict.fromkeys(names)))


def parent_named(project: Project, name: str | None) -> Plan | str | None:
    """One of the project's plans, or else the name of a column or a file."""
    for editor in project.editors:
        if editor.title == name:
            return replace(editor.plan, origin=name, warnings=())
    return name or None


def with_own(project: Project, options: DrawOptions) -> DrawOptions:
    """The options with the communities and the plan that they name, as those are now."""
    groups = groups_named(project, options.keep_whole)
    layers = {one.name: one for one in groups if isinstance(one, Grouping)}
    parent = parent_named(project, options.within)
    return replace(
        options, given=Given(layers, parent=parent if isinstance(parent, Plan) else None)
    )


def groups_to_keep(project: Project) -> Callable[[], list[Grouping]]:
    """A function that gives those of the rules. A file that cannot be read is passed over."""
    wanted = groups_named(project, Rules.of(project)["keep_whole"])
    return partial(_found, project, wanted, _groups)


def parent_to_keep(project: Project, editor: Editor) -> Callable[[], Plan | None]:
    """The same for the plan that this one must nest within."""
    name = Rules.of(project)["within"]
    parent = None if name == editor.title else parent_named(project, name)
    return lambda: next(iter(_found(project, [parent] if parent else [], read_plan)), None)


def residents_to_part(project: Project) -> Callable[[], Residents]:
    """The same for the files of incumbents."""
    files = list(filter(is_file, Rules.of(project)["apart"]))
    return lambda: Residents.joined(_found(project, files, _residents))


def _found(
    project: Project, wanted: Iterable[str | Found], read: Callable[[Blocks, str], Found]
) -> list[Found]:
    known, found = _FOUND.setdefault(project, {}), list[Found]()
    for one in wanted:
        if not isinstance(one, str):
            found.append(one)
            continue
        with suppress(InputError, OSError):
            key = read, one, Path(one).stat().st_mtime_ns if is_file(one) else 0
            if key not in known:
                known[key] = read(project.blocks, one)
            found.append(known[key])
    return found


def _groups(blocks: Blocks, name: str) -> Grouping:
    if is_file(name):
        return read_grouping(blocks, Path(name), [], Progress())
    return grouping_of(blocks, name, "--keep-whole")


def _residents(blocks: Blocks, name: str) -> Residents:
    return read_residents(blocks, Path(name), [], Progress())
