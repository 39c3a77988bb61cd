"""What to read and how: the choices that the command line, the window and a project share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

from districter.errors import InputError

DECIMALS = ("point", "comma")
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
LISTS = ("paths", "where")


@dataclass(frozen=True)
class Reading:
    """Each field is explained by the flag of its name. None leaves the choice to the reader."""

    paths: tuple[str, ...] = ()  # several files make one region
    id: str | None = None
    pop: str | None = None
    crs: str | None = None
    layer: str | None = None
    where: tuple[str, ...] = ()  # each "COLUMN=VALUE,VALUE"; a unit must pass all of them
    encoding: str | None = None
    pop_table: str | None = None
    table_id: str | None = None
    decimal: str | None = None
    adjacency: str | None = None
    queen: bool = False
    water: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, *DECIMALS):
            raise InputError(f"The decimal mark cannot be '{self.decimal}'; choose point or comma.")
        if self.queen and self.adjacency:
            raise InputError("--adjacency lists the neighbours itself; leave out --queen.")
        if self.table_id and not self.pop_table:
            raise InputError("--table-id names a column of a table; give that with --pop-table.")

    def to_json(self) -> dict[str, Any]:
        """The choices that were made, as plain values."""
        made = {name: value for name, value in asdict(self).items() if value}
        return {name: list(value) if name in LISTS else value for name, value in made.items()}

    @staticmethod
    def from_json(values: Any) -> Reading:
        known = {field.name for field in fields(Reading)}

        def fits(name: str, value: Any) -> bool:
            if name in LISTS:
                return isinstance(value, list | tuple) and all(isinstance(v, str) for v in value)
            return name in known and isinstance(value, bool if name == "queen" else str | None)

        if not isinstance(values, dict) or not all(fits(*item) for item in values.items()):
            raise InputError(
                "The saved reading options are damaged or come from a newer Districter; "
                "update it, or open the blocks again."
            )
        plain: dict[str, Any] = {n: tuple(v) if n in LISTS else v for n, v in values.items()}
        return Reading(**plain)

    @property
    def files(self) -> list[Path]:
        """Everything that is read, and so must not be written."""
        named = filter(None, (*self.paths, self.pop_table, self.adjacency))
        return [file for name in named for file in files_of(Path(name))]

    def moved(self, move: Callable[[str], str]) -> Reading:
        """The same choices with `move` applied to each path."""
        return replace(
            self,
            paths=tuple(map(move, self.paths)),
            pop_table=self.pop_table and move(self.pop_table),
            adjacency=self.adjacency and move(self.adjacency),
        )


def files_of(path: Path) -> list[Path]:
    """The files on disk that make up a data set."""
    if path.suffix.lower() != ".shp":
        return [path]
    parts = (path.with_suffix(s) for suffix in SHAPEFILE_PARTS for s in (suffix, suffix.upper()))
    return list({part.suffix.lower(): part for part in parts if part.is_file()}.values())
