"""The fields of every layer and table that the commands write."""

import csv
import json

import geopandas as gpd
import openpyxl
import pandas as pd

from tests.released.survey.commands import keys
from tests.released.survey.town import DRAW, SCORE, SITE_IN_FULL, answer, write_town

LAYERS = (".shp", ".zip", ".gpkg", ".geojson", ".parquet")
PLAN = {
    "-o": (*LAYERS, ".csv", ".xlsx", ".json", ".png", ".svg", ".html"),
    "--blocks-output": LAYERS,
}
SITES = {
    "-o": (*LAYERS, ".csv", ".png", ".svg"),
    **dict.fromkeys(("--sites-output", "--unserved-output", "--blocks-output"), (*LAYERS, ".csv")),
}
RUNS = {
    "draw": (f"{DRAW} --seats 1,1", PLAN),
    "score": (SCORE, PLAN),
    "site": (SITE_IN_FULL, SITES),
}


def fields(folder):
    write_town(folder)
    for command, (line, outputs) in RUNS.items():
        files = {
            (flag, suffix): f"{command}_{flag.strip('-')}_{suffix[1:]}{suffix}"
            for flag, suffixes in outputs.items()
            for suffix in suffixes
        }
        answer(folder, " ".join([line, *(f"{flag} {name}" for (flag, _), name in files.items())]))
        for (flag, suffix), name in files.items():
            if (folder / name).stat().st_size:
                yield f"{command} {flag} {suffix}: is written"
                yield from _of_file(f"{command} {flag} {suffix}", folder / name)


def _of_file(owner, path):
    if path.suffix in LAYERS:
        table = (gpd.read_parquet if path.suffix == ".parquet" else gpd.read_file)(path)
        for name, column in table.drop(columns=table.geometry.name).items():
            kind = "numbers" if pd.api.types.is_numeric_dtype(column) else "text"
            yield f"{owner}: has {kind} in {name}"
    elif path.suffix == ".csv":
        with path.open(encoding="utf-8-sig") as file:
            header = next(csv.reader(file))
        yield from (f"{owner}: has the column {name}" for name in header)
        if " -o " in owner:  # other programs read an assignment by position
            yield f"{owner}: starts with {','.join(header[:2])}"
    elif path.suffix == ".xlsx":
        for sheet in openpyxl.load_workbook(path):
            yield from (f"{owner}: {sheet.title} has the column {cell.value}" for cell in sheet[1])
    elif path.suffix == ".json":
        yield from keys(owner, json.loads(path.read_text(encoding="utf-8")))
