"""KML, whose folders GDAL shows as layers."""

import html
import re

import pandas as pd
import pyogrio

from districter.geo.columns.attributes import as_text, attributes
from districter.reading.files.datasets import Dataset

DISPLAY = (
    "timestamp",
    "begin",
    "end",
    "altitudeMode",
    "tessellate",
    "extrude",
    "visibility",
    "drawOrder",
    "icon",
    "snippet",
)
# ArcGIS writes a feature's columns into its description, as a table of two cells to a row.
CELL_PAIR = re.compile(
    r"(?i)<tr[^>]*>\s*<t[dh][^>]*>([^<]+)</t[dh]>\s*<td[^>]*>([^<]*)</td>\s*</tr>"
)
ALL = "all folders"


def read_kml(source: str, data: Dataset) -> pd.DataFrame:
    """Folders of polygons come before others. Folders that each hold one polygon are one layer."""
    folders = {}
    for place, (name, _) in enumerate(pyogrio.list_layers(source)):
        data.wish.progress.check()
        if len(table := pyogrio.read_dataframe(source, place, on_invalid="fix")):
            folders[str(name) if name not in folders else f"{name} ({place + 1})"] = table
    areas = [name for name, table in folders.items() if (table.geometry.area > 0).any()]
    ranks = [areas, [name for name in folders if name not in areas]]
    if len(folders) > 1:
        is_one_layer = len(areas) > 1 and all(
            (folders[name].geometry.area > 0).sum() == 1 for name in areas
        )
        folders[ALL] = pd.concat([folders[name] for name in areas or folders], ignore_index=True)
        ranks = [[ALL]] if is_one_layer or not areas else ranks
    table = folders[data.choose_layer(ranks, list(folders))]
    table = table.drop(columns=list(DISPLAY), errors="ignore")
    for name in [name for name in attributes(table) if name.lower() == "description"]:
        rows = [
            {
                html.unescape(key).strip(): html.unescape(value)
                for key, value in CELL_PAIR.findall(text)
            }
            for text in as_text(table[name])
        ]
        if (described := pd.DataFrame(rows, table.index)).size:
            new = [column for column in described if column not in table]
            table = table.drop(columns=name).join(described[new].replace("<Null>", ""))
    return table.drop(columns=[n for n in attributes(table) if (as_text(table[n]) == "").all()])
