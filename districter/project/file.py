"""The project file: JSON, compressed with gzip. docs/project-file.md describes it."""

import gzip
import json
import re
import zlib
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from districter import __version__
from districter.arrays import Bools, Ints, Texts
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import places_of
from districter.geo.names import counted
from districter.plan.editing.editor import Editor
from districter.plan.editing.pins import APART
from districter.plan.editing.project import Project
from districter.plan.plan import UNASSIGNED, Method, Plan
from districter.project.block_files import BlockFiles
from districter.project.communities import COMMUNITIES
from districter.project.long_json import decoded, encoded
from districter.project.references import files_in, settings_from_json, settings_to_json
from districter.project.rule_files import files_of_rules, rules_from_json, rules_to_json
from districter.project.sites import siting_from_json, siting_to_json
from districter.siting.result import Siting
from districter.writing.safe_write import check_writable, staged

SUFFIX = ".districter"
FORMAT, VERSION = "districter-project", 2
MOST_BYTES = 2**30  # unpacked


@dataclass(frozen=True, eq=False)
class SavedPlan:
    title: str
    labels: Ints
    names: tuple[str, ...]
    colours: tuple[str, ...]
    locked: frozenset[int]
    seats: tuple[int, ...] | None
    tolerance: float | None
    links: Texts  # pairs of ids
    method: Method | None
    pins: tuple[tuple[str, int], ...]  # by id
    held: Bools
    came_from: Ints
    is_imported: bool


@dataclass(frozen=True, eq=False)
class SavedProject:
    """A project without its blocks. It shares nothing that an edit could change."""

    files: BlockFiles
    ids: Texts
    plans: tuple[SavedPlan, ...]
    current: int
    settings: dict[str, Any]
    siting: dict[str, Any] | None = None

    @staticmethod
    def of(project: Project, files: BlockFiles, siting: Siting | None = None) -> "SavedProject":
        ids = project.blocks.ids
        settings = {
            name: value if name == COMMUNITIES else json.loads(json.dumps(value))  # those are long
            for name, value in project.settings.items()
        }
        sites = siting_to_json(siting) if siting else None
        plans = tuple(
            SavedPlan(
                *(one.title, one.labels.copy(), one.setup.names, one.setup.colours),
                *(one.setup.locked, one.setup.seats, one.setup.tolerance),
                *(ids[one.setup.blocks.links], one.setup.method),
                tuple(zip(ids[one.setup.pinned], one.setup.pinned_to.tolist(), strict=True)),
                held=one.held.copy(),
                came_from=one.came_from.copy(),
                is_imported=one.setup.is_imported,
            )
            for one in project.editors
        )
        return SavedProject(files, ids, plans, project.current, settings, sites)

    def over(self, blocks: Blocks, files: BlockFiles) -> tuple[Project, Siting | None, str]:
        """The project, matched to these blocks by id, and what has changed if anything has."""
        place = places_of(blocks.ids, self.ids)
        if (place < 0).all():
            raise InputError(
                f"{files.name} has none of this project's blocks, such as {self.ids[0]}; "
                "it must be the file that the project was made with."
            )
        has_changed = files.checksum != self.files.checksum
        editors = []
        for saved in self.plans:
            links = places_of(saved.links.ravel(), blocks.ids).reshape(-1, 2).astype(np.int32)
            links = links[(links >= 0).all(axis=1)]
            own = blocks if np.array_equal(links, blocks.links) else replace(blocks, links=links)
            labels = np.where(place < 0, UNASSIGNED, saved.labels[place])
            held = saved.held[place] & (place >= 0)
            method = None if has_changed else saved.method
            plan = Plan(own, labels, saved.names, saved.tolerance, saved.seats, method, held=held)
            plan = replace(plan, came_from=np.where(place < 0, UNASSIGNED, saved.came_from[place]))
            pinned = places_of(np.array([at for at, _ in saved.pins], object), blocks.ids).tolist()
            pins = tuple(
                (at, pin[1]) for at, pin in zip(pinned, saved.pins, strict=True) if at >= 0
            )
            editors.append(
                Editor(saved.title, plan, saved.locked, saved.colours, pins, saved.is_imported)
            )
        new, gone = int((place < 0).sum()), len(self.ids) - int((place >= 0).sum())
        notice = ""
        if has_changed or new or gone:
            notice = (
                f"{files.name} has changed since this project was saved. Districts were matched "
                f"by block id: {counted(new, 'block')} new and unassigned, {gone:,} gone. "
                "Check the balance, since populations may differ."
            )
        siting = siting_from_json(self.siting, blocks) if self.siting and not notice else None
        if self.siting and not siting:
            notice = f"{notice} The sites could not be kept; choose them again.".strip()
        return Project(blocks, editors, self.current, dict(self.settings)), siting, notice


