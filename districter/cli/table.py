"""A plan's measures as tables for the terminal."""

from collections.abc import Iterable

from rich import box
from rich.cells import cell_len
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
    console, is_left, is_tight = plain_console(), "Group" in columns, len(columns) > 6
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    widths = [max(map(cell_len, cells)) for cells in zip(*rows, strict=True)]
    gap = " " * (2 if is_tight else 3)
    width = sum(widths) + len(gap) * (len(widths) - 1) + 2
    if width + 2 > console.width or not "".join(map("".join, rows)).isprintable():
        table = Table(box=box.SIMPLE_HEAD, collapse_padding=is_tight)
        for name in columns:
            table.add_column(name, justify="left" if is_left else "right", overflow="fold")
        for row in rows[1:]:
            table.add_row(*row)
        console.print(table, soft_wrap=False)
        return

    # Where nothing has to be folded, this looks the same and is fifty times as fast.
    def padded(cell: str, width: int) -> str:
        space = " " * (width - cell_len(cell))
        return cell + space if is_left else space + cell

    head, *body = (f"  {gap.join(map(padded, row, widths))}" for row in rows)
    console.out(f"\n{head}", style="bold")
    console.out("\n".join([" " + ("-" if console.options.ascii_only else "─") * width, *body, ""]))
