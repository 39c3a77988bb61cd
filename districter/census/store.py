"""The cache of the Census's files, and of those made from them."""

import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from districter.census.addresses import address
from districter.census.download import download
from districter.errors import InputError
from districter.progress import Progress
from districter.reading import limits
from districter.reading.cache import cache_folder
from districter.writing.safe_write import staged


@dataclass(frozen=True)
class Store:
    base_url: str | None
    refresh: bool
    progress: Progress

    def get(self, file: str, what: str) -> Path:
        """One of the Census's zip files, downloaded unless it is here already."""
        path = _folder() / file.rpartition("/")[2]
        if self.refresh or not zipfile.is_zipfile(path):
            url = address(file, self.base_url)
            with staged(path) as partial:
                download(url, partial, f"Downloading {what}", self.progress)
                _require_whole(partial, url, self.progress)
        return path


def is_current(path: Path, sources: Iterable[Path]) -> bool:
    """Whether a file has been made since those that it is made from were downloaded."""
    return zipfile.is_zipfile(path) and all(
        source.stat().st_mtime_ns <= path.stat().st_mtime_ns for source in sources
    )


def _folder() -> Path:
    folder = cache_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {folder} ({error.strerror}); name another in DISTRICTER_CACHE."
        ) from error
    return folder.resolve()


def _require_whole(path: Path, url: str, progress: Progress) -> None:
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            raise InputError(
                f"{url} sent a web page or the like in place of the zip file; "
                "sign in to the network if it asks for that, or try later."
            )
    suffix, what = (".pl", "PL 94-171 file") if ".pl" in path.suffixes else (".shp", "shapefile")
    with limits.open_zip(path) as archive:
        for member in archive.namelist():
            progress.step("Checking the download")
            with archive.open(member) as stream:  # reading to the end checks the CRC
                while stream.read(limits.CHUNK):
                    progress.check()
        if not any(name.lower().endswith(suffix) for name in archive.namelist()):
            raise InputError(f"The zip file at {url} holds no {what}; check the address.")
