"""What `districter draw` does once its options are parsed."""

from __future__ import annotations

import json
import time
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import click

from districter.cli.source import Source
from districter.cli.table import print_measures
from districter.cli.terminal import open_terminal
from districter.drawing.alternatives import check_count, draw_alternatives
from districter.drawing.options import Options
from districter.drawing.pipeline import count_districts, locks_of
from districter.errors import InputError
from districter.formats.output import check_outputs, write_all
from districter.formats.plans import plan_files, read_plan
from districter.formats.scores import summarise_score
from districter.plan.certificate import Certificate, certify
from districter.plan.compare import compare
from districter.plan.scorecard import Scorecard, score
from districter.plan.verdict import shortcomings

MISSED = 3


@dataclass(frozen=True)
class Request:
    outputs: tuple[Path, ...]
    block_outputs: tuple[Path, ...]
    origin: str | None
    lock: tuple[str, ...]
    alternatives: int | None
    certify: bool
    as_json: bool
    k: int | None
    choices: dict[str, Any]  # the other fields of Options

    @staticmethod
    def of(values: dict[str, Any]) -> Request:
        own = {field.name: values.pop(field.name) for field in fields(Request)[:-1]}
        return Request(**own, choices=values)

    def paths(self, number: int) -> tuple[list[Path], list[Path]]:
        """Where the alternative with this number goes."""
        suffix = f"_{number}" if self.alternatives else ""
        first, second = (
            [path.parent / f"{path.stem}{suffix}{path.suffix}" for path in group]
            for group in (self.outputs, self.block_outputs)
        )
        return first, second


def run(source: Source, request: Request, started: float) -> int:
    count = 1 if request.alternatives is None else request.alternatives
    _check(source, request, count)
    with open_terminal() as terminal:
        blocks, progress = source.read(terminal), terminal.progress
        start = read_plan(blocks, request.origin, progress=progress) if request.origin else None
        k = count_districts(request.k, request.choices["seats"], start)
        options, locked = Options(k, **request.choices), locks_of(start, request.lock)
        plans = draw_alternatives(blocks, options, count, progress, start, locked)
        cards = [score(plan, splits=options.keep_whole, compare=start) for plan in plans]
        proofs = [certify(p, options.effort, progress) if request.certify else None for p in plans]
        for number, card in enumerate(cards, 1):
            write_all(card, *request.paths(number), progress)
    seconds = time.perf_counter() - started
    files = [[str(p) for some in request.paths(n + 1) for p in some] for n in range(len(cards))]
    if request.as_json:
        summaries = [_summary(*one, cards[0]) for one in zip(cards, proofs, files, strict=True)]
        more = {"alternatives": summaries} if request.alternatives else {}
        click.echo(json.dumps({**summaries[0], "seconds": seconds, **more}, indent=2))
    else:
        print_measures(cards[0].plan, cards[0].measures)
    written = ", ".join(name for names in files for name in names) or "nothing (name files with -o)"
    terminal.say(f"Wrote {written} after {seconds:.1f} s.")
    missed = shortcomings(cards[0].plan, cards[0].measures)
    for line in (*cards[0].plan.warnings, *missed):
        terminal.say(line)
    return MISSED if missed else 0


def _check(source: Source, request: Request, count: int) -> None:
    """Refuse what can be refused before any file is read."""
    seats = request.choices["seats"]
    if not request.origin:
        Options(count_districts(request.k, seats, None), **request.choices)
    if request.certify and request.choices["objective"] != "means":
        raise InputError("The certificate is for the means objective; leave out --objective.")
    check_count(count)
    inputs = [*source.files, *plan_files(request.origin or "")]
    for number in range(1, count + 1):
        check_outputs(*request.paths(number), inputs)


def _summary(
    card: Scorecard, proof: Certificate | None, files: list[str], first: Scorecard
) -> dict[str, Any]:
    summary = summarise_score(card) | {"files": files}
    if proof:
        summary |= {"lower_bound": proof.lower_bound, "gap": proof.gap}
    if card is not first:
        summary["share_moved_from_first"] = compare(card.plan, first.plan).share
    return summary
