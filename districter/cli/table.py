"""A plan's measures as a table for the terminal."""

from rich import box
from rich.console import Console
from rich.table import Table

from districter.plan.measures import Measures
from districter.plan.plan import Plan
from districter.plan.verdict import headline, number


def print_measures(plan: Plan, measures: Measures) -> None:
    districts = measures.districts
    columns = {"District": list(districts.index)}
    if plan.seats:
        columns["Seats"] = [str(seats) for seats in plan.seats]
    columns |= {
        "Population": [number(count) for count in districts["population"]],
        "Deviation": [f"{people:+,.1f}" for people in districts["deviation"]],
        "%": [f"{percent:+.3f}" for percent in districts["deviation_pct"]],
        "Contiguous": [
            {0: "empty", 1: "yes"}.get(count, f"{count} pieces") for count in districts["pieces"]
        ],
    }
    if plan.blocks.has_polygons:
        columns["Polsby-Popper"] = [f"{score:.3f}" for score in districts["polsby_popper"]]
    table = Table(box=box.SIMPLE_HEAD)
    for name in columns:
        table.add_column(name, justify="right")
    for row in zip(*columns.values(), strict=True):
        table.add_row(*row)
    console = Console(markup=False, highlight=False, emoji=False)
    console.print(table)
    shape = f"; mean Polsby-Popper {measures.polsby_popper:.3f}" if plan.blocks.has_polygons else ""
    console.print(f"{headline(plan, measures)}.", style="bold", soft_wrap=True)
    console.print(
        f"Ideal {number(measures.ideal)}; inertia {measures.inertia:,.4g} km² per person{shape}.",
        soft_wrap=True,
    )
