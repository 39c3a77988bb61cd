"""Hebrew and Arabic as they are seen, since a PDF sets letters one by one from the left."""

import re
import unicodedata
from functools import cache

MIRRORED = str.maketrans("()[]{}<>«»", ")(][}{><»«")
LAM = "\u0644"


def as_seen(text: str) -> str:
    """One line in the order of its glyphs: Unicode's bidirectional rules, without embeddings."""
    if not any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text):
        return text
    text = _joined(text)
    names = {"R": "R", "AL": "R", "L": "L", "EN": "1", "AN": "1", "CS": ",", "ET": "%", "NSM": "'"}
    kinds = "".join(names.get(unicodedata.bidirectional(letter), " ") for letter in text)
    base = re.sub("[^LR]", "", kinds)[0]
    kinds = re.sub("(.)'+", lambda found: found[1] * len(found[0]), kinds)
    kinds = re.sub("%*1+(,1+)*%*", lambda found: "1" * len(found[0]), kinds)
    kinds = re.sub("[,%']", " ", f"{base}{kinds}{base}")
    kinds = re.sub("L[^R]*", lambda found: found[0].replace("1", "L"), kinds)
    # Spaces and signs go with what is on both sides of them, or else with the line.
    kinds = re.sub("(?<=[R1]) +(?=[R1])", lambda found: "R" * len(found[0]), kinds)
    kinds = re.sub("(?<=L) +(?=L)", lambda found: "L" * len(found[0]), kinds)
    kinds = kinds.replace(" ", base)[1:-1]
    letters = [c.translate(MIRRORED) if k == "R" else c for c, k in zip(text, kinds, strict=True)]
    for pattern in ("[L1]+", ".+") if base == "R" else ("1+", "[R1]+"):
        for run in re.finditer(pattern, kinds):
            letters[run.start() : run.end()] = letters[run.start() : run.end()][::-1]
    return "".join(letters)


def _joined(text: str) -> str:
    """Each Arabic letter in the form that joins its neighbours."""
    forms = _forms()
    units = re.findall(f"{LAM}[\u0622\u0623\u0625\u0627]|.", text, re.DOTALL)
    letters = [place for place, unit in enumerate(units) if not unicodedata.combining(unit[0])]
    bare = [units[place] for place in letters]
    for place, before, unit, after in zip(
        letters, ["", *bare], bare, [*bare[1:], ""], strict=False
    ):
        back = (before, "initial") in forms and (unit, "final") in forms
        ahead = (unit, "initial") in forms and (after, "final") in forms
        form = ("isolated", "initial", "final", "medial")[2 * back + ahead]
        units[place] = forms.get((unit, form), unit)
    return "".join(units)


@cache
def _forms() -> dict[tuple[str, str], str]:
    forms = {}
    for code in (*range(0xFB50, 0xFC00), *range(0xFE70, 0xFF00)):
        if parts := unicodedata.decomposition(chr(code)).split():
            letters = "".join(chr(int(part, 16)) for part in parts[1:])
            forms[letters, parts[0].strip("<>")] = chr(code)
    return forms
