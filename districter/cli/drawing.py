"""What `districter draw` does once its options are parsed."""

from __future__ import annotations

import json
import time
from dataclasses import dataclass, replace
from typing import Any

import click

from districter.cli.source import Source
from districter.cli.table import print_measures, print_sections, print_table
from districter.cli.terminal import open_terminal
from districter.drawing.alternatives import check_count, draw_alternatives
from districter.drawing.options import DrawOptions
from districter.drawing.pipeline import locks_of
from districter.errors import InputError
from districter.export.plans import Outputs, write_all
from districter.geo.names import number as spelled
from districter.plan.measures.certificate import certify
from districter.plan.measures.comparison import compare
from districter.plan.measures.scorecard import Scorecard, score
from districter.plan.measures.verdict import shortcomings
from districter.reading.plans.plan import plan_files, read_plan
from districter.reading.rules import read_rules, rule_files, scored_rules
from districter.report.scorecard_text import sections
from districter.writing.score_json import summarise_score

MISSED = 3


@dataclass(frozen=True)
class Request:
    outputs: Outputs
    choices: dict[str, Any]  # what was given for the fields of DrawOptions
    scoring: dict[str, Any]  # and for those of ScoreOptions
    origin: str | None
    plan_column: str | None
    plan_layer: str | None
    plan_id: str | None
    zero: str | None
    lock: tuple[str, ...]
    alternatives: int | None
    certify: bool
    as_json: bool
    k: int | None

    def outputs_of(self, number: int) -> Outputs:
        """Where the alternative with this number goes."""
        suffix = f"_{number}" if self.alternatives else ""
        return self.outputs.renamed(lambda path: path.parent / f"{path.stem}{suffix}{path.suffix}")


def run(source: Source, request: Request, started: float) -> int:
    count = 1 if request.alternatives is None else request.alternatives
    _check(source, request, count)
    with open_terminal() as terminal:
        blocks, progress = source.read(terminal), terminal.progress
        start = None
        if origin := request.origin or request.plan_column:
            start = read_plan(
                blocks,
                origin,
                column=request.plan_column,
                layer=request.plan_layer,
                id=request.plan_id,
                zero=request.zero,
                progress=progress,
            )
        k = start.k if request.k is None and start else request.k
        options, locked = DrawOptions.of(k, request.choices), locks_of(start, request.lock)
        before = start and replace(start, warnings=())  # the new plans carry those on
        options, start, remarks = read_rules(blocks, options, start, progress, locked)
        plans = draw_alternatives(blocks, options, count, progress, start, locked)
        plans = [replace(plan, warnings=(*remarks, *plan.warnings)) for plan in plans]
        proofs = (
            certify(p, effort=options.effort, progress=progress) if request.certify else None
            for p in plans
        )
        cards = [
            score(
                plan,
                compare=before,
                certificate=proof,
                progress=progress,
                **scored_rules(blocks, options) | request.scoring,
            )
            for plan, proof in zip(plans, proofs, strict=True)
        ]
        for number, card in enumerate(cards, 1):
            write_all(card, request.outputs_of(number), progress)
    seconds = time.perf_counter() - started
    files = [list(map(str, request.outputs_of(n + 1).files)) for n in range(len(cards))]
    if request.as_json:
        summaries = [_summary(*one, cards[0]) for one in zip(cards, files, strict=True)]
        more = {"alternatives": summaries} if request.alternatives else {}
        click.echo(json.dumps({**summaries[0], "seconds": seconds, **more}, indent=2))
    else:
        _print(cards, options, request)
    written = ", ".join(name for names in files for name in names) or "nothing (name files with -o)"
    terminal.say(f"Wrote {written} after {seconds:.1f} s.")
    missed = shortcomings(cards[0].plan, cards[0].measures)
    for line in dict.fromkeys((*cards[0].plan.warnings, *cards[0].warnings, *missed)):
        terminal.say(line)
    return MISSED if missed else 0


def _check(source: Source, request: Request, count: int) -> None:
    """Refuse what can be refused before any file is read."""
    if not (request.origin or request.plan_column):
        DrawOptions.of(request.k, request.choices)
        if request.plan_layer or request.plan_id or request.zero:
            raise InputError(
                "--plan-layer, --plan-id and --zero say how to read a plan; name one with --from."
            )
    if request.certify and request.choices.get("objective", "means") != "means":
        raise InputError("The certificate is for the means objective; leave out --objective.")
    check_count(count)
    inputs = [*source.files, *plan_files(request.origin or ""), *rule_files(request.choices)]
    for number in range(1, count + 1):
        request.outputs_of(number).check(inputs, bool(request.origin or request.plan_column))


def _summary(card: Scorecard, files: list[str], first: Scorecard) -> dict[str, Any]:
    summary = summarise_score(card) | {"files": files}
    if card is not first:
        summary["share_moved_from_first"] = compare(card.plan, first.plan).share
    return summary


def _print(cards: list[Scorecard], options: DrawOptions, request: Request) -> None:
    first = cards[0]
    asked: tuple[str, ...] = ("Compared", "Totals", "Water", "Nesting", "Incumbents")
    asked += ("Splits",) * bool(options.keep_whole)
    if request.alternatives:
        print_table(_side_by_side(cards))
        return
    print_sections(section for section in sections(first, False) if section.title.startswith(asked))
    print_measures(first.plan, first.measures)
    if first.certificate:
        click.echo(first.certificate.statement)
    if (method := first.plan.method) and options.solver not in ("auto", "kmeans"):
        claim = method.guarantee or "no guarantee applies"
        click.echo(f"The search for centres was {method.search}: {claim}.")


def _side_by_side(cards: list[Scorecard]) -> dict[str, list[str]]:
    rows = []
    for number, card in enumerate(cards, 1):
        measures = card.measures
        row = {
            "Alternative": str(number),
            "Range": spelled(measures.range),
            "Worst": f"{measures.worst_deviation:.3%}",
            "Inertia km²": f"{measures.inertia:,.4g}",
            "Cut edges": f"{measures.cut_edges:,}",
        }
        if card.plan.blocks.has_polygons:
            row["Polsby-Popper"] = f"{measures.polsby_popper:.3f}"
        row |= {f"Splits: {name}": str(found.splits) for name, found in card.splits.items()}
        if card.comparison:
            row["People moved"] = spelled(card.comparison.moved)
        if card.certificate:
            row["Gap"] = "–" if card.certificate.gap is None else f"{card.certificate.gap:.2%}"
        rows.append(row | {"Differs from 1": f"{compare(card.plan, cards[0].plan).share:.1%}"})
    return {name: [row[name] for row in rows] for name in rows[0]}
