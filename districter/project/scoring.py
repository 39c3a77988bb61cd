"""What a project asks to have scored, for the scorecard, the report and the exports."""

from dataclasses import replace
from typing import Any

from districter.geo.blocks import Blocks
from districter.geo.counts import numeric_columns
from districter.plan.editing.editor import Editor
from districter.plan.editing.project import Project
from districter.plan.measures.demographics import Share, demographics, share_of
from districter.project.rules import Rules


def asked_of(project: Project, editor: Editor) -> dict[str, Any]:
    """The keywords of `score` for one of the project's plans. Later edits do not change them."""
    known = [*project.groupings, project.blocks.pop_column]

    def named(setting: str) -> list[str]:
        return [name for name in project.setting(setting, list[str]()) if name in known]

    baseline, other = project.baseline, None
    if baseline and baseline is not editor:
        other = replace(baseline.plan, origin=baseline.title)
    return {
        "splits": list(dict.fromkeys([*Rules.of(project)["keep_whole"], *named("splits")])),
        "totals": chosen_shares(project),
        "votes": votes if len(votes := named("votes")) == 2 else None,
        "compare": other,
        "certificate": editor.certificate,
    }


def countable(blocks: Blocks) -> list[str]:
    """The columns that can be added up: those of race and age first."""
    known = [share.column for share in demographics(blocks)]
    return list(dict.fromkeys([*known, *numeric_columns(blocks), blocks.pop_column]))


def share_in(project: Project, column: str) -> Share:
    """The column with the denominator that the user chose for it, or else with its own."""
    of = project.setting("denominators", dict[str, Any]()).get(column)
    return share_of(project.blocks, column, of if of and of in countable(project.blocks) else None)


def chosen_shares(project: Project) -> list[Share]:
    chosen = project.setting("columns", list[str]())
    known = countable(project.blocks) if chosen else []
    return [share_in(project, column) for column in chosen if column in known]
