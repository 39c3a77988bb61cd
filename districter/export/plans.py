"""Writing a plan in the format that a file's name asks for."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from districter.errors import InputError
from districter.plan.measures.scorecard import Scorecard, score
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.report.html import write_report
from districter.writing.gerrychain import write_graph
from districter.writing.layers import DRIVERS, block_layer, district_layer, write_layer
from districter.writing.safe_write import check_all_writable, write_together
from districter.writing.spreadsheets import write_assignment, write_workbook

PICTURES = (".png", ".svg")
SUFFIXES = (*DRIVERS, ".csv", ".xlsx", ".json", *PICTURES, ".html")


def write(plan: Plan | Scorecard, path: str | os.PathLike[str], *, blocks: bool = False) -> None:
    """Write a plan, or what `score` made of one, in the format that the name asks for.

    That is the districts (.shp, .zip, .gpkg, .geojson, .parquet), the assignment (.csv, .xlsx),
    a GerryChain graph (.json), a map (.png, .svg) or the report (.html). With `blocks`, a vector
    file gets every block with its district instead.
    """
    if not isinstance(plan, Plan | Scorecard) or not isinstance(path, str | os.PathLike):
        raise InputError("write takes a plan or its score, and then the name of a file.")
    paths = [Path(path)]
    write_all(plan, [] if blocks else paths, paths if blocks else [], Progress())


def check_outputs(
    paths: Sequence[Path], block_paths: Sequence[Path], inputs: Iterable[Path]
) -> None:
    """Refuse names that cannot be written, so that the user hears of it before the long work."""
    for group, known in ((paths, SUFFIXES), (block_paths, tuple(DRIVERS))):
        for path in group:
            if path.suffix.lower() not in known:
                raise InputError(
                    f"The name {path.name} does not say which format to write; "
                    f"end it in one of {', '.join(known)}."
                )
    check_all_writable([*paths, *block_paths], inputs)


def write_all(
    scored: Plan | Scorecard, paths: Sequence[Path], block_paths: Sequence[Path], progress: Progress
) -> None:
    """Write every file or none. `block_paths` get the blocks, and `paths` the rest."""
    plan, other = (scored.plan, scored.other) if isinstance(scored, Scorecard) else (scored, None)
    inputs = (*plan.blocks.sources, *plan.sources, *(other.sources if other else ()))
    check_outputs(paths, block_paths, inputs)
    writers = {
        **dict.fromkeys(paths, lambda path: _write_plan(plan, scored, path, progress)),
        **dict.fromkeys(block_paths, lambda path: write_layer(block_layer(plan), path)),
    }
    write_together(writers, progress)


def _write_plan(plan: Plan, scored: Plan | Scorecard, path: Path, progress: Progress) -> None:
    suffix = path.suffix.lower()
    if suffix == ".csv":
        write_assignment(plan, path)
    elif suffix == ".json":
        write_graph(plan, path, progress)
    elif suffix in (".xlsx", ".html"):
        card = scored if isinstance(scored, Scorecard) else score(plan, progress=progress)
        if suffix == ".xlsx":
            write_workbook(card, path, progress)
        else:
            write_report(card, path, progress)
    elif suffix in PICTURES:
        from districter.report.picture import write_picture  # matplotlib is slow to import

        write_picture(plan, path, progress)
    else:
        write_layer(district_layer(plan, progress), path)
