"""Writing so that nothing is lost: never over an input, never half a file, and all or none."""

import errno
import os
import re
import secrets
import shutil
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from districter.errors import InputError
from districter.geo.names import listed
from districter.progress import Progress
from districter.writing.replacing import Replacement

PREFIX = ".districter-"
SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg")
# What other programs leave beside a shapefile, and would take to describe the new one.
INDEXES = ".qix .sbn .sbx .fbn .fbx .ain .aih .ixs .mxs .idm .ind .qpj .shp.xml".split()  # noqa: SIM905
JOURNALS = ("-wal", "-journal")  # SQLite's, while a GeoPackage is in use


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a path that cannot or must not be written."""
    inputs = [one for one in inputs if one.exists()]
    with _explained(path):
        if not path.parent.is_dir():
            raise InputError(f"The folder {path.parent} does not exist; create it first.")
        for target in filter(Path.exists, (path, *_companions(path))):
            if any(target.samefile(one) for one in inputs):
                raise InputError(f"{target} is an input of this job; write to another name.")
            if target.is_dir():
                raise InputError(f"{target} is a folder; give the name of a file.")
            if not os.access(target, os.W_OK):
                raise InputError(f"{target} is read-only; write to another name.")
        _require_closed(path)
        _require_no_other_layers(path)
        with _stage(path):
            pass


def check_all_writable(paths: Sequence[Path], inputs: Iterable[Path]) -> None:
    """The same for all the outputs of one job, which must also differ."""
    inputs, seen = list(inputs), set()
    for path in paths:
        if path.resolve() in seen:
            raise InputError(f"{path} is named as an output twice; give each its own name.")
        seen.add(path.resolve())
        check_writable(path, inputs)


def write_together(writers: Mapping[Path, Callable[[Path], None]], progress: Progress) -> None:
    """Write every file or none: all are finished under temporary names before any is renamed."""
    with ExitStack() as stack:
        folders = {}
        for path, write in writers.items():
            progress.step(f"Writing {path.name}")
            with _explained(path):
                folders[path] = stack.enter_context(_stage(path))
                write(folders[path] / path.name)
        _put_in_place(folders, progress)


@contextmanager
def staged(path: Path, progress: Progress | None = None) -> Iterator[Path]:
    """A temporary path to write instead. On success, all files beside it move beside `path`."""
    with _explained(path), _stage(path) as folder:
        yield folder / path.name
        _put_in_place({path: folder}, progress or Progress())


@contextmanager
def _stage(path: Path) -> Iterator[Path]:
    """An ordinary folder, whose files inherit the permissions of the place where they will stay.

    On Windows those of `tempfile` are for their owner alone, and it may hang if it cannot write.
    """
    folder = path.parent / f"{PREFIX}{secrets.token_hex(6)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _put_in_place(folders: Mapping[Path, Path], progress: Progress) -> None:
    for path, folder in folders.items():
        with _explained(path):
            _require_closed(path)
            for file in folder.iterdir():
                progress.check()
                with file.open("r+b") as handle:
                    os.fsync(handle.fileno())
    progress.last_chance()
    with Replacement() as replacement:
        for path, folder in folders.items():
            with _explained(path):
                written = sorted(folder.iterdir(), key=lambda file: file.name == path.name)
                names = {file.name for file in written}
                for stale in (one for one in _companions(path) if one.name not in names):
                    replacement.remove(stale)
                for file in written:
                    replacement.replace(file, path.with_name(file.name))


def _companions(path: Path) -> list[Path]:
    """The files that are there now, and that other programs read together with this one."""
    if path.suffix.lower() == ".gpkg":
        return [one for end in (*JOURNALS, "-shm") if (one := Path(f"{path}{end}")).exists()]
    if path.suffix.lower() != ".shp":
        return []

    def belongs(name: str) -> bool:
        end = name.removeprefix(path.stem).lower()
        is_attribute_index = bool(re.fullmatch(r"\.[^.]+\.atx", end))
        return name.startswith(path.stem) and (end in (*SHAPEFILE, *INDEXES) or is_attribute_index)

    return [one for one in path.parent.iterdir() if belongs(one.name)]


def _require_closed(path: Path) -> None:
    """Windows refuses to open a file that another program holds. SQLite shows it by a journal."""
    if path.suffix.lower() == ".gpkg" and path.exists():
        for journal in (one for one in _companions(path) if one.name.endswith(JOURNALS)):
            raise InputError(
                f"{path} is open in another program, such as QGIS; close it there or write to "
                f"another name (if nothing has it open, delete it and {journal.name})."
            )
    for target in filter(Path.is_file, (path, *_companions(path))):
        target.open("r+b").close()


def _require_no_other_layers(path: Path) -> None:
    """People name their GeoPackage to add a layer to it. Ours have one that is called after it."""
    if path.suffix.lower() != ".gpkg" or not path.is_file():
        return
    query = "SELECT table_name FROM gpkg_contents WHERE table_name != 'layer_styles'"
    try:  # as immutable, so that SQLite leaves no journal
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as file:
            layers = sorted(str(name) for (name,) in file.execute(query))
    except sqlite3.Error:  # no GeoPackage, or a damaged one
        return
    if len(layers) > 1 and path.stem not in layers:
        raise InputError(
            f"{path} holds the layers {listed(layers, 4, 'and')}, which would be lost; "
            "write to another name, or delete it first."
        )


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedies = {errno.ENOSPC: "free some space", errno.ENAMETOOLONG: "shorten its name"}
        remedy = remedies.get(error.errno or 0, "close it if it is open elsewhere")
        raise InputError(
            f"Cannot write {path} ({error.strerror or error}); {remedy}, or choose another folder."
        ) from error
