"""Writing the plan or the sites on the map, in any form that the command line can."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PyQt5.QtWidgets import QWidget

from districter.export.plans import Outputs, write_all
from districter.export.sites import SiteOutputs, write_siting
from districter.gui.dialogs.base import ask
from districter.gui.document import Document
from districter.gui.memory import Memory
from districter.gui.session import Session
from districter.plan.editing.live_verdict import unfit_to_file
from districter.plan.editing.pins import APART
from districter.plan.measures.scorecard import Scorecard
from districter.progress import Progress
from districter.siting.result import Siting
from districter.writing.safe_write import check_writable, staged
from districter.writing.score_json import summarise_score
from districter.writing.site_json import summarise_siting

LAYERS = {
    ".shp": "Shapefile",
    ".zip": "Zipped shapefile",
    ".gpkg": "GeoPackage",
    ".geojson": "GeoJSON",
    ".parquet": "GeoParquet",
}
TABLE = {".csv": "Table"}
PICTURES = {".png": "Picture", ".svg": "Vector picture"}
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


class Exporter:
    def __init__(
        self, window: QWidget, session: Session, document: Document, memory: Memory
    ) -> None:
        self._window, self._session = window, session
        self._document, self._memory = document, memory

    def can_export(self, what: str) -> bool:
        session = self._session
        if EXPORTS[what].of_sites:
            return session.shows_sites and session.siting is not None and not session.job
        if what == "pins":
            return session.can_edit and any(to != APART for _, to in session.editor.setup.pins)
        is_able = what != "moved" or session.changes is not None
        return session.can_edit and not session.editor.is_blank and is_able

    def export(self, what: str) -> None:
        session, kind = self._session, EXPORTS[what]
        if not (kind.of_sites or what in ("report", "pins") or self._is_fit_or_wanted()):
            return
        title = f"Export: {kind.title.replace('&', '')}"
        parts = (self._document.name, "" if kind.of_sites else session.editor.title, what)
        stem = "_".join(" ".join(parts).split())
        if not (path := self._memory.ask_save(self._window, title, stem, kind.kinds)):
            return
        if kind.of_sites:
            assert session.siting
            write = partial(_write_sites, session.siting, what, path)
        elif what == "pins":
            write = partial(write_all, session.editor.pinned_plan, Outputs([path]))
        else:
            write = partial(_write_plan, session.scorer(), what, path)
        layers = filter(None, (session.get(name, "") for name in ("reference", "candidates")))
        inputs = [*session.blocks.sources, *session.protected, *map(Path, layers)]

        def work(progress: Progress) -> None:
            check_writable(path, inputs)
            write(progress)

        session.run("Exporting", work, lambda _: session.said.emit(f"Wrote {path}."))

    def _is_fit_or_wanted(self) -> bool:
        """The report names these faults itself; any other file would carry them in silence."""
        if not (faults := unfit_to_file(self._session.editor)):
            return True
        question = f"{faults} Rebalance can mend that. Export it as it is?"
        return ask(self._window, question, ("Export anyway", "Cancel")) != "Cancel"


def _write_plan(
    score: Callable[[Progress], Scorecard], what: str, path: Path, progress: Progress
) -> None:
    if what == "figures":
        _write_json(summarise_score(score(progress)), path)
    elif what == "moved":
        write_all(score(progress), Outputs(moved=[path]), progress)
    elif what == "blocks":
        write_all(score(progress), Outputs(blocks=[path]), progress)
    else:
        write_all(score(progress), Outputs([path]), progress)


def _write_sites(siting: Siting, what: str, path: Path, progress: Progress) -> None:
    if what == "site_figures":
        _write_json(summarise_siting(siting), path)
    else:
        output = {"site_blocks": "blocks", "site_map": "catchments"}.get(what, what)
        write_siting(siting, SiteOutputs(**{output: (path,)}), progress)


def _write_json(figures: dict[str, Any], path: Path) -> None:
    with staged(path) as temporary:
        temporary.write_text(json.dumps(figures, indent=2), "utf-8")
