"""The columns of the table of districts."""

import numpy as np

from districter.arrays import Bools
from districter.geo.names import number
from districter.gui.icons import icon, swatch
from districter.gui.panels.table import Column
from districter.gui.session import Session
from districter.plan.editing.editor import Editor
from districter.plan.measures.balance import DUST
from districter.plan.measures.demographics import Share

LOCK_COLUMN = 1


def off_target(editor: Editor) -> Bools:
    """Without a tolerance, the whole numbers either side of the ideal are on target."""
    tolerance = editor.setup.tolerance
    limit = tolerance * editor.ideal + DUST if tolerance else 1 - DUST
    return np.abs(editor.deviation) > limit


def district_columns(session: Session, extra: list[Share]) -> list[Column]:
    editor = session.editor
    setup, tally = editor.setup, editor.tally
    population, deviation, shape = tally.population, editor.deviation, tally.polsby_popper
    if session.diagnosis and session.is_diagnosed:
        shape = session.diagnosis.polsby_popper
    share, is_empty = 100 * deviation / editor.ideal, tally.blocks == 0
    faulty = off_target(editor) & ~is_empty
    locked = np.isin(np.arange(editor.k), list(setup.locked))
    pieces = session.diagnosis.pieces if session.diagnosis else np.full(editor.k, -1)
    columns = [
        Column(
            "District",
            setup.names,
            setup.names.__getitem__,
            "Click a row to paint with it, and double-click to zoom to it. F2 renames.",
            icon=lambda row: swatch(setup.colours[row]),
            edit=editor.rename,
        ),
        Column(
            "",
            locked,
            lambda row: "",
            "Neither the brush nor the solver changes a locked district.",
            icon=lambda row: icon("locked") if locked[row] else icon("unlocked", "#b9c1ca"),
        ),
        Column(
            "People",
            population,
            lambda row: number(population[row]),
            f"The sum of {setup.blocks.pop_column}.",
            widest=number(np.ceil(editor.ideal)),
        ),
        Column(
            "Deviation",
            deviation,
            lambda row: _signed(deviation[row], 1 if abs(deviation[row]) < 1000 else 0),
            "People above or below the ideal, per seat.",
            faulty,
        ),
        Column(
            "%",
            share,
            lambda row: _signed(share[row], 2 if abs(share[row]) < 99 else 0),
            "The deviation as a share of the ideal.",
            faulty,
            widest="+10.00",
        ),
        Column(
            "Pieces",
            pieces,
            lambda row: {-1: "…", 0: "–", 1: "1 ✓"}.get(pieces[row], f"{pieces[row]:,}"),
            "A contiguous district is one piece.",
            pieces > 1,
        ),
    ]
    if setup.blocks.has_polygons:
        columns.append(
            Column(
                "Polsby",
                shape,
                lambda row: "–" if is_empty[row] else f"{shape[row]:.2f}",
                "Polsby-Popper compactness: 1 for a circle, near 0 for a ragged shape.",
            )
        )
    if seats := setup.seats:
        columns.insert(2, Column("Seats", seats, lambda row: str(seats[row])))
    return [*columns, *(_demographic(editor, share) for share in extra)]


def _demographic(editor: Editor, about: Share) -> Column:
    total, whole = editor.tally.column(about.column), editor.tally.column(about.of)
    share = total / np.where(whole > 0, whole, np.nan)
    if not about.meaning and not 0 <= total.sum() <= whole.sum():  # not a part of anything
        return Column(
            about.name, total, lambda row: number(total[row]), f"The sum of {about.name}."
        )
    return Column(
        f"{about.name}\n% of {about.of}",
        # A stroke may change the count alone, or the share alone.
        share + 1e-15 * total,
        lambda row: f"{number(total[row])} ({share[row]:.1%})" if whole[row] > 0 else "–",
        f"{about.title}, and its share of {about.whole}. Columns… changes the denominator.",
        widest=f"{number(np.ceil(editor.ideal))} (10.0%)",
    )


def _signed(value: float, digits: int) -> str:
    rounded = round(float(value), digits)
    return f"{rounded:+,.{digits}f}".replace("-", "−") if rounded else f"{0:.{digits}f}"
