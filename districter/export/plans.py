"""Writing a plan in the format that a file's name asks for."""

import inspect
import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, cast

from districter.declaring import declared, parsed, spell_out
from districter.errors import InputError, present
from districter.export.options import PICTURES, ExportOptions
from districter.geo.names import counted, listed
from districter.plan.measures.comparison import moved_blocks
from districter.plan.measures.scorecard import Scorecard, score
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.files.companions import files_of
from districter.reading.layers.references import Reference, read_reference
from districter.report.book.papers import Paper
from districter.writing.counts import count_fields
from districter.writing.gerrychain import write_graph
from districter.writing.layers import DRIVERS, parse_crs, write_layer
from districter.writing.plan_layers import block_layer, district_layer
from districter.writing.safe_write import check_all_writable, write_together
from districter.writing.spreadsheets import write_assignment, write_csv, write_workbook

SUFFIXES = (*DRIVERS, ".csv", ".xlsx", ".json", *PICTURES, ".html", ".pdf", ".txt")
# An option that no output can use is refused.
USERS = {name: one.used_by for name, one in declared(ExportOptions).items() if one.used_by}
USERS["output_crs"] = tuple(DRIVERS)


@dataclass(frozen=True)
class Outputs:
    """The files of one job."""

    paths: Sequence[Path] = ()
    blocks: Sequence[Path] = ()  # every block with its district
    moved: Sequence[Path] = ()  # the blocks that differ from the plan compared with
    options: ExportOptions = field(default_factory=ExportOptions)

    @property
    def files(self) -> list[Path]:
        return [*self.paths, *self.blocks, *self.moved]

    def renamed(self, rename: Callable[[Path], Path]) -> "Outputs":
        paths, blocks, moved = (list(map(rename, g)) for g in (self.paths, self.blocks, self.moved))
        return Outputs(paths, blocks, moved, self.options)

    def check(self, inputs: Iterable[Path], is_compared: bool) -> None:
        """Refuse names that cannot be written, so that the user hears before the long work."""
        kinds = ((self.paths, SUFFIXES), (self.blocks, tuple(DRIVERS)), (self.moved, (".csv",)))
        for group, known in kinds:
            for path in group:
                if path.suffix.lower() not in known:
                    raise InputError(
                        f"The name {path.name} does not say which format to write; "
                        f"end it in one of {', '.join(known)}."
                    )
        if self.moved and not is_compared:
            raise InputError(
                "Blocks have moved only from another plan; name it with --compare or --from."
            )
        suffixes = {path.suffix.lower() for path in (*self.paths, *self.blocks)}
        for name, users in USERS.items():
            if getattr(self.options, name) and suffixes.isdisjoint(users):
                raise InputError(
                    f"None of the outputs uses --{name.replace('_', '-')}; write a "
                    f"{listed(list(users))} file, or leave it out."
                )
        if self.options.paper:
            Paper.called(self.options.paper)
        if self.options.output_crs:
            parse_crs(self.options.output_crs)
        layers = [Path(name) for name in self.options.reference]
        for layer in layers:
            if not layer.exists():
                raise InputError(f"{layer} does not exist; check the name and the folder.")
        check_all_writable(self.files, [*inputs, *(f for layer in layers for f in files_of(layer))])


def write(
    plan: Plan | Scorecard,
    path: str | os.PathLike[str],
    *,
    blocks: bool = False,
    moved: bool = False,
    **options: Any,
) -> None:
    """Write a plan, or what `score` made of one, in the format that the name asks for.

    That is the districts (.shp, .zip, .gpkg, .geojson, .parquet), the assignment (.csv, .xlsx),
    a GerryChain graph (.json), a map (.png, .svg), the report (.html), the map book (.pdf) or the
    legal description (.txt). With `blocks`, a vector file gets every block with its district
    instead. With `moved`, a .csv gets the blocks that differ from the score's other plan.
    """
    inspect.signature(write).bind(plan, path, **options)
    if not isinstance(plan, Plan | Scorecard) or not isinstance(path, str | os.PathLike):
        raise InputError("write takes a plan or its score, and then the name of a file.")
    if blocks and moved:
        raise InputError("A file holds either all the blocks or the moved ones; ask for one.")
    kind = "blocks" if blocks else "moved" if moved else "paths"
    asked, remarks = ExportOptions(**parsed(ExportOptions, options)), list[str]()
    write_all(plan, Outputs(**{kind: [Path(path)]}, options=asked), Progress(remark=remarks.append))
    for remark in remarks:
        warnings.warn(f"{remark} In Python that is output_crs.", stacklevel=2)


spell_out(write, ExportOptions)


def write_all(
    scored: Plan | Scorecard,
    outputs: Outputs,
    progress: Progress,
    references: Sequence[Reference] = (),
) -> None:
    """Write every file or none. The maps show `references`, and then those of the options."""
    plan, other = (scored.plan, scored.other) if isinstance(scored, Scorecard) else (scored, None)
    inputs = (*plan.blocks.sources, *plan.sources, *(other.sources if other else ()))
    outputs.check(inputs, other is not None)
    named = (
        read_reference(Path(n), plan.blocks, progress=progress) for n in outputs.options.reference
    )
    writer = _Writer(plan, scored, outputs.options, [*references, *named], progress)
    writers = {
        **dict.fromkeys(outputs.paths, writer.write_plan),
        **dict.fromkeys(outputs.blocks, writer.write_blocks),
        **dict.fromkeys(outputs.moved, writer.write_moved),
    }
    write_together(writers, progress)


@dataclass(eq=False)
class _Writer:
    plan: Plan
    scored: Plan | Scorecard
    options: ExportOptions
    references: list[Reference]
    progress: Progress

    @cached_property
    def card(self) -> Scorecard:
        is_scored = isinstance(self.scored, Scorecard)
        return (
            cast(Scorecard, self.scored) if is_scored else score(self.plan, progress=self.progress)
        )

    def write_plan(self, path: Path) -> None:
        plan, progress, title, suffix = (
            self.plan,
            self.progress,
            self.options.title,
            path.suffix.lower(),
        )
        if suffix == ".csv":
            write_assignment(plan, path)
        elif suffix == ".json":
            write_graph(plan, path, progress)
        elif suffix == ".xlsx":
            write_workbook(self.card, path, progress)
        elif suffix == ".html":
            from districter.report.html import write_report

            write_report(self.card, path, progress, title)
        elif suffix in PICTURES:
            from districter.report.picture import write_picture  # matplotlib is slow to import

            write_picture(plan, path, progress, title, self.references)
        elif suffix == ".pdf":
            from districter.report.book.binding import write_book

            paper = self.options.paper or "letter"
            write_book(self.card, path, progress, title, self.references, paper)
        elif suffix == ".txt":
            from districter.report.description import write_description

            write_description(plan, path, progress, title, self.references)
        else:
            short, is_scored = suffix in (".shp", ".zip"), isinstance(self.scored, Scorecard)
            counts = count_fields(self.card, short) if is_scored else None
            write_layer(
                district_layer(plan, progress, counts), path, self.options.output_crs, progress
            )

    def write_blocks(self, path: Path) -> None:
        write_layer(block_layer(self.plan), path, self.options.output_crs, self.progress)

    def write_moved(self, path: Path) -> None:
        other, comparison = present(self.card.other), present(self.card.comparison)
        if comparison.renumbered:
            self.progress.remark(
                f"{counted(comparison.renumbered, 'district')} changed number, and {path.name} "
                "does not list the blocks that went with them."
            )
        table = moved_blocks(self.plan, other, comparison)
        write_csv(table.rename(columns={"block": self.plan.blocks.id_column}), path)
