"""What the user has asked to have scored, for the scorecard, the report and the spreadsheet."""

from collections.abc import Callable
from dataclasses import replace

from districter.geo.grouping import levels_of
from districter.geo.names import attributes
from districter.gui.session import Session
from districter.plan.scorecard import Scorecard, score


def groupings(session: Session) -> list[str]:
    """The levels inside the ids, largest first, and then the columns."""
    blocks = session.blocks
    own = (blocks.id_column, blocks.pop_column)
    return [*levels_of(blocks), *(name for name in attributes(blocks.table) if name not in own)]


def scorer(session: Session) -> Callable[[], Scorecard]:
    """Scores the plan as it is now; may be called on any thread."""
    plan, known = session.editor.plan, [*groupings(session), session.blocks.pop_column]

    def named(setting: str) -> list[str]:
        return [name for name in session.get(setting, list[str]()) if name in known]

    splits, totals, votes = named("splits"), named("columns"), named("votes")
    title, other = session.get("compare_with", ""), None
    for editor in session.project.editors:
        if editor.title == title and editor is not session.editor:
            other = replace(editor.plan, origin=title)
    return lambda: score(
        plan, splits=splits, totals=totals, votes=votes if len(votes) == 2 else None, compare=other
    )
