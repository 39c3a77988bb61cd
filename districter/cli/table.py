"""A plan's measures as tables for the terminal."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table

from districter.geo.names import number
from districter.plan.measures.scorecard import Scorecard
from districter.plan.measures.summary import Measures
from districter.plan.measures.verdict import headline
from districter.plan.plan import Plan
from districter.report.scorecard_text import Columns, Section, balance_columns, sections


def print_measures(plan: Plan, measures: Measures) -> None:
    columns = balance_columns(plan, measures)
    if plan.blocks.has_polygons:
        columns["Polsby-Popper"] = [f"{score:.3f}" for score in measures.districts["polsby_popper"]]
    print_table(columns)
    console = plain_console()
    shape = f"; mean Polsby-Popper {measures.polsby_popper:.3f}" if plan.blocks.has_polygons else ""
    console.print(f"{headline(plan, measures)}.", style="bold")
    console.print(
        f"Ideal {number(measures.ideal)}; overall range {measures.range / measures.ideal:.3%}; "
        f"inertia {measures.inertia:,.4g} km² per person{shape}.",
    )


def print_scorecard(card: Scorecard) -> None:
    print_sections(sections(card, every_block=False))
    plain_console().print(f"{headline(card.plan, card.measures)}.", style="bold")


def print_sections(chosen: Iterable[Section]) -> None:
    console = plain_console()
    for section in chosen:
        console.print(section.title, style="bold")
        for finding in section.findings:
            console.print(finding)
        for columns in section.tables:
            print_table(columns)
        if not section.tables:
            console.print()


def plain_console() -> Console:
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    if not console.is_terminal:  # a file has no width to fit
        console.width = 160
    return console


def print_table(columns: Columns) -> None:
    table = Table(box=box.SIMPLE_HEAD, collapse_padding=len(columns) > 6)
    for name in columns:
        table.add_column(name, justify="left" if "Group" in columns else "right", overflow="fold")
    for row in zip(*columns.values(), strict=True):
        table.add_row(*row)
    plain_console().print(table, soft_wrap=False)
