"""Writing a plan to a file."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ...core.files import refuse_overwriting
from ...engine.watcher import Problem
from ...plans.layer_rules import recalled
from ...plans.plan import Plan
from ...plans.requests import export_request
from ..session import Session
from .print_dialog import PrintDialog

MAP_BOOK, DESCRIPTION = "Map book (*.pdf)", "Legal description (*.txt)"
GRAPH = "GerryChain graph (*.json)"
# Each entry of the save dialog, with the engine's option that writes it.
EXPORTS = {
    "Districts as a GeoPackage (*.gpkg)": "output",
    "Districts as a shapefile (*.shp)": "output",
    "Districts as a zipped shapefile (*.zip)": "output",
    "Districts as GeoJSON (*.geojson)": "output",
    "Block assignment file (*.csv)": "output",
    MAP_BOOK: "output",
    DESCRIPTION: "output",
    "Report (*.html)": "output",
    "Map (*.png)": "output",
    "Map (*.svg)": "output",
    "Workbook (*.xlsx)": "output",
    "Moved blocks (*.csv)": "moved-output",
    GRAPH: "output",
    "Blocks as a GeoPackage (*.gpkg)": "blocks-output",
    "Blocks as a shapefile (*.shp)": "blocks-output",
}


def export(session: Session, plan: Plan, parent: QWidget, kind: str = "") -> None:
    engine = session.setting.require()
    kinds = [k for k, flag in EXPORTS.items() if flag != "moved-output" or plan.record.baseline]
    start = QgsProject.instance().homePath() or str(Path.home())
    name, kind = QFileDialog.getSaveFileName(
        parent, "Export the plan", start, ";;".join(kinds), kind
    )
    if not name:
        return
    path = Path(name)
    if path.suffix.lower() == ".json" and kind != GRAPH:
        raise Problem(
            f"{path.name} would be a GerryChain graph; for GeoJSON, end the name in .geojson. "
            "For a graph, choose that type in the dialog."
        )
    if not any(f"(*{path.suffix.lower()})" in entry for entry in EXPORTS):
        path = Path(name + kind[kind.index("*") + 1 : -1])
        if path.exists():  # the dialog has not asked about this name
            raise Problem(f"{path} exists; to replace it, choose it in the dialog.")
    refuse_overwriting(path, QgsProject.instance().mapLayers().values())
    flags = [flag for flag, one in engine.options.items() if path.suffix.lower() in one.used_by]
    write = partial(_write, session, plan, EXPORTS[kind], path)
    if flags:
        dialog = PrintDialog(parent, plan.record, session.setting.choice("score", "paper"), flags)
        dialog.ask(session.guarded(lambda: write(dialog.choices()) if plan.is_open else None))
    else:
        write({})


def _write(session: Session, plan: Plan, flag: str, path: Path, printing: dict[str, Any]) -> None:
    engine, suffix = session.setting.require(), path.suffix.lower()
    plan.record.printing |= printing
    plan.store()
    has_every_field = flag == "blocks-output" or suffix == ".json"
    options = {name: recalled(value, insist=False) for name, value in printing.items()}
    if suffix == ".geojson" and plan.blocks.crs().isValid():
        options["output-crs"] = "EPSG:4326"
    request = export_request(plan, engine, with_baseline=not has_every_field)
    session.runner.start(
        "Exporting",
        partial(request.adding({**options, flag: path}).run, engine),
        lambda summary: session.tell(f"Wrote {path}.", summary, plan.record.remarks),
    )
