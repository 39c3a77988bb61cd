"""What `districter score` does once its options are parsed."""

import time
from dataclasses import replace

from districter.api import score
from districter.cli.outputs import print_json
from districter.cli.score_request import Request, Scored, other_plan
from districter.cli.source import Source
from districter.cli.table import print_scorecard
from districter.cli.terminal import Terminal, open_terminal
from districter.export.plans import write_all
from districter.plan.measures.certificate import certify
from districter.reading.plans.plan import read_plan
from districter.writing.score_json import summarise_score


def run(source: Source, request: Request, started: float) -> None:
    request.check_outputs(source.files, source.is_project)
    with open_terminal() as terminal:
        progress, outputs = terminal.progress, request.outputs
        if source.is_project:
            from districter.cli.score_project import of_project  # loads the whole editor

            (plan, asked, references), outputs = of_project(source, request, terminal)
        else:
            plan, asked, references = _of_files(source, request, terminal)
        card = score(plan, progress=progress, **asked | request.scoring)
        for warning in (*plan.warnings, *card.warnings):
            terminal.say(warning)
        if request.certify:
            card = replace(
                card, certificate=certify(plan, effort=request.effort, progress=progress)
            )
        write_all(card, outputs, progress, references)
    files = request.outputs.files
    if request.as_json:
        print_json(summarise_score(card), files, time.perf_counter() - started)
    else:
        print_scorecard(card)
    if files:
        terminal.say(f"Wrote {', '.join(map(str, files))}.")


def _of_files(source: Source, request: Request, terminal: Terminal) -> Scored:
    plan = read_plan(
        source.read(terminal),
        request.plan_file or request.plan_column or "",
        column=request.plan_column,
        layer=request.plan_layer,
        id=request.plan_id,
        zero=request.zero,
        tolerance=request.tolerance,
        seats=request.seats,
        progress=terminal.progress,
    )
    return plan, {"compare": other_plan(plan, request, terminal)}, []
