"""Offering to move the plans that were drawn before the project had a folder."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, QTimer

from ..engine.watcher import Problem
from ..plans.relocation import copy_beside_project, files_in_profile, remove
from .session import Session


class MovingOffer(QObject):
    """It comes on opening too, since a project may have been saved as QGIS closed."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._saved_in: dict[Path, set[str]] = {}  # the projects that use each file
        self._soon = QTimer(self)  # QGIS signals before it has finished with the project's file
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._offer)
        project = QgsProject.instance()
        self._connections = [(project.projectSaved, self._saved), (project.readProject, self._read)]
        for signal, slot in self._connections:
            signal.connect(slot)

    def shut_down(self) -> None:
        self._soon.stop()
        for signal, slot in self._connections:
            signal.disconnect(slot)

    def _saved(self) -> None:
        self._note(QgsProject.instance().absoluteFilePath())

    def _read(self, *_: object) -> None:
        self._note("")  # any number of projects may have been saved from this one

    def _note(self, project: str) -> None:
        for file in files_in_profile():
            self._saved_in.setdefault(file, set()).add(project)
        self._soon.start()

    def _offer(self) -> None:
        files = files_in_profile()
        if files and Path(QgsProject.instance().absoluteFilePath()).is_file():
            self._session.offer(
                f"Your QGIS profile still holds {', '.join(file.name for file in files)}, which "
                "sharing the project's folder would leave behind.",
                "Move beside the project, and save",
                self._move,
            )

    def _move(self) -> None:
        project, files = QgsProject.instance(), files_in_profile()
        if not files:
            raise Problem("No plan of this project is in the QGIS profile.")
        names = [copy_beside_project(file).name for file in files]
        if not project.write():
            raise Problem(f"The project was not saved ({project.error()}); save it again.")
        kept = [f for f in files if self._saved_in.get(f) != {project.absoluteFilePath()}]
        for file in set(files) - set(kept):
            remove(file)
        note = " The profile keeps a copy, which another project may use." if kept else ""
        self._session.tell(f"The project now uses {', '.join(names)} in its own folder.{note}")
