"""What the user has asked to have scored, for the scorecard, the report and the spreadsheet."""

from collections.abc import Callable
from dataclasses import replace

from districter.gui.session import Session
from districter.plan.scorecard import Scorecard, score
from districter.progress import Progress


def scorer(session: Session) -> Callable[[Progress], Scorecard]:
    """Scores the plan as it is now; may be called on any thread."""
    plan, known = session.editor.plan, [*session.project.groupings, session.blocks.pop_column]

    def named(setting: str) -> list[str]:
        return [name for name in session.get(setting, list[str]()) if name in known]

    splits, totals, votes = named("splits"), named("columns"), named("votes")
    splits = list(dict.fromkeys([*session.kept_whole, *splits]))
    title, other = session.get("compare_with", ""), None
    for editor in session.project.editors:
        if editor.title == title and editor is not session.editor:
            other = replace(editor.plan, origin=title)
    parties, certificate = votes if len(votes) == 2 else None, session.editor.certificate
    return lambda progress: score(
        plan,
        splits=splits,
        totals=totals,
        votes=parties,
        compare=other,
        certificate=certificate,
        progress=progress,
    )
