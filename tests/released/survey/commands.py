"""The commands, their flags, and what they print for programs."""

import json
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import click

from districter.cli.main import districter
from tests.released.survey.python import SOLVERS
from tests.released.survey.town import (
    DRAW,
    SCORE,
    SITE,
    SITE_IN_FULL,
    answer,
    run,
    town,
    write_town,
)

RUNS = {
    "about": "about",
    "draw": f"{DRAW} -k 2 -o plan.csv",
    "draw with rules": f"{DRAW} --seats 1,3 --tolerance 5% --keep-whole TOWN --pin b00=1 "
    "--apart b01 --apart b62",
    "draw with dials": f"{DRAW} -k 2 --solver fpt --budget 5 --epsilon 0.5 --coreset 20",
    "draw --alternatives --certify": f"{DRAW} -k 2 --alternatives 2 --certify -o plan.csv",
    "draw --from": f"{DRAW} --from OLD --change 0.5",
    "score": f"{SCORE} --tolerance 5% --seats 1,1 --splits TOWN --total DEM/POP --votes DEM,REP "
    "--compare OLD -o plan.csv",
    "score --certify": "score town.gpkg --plan-column OLD --certify --effort fast",
    "site": f"{SITE} --tolerance 5% -o plan.csv",
    "site with candidates": SITE_IN_FULL,
}
ENDINGS = {
    "is done": f"{DRAW} -k 2",
    "misses its balance": f"{DRAW} -k 3",
    "is given bad input": f"{DRAW} -k 0",
    "is given an unknown flag": f"{DRAW} --no-such-flag",
}
JSON_KINDS = {bool: "true or false", int: "a number", float: "a number", str: "text"}
JSON_KINDS |= {list: "a list", dict: "an object"}


def flags(folder):
    yield from _of_command("districter", districter)
    for name, command in districter.commands.items():
        yield from _of_command(name, command)
    write_town(folder)
    for ending, line in ENDINGS.items():
        yield f"draw: exits with {run(folder, line)[0]} if it {ending}"


def _of_command(name, command):
    yield f"{name}: is a command"
    context = click.Context(command, **districter.context_settings)
    arguments = [one for one in command.params if isinstance(one, click.Argument)]
    for one in command.get_params(context):
        if one in arguments:
            spellings = [f"argument {arguments.index(one) + 1}"]
        else:
            spellings = [*one.opts, *one.secondary_opts]
        if one.required:
            yield f"{name}: needs {spellings[0]}"
        for flag in spellings:
            yield from (f"{name}: {flag} {fact}" for fact in _of_parameter(one))


def _of_parameter(one):
    is_switch = getattr(one, "is_flag", False)
    if not is_switch:
        yield "takes a value"
    if is_switch or isinstance(getattr(one, "flag_value", None), int | float | str):
        yield "may stand alone"
    if one.multiple:
        yield "may be repeated"
    if not is_switch and isinstance(one.default, int | float | str):
        yield f"defaults to {one.default}"
    for choice in getattr(one.type, "choices", ()):
        yield f"may be {choice}"


def stages(folder):
    write_town(folder)
    lines = {f"draw --solver {name}": f"{DRAW} -k 4 --solver {name}" for name in SOLVERS.split()}
    for owner, line in (lines | {"draw --from": RUNS["draw --from"], "site": SITE}).items():
        quick = " --budget 5" if "fpt" in line or "centered" in line else ""
        summary = answer(folder, line + quick)
        yield f"{owner}: is called {summary['solver']}"
        yield from (f"{owner}: has the stage {stage['name']}" for stage in summary["stages"])


def json_keys(folder):
    write_town(folder)
    for owner, line in RUNS.items():
        yield from keys(owner, answer(folder, line))
    yield from keys("fetch", _fetched(folder))
    said = run(folder, f"{DRAW} -k 2 --json", DISTRICTER_PROGRESS="json")[2]
    for line in said.splitlines():
        yield from keys("DISTRICTER_PROGRESS=json", json.loads(line))


def keys(owner, value, path=""):
    """Each key at any depth, with the kind of its value unless that is null."""
    if path and value is not None:
        yield f"{owner}: {path} is {JSON_KINDS[type(value)]}"
    if isinstance(value, list):
        for item in value:
            yield from keys(owner, item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{owner}: {path}.{key} is there"
            yield from keys(owner, item, f"{path}.{key}")


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


def _fetched(folder):
    stem = "tl_2020_44_tabblock20"
    town().rename(columns={"POP": "POP20"}).to_file(folder / f"{stem}.shp")
    parts = list(folder.glob(f"{stem}.*"))
    with zipfile.ZipFile(folder / f"{stem}.zip", "w") as archive:
        for part in parts:
            archive.write(part, part.name)
    with HTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        line = f"fetch RI --base-url http://127.0.0.1:{server.server_port}/"
        try:
            return answer(folder, line, no_proxy="127.0.0.1", DISTRICTER_CACHE=str(folder / "kept"))
        finally:
            server.shutdown()
