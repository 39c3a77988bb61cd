"""Fetching what a US job needs: 2020 TIGER/Line blocks, PL 94-171 counts, roads and water."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from districter.census import addresses, cutting
from districter.census.download import Absent
from districter.census.naming import Place, UnclearName, find_county, find_place, split_counties
from districter.census.shapefiles import summary, write_shapes
from districter.census.states import ISLAND_AREAS, find_state
from districter.census.store import Store, is_current
from districter.census.wanted import Wanted
from districter.progress import Progress
from districter.reading.tables import pl94171


@dataclass(frozen=True)
class Fetched:
    """Zipped shapefiles in the cache, and what the user should be told of them."""

    blocks: Path
    references: dict[str, Path]  # "roads" and "water"
    notes: list[str]


def fetch(
    wanted: Wanted,
    *,
    base_url: str | None = None,
    refresh: bool = False,
    progress: Progress | None = None,
) -> Fetched:
    job = _Job(wanted, Store(base_url, refresh, progress or Progress()))
    blocks = job.blocks()
    if not {"POP20", pl94171.POPULATION} & set(summary(blocks)["fields"]):
        job.notes.append(
            "This release has no POP20 column; fetch it with --demographics, "
            "or join a table with --pop-table."
        )
    layers = {k: job.reference(k, blocks) for k in addresses.REFERENCES if wanted.asks_for(k)}
    return Fetched(blocks, {kind: path for kind, path in layers.items() if path}, job.notes)


class _Job:
    def __init__(self, wanted: Wanted, store: Store) -> None:
        self.notes: list[str] = []
        self._wanted, self._store, self._progress = wanted, store, store.progress
        self._fips, self._state = find_state(wanted.state)
        codes, names = split_counties(wanted.counties, self._fips)
        if wanted.place is not None and not any(map(str.isalnum, wanted.place)):
            raise UnclearName("The name of the city or town is blank; give it, or leave it out.")
        # Names come first, so that a misspelt one costs the smaller download only.
        codes |= {find_county(name, self._header, self._state) for name in names}
        self._place: Place | None = None
        if wanted.place:
            self._place = find_place(wanted.place, codes, self._header, self._state, self.notes)
        self._counties = self._place.counties if self._place else sorted(codes)

    def blocks(self) -> Path:
        whole = self._store.get(addresses.blocks_file(self._fips), self._state)
        sources, has_counts = [whole, *([self._tables] if self._place else [])], False
        if self._wanted.asks_for("demographics"):
            with self._if_there("demographics", "the PL 94-171 counts"):
                sources.append(self._tables)
                has_counts = True
        path = whole.with_stem(whole.stem + self._tag + "_pl" * has_counts)
        if path != whole and not is_current(path, sources):
            self._progress.step("Choosing the blocks")
            shapes = cutting.blocks_of(whole, self._counties, self._state)
            if has_counts or self._place:
                columns = self._columns(has_counts)
                shapes = cutting.joined(shapes, columns, whole, may_cut=bool(self._place))
            write_shapes(shapes, path, self._progress)
        if has_counts and "VTD" not in summary(path)["fields"]:
            self.notes.append("The Census has no precincts here, so there is no column VTD.")
        return path

    def reference(self, kind: str, blocks: Path) -> Path | None:
        counties, files = self._counties or cutting.counties_in(blocks), {}
        for at, county in enumerate(counties, 1):
            with self._if_there(kind, f"the {kind} of county {county}"):
                file = addresses.reference_file(kind, self._fips, county)
                files[county] = self._store.get(file, f"{kind}, county {at} of {len(counties)}")
        if not files:
            return None
        # A layer that lacks a county must never pass for the whole one.
        gaps = "" if len(files) == len(counties) else f"_part{_digest(list(files))}"
        path = blocks.with_name(f"{kind}_2020_{self._fips}{self._tag}{gaps}.zip")
        if not is_current(path, files.values()):
            around = blocks if self._place else None
            shapes = cutting.merged(list(files.values()), around, self._progress)
            if not len(shapes.table):
                self.notes.append(f"The Census maps no {kind} here.")
                return None
            write_shapes(shapes, path, self._progress)
        return path

    @cached_property
    def _tables(self) -> Path:
        if self._fips in ISLAND_AREAS:
            raise Absent(
                f"The Census has no PL 94-171 file for {self._state}, and so no counts by race "
                "and no names; ask for the blocks alone, with counties by their codes."
            )
        file = addresses.redistricting_file(self._fips)
        return self._store.get(file, f"the PL 94-171 file of {self._state}")

    @cached_property
    def _header(self) -> pd.DataFrame:
        return pl94171.read_geoheader(self._tables, self._progress)

    def _columns(self, with_counts: bool) -> pd.DataFrame:
        rows = self._place.rows if self._place else pl94171.block_rows(self._header)
        if self._counties:
            rows = rows[rows["COUNTY"].isin(self._counties)]
        areas = pl94171.areas_of(rows, self._header)
        if not with_counts:
            return areas[[pl94171.ID]]
        counts = pl94171.read_counts(self._tables, rows, cutting.COUNTS, self._progress)
        return pd.concat([areas, counts], axis=1)

    @property
    def _tag(self) -> str:
        codes = self._counties
        if self._place:
            return f"_{self._place.geoid}"
        # A file's name has room for about fifty counties.
        return "".join(f"_{code}" for code in codes) if len(codes) < 20 else f"_{_digest(codes)}"

    @contextmanager
    def _if_there(self, extra: str, what: str) -> Iterator[None]:
        try:
            yield
        except Absent:
            if extra in self._wanted.extras:
                raise
            self.notes.append(f"Left out {what}: the server has no such file.")


def _digest(codes: list[str]) -> str:
    return f"{zlib.crc32(''.join(codes).encode()):08x}"
