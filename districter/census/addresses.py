"""Where the Census, or a mirror, keeps each file."""

import os

from districter.census.states import STATES

TIGER = "geo/tiger/TIGER2020"
BLOCKS = f"{TIGER}/TABBLOCK20"
REDISTRICTING = "programs-surveys/decennial/2020/data/01-Redistricting_File--PL_94-171"
CENSUS = f"https://www2.census.gov/{BLOCKS}/"
REFERENCES = {"roads": "roads", "water": "areawater"}  # and TIGER's names for them


def blocks_file(state: str) -> str:
    return f"{BLOCKS}/tl_2020_{state}_tabblock20.zip"


def redistricting_file(state: str) -> str:
    postal, name = next((postal, name) for postal, (fips, name) in STATES.items() if fips == state)
    return f"{REDISTRICTING}/{name.replace(' ', '_')}/{postal.lower()}2020.pl.zip"


def reference_file(kind: str, state: str, county: str) -> str:
    layer = REFERENCES[kind]
    return f"{TIGER}/{layer.upper()}/tl_2020_{state}{county}_{layer}.zip"


def address(file: str, base_url: str | None) -> str:
    """The folder of block files is `base_url`, else $DISTRICTER_TIGER_URL, else the Census's.

    Whoever names a mirror wants no request to go elsewhere. So other files are sought in the
    Census's folders as far as the address shows them, and otherwise beside the blocks.
    """
    base = (base_url or os.environ.get("DISTRICTER_TIGER_URL") or CENSUS).rstrip("/")
    for above in ("", "geo/", "geo/tiger/", f"{TIGER}/"):
        folder = BLOCKS.removeprefix(above)
        if base.endswith(f"/{folder}") and file.startswith(above):
            return base.removesuffix(folder) + file.removeprefix(above)
    return f"{base}/{file.rpartition('/')[2]}"
