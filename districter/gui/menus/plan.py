"""The Plan menu."""

from functools import partial

from districter.gui.dialogs.compare_dialog import compare_plans
from districter.gui.dialogs.rules_dialog import edit_rules
from districter.gui.dialogs.score_dialog import ScoreDialog
from districter.gui.workspace import Workspace

TITLE = "&Plan"
ENTRIES = (
    "draw blank rules - rebalance redraw fill - duplicate rename_plan delete_plan - "
    "score certify compare"
)


def add_commands(window: Workspace) -> None:
    session, solving = window.session, window.solving
    add = partial(window.commands.add, when=lambda: session.can_edit)

    def start_blank() -> None:
        solving.start_blank()
        window.map.use_tool("brush")

    def score() -> None:
        dialog = ScoreDialog(window, session)
        if dialog.ask() and dialog.wants_report:
            window.exporter.export("report")

    def duplicate() -> None:
        title = session.project.free_title(f"{session.editor.title} copy")
        session.add_plan(session.editor.copy(title))

    add(
        "draw", "&Draw", solving.draw, keys="Ctrl+D", hint="Draw a new plan and add it to the list."
    )
    add("rules", "Ru&les…", lambda: edit_rules(window, session))
    add("blank", "Start &blank", start_blank, keys="Ctrl+N", hint="A new plan to paint by hand.")
    add(
        *("rebalance", "&Rebalance", solving.rebalance),
        when=lambda: session.can_edit and not session.editor.is_blank,
        keys="Ctrl+B",
        hint="Restore balance and contiguity while moving few people. What you painted stays.",
    )
    add(
        *("redraw", "Redraw &unlocked", solving.redraw),
        keys="Ctrl+R",
        hint="Solve again around the locked districts.",
    )
    add(
        *("fill", "&Fill unassigned", solving.fill),
        when=lambda: session.can_edit and session.editor.tally.unassigned_blocks,
        keys="Ctrl+U",
        hint="Give every unassigned block a district, and move no other.",
    )
    add("duplicate", "Du&plicate the plan", duplicate)
    add("rename_plan", "Re&name the plan", lambda: window.sidebar.rename_plan())
    add("delete_plan", "Dele&te the plan", lambda: window.sidebar.delete_plan())
    add(
        *("score", "&Score…", score),
        when=lambda: session.can_edit and not session.editor.is_blank,
        keys="Ctrl+M",
        hint="Every measure of this plan, and the report.",
    )
    add(
        *("certify", "C&ertify compactness", solving.certify),
        when=lambda: session.can_edit and not session.editor.tally.unassigned_blocks,
        hint="Prove how much more compact any plan that is as balanced could be.",
    )
    add("compare", "&Compare…", lambda: compare_plans(window, session), hint="Measure every plan.")
