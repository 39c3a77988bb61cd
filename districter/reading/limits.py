"""Limits above any real use, so that a wrong or hostile file is refused before it fills memory."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from districter.errors import InputError
from districter.progress import Progress

MOST_UNITS = 5_000_000  # Texas, the state with the most blocks, has under a million
MOST_COLUMNS = 20_000  # Excel holds 16,384
MOST_CELLS = 500_000_000
MOST_UNZIPPED = 8 * 2**30
MOST_TEXT = 2**30  # a table or graph is held in memory several times over
CHUNK = 2**24


def require_file(path: Path) -> None:
    try:
        if not path.is_file():
            what = "is a folder" if path.is_dir() else "does not exist"
            raise InputError(f"{path} {what}; give the path of a file.")
        with path.open("rb") as file:
            if not file.read(1):
                raise InputError(f"{path.name} is empty; export or download it again.")
    except OSError as error:
        raise InputError(
            f"Cannot read {path} ({error.strerror}); check who may open it."
        ) from error


def require_few_units(count: int, name: str) -> None:
    if count > MOST_UNITS:
        raise InputError(
            f"{name} has {count:,} rows, above the limit of {MOST_UNITS:,}; "
            "save the region that you need in a file of its own."
        )


def require_few_columns(count: int, name: str, rows: int = 0) -> None:
    remedy = "save the columns that you need in a file of their own"
    if count > MOST_COLUMNS:
        raise InputError(
            f"{name} has {count:,} columns, above the limit of {MOST_COLUMNS:,}; {remedy}."
        )
    if count * rows > MOST_CELLS:
        raise InputError(
            f"{name} has {count * rows:,} cells, above the limit of {MOST_CELLS:,}; {remedy}."
        )


@contextmanager
def open_zip(path: Path, as_text: bool = False) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            require_small(
                sum(member.file_size for member in archive.infolist()),
                MOST_TEXT if as_text else MOST_UNZIPPED,
                path,
            )
            if any(member.flag_bits & 1 for member in archive.infolist()):
                raise InputError(f"{path.name} needs a password; unzip it and give what is inside.")
            yield archive
    except (zipfile.BadZipFile, zlib.error, NotImplementedError, EOFError, OSError) as error:
        raise InputError(f"{path.name} is not a readable zip file; download it again.") from error


def members_of(archive: zipfile.ZipFile) -> list[str]:
    """The names in a zip, without the shadow files that macOS adds."""
    return [n for n in archive.namelist() if not PurePosixPath(n).name.startswith("._")]


def read_bytes(path: Path, progress: Progress | None = None, limit: int | None = None) -> bytes:
    """A text file's content, unpacked if it is gzipped."""
    require_file(path)
    limit = limit or MOST_TEXT
    require_small(path.stat().st_size, limit, path)
    chunks: list[bytes] = []
    try:
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
            while chunk := stream.read(CHUNK):
                chunks.append(chunk)
                require_small(sum(map(len, chunks)), limit, path)
                (progress or Progress()).check()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path.name} is not a readable gzip file; download it again.") from error
    return b"".join(chunks)


def require_small(size: int, limit: int, path: Path) -> None:
    if size > limit:
        raise InputError(
            f"{path.name} holds more than the limit of {limit / 2**30:g} GB once unpacked; "
            "save the region and columns that you need in a file of their own."
        )
