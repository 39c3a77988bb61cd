"""The files that make up one data set, such as a shapefile's."""

import os
import re
from contextlib import suppress
from pathlib import Path

# By the suffix of the file that is named. The order is part of a project's checksum.
PARTS = {
    ".shp": (".shp", ".shx", ".dbf", ".prj", ".cpg"),
    ".tab": (".tab", ".dat", ".map", ".id", ".ind"),
    ".mif": (".mif", ".mid"),
}


def files_of(path: Path) -> list[Path]:
    """The files on disk that make up a data set, whatever the letter case of their names."""
    suffix = path.suffix.lower()
    if path.parent.suffix.lower() == ".gdb":
        return files_of(path.parent)
    if os.path.isdir(path):  # noqa: PTH112
        files = (file for file in _beside(path / "*") if file.is_file() and file.suffix != ".lock")
        return [file for file in files if suffix == ".gdb" or file.suffix.lower() == ".pl"] or [
            path
        ]
    if suffix == ".pl":
        return sorted(
            {path, *(f for f in _beside(path) if family_of(f.name) == family_of(path.name))}
        )
    if suffix not in PARTS or (suffix != ".shp" and not path.is_file()):
        return [path]
    beside = {file.name.lower(): file for file in _beside(path)}
    found = []
    for part in PARTS[suffix]:
        exact = path if part == suffix else path.with_suffix(part)
        spellings = (exact, path.with_suffix(part.upper()), beside.get(exact.name.lower(), exact))
        found += [file for file in spellings if file.is_file()][:1]
    return found


def main_file(path: Path) -> Path:
    """What stands for the data set that a file is part of: a .shp, or a .gdb folder."""
    if path.parent.suffix.lower() == ".gdb":
        return path.parent
    for suffix, parts in PARTS.items():
        if path.suffix.lower() in parts[1:]:
            wanted = path.with_suffix(suffix).name.lower()
            return next((file for file in _beside(path) if file.name.lower() == wanted), path)
    return path


def family_of(name: str) -> str:
    """What a geoheader, rigeo2020.pl, shares with its segments, ri000012020.pl and so on."""
    return re.sub(r"(geo|0000\d)(?=[^/]*$)", "*", name.lower(), count=1)


def _beside(path: Path) -> list[Path]:
    with suppress(OSError):
        return sorted(path.parent.iterdir())
    return []
