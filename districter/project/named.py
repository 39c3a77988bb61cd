"""What the names in a project's rules stand for: columns, its communities, its plans, or files.

What belongs to the project is looked up at once. Files are read later, on any thread.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from weakref import WeakKeyDictionary

from districter.drawing.given import Given
from districter.drawing.options import DrawOptions
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.plan.editing.project import Project
from districter.plan.measures.groupings import LAND, Grouping, grouping_of
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.project.communities import COMMUNITIES, communities_of
from districter.project.rule_files import is_file
from districter.project.rules import Rules
from districter.reading.layers.groups import read_grouping

# The window counts splits after every stroke, and must not lay a layer over the blocks each time.
_FOUND = WeakKeyDictionary[Project, dict[tuple[str, int], Grouping]]()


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
    known = _FOUND.setdefault(project, {})

    def find() -> list[Grouping]:
        found = []
        for one in wanted:
            with suppress(InputError, OSError):
                found.append(_kept(project.blocks, one, known) if isinstance(one, str) else one)
        return found

    return find


def _kept(blocks: Blocks, name: str, known: dict[tuple[str, int], Grouping]) -> Grouping:
    key = name, Path(name).stat().st_mtime_ns if is_file(name) else 0
    if key not in known and is_file(name):
        known[key] = read_grouping(blocks, Path(name), [], Progress())
    elif key not in known:
        known[key] = grouping_of(blocks, name, "--keep-whole")
    return known[key]
