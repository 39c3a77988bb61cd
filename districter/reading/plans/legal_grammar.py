"""The sentences of a description by census geography. Lines and indents carry no meaning."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from districter.errors import InputError
from districter.reading.plans.census_geography import (
    BLOCK,
    COUNTY,
    GROUP,
    PRECINCT,
    TRACT,
    UNIT,
    tract_code,
)

HEADING = "DESCRIPTION BY CENSUS GEOGRAPHY"
OPENING = "The plan area is"
PRECINCTS = "Precincts are those of the column"
NO_DISTRICT = "No district includes"
ENDING = "End of the description by census geography."
PLURALS = {level: f"{level}s" for level in (PRECINCT, TRACT, GROUP, BLOCK, UNIT)}
PLURALS[COUNTY] = "Counties"
LEVELS = {word.lower(): level for level, many in PLURALS.items() for word in (level, many)}

BARE = r"[A-Za-z]*[0-9][0-9A-Za-z]*(?:\.[0-9]+)?"
QUOTED = r'"(?:[^"]|"")*"|“[^”]*”'
VALUE = rf"(?:{QUOTED}|{BARE})"


def _spaced(pattern: str, flags: int = re.IGNORECASE) -> re.Pattern[str]:
    return re.compile(pattern.replace(" ", r"\s+"), flags)


LEAD = _spaced(
    rf"(?:District (?P<name>{VALUE})(?:, with (?P<seats>\d+) seats?,)? consists of|{NO_DISTRICT}) "
    r"(?:nothing\.|the (?P<count>\d[\d,]*) [a-z\s]+? of the plan area in the following:)"
)
# The longest names first, for "Block" begins "Block Group".
LIST = _spaced(rf"(?P<within>In )?(?:All of )?(?P<level>{'|'.join(sorted(LEVELS)[::-1])}) ")
ITEM = _spaced(
    rf"(?P<first>{VALUE})(?: through (?P<last>\d{{1,4}})\b)?(?: \([^()]*\))?"
    r"(?P<more>\s*,\s*(?:and )?| and )?"
)
GAP = re.compile(r"[\s.;:]*")


class Area(NamedTuple):
    level: str
    code: str


@dataclass
class District:
    name: str  # "" for the blocks in no district
    seats: int | None
    count: int  # of its blocks, as the text states it
    areas: list[Area] = field(default_factory=list)


def spelled(text: str) -> str:
    """A name or an id as the description gives it: a number as it is, and all else in quotes."""
    text = re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+", " ", text)
    return text if re.fullmatch(BARE, text) else '"' + text.replace('"', '""') + '"'


def parse(text: str, name: str) -> tuple[list[District], str | None]:
    """The districts, and the column of precincts if one is named. Any other word is refused."""
    start = _spaced(f"{HEADING} {OPENING}", 0).search(text)
    # Quotes are stepped over, so that nothing in a file's name is taken for a sentence.
    preamble = _spaced(rf"{PRECINCTS} (?P<column>{VALUE})|{QUOTED}|(?P<lead>\bDistrict {VALUE})")
    column, at = None, len(text)
    for found in preamble.finditer(text, start.end() if start else at):
        column = _value(found["column"]) if found["column"] else column
        if found["lead"]:
            at = found.start()
            break
    districts: list[District] = []
    within: dict[str, str] = {}
    ending = _spaced(ENDING.rstrip("."))
    while not ending.match(text, at := _after_gap(text, at)):
        if lead := LEAD.match(text, at):
            count, seats = int((lead["count"] or "0").replace(",", "")), int(lead["seats"] or 0)
            districts.append(District(_value(lead["name"] or '""'), seats or None, count))
            at, within = lead.end(), {}
        elif listing := LIST.match(text, at):
            level = LEVELS[" ".join(listing["level"].lower().split())]
            values, end = _values(text, listing.end(), name)
            if level == COUNTY:
                within = {}
            elif level in (TRACT, PRECINCT):
                within.pop(TRACT, None)
            codes = [_code(level, value, within) for value in values]
            if "" in codes or (listing["within"] and len(codes) > 1):
                raise _unreadable(text, at, name)
            if listing["within"]:
                within[level] = codes[0]
            else:
                districts[-1].areas += [Area(level, code) for code in codes]
            at = end
        else:
            raise _unreadable(text, at, name)
    return districts, column


def _after_gap(text: str, at: int) -> int:
    gap = GAP.match(text, at)
    return gap.end() if gap else at


def _values(text: str, at: int, name: str) -> tuple[list[str], int]:
    values: list[str] = []
    while item := ITEM.match(text, at):
        first, last = _value(item["first"]), item["last"]
        if last and not (first.isdecimal() and len(first) <= 4 and int(first) < int(last)):
            break
        numbers = range(int(first), int(last) + 1) if last else ()
        values += [str(number).zfill(len(first)) for number in numbers] or [first]
        at = item.end()
        if not item["more"]:
            return values, at
    raise _unreadable(text, at, name)


def _value(token: str) -> str:
    if token[0] not in '"“':
        return token
    # A line that was broken after a hyphen had no space there.
    text = re.sub(r"(?<=\w-)[\r\n]\s*", "", token[1:-1])
    return re.sub(r"[ \t]*[\r\n]\s*", " ", text).replace('""', '"')


def _code(level: str, value: str, within: dict[str, str]) -> str:
    """The area's whole code, or "" if the text has not said which county or tract it is in."""
    if level in (COUNTY, UNIT):
        return value
    outer = within.get(COUNTY if level in (TRACT, PRECINCT) else TRACT)
    return outer + (tract_code(value) if level == TRACT else value) if outer else ""


def _unreadable(text: str, at: int, name: str) -> InputError:
    if not (words := text[at : at + 200].split()):
        return InputError(f"{name} stops before '{ENDING}'; give the whole file.")
    line = text.count("\n", 0, at) + 1
    return InputError(
        f"Line {line:,} of {name} cannot be read from '{' '.join(words[:6])}' on; "
        "list the areas in the same words as the other districts do."
    )
