"""Downloading the Census's 2020 TIGER/Line blocks, once."""

import http.client
import os
import re
import urllib.error
import urllib.request
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

import pyogrio

from districter import __version__
from districter.census.states import find_state
from districter.errors import InputError
from districter.geo.names import listed
from districter.progress import Progress
from districter.reading import limits
from districter.reading.cache import cache_folder
from districter.reading.vectors.files import gdal_errors, read_attributes
from districter.writing.layers import write_layer
from districter.writing.safe_write import staged

CENSUS = "https://www2.census.gov/geo/tiger/TIGER2020/TABBLOCK20/"
SILENCE_SECONDS = 30
MOST_DOWNLOADED = 2 * 2**30
COUNTY = "COUNTYFP20"


def fetch_blocks(
    state: str,
    counties: Sequence[str] = (),
    *,
    base_url: str | None = None,
    refresh: bool = False,
    progress: Progress | None = None,
) -> Path:
    """A zipped shapefile of a state's blocks, or those of some of its counties, in the cache.

    The address is `base_url`, else $DISTRICTER_TIGER_URL, else the Census's.
    """
    progress = progress or Progress()
    fips, name = find_state(state)
    codes = _county_codes(counties, fips)
    whole = _cache() / f"tl_2020_{fips}_tabblock20.zip"
    if refresh or not zipfile.is_zipfile(whole):
        base = base_url or os.environ.get("DISTRICTER_TIGER_URL") or CENSUS
        with staged(whole) as partial:
            _download(f"{base.rstrip('/')}/{whole.name}", partial, f"Downloading {name}", progress)
    if not codes:
        return whole
    # A file's name has room for about fifty counties.
    tag = "_".join(codes) if len(codes) < 20 else f"{zlib.crc32(''.join(codes).encode()):08x}"
    part = whole.with_stem(f"{whole.stem}_{tag}")
    if not zipfile.is_zipfile(part) or part.stat().st_mtime_ns < whole.stat().st_mtime_ns:
        _cut_out(whole, codes, name, part, progress)
    return part


def has_population(path: Path) -> bool:
    """Early releases of the 2020 blocks came without it."""
    with gdal_errors(path):
        return "POP20" in pyogrio.read_info(path)["fields"]


def _cache() -> Path:
    folder = cache_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {folder} ({error.strerror}); name another in DISTRICTER_CACHE."
        ) from error
    return folder.resolve()


def _county_codes(counties: Sequence[str], state: str) -> list[str]:
    codes = set()
    for county in (county.strip() for given in counties for county in given.split(",")):
        if not (found := re.fullmatch(f"(?:{state}(?=...$))?([0-9]{{1,3}})", county)):
            raise InputError(
                f"'{county}' is not the code of a county in this state; "
                f"give its FIPS code, such as 003 or {state}003."
            )
        codes.add(found[1].zfill(3))
    return sorted(codes)


def _download(url: str, path: Path, stage: str, progress: Progress) -> None:
    if not url.lower().startswith(("http://", "https://")):
        raise InputError(f"'{url}' is not a web address; give one that starts with https://.")
    progress.step(stage)
    with path.open("wb") as file:
        try:
            request = urllib.request.Request(
                url, headers={"User-Agent": f"districter/{__version__}"}
            )
            response = urllib.request.urlopen(request, timeout=SILENCE_SECONDS)
        except urllib.error.HTTPError as error:
            error.close()
            raise InputError(
                f"The server answered {error.code} ({error.reason}) for {url}; "
                "try later, or download the file in a browser."
            ) from error
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise InputError(
                f"Cannot reach {url} ({getattr(error, 'reason', error)}); "
                "check the network connection and any proxy, then try again."
            ) from error
        with response:
            _receive(response, file, stage, progress)
    _require_blocks(path, url, progress)


def _receive(
    response: http.client.HTTPResponse, file: BinaryIO, stage: str, progress: Progress
) -> None:
    expected, received = response.length or 0, 0
    while max(expected, received) <= MOST_DOWNLOADED:
        try:
            chunk = response.read1(2**18)
        except (OSError, http.client.HTTPException):
            chunk, expected = b"", received + 1
        if not chunk:
            if received < expected:
                raise InputError(f"The download broke off after {received:,} bytes; try again.")
            return
        received += file.write(chunk)
        progress.step(stage, received / expected if expected else 0)
    raise InputError(
        f"The server offers more than {MOST_DOWNLOADED / 2**30:g} GB, which no state's blocks "
        "take; check the address."
    )


def _require_blocks(path: Path, url: str, progress: Progress) -> None:
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            raise InputError(
                f"{url} sent a web page or the like in place of the zip file; "
                "sign in to the network if it asks for that, or try later."
            )
    with limits.open_zip(path) as archive:
        for member in archive.namelist():
            progress.step("Checking the download")
            with archive.open(member) as stream:  # reading to the end checks the CRC
                while stream.read(limits.CHUNK):
                    progress.check()
        if not any(name.lower().endswith(".shp") for name in archive.namelist()):
            raise InputError(f"The zip file at {url} holds no shapefile; check the address.")


def _cut_out(whole: Path, codes: list[str], state: str, path: Path, progress: Progress) -> None:
    progress.step("Choosing the counties")
    table = read_attributes(whole, None, [])
    if COUNTY not in table:
        raise InputError(f"{whole.name} has no column {COUNTY}; fetch it again with --refresh.")
    known = sorted(table[COUNTY].unique())
    if unknown := [code for code in codes if code not in known]:
        raise InputError(f"{state} has no county {unknown[0]}; give one of {listed(known, 300)}.")
    progress.step("Choosing the counties", 0.4)
    where = f"{COUNTY} IN ({', '.join(map(repr, codes))})"
    with gdal_errors(whole):
        blocks = pyogrio.read_dataframe(whole, where=where)
    progress.step("Choosing the counties", 0.8)
    with staged(path) as partial:
        write_layer(blocks, partial)
