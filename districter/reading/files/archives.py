"""The data sets in a zip, and in the zips inside it."""

import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import mkdtemp
from zipfile import ZipFile

from districter.errors import InputError
from districter.progress import Progress
from districter.reading import limits
from districter.reading.files.companions import PARTS, family_of
from districter.reading.files.kinds import HEAD, KINDS, kind_of, suffix_of

# What data.census.gov, NHGIS and portals put in a zip beside the data.
NOT_DATA = r"(?i).*(column-metadata|table-notes|codebook|readme|licen[cs]e).*"
DEEPEST = 3


@dataclass(frozen=True)
class Member:
    archive: Path
    name: str
    kind: str
    parts: tuple[str, ...]  # all its files


def members_in(path: Path, folder: Path, progress: Progress) -> dict[str, Member]:
    """By the names that choose them. Inner zips are unpacked into `folder`."""
    found: dict[str, Member] = {}
    waiting, size = [(path, "")], 0
    for archive_path, prefix in waiting:
        with limits.open_zip(archive_path) as archive:
            size += sum(member.file_size for member in archive.infolist())
            limits.require_small(size, limits.MOST_UNZIPPED, path)
            for member in _members(archive, archive_path):
                progress.check()
                if member.kind != "zip":
                    found[prefix + member.name] = member
                elif prefix.count("!") < DEEPEST:
                    inner = Path(mkdtemp(dir=folder), _plain_name(member.name))
                    _copy(archive, member.name, inner, progress)
                    waiting.append((inner, f"{prefix}{member.name}!"))
    stems = [PurePosixPath(member.name).stem for member in found.values()]
    return {
        stem if stems.count(stem) == 1 else name.replace("!", "/"): member
        for stem, (name, member) in zip(stems, found.items(), strict=True)
    }


def unpack(member: Member, folder: Path, shapes: bool, progress: Progress) -> Path:
    """The file to open. Its companions get its own spelling, which GDAL needs to find them.

    Without `shapes`, a shapefile's table is enough.
    """
    main = Path(mkdtemp(dir=folder), _plain_name(member.name))
    parts = member.parts
    columns = [part for part in parts if suffix_of(part) in (".dbf", ".cpg")]
    if member.kind == "shapefile" and not shapes and ".dbf" in map(suffix_of, columns):
        main, parts = main.with_suffix(".dbf"), tuple(columns)
    with limits.open_zip(member.archive) as archive:
        for part in parts:
            target = main.with_suffix(PurePosixPath(part).suffix.lower())
            if member.kind == "geodatabase":
                main.mkdir(exist_ok=True)
                target = main / _plain_name(part)
            elif member.kind == "pl":
                target = main.with_name(_plain_name(part))
            _copy(archive, part, target, progress)
    return main


def _members(archive: ZipFile, path: Path) -> list[Member]:
    names = [name for name in limits.members_of(archive) if not name.endswith("/")]
    spelled = {name.lower(): name for name in names}
    # A shapefile's own files, and a geoheader's segments, come after it and are then taken.
    names.sort(key=lambda name: suffix_of(name) not in PARTS and "geo" not in name.lower())
    members, taken = [], set()
    for name in sorted(names, key=lambda name: suffix_of(name) == ".dbf"):
        file, suffix = PurePosixPath(name), suffix_of(name)
        if name in taken:
            continue
        if file.parent.suffix.lower() == ".gdb" or file.suffix == ".gdbtable":
            parts = [other for other in names if PurePosixPath(other).parent == file.parent]
            name = str(file.parent) if file.parent.suffix.lower() == ".gdb" else f"{path.stem}.gdb"
            kind: str | None = "geodatabase"
        elif suffix not in KINDS:
            continue
        else:
            with archive.open(name) as stream:
                kind = kind_of(name, stream.read(HEAD))
            wanted = PARTS.get(suffix, (".dbf", ".cpg") if kind == "dbf" else ())
            beside = (str(file.with_suffix(part)).lower() for part in wanted if part != suffix)
            parts = [name, *(spelled[other] for other in beside if other in spelled)]
            if kind == "pl":
                parts = [other for other in names if family_of(other) == family_of(name)]
        taken.update(parts)
        if kind and not (kind in ("text", "json", "workbook") and re.match(NOT_DATA, file.name)):
            members.append(Member(path, name, kind, tuple(parts)))
    return members


def _plain_name(member: str) -> str:
    """Nothing in a member's name may lead out of the folder."""
    file = PurePosixPath(re.sub(r"[^\w.\- ]", "_", PurePosixPath(member).name)[-100:].lstrip("."))
    return (file.stem or "_") + file.suffix.lower()


def _copy(archive: ZipFile, member: str, target: Path, progress: Progress) -> None:
    with archive.open(member) as stream:
        while True:
            chunk = stream.read(limits.CHUNK)
            progress.check()
            try:
                with target.open("ab") as file:
                    file.write(chunk)
            except OSError as error:
                raise InputError(
                    f"{member} cannot be unpacked to the folder for temporary files "
                    f"({error.strerror}); make room there, or unzip it yourself."
                ) from error
            if len(chunk) < limits.CHUNK:
                return
