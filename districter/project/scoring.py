"""What a project asks to have scored, for the scorecard, the report and the exports."""

from dataclasses import replace
from typing import Any

from districter.geo.blocks import Blocks
from districter.geo.columns.counts import numeric_columns
from districter.plan.editing.editor import Editor
from districter.plan.editing.project import Project
from districter.plan.measures.demographics import Share, demographics, share_of
from districter.project.named import groupings_of, groups_named, parent_named
from districter.project.rule_files import is_file
from districter.project.rules import Rules


def asked_of(project: Project, editor: Editor) -> dict[str, Any]:
    """The keywords of `score` for one of the project's plans. Later edits do not change them."""
    known, rules = [*groupings_of(project), project.blocks.pop_column], Rules.of(project)

    def named(setting: str) -> list[str]:
        return [
            name for name in project.setting(setting, list[str]()) if name in known or is_file(name)
        ]

    baseline, other = project.baseline, None
    if baseline and baseline is not editor:
        other = replace(baseline.plan, origin=baseline.title)
    within = project.setting("within", "")
    if not (within in known or is_file(within) or any(e.title == within for e in project.editors)):
        within = rules["within"]
    return {
        "splits": groups_named(project, [*rules["keep_whole"], *named("splits")]),
        "within": None if within == editor.title else parent_named(project, within),
        "apart": named("apart") or rules["apart"],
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
