"""`districter gui`."""

from pathlib import Path

import click

from districter.cli.source import Source, takes_source
from districter.drawing.options import parse_tolerance
from districter.errors import InputError


@click.command()
@click.option(
    "--plan",
    metavar="PLAN|COL",
    help="A plan of BLOCKS to start with: an assignment file, district polygons or a column.",
)
@click.option("--tolerance", metavar="PERCENT", help="That plan's tolerance, such as 0.5%.")
@click.option(
    "--reference",
    metavar="FILE",
    multiple=True,
    help="Streets or places to show on the map. Repeat it for several; the first lies on top.",
)
@takes_source
def gui(source: Source, plan: str | None, tolerance: str | None, reference: tuple[str, ...]) -> int:
    """Open the window, to draw, inspect, edit and export districts on a map.

    BLOCKS is a file of blocks, or a project that the window has saved. Without it the window
    starts empty.
    """
    from districter.gui.display import require_display

    share = parse_tolerance(tolerance)
    reading = source.reading if source.blocks or source.sample else None
    if reading is None and (plan or share or reference or source.choices.to_json()):
        raise InputError("These options describe a file of blocks; give that file as well.")
    for name in (reading.paths[0], *reference) if reading else ():
        if not Path(name).exists():
            raise InputError(f"{name} does not exist; check the name and the folder.")
    if source.is_project:
        source.require_no_choices()
    require_display()

    from districter.gui.app import run

    return run(reading, plan, share, list(map(Path, reference)))
