"""The Plan tab's buttons that run the engine."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ..core.figures import number
from ..core.files import file_of, refuse_overwriting, unused_path
from ..core.jobs import Revised, open_in_window, revise_plan
from ..core.plan import Plan
from ..engine.watcher import Problem
from .session import Session

# Each entry of the save dialog, with the engine's option that writes it.
EXPORTS = {
    "Districts as a GeoPackage (*.gpkg)": "output",
    "Districts as a shapefile (*.shp)": "output",
    "Districts as a zipped shapefile (*.zip)": "output",
    "Districts as GeoJSON (*.geojson)": "output",
    "Block assignment file (*.csv)": "output",
    "Report (*.html)": "output",
    "Workbook (*.xlsx)": "output",
    "GerryChain graph (*.json)": "output",
    "Blocks as a GeoPackage (*.gpkg)": "blocks-output",
    "Blocks as a shapefile (*.shp)": "blocks-output",
}


class PlanActions:
    def __init__(
        self,
        session: Session,
        plan: Callable[[], Plan],
        search: Callable[[], dict[str, Any]],
        parent: QWidget,
    ) -> None:
        self._session, self._plan, self._search, self._parent = session, plan, search, parent

    def rebalance(self) -> None:
        plan, engine = self._plan(), self._session.setting.require()
        work = partial(revise_plan, engine, plan.rebalance_request(self._search()))
        done = partial(self._rebalanced, plan, plan.revision, plan.locked())
        self._session.runner.start("Rebalancing", work, done)

    def _rebalanced(self, plan: Plan, revision: int, locked: list[str], revised: Revised) -> None:
        if self._plan() is not plan or (plan.revision, plan.locked()) != (revision, locked):
            raise Problem("The plan changed while it was being rebalanced; press Rebalance again.")
        self._session.iface.setActiveLayer(plan.blocks)  # Undo acts on the active layer
        moved = plan.adopt(revised.district_of, "Rebalance")
        changed = plan.revision != revision
        text = f"People moved: {number(moved)}." if changed else "Rebalancing changed nothing."
        self._session.tell(text, revised.summary)

    def export(self) -> None:
        plan, engine = self._plan(), self._session.setting.require()
        start = QgsProject.instance().homePath() or str(Path.home())
        name, kind = QFileDialog.getSaveFileName(
            self._parent, "Export the plan", start, ";;".join(EXPORTS)
        )
        if not name:
            return
        path = Path(name)
        if not any(f"(*{path.suffix.lower()})" in entry for entry in EXPORTS):
            path = Path(name + kind[kind.index("*") + 1 : -1])
            if path.exists():  # the dialog has not asked about this name
                raise Problem(f"{path} exists; to replace it, choose it in the dialog.")
        refuse_overwriting(path, QgsProject.instance().mapLayers().values())
        request = plan.score_request(all_fields=True).adding({EXPORTS[kind]: path})
        if path.suffix.lower() == ".geojson" and plan.blocks.crs().isValid():
            request = request.adding({"output-crs": "EPSG:4326"})
        self._session.runner.start(
            "Exporting",
            partial(request.run, engine),
            lambda summary: self._session.tell(f"Wrote {path}.", summary),
        )

    def open_in_window(self) -> None:
        plan, engine = self._plan(), self._session.setting.require()
        source = file_of(plan.blocks)
        folder = unused_path(source.parent, f"{source.stem}, desktop", "")
        lost = "It does not know the seats, so its balance differs. " if plan.record.seats else ""
        self._session.runner.start(
            "Opening the desktop application",
            partial(open_in_window, engine, plan.score_request(all_fields=True), folder),
            lambda child: self._session.tell(
                f"The desktop application has a copy of the plan, in {folder}. {lost}"
                "To bring its changes back, export an assignment file there and score it here."
            ),
        )
