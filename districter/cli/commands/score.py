"""`districter score`."""

import json
from pathlib import Path

import click

from districter.cli.source import Source, takes_source


@click.command()
@takes_source
@click.argument("plan_file", metavar="[PLAN]", required=False, type=click.Path(path_type=Path))
@click.option("--plan-column", metavar="COL")
@click.option("--tolerance", metavar="PERCENT")
@click.option("--seats", metavar="N,N,…")
@click.option("--json", "as_json", is_flag=True, help="Print the figures as one JSON object.")
def score(
    source: Source,
    plan_file: Path | None,
    plan_column: str | None,
    tolerance: str | None,
    seats: str | None,
    as_json: bool,
) -> None:
    """Measure any plan."""
    from districter.cli.table import print_measures
    from districter.cli.terminal import open_terminal
    from districter.formats.plans import read_plan
    from districter.formats.summary import summarise
    from districter.plan.measures import measure

    with open_terminal() as terminal:
        blocks = source.read(terminal)
        plan = read_plan(
            blocks,
            plan_file or plan_column or "",
            column=plan_column,
            tolerance=tolerance,
            seats=seats,
        )
    if as_json:
        click.echo(json.dumps(summarise(plan, measure(plan)), indent=2))
    else:
        print_measures(plan, measure(plan))