def write_project(path: Path, saved: SavedProject) -> None:
    folder, named = (
        path.resolve().parent,
        [*files_in(saved.settings), *files_of_rules(saved.settings)],
    )
    check_writable(path, [*saved.files.reading.files, *named])
    content = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": __version__,
        "blocks": saved.files.to_json(folder),
        "settings": rules_to_json(settings_to_json(saved.settings, folder), folder),
        "current": saved.current,
        "siting": saved.siting,
        "plans": list(map(_plan_to_json, saved.plans)),
        "ids": saved.ids,
    }
    text = "".join(encoded(content))
    with staged(path) as temporary:
        temporary.write_bytes(gzip.compress(text.encode(), compresslevel=3, mtime=0))


def read_project(path: Path) -> SavedProject:
    damaged = InputError(f"{path.name} is damaged or is not a Districter project; open another.")
    try:
        with gzip.open(path) as file:
            content = decoded(file.read(MOST_BYTES).decode("utf-8-sig"))
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError, RecursionError) as error:
        raise damaged from error
    except OSError as error:
        raise InputError(f"Cannot read {path} ({error.strerror}); check where it is.") from error
    try:
        _require(content["format"] == FORMAT)
        if content["version"] > VERSION:
            raise InputError(f"{path.name} was saved by a newer Districter; update to open it.")
        ids = np.array(content["ids"], object)
        _require(pd.api.types.infer_dtype(ids, skipna=False) == "string")
        plans = tuple(_plan_from_json(plan, len(ids)) for plan in content["plans"])
        _require(np.array_equal(places_of(ids, ids), np.arange(len(ids))))  # none repeats
        _require(content["current"] in range(len(plans)))
        files = BlockFiles.from_json(content["blocks"], path.resolve().parent)
        settings, siting = dict(content["settings"]), content["siting"]
        places = path.resolve().parent, content["blocks"]["saved_in"]
        settings = rules_from_json(settings_from_json(settings, *places), *places)
        return SavedProject(files, ids, plans, int(content["current"]), settings, siting)
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError) as error:
        raise damaged from error


def _plan_to_json(plan: SavedPlan) -> dict[str, Any]:
    seats, moved = plan.seats or [1] * len(plan.names), np.flatnonzero(plan.came_from >= 0)
    return {
        "title": plan.title,
        "tolerance": plan.tolerance,
        "districts": [
            {"name": name, "colour": plan.colours[d], "locked": d in plan.locked, "seats": seats[d]}
            for d, name in enumerate(plan.names)
        ],
        "links": plan.links.tolist(),
        "pins": [[block, to + 1] for block, to in plan.pins],
        "held": np.flatnonzero(plan.held),
        "moved": np.column_stack([moved, plan.came_from[moved] + 1]),
        "imported": plan.is_imported,
        "method": plan.method and asdict(plan.method),
        "assignment": plan.labels + 1,
    }


def _plan_from_json(plan: dict[str, Any], size: int) -> SavedPlan:
    districts, tolerance, method = plan["districts"], plan["tolerance"], plan["method"]
    names, colours = (tuple(str(one[key]) for one in districts) for key in ("name", "colour"))
    seats = tuple(int(one["seats"]) for one in districts)
    labels = np.array(plan["assignment"], np.int32) - 1
    _require(labels.shape == (size,) and labels.min() >= UNASSIGNED and labels.max() < len(names))
    _require(len(set(names)) == len(names) and min(seats) >= 1)
    _require(all(re.fullmatch("#[0-9A-Fa-f]{6}", colour) for colour in colours))
    _require(tolerance is None or 0 < tolerance < 1)
    pins = tuple((str(block), int(number) - 1) for block, number in plan["pins"])
    _require(all(APART <= to < len(names) for _, to in pins))
    held, places = np.zeros(size, bool), np.array(plan.get("held", ()), np.int64)  # since version 2
    _require(places.min(initial=0) >= 0)
    held[places] = True
    came_from, moved = np.full_like(labels, UNASSIGNED), np.array(plan.get("moved", ()), np.int64)
    places, numbers = moved.reshape(-1, 2).T
    _require(moved.min(initial=0) >= 0 and numbers.max(initial=0) <= len(names))
    came_from[places] = numbers - 1
    return SavedPlan(
        title=str(plan["title"]),
        labels=labels,
        names=names,
        colours=colours,
        locked=frozenset(d for d, one in enumerate(districts) if one["locked"]),
        seats=seats if max(seats) > 1 else None,
        tolerance=tolerance,
        links=np.array([(str(a), str(b)) for a, b in plan["links"]], object).reshape(-1, 2),
        method=method and _method_from_json(method),
        pins=pins,
        held=held & (labels >= 0),
        came_from=came_from,
        is_imported=bool(plan.get("imported")),
    )


def _method_from_json(method: dict[str, Any]) -> Method:
    known = {name: value for name, value in method.items() if name in Method.__dataclass_fields__}
    known |= {"options": dict(method["options"]), "stages": tuple(method["stages"])}
    return Method(**known)


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError("the project file contradicts itself")
