"""Writing so that nothing is lost: never over an input, and never half a file."""

import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from districter.errors import InputError
from districter.progress import Progress

PREFIX = ".districter-"
# Indexes that other programs leave beside a shapefile, and that would describe the old one.
STALE_INDEXES = (".qix", ".sbn", ".sbx", ".qpj")


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a path that cannot or must not be written."""
    inputs = list(inputs)
    parts = (".shp", ".shx", ".dbf", ".prj", ".cpg") if path.suffix.lower() == ".shp" else ()
    try:
        for target in (path, *map(path.with_suffix, parts)):
            if target.exists() and any(p.exists() and target.samefile(p) for p in inputs):
                raise InputError(f"{target} is an input of this job; write to another name.")
            if target.is_dir():
                raise InputError(f"{target} is a folder; give the name of a file.")
            if target.exists() and not os.access(target, os.W_OK):
                raise InputError(f"{target} is read-only; write to another name.")
        if not path.parent.is_dir():
            raise InputError(f"The folder {path.parent} does not exist; create it first.")
        with tempfile.TemporaryDirectory(prefix=PREFIX, dir=path.parent):
            pass
    except OSError as error:
        raise _cannot_write(path, error) from error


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
        for path, write in writers.items():
            progress.step(f"Writing {path.name}")
            write(stack.enter_context(staged(path)))
        progress.check()
    for path in writers:
        if path.suffix.lower() == ".shp":
            for suffix in STALE_INDEXES:
                path.with_suffix(suffix).unlink(missing_ok=True)


@contextmanager
def staged(path: Path) -> Iterator[Path]:
    """A temporary path to write instead. On success, all files beside it move beside `path`."""
    try:
        with tempfile.TemporaryDirectory(prefix=PREFIX, dir=path.parent) as folder:
            yield Path(folder, path.name)
            written = sorted(Path(folder).iterdir(), key=lambda file: file.name == path.name)
            for file in written:
                with file.open("r+b") as handle:
                    os.fsync(handle.fileno())
            for file in written:
                file.replace(path.with_name(file.name))
    except OSError as error:
        raise _cannot_write(path, error) from error


def _cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(
        f"Cannot write {path} ({error.strerror or error}); "
        "close it if it is open elsewhere, or choose another folder."
    )
