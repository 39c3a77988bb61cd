"""What to read and how: the choices that the command line, the window and a project share."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from districter.declaring import declared, option, parsed, texts
from districter.errors import InputError
from districter.reading import option_values
from districter.reading.files.companions import files_of

DECIMALS = ("point", "comma")
FILES = ("paths", "pop_table", "adjacency")
# A list of one is saved as its item, as it was when these took only one.
ONCE_SINGLE = ("pop_table", "table_id")


@dataclass(frozen=True)
class Reading:
    """None leaves a choice to the reader."""

    # Several files make one region.
    paths: tuple[str, ...] = option(
        (),
        "--also",
        "More files",
        "More blocks of the same region. Repeat it for several.",
        metavar="FILE",
        parse=option_values.file_list,
        repeats=True,
        in_python=False,
    )
    id: str | None = option(
        None,
        "--id",
        "Block id",
        "The id column, or several, as in COUNTY,PRECINCT.",
        metavar="COL",
        parse=option_values.column_list,
        repeats=True,
        takes_column=True,
    )
    pop: str | None = option(
        None,
        "--pop",
        "Population",
        "The population column, if it is not recognised.",
        metavar="COL",
        takes_column=True,
    )
    crs: str | None = option(
        None,
        "--crs",
        "Coordinate system",
        "The coordinate system, if the file states none or a wrong one.",
        metavar="CRS",
        parse=option_values.as_given,
    )
    layer: str | None = option(
        None,
        "--layer",
        "Layer",
        "The layer, sheet or file in a zip, if there are several.",
        metavar="NAME",
    )
    coordinates: str | None = option(
        None,
        "--coordinates",
        "Coordinates",
        "A table's two columns of coordinates, or its column of WKT.",
        metavar="X,Y",
        parse=option_values.column_list,
    )
    where: tuple[str, ...] = option(
        (),
        "--where",
        "Only",
        "Keep only these blocks, such as county=001,003.",
        metavar="COL=VALUE",
        parse=texts,
        repeats=True,
    )
    encoding: str | None = option(
        None,
        "--encoding",
        "Text encoding",
        "The text encoding, if it is guessed wrongly.",
        metavar="NAME",
    )
    pop_table: tuple[str, ...] = option(
        (),
        "--pop-table",
        "Population table",
        "A table of people or votes to join by id (CSV, Excel, .dbf, Census API JSON, PL 94-171). "
        "Repeat it for several.",
        metavar="FILE",
        parse=option_values.file_list,
        repeats=True,
    )
    table_id: tuple[str, ...] = option(
        (),
        "--table-id",
        "Table's id",
        "The table's id column, or COL=COL with the blocks' column second. Give it once, or once "
        "for each table.",
        metavar="COL",
        parse=texts,
        repeats=True,
    )
    table_layer: tuple[str, ...] = option(
        (),
        "--table-layer",
        "Table's sheet",
        "The table's sheet, layer or file in a zip. Give it once for each table.",
        metavar="NAME",
        parse=texts,
        repeats=True,
    )
    decimal: str | None = option(
        None,
        "--decimal",
        "Decimal mark",
        "The decimal mark, if 1.234 is ambiguous.",
        choices=DECIMALS,
    )
    missing: tuple[str, ...] = option(
        (),
        "--missing",
        "No value",
        "A code that means no value, such as -999, or COL=CODE for one column. "
        "Repeat it for several.",
        metavar="CODE",
        parse=option_values.code_list,
        repeats=True,
    )
    adjacency: str | None = option(
        None,
        "--adjacency",
        "Neighbours file",
        "The neighbours, two ids to a row.",
        metavar="EDGES.csv",
        parse=option_values.as_given,
        lasts=True,
    )
    link: tuple[str, ...] = option(
        (),
        "--link",
        "Links",
        "Count two blocks as neighbours, as across a bridge. Repeat it for several.",
        metavar="A,B",
        parse=option_values.link_list,
        repeats=True,
        lasts=True,
    )
    snap: float | None = option(
        None,
        "--snap",
        "Close gaps",
        "Count blocks as neighbours across gaps up to this wide.",
        metavar="METRES",
        parse=option_values.gap_metres,
        lasts=True,
    )
    queen: bool = option(
        False,
        "--queen",
        "Corners count as borders",
        "Count units that share a corner as neighbours.",
        kind=bool,
        parse=bool,
        lasts=True,
    )
    water: str | None = option(
        None,
        "--water",
        "Water",
        "The column that marks water, or COL=VALUE.",
        metavar="COL",
        takes_column=True,
        lasts=True,
    )
    # A project that was saved before guesses were checked gets the blocks that it was made with.
    lenient: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        given = {name: getattr(self, name) for name in declared(Reading)}
        for name, value in parsed(Reading, given).items():
            object.__setattr__(self, name, value)
        if self.decimal not in (None, *DECIMALS):
            raise InputError(f"The decimal mark cannot be '{self.decimal}'; choose point or comma.")
        if self.queen and self.adjacency:
            raise InputError("--adjacency lists the neighbours itself; leave out --queen.")
        for flag, values in (("--table-id", self.table_id), ("--table-layer", self.table_layer)):
            if values and not self.pop_table:
                raise InputError(f"{flag} is about a table; give that with --pop-table.")
            if len(values) not in (0, 1, len(self.pop_table)):
                raise InputError(
                    f"{flag} is given {len(values)} times and --pop-table {len(self.pop_table)}; "
                    "give it once, or once for each table, with '' to leave one open."
                )

    @property
    def tables(self) -> list[tuple[str, str | None, str | None]]:
        """Each table to join, with its id and its layer."""
        count = len(self.pop_table)
        keys, layers = (((v or ("",)) * count)[:count] for v in (self.table_id, self.table_layer))
        return [
            (path, key or None, layer or None)
            for path, key, layer in zip(self.pop_table, keys, layers, strict=True)
        ]

    def to_json(self) -> dict[str, Any]:
        """The choices that were made, as plain values."""

        def plain(name: str, value: Any) -> Any:
            if not isinstance(value, tuple):
                return value
            return value[0] if name in ONCE_SINGLE and len(value) == 1 else list(value)

        return {n: plain(n, value) for n in declared(Reading) if (value := getattr(self, n))}

    @staticmethod
    def from_json(values: Any) -> Reading:
        blank = Reading()

        def fits(name: str, value: Any) -> bool:
            if name not in declared(Reading):
                return False
            if isinstance(value, list | tuple):
                return getattr(blank, name) == () and all(isinstance(v, str) for v in value)
            if getattr(blank, name) == () and name not in ONCE_SINGLE:
                return False
            kinds: dict[str, Any] = {"queen": bool, "snap": int | float}
            return isinstance(value, kinds.get(name, str | None))

        if not isinstance(values, Mapping) or not all(fits(*item) for item in values.items()):
            raise InputError(
                "The saved reading options are damaged or come from a newer Districter; "
                "update it, or open the blocks again."
            )
        return Reading(**values)

    @property
    def named(self) -> list[Path]:
        """The files as the user named them."""
        return [Path(path) for name in FILES for path in texts(getattr(self, name)) if path]

    @property
    def files(self) -> list[Path]:
        """Everything that is read, and so must not be written."""
        return [file for path in self.named for file in files_of(path)]

    def moved(self, move: Callable[[str], str]) -> Reading:
        """The same choices with `move` applied to each path."""
        return replace(
            self,
            paths=tuple(map(move, self.paths)),
            pop_table=tuple(map(move, self.pop_table)),
            adjacency=self.adjacency and move(self.adjacency),
        )
