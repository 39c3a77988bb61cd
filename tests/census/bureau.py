"""A made-up Rhode Island in the Census's formats and folders, served on the loopback address.

Six columns by four rows of blocks, and block i holds 10 + i people. The counties are two columns
each. Midville city is the two southern rows of columns 1 and 2, so it lies in two counties.
"""

import io
import threading
import zipfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import geopandas as gpd
import shapely

TIGER = "/geo/tiger/TIGER2020"
BLOCKS = f"{TIGER}/TABBLOCK20/tl_2020_44_tabblock20.zip"
TABLES = (
    "/programs-surveys/decennial/2020/data/01-Redistricting_File--PL_94-171"
    "/Rhode_Island/ri2020.pl.zip"
)
COUNTIES = {"001": ("Doña Ana", "County"), "003": ("St. Louis", "County")}
COUNTIES["005"] = ("St. Louis", "city")
STEP = 0.01


def county_of(block):
    return list(COUNTIES)[block % 6 // 2]


def geoid(block):
    return f"44{county_of(block)}0001001{block:03d}"


def at(column, row):
    return -71.5 + STEP * column, 41.5 + STEP * row


def place_of(block):
    return "50000" if block in (1, 2, 7, 8) else "60000" if block == 23 else "99999"


def town_of(block):
    """Each county has an Adams in the south. Eastham is a town with a CDP of its name."""
    return (
        "10000" if block < 12 else {"001": "20000", "003": "30000"}.get(county_of(block), "40000")
    )


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def shapefile(folder, stem, shapes, **columns):
    gpd.GeoDataFrame(columns, geometry=shapes, crs=4269).to_file(folder / f"{stem}.shp")
    return zipped({part.name: part.read_bytes() for part in sorted(folder.glob(f"{stem}.*"))})


def tables(blocks=range(24)):
    areas = [("050", c, "", "", "", *name, "A") for c, name in COUNTIES.items()]
    areas += [("060", c, "10000", "", "", "Adams", "town", "A") for c in COUNTIES]
    areas += [("700", c, "", "", "000001", "1", "Precinct", "N") for c in COUNTIES]
    areas += [
        ("060", "001", "20000", "", "", "Midville", "CCD", "S"),
        ("060", "003", "30000", "", "", "Peñasco", "town", "A"),
        ("060", "005", "40000", "", "", "Eastham", "town", "A"),
        ("160", "", "", "50000", "", "Midville", "city", "A"),
        ("160", "", "", "60000", "", "Eastham", "CDP", "S"),
    ]
    rows = [(area, "", 0) for area in areas] + [
        (("750", county_of(b), town_of(b), place_of(b), "000001", "", "", "S"), geoid(b), 10 + b)
        for b in blocks
    ]
    files = {"geo": [], "00001": [], "00002": [], "00003": []}
    for record, (area, code, people) in enumerate(rows, 1):
        level, county, town, place, precinct, base, kind, status = area
        fields = {3: level, 8: record, 10: code, 13: "44", 15: county, 18: town, 30: place}
        fields |= {78: precinct, 87: base, 88: f"{base} {kind}", 89: status, 91: people}
        files["geo"].append([fields.get(number, "") for number in range(1, 98)])
        for part, width, first in (("00001", 144, people), ("00002", 147, 7), ("00003", 10, 0)):
            files[part].append(["PLST", "RI", "000", part[3:], record, first, *range(2, width + 1)])
    texts = {p: "".join("|".join(map(str, r)) + "\n" for r in rows) for p, rows in files.items()}
    return zipped({f"ri{part}2020.pl": text.encode("latin-1") for part, text in texts.items()})


def blocks_file(folder, with_population=True):
    blocks = range(24)
    return shapefile(
        folder,
        "tl_2020_44_tabblock20",
        [shapely.box(*at(b % 6, b // 6), *at(b % 6 + 1, b // 6 + 1)) for b in blocks],
        GEOID20=list(map(geoid, blocks)),
        COUNTYFP20=list(map(county_of, blocks)),
        ALAND20=[12_345_678_901] * 24,
        **({"POP20": [10 + b for b in blocks]} if with_population else {}),
    )


def all_files(folder):
    files = {BLOCKS: blocks_file(folder), TABLES: tables()}
    for index, county in enumerate(COUNTIES):
        west, stem = 2 * index, f"tl_2020_44{county}"
        roads = [shapely.LineString([at(west, row), at(west + 2, row)]) for row in (1, 4)]
        files[f"{TIGER}/ROADS/{stem}_roads.zip"] = shapefile(
            folder, f"{stem}_roads", roads, FULLNAME=[f"Cañon {county} St", "North Rd"]
        )
        pond = shapely.box(*at(west + 1.2, 0.2), *at(west + 1.6, 0.6))
        files[f"{TIGER}/AREAWATER/{stem}_areawater.zip"] = shapefile(
            folder, f"{stem}_areawater", [pond], FULLNAME=[None if index else "Mill Pond"]
        )
    return files


class Handler(BaseHTTPRequestHandler):
    """Sends `server.files`, once the answers in `server.script` are used up."""

    def do_GET(self):
        self.server.asked.append(self.path)
        self.server.heard.append(self.headers)
        body = self.server.files.get(self.path)
        usual = (404, {}, b"") if body is None else (200, {"Content-Length": len(body)}, body)
        status, headers, body = self.server.script.pop(0) if self.server.script else usual
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    do_CONNECT = do_GET

    def log_message(self, *_):
        pass


@contextmanager
def serving(files, tls=None):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.files, server.asked, server.heard, server.script = dict(files), [], [], []
        server.root = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        server.url = f"{server.root}{TIGER}/TABBLOCK20/"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@contextmanager
def as_the_census(files, monkeypatch, cache):
    with serving(files) as server:
        monkeypatch.setattr("districter.census.addresses.CENSUS", f"{server.root}/default")
        monkeypatch.setattr("districter.census.download.PAUSES", (0.01, 0.02, 0.04))
        monkeypatch.setenv("DISTRICTER_TIGER_URL", server.url)
        monkeypatch.setenv("DISTRICTER_CACHE", str(cache))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
