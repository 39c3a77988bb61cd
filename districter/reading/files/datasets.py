"""From the path that a user gave to one file that can be read, unpacked from a zip if need be."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from districter.errors import InputError, present
from districter.progress import Progress
from districter.reading import limits
from districter.reading.choosing import Choice, choose, offered_as, refuse_unused
from districter.reading.files import archives
from districter.reading.files.companions import main_file
from districter.reading.files.kinds import HEAD, LAYERED, SHAPES, kind_of, refuse_foreign
from districter.reading.tables.pl94171 import is_pl94171

# Which of the files in a zip is meant: one of the first kinds that it has.
USUAL = (
    ("shapefile", "geopackage", "geojson"),
    ("geodatabase", "flatgeobuf", "mapinfo", "topojson", "esrijson"),
    ("kml",),
    ("pl",),
    ("dbf",),
    ("text",),
    ("workbook", "parquet"),
    ("json",),
)
NEIGHBOURS = (("text", "json", "workbook", "dbf"), *USUAL)


@dataclass(frozen=True)
class Wish:
    """How a file is to be read."""

    layer: str | None = None
    flag: str | None = "--layer"  # the option that gives `layer`
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)
    progress: Progress = field(default_factory=Progress)
    shapes: bool = True  # False if only the columns are wanted
    any_table: bool = False  # a layer without shapes is as good as one with them
    names: tuple[str, ...] = ()  # columns that the file is expected to have
    kinds: tuple[tuple[str, ...], ...] = USUAL
    packed: bool = False  # the shapes may come packed, in a plain table


@dataclass(frozen=True)
class Dataset:
    path: Path
    name: str  # of the file that the user gave
    kind: str | None
    wish: Wish  # its layer is one within this file
    member: str = ""  # what stands before a layer's name if the zip holds several files

    def choose_layer(
        self,
        ranks: Sequence[Sequence[str]],
        offered: Sequence[str],
        what: str = "layer",
        outcome: Callable[[str], Hashable] = str,
    ) -> str:
        def full(names: Sequence[str]) -> list[str]:
            return [self.member + name for name in names]

        question = Choice(what, self.name, self.wish.flag, tuple(full(offered)))
        taken = choose(
            question,
            map(full, ranks),
            self.wish.notes,
            self.wish.layer and self.member + self.wish.layer,
            outcome=lambda name: outcome(name.removeprefix(self.member)),
        )
        if taken is None:
            raise InputError(f"{self.name} has no {what} with anything in it; export it again.")
        return taken.removeprefix(self.member)


@contextmanager
def opened(path: Path, wish: Wish) -> Iterator[Dataset]:
    if path.parent.suffix.lower() == ".gdb" and path.is_file():  # file dialogs cannot pick folders
        path = path.parent
    if path.suffix.lower() == ".gdb" and path.is_dir():
        yield Dataset(path, path.name, "geodatabase", wish)
        return
    if path.is_dir() and is_pl94171(path):
        yield _checked(Dataset(path, path.name, "pl", wish))
        return
    limits.require_file(path)
    if path.suffix.lower() != ".dbf" and (main := main_file(path)) != path:
        raise InputError(f"{path.name} is only a part of {main.name}; give that file.")
    refuse_foreign(path.name)
    with path.open("rb") as stream:
        kind = kind_of(path.name, stream.read(HEAD))
    if kind != "zip":
        yield _checked(Dataset(path, path.name, kind, wish))
        return
    with TemporaryDirectory(prefix="districter-", ignore_cleanup_errors=True) as folder:
        members = archives.members_in(path, Path(folder), wish.progress)
        name, layer = _choose_member(members, path.name, wish)
        kind, file = members[name].kind, members[name].archive
        if kind != "pl" or len(members[name].parts) == 1:  # gigabytes, which are read in place
            file = archives.unpack(members[name], Path(folder), wish.shapes, wish.progress)
        if kind == "shapefile" and file.suffix == ".dbf":
            kind = "dbf"
        member = f"{name}/" if sum(one.kind in LAYERED for one in members.values()) > 1 else ""
        yield _checked(Dataset(file, path.name, kind, replace(wish, layer=layer), member))


def _choose_member(
    members: dict[str, archives.Member], source: str, wish: Wish
) -> tuple[str, str | None]:
    """The file in a zip, and the layer that is still to be found in it."""
    ranks = [[n for n, one in members.items() if one.kind in kinds] for kinds in wish.kinds]
    ranks = list(filter(None, ranks))
    if not ranks:
        raise InputError(
            f"{source} holds no .shp file, other shapes or table; give a zip of a whole shapefile."
        )
    asked, layer = wish.layer, None
    files = {PurePosixPath(member.name).name: name for name, member in members.items()}
    if asked and not offered_as(list(members), asked) and len(files) == len(members):
        asked = files.get(offered_as(list(files), asked) or "", asked)  # named with its suffix
    if asked is not None and offered_as(list(members), asked) is None:
        outer, _, inner = asked.rpartition("/")
        if offered_as(list(members), outer):
            asked, layer = outer, inner
        elif len(layered := [n for n in members if members[n].kind in LAYERED]) == 1:
            asked, layer = layered[0], asked
    elif asked is not None and len(members) == 1 and members[ranks[0][0]].kind in LAYERED:
        layer = asked
    # A table beside the shapes is no rival to them where shapes are wanted.
    has_shapes = not wish.any_table and members[ranks[0][0]].kind in SHAPES
    ranks = [rank for rank in ranks if not has_shapes or members[rank[0]].kind in SHAPES]
    taken = present(
        choose(Choice("layer", source, wish.flag, tuple(members)), ranks, wish.notes, asked)
    )
    return taken, layer


def _checked(data: Dataset) -> Dataset:
    # GDAL calls a file's only layer after it, and GeoJSON can name its own.
    is_own = (data.wish.layer or "").casefold() == data.path.stem.casefold()
    if data.kind not in (*LAYERED, "geojson") and not is_own:
        reason = f"{data.name} has no layers or sheets"
        refuse_unused(data.wish.flag, data.wish.layer, reason, data.wish.notes)
    return data
