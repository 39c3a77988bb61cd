"""What the window can export, and the writing of each, which is done off the UI thread."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PyQt5.QtGui import QImage

from districter.errors import InputError
from districter.export.options import ExportOptions
from districter.export.plans import USERS, Outputs, write_all
from districter.export.sites import SiteOutputs, write_siting
from districter.gui.session import Session
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.project.references import read_shown
from districter.siting.result import Siting
from districter.writing.layers import LON_LAT
from districter.writing.safe_write import staged
from districter.writing.score_json import summarise_score
from districter.writing.site_json import summarise_siting

OUTPUT_CRS, OWN_CRS = "output_crs", "input"  # a setting, and its value for the input's system
LAYERS = {
    ".shp": "Shapefile",
    ".zip": "Zipped shapefile",
    ".gpkg": "GeoPackage",
    ".geojson": "GeoJSON",
    ".parquet": "GeoParquet",
}
TABLE = {".csv": "Table"}
PICTURES = {".png": "Picture", ".svg": "Vector picture"}
VIEW = {".png": "Picture", ".jpg": "Smaller picture, for imagery"}
FIGURES = {".json": "The figures as JSON"}


@dataclass(frozen=True)
class Export:
    title: str
    kinds: dict[str, str]  # by suffix
    of_sites: bool = False


EXPORTS = {
    "districts": Export("&Districts", LAYERS),
    "assignment": Export("Block &assignment", {".csv": "Table", ".xlsx": "Excel workbook"}),
    "blocks": Export("&Blocks with their district", LAYERS),
    "moved": Export("Mo&ved blocks", TABLE),
    "pins": Export("&Pins", TABLE),
    "map": Export("&Map", PICTURES),
    "report": Export("&Report", {".html": "Web page"}),
    "book": Export("Map b&ook", {".pdf": "Map book"}),
    "description": Export("&Legal description", {".txt": "Text"}),
    "graph": Export("&GerryChain graph", {".json": "GerryChain graph"}),
    "figures": Export("&Figures", FIGURES),
    "sites": Export("&Sites", LAYERS | TABLE, True),
    "catchments": Export("&Catchments", LAYERS | {".csv": "Block assignment"}, True),
    "unserved": Export("&Unserved blocks", LAYERS | TABLE, True),
    "site_blocks": Export("&Blocks with their site", LAYERS | TABLE, True),
    "site_map": Export("&Map", PICTURES, True),
    "site_figures": Export("&Figures", FIGURES, True),
}


def system_for(session: Session, path: Path) -> str | None:
    """None is the input's. GeoJSON is in degrees for web maps, unless the user has chosen."""
    chosen, suffix = session.get(OUTPUT_CRS, ""), path.suffix.lower()
    if suffix not in LAYERS or chosen == OWN_CRS:
        return None
    is_placed = session.blocks.projection.local is not None
    return chosen or (LON_LAT if suffix == ".geojson" and is_placed else None)


def plan_writer(
    session: Session, what: str, options: ExportOptions, notes: list[str]
) -> Callable[[Path, Progress], None]:
    """For the plan as it is now. `notes` learns of the layers that could not be read."""
    score, blocks, settings = session.scorer(), session.blocks, dict(session.project.settings)

    def write(path: Path, progress: Progress) -> None:
        if what == "figures":
            _write_json(summarise_score(score(progress)), path, progress)
            return
        is_mapped = path.suffix.lower() in USERS["reference"]
        references = read_shown(settings, blocks, progress, notes.append) if is_mapped else []
        files = {what if what in ("moved", "blocks") else "paths": [path]}
        write_all(score(progress), Outputs(**files, options=options), progress, references)

    return write


def write_pins(pinned: Plan, path: Path, progress: Progress) -> None:
    write_all(pinned, Outputs([path]), progress)


def write_image(image: QImage, path: Path, progress: Progress) -> None:
    with staged(path, progress) as temporary:
        if not image.save(str(temporary), quality=-1 if path.suffix.lower() == ".png" else 92):
            raise InputError(f"Cannot write {path}; check that the disk has room.")


def write_sites(siting: Siting, what: str, crs: str | None, path: Path, progress: Progress) -> None:
    if what == "site_figures":
        _write_json(summarise_siting(siting), path, progress)
    else:
        output = {"site_blocks": "blocks", "site_map": "catchments"}.get(what, what)
        write_siting(siting, SiteOutputs(**{output: (path,)}), progress, crs)


def _write_json(figures: dict[str, Any], path: Path, progress: Progress) -> None:
    with staged(path, progress) as temporary:
        temporary.write_text(json.dumps(figures, indent=2), "utf-8")
