"""What a column counts, by the names that the usual sources give to race and age.

These are the Census's PL 94-171 tables, the Redistricting Data Hub, MGGG and Dave's Redistricting.
"""

import re
from dataclasses import dataclass
from itertools import combinations

PEOPLE, VAP, CVAP = "all people", "voting-age people", "voting-age citizens"
EVERYONE = ""
WHITE, BLACK, NATIVE, ASIAN = "White", "Black", "American Indian or Alaska Native", "Asian"
PACIFIC, OTHER, SEVERAL, HISPANIC = (
    "Pacific Islander",
    "Other race",
    "Two or more races",
    "Hispanic",
)
RACES = (WHITE, BLACK, NATIVE, ASIAN, PACIFIC, OTHER, SEVERAL)  # in the Census's order

SPELLINGS = {
    EVERYONE: "TOTAL|TOT|",
    WHITE: "WHITE|WHT|W",
    BLACK: "BLACK|BLK|B",
    NATIVE: "AMERINDIANALASKANATIVE|AMERICANINDIAN|NATIVE|AMIN|AIAN|AIA|AMI|N",
    ASIAN: "ASIAN|ASN|A",
    PACIFIC: "HAWAIIANPACIFICISLANDER|PACIFIC|NHPI|HPI|NHP",
    OTHER: "OTHER|OTH",
    SEVERAL: "MULTIRACIAL|TWOORMORE|2MORE|2OM|TWO",
    HISPANIC: "HISPANICLATINO|HISPANIC|HISPLAT|LATINO|HISP|HSP|H",
    "Asian or Pacific Islander": "ASIANNHPI",
}
UNIVERSES = {"POP": PEOPLE, "POPULATION": PEOPLE, "VAP": VAP, "CVAP": CVAP}
BEFORE = {
    "": "",
    "NH": ", not Hispanic",
    "H": ", Hispanic",
    "AP": ", any part",
    "DOJ": ", as DOJ counts",
}
AFTER = {"": "", "NHSP": ", not Hispanic", "ALL": ", any part", "ALONE": " alone"}
_GROUP = "|".join(SPELLINGS.values())
_WHO = rf"(?P<before>|NH|H|AP|DOJ)(?P<group>{_GROUP})(?P<after>|NHSP|ALL|ALONE)"
_UNIVERSE, _YEAR = "(?P<universe>CVAP|VAP|POPULATION|POP)", r"(?P<year>(?:20)?\d\dR?)?"
FORMS = (f"{_WHO}{_UNIVERSE}?{_YEAR}", f"{_UNIVERSE}{_WHO}{_YEAR}", f"{_WHO}{_YEAR}{_UNIVERSE}")
ADULTS = r"(?:TOTAL)?(?:POP(?:ULATION)?(?:OVER18|18PLUS|18OVER)|VOTINGAGE(?:POP(?:ULATION)?)?)"
DAVES = r"([TV])_(\d\d_(?:CENS|ACS|C?VAP)(?:_NH|_ADJ)?)_([A-Z]+)"
CENSUS = r"P00([1-4])0(\d{3})|P([1-4])_(\d{3})N"


@dataclass(frozen=True)
class Meaning:
    group: str  # in plain words, or EVERYONE
    universe: str
    source: str = ""  # a year or a table: columns are shares of the total of their own source


def meaning_of(column: str) -> Meaning | None:
    name = column.upper()
    if census := census_line(name):
        return _of_census(*census)
    if daves := re.fullmatch(DAVES, name):
        return _of_daves(*daves.groups())
    name = re.sub(r"[\s_.-]", "", name)
    if re.fullmatch(ADULTS, name):
        return Meaning(EVERYONE, VAP)
    for form in FORMS:
        if (found := re.fullmatch(form, name)) and _is_plain(found):
            group = _group(found["group"])
            if group == EVERYONE and (found["before"] or found["after"] or not found["universe"]):
                continue
            group += BEFORE[found["before"]] + AFTER[found["after"]]
            year = re.sub(r"^20(?=\d\d)", "", found["year"] or "")
            return Meaning(group, UNIVERSES[found["universe"] or "POP"], year)
    return None


def _is_plain(found: re.Match[str]) -> bool:
    """A short spelling is a race only beside more: BVAP is one, and BLK is a block's number."""
    if found["before"] == "H" and len(found["group"]) < 3:
        return False  # HHPOP counts those in households
    is_qualified = len(found["group"]) > 2 and (found["before"] or found["after"])
    return bool(found["universe"] or is_qualified or len(found["group"]) > 3)


def census_line(column: str) -> tuple[int, int] | None:
    """The table and the line of a name such as P0030004 or P3_004N."""
    found = re.fullmatch(CENSUS, column.upper())
    return (int(found[1] or found[3]), int(found[2] or found[4])) if found else None


def lines_with(race: str) -> list[int]:
    """The lines of tables P1 and P3 that count a race, alone or with any others."""
    lines, line = [], 2
    for size in range(1, 7):
        line += size == 2  # "two or more races" stands before their first heading
        for races in combinations(RACES[:6], size):
            line += 1
            lines += [line] * (race in races)
        line += 1
    return lines


def _of_census(table: int, line: int) -> Meaning | None:
    if table % 2:
        groups = {3 + n: race + " alone" * (race != SEVERAL) for n, race in enumerate(RACES)}
    else:
        groups = {2: HISPANIC} | {5 + n: race + BEFORE["NH"] for n, race in enumerate(RACES)}
    group = (groups | {1: EVERYONE}).get(line)
    return None if group is None else Meaning(group, VAP if table > 2 else PEOPLE, f"P{table}")


def _of_daves(kind: str, source: str, field: str) -> Meaning | None:
    if not (found := re.fullmatch(f"({_GROUP})(ALONE)?", field)):
        return None
    group, universe = _group(found[1]), CVAP if "CVAP" in source else VAP if kind == "V" else PEOPLE
    if group == WHITE or (source.endswith("_NH") and group in RACES):
        group += BEFORE["NH"]
    elif group in RACES[1:5] and not found[2] and re.search("_(CENS|VAP)", source):
        group += BEFORE["AP"]
    return Meaning(group, universe, source)


def _group(spelling: str) -> str:
    return next(group for group, known in SPELLINGS.items() if spelling in known.split("|"))
