"""Reading a plan: from an assignment file, a column of the blocks, or district polygons."""

import os
from collections.abc import Sequence
from pathlib import Path

from districter.drawing.options import MOST_DISTRICTS, parse_seats, parse_tolerance
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import attributes, column_called
from districter.geo.columns.grouping import encode
from districter.geo.names import listed
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.choosing import Notes, refuse_unused
from districter.reading.files.companions import files_of
from districter.reading.files.datasets import Wish
from districter.reading.identity import names_in
from districter.reading.plans.district_names import ZEROS, check_doubles, tidied, without_zero
from districter.reading.plans.labels import labels_in, labels_of_column


def read_plan(
    blocks: Blocks,
    source: str | os.PathLike[str],
    *,
    column: str | None = None,
    layer: str | None = None,
    id: str | None = None,
    zero: str | None = None,
    tolerance: str | float | None = None,
    seats: str | Sequence[int] | None = None,
    progress: Progress | None = None,
    notes: Notes | None = None,
) -> Plan:
    """Read a plan from a file, or from the column of the blocks that `source` names.

    `column` and `layer` say where in a file the districts are, and `id` which of its columns
    names the blocks, or "shapes" to go by those. `zero` says whether the label 0 is a "district"
    or means "unassigned". `seats` gives each district's seats, in the order of their names. What
    was assumed is in the result's `warnings`; `notes` collects the choices behind them.
    """
    if not isinstance(blocks, Blocks):
        raise InputError("read_plan takes what read_blocks returns; call read_blocks first.")
    if zero not in (None, *ZEROS):
        raise InputError(f"The label 0 cannot mean '{zero}'; choose district or unassigned.")
    progress, share = progress or Progress(), parse_tolerance(tolerance)
    progress.step("Reading the plan")
    notes = Notes() if notes is None else notes
    own = column_called(blocks.columns, source) if isinstance(source, str) else None
    if own is not None and not plan_files(source):
        other = column and column_called(blocks.columns, column) != own
        for flag, value in (("--plan-layer", layer), ("--plan-id", id), ("--plan-column", other)):
            refuse_unused(flag, value, f"The plan is the blocks' column {own}, not a file", notes)
        found, origin = labels_of_column(blocks, own, notes), f"column {own}"
    else:
        path = Path(source)
        if not path.suffix and not plan_files(path):
            raise InputError(
                f"'{source}' is neither a file nor a column of the blocks; give a file, or one of "
                f"{listed(attributes(blocks.columns), 40)}."
            )
        expected = names_in(column, id, blocks.id_column)
        wish = Wish(
            layer, "--plan-layer", blocks.reading.get("encoding"), notes, progress, names=expected
        )
        found, origin = labels_in(path, wish, blocks, column, id), path.name
    labels = found.of_block
    if not found.is_exact:
        labels = tidied(labels, notes)
        check_doubles(labels, blocks.ids, origin, found.is_districtr, notes)
    if zero or not found.is_exact:
        labels = without_zero(labels, blocks.population, zero, found.zero, notes)
    district, district_names = encode(labels)
    if not district_names:
        raise InputError(f"No block has a district in {origin}; check the column of districts.")
    if len(district_names) > MOST_DISTRICTS:
        raise InputError(
            f"There are {len(district_names):,} districts in {origin}, above the limit of "
            f"{MOST_DISTRICTS:,}; name the column of districts with --plan-column."
        )
    if seats is None:
        seats = found.seats_for(labels, district_names, origin, notes)
    return Plan(
        blocks,
        district,
        district_names,
        tolerance=share,
        seats=_seats(parse_seats(seats), len(district_names)),
        warnings=tuple(dict.fromkeys(notes)),
        origin=origin,
        sources=tuple(path.resolve() for path in plan_files(source)),
    )


def read_other_plan(
    blocks: Blocks, source: str | os.PathLike[str], zero: str | None, progress: Progress | None
) -> Plan:
    """A second plan, as one to compare with. The options for columns and layers are the first's."""
    return read_plan(blocks, source, zero=zero, progress=progress, notes=Notes(flags=False))


def plan_files(source: str | os.PathLike[str]) -> list[Path]:
    """The files that reading this plan opens, and that must not be written."""
    # Unlike Path.is_file, this takes any column's name without raising.
    is_there = os.path.isfile(source) or str(source).lower().rstrip("/\\").endswith(".gdb")  # noqa: PTH113
    return files_of(Path(source)) if is_there else []


def _seats(seats: tuple[int, ...], k: int) -> tuple[int, ...] | None:
    if seats and len(seats) != k:
        raise InputError(
            f"The seats cannot be {','.join(map(str, seats))}; "
            f"give one number for each of the plan's {k:,} districts."
        )
    return seats or None
