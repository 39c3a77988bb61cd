"""What a project asks to have scored, for the scorecard, the report and the exports."""

from dataclasses import replace
from typing import Any

from districter.plan.editing.editor import Editor
from districter.plan.editing.project import Project
from districter.project.rules import Rules


def asked_of(project: Project, editor: Editor) -> dict[str, Any]:
    """The keywords of `score` for one of the project's plans. Later edits do not change them."""
    known = [*project.groupings, project.blocks.pop_column]

    def named(setting: str) -> list[str]:
        return [name for name in project.setting(setting, list[str]()) if name in known]

    title, other = project.setting("compare_with", ""), None
    for one in project.editors:
        if one.title == title and one is not editor:
            other = replace(one.plan, origin=title)
    return {
        "splits": list(dict.fromkeys([*Rules.of(project)["keep_whole"], *named("splits")])),
        "totals": named("columns"),
        "votes": votes if len(votes := named("votes")) == 2 else None,
        "compare": other,
        "certificate": editor.certificate,
    }
