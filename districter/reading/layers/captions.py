"""What a reference layer is called where people read it, and whether that makes it water."""

import re

# TIGER's files, and those that `fetch` makes of them.
CENSUS = re.compile(r"tl_\d{4}_(?:\d+|us)_([a-z]+)\d*|(roads|water)_2020_\d\d(?:_\w+)?")
TIGER = {"areawater": "water", "linearwater": "streams", "prisecroads": "main roads"}
# Not "watersheds" or "water districts".
WATER = re.compile(r"(^|[^a-z])(area|linear)?water([ _]?bod(y|ies))?([^a-z]*$|\.)", re.IGNORECASE)


def caption_of(name: str) -> str:
    """ "nyc_streets" is "NYC streets", and "tl_2020_44007_roads" is "Roads"."""
    if census := CENSUS.fullmatch(name):
        kind = census[1] or census[2]
        name = TIGER.get(kind, kind)
    text = " ".join(name.replace("_", " ").split())
    text = re.sub(r"^[b-df-hj-np-tv-z]{2,3}(?= )", lambda initials: initials[0].upper(), text)
    return text[:1].upper() + text[1:] or name


def is_water(name: str) -> bool:
    return bool(WATER.search(name) or WATER.search(caption_of(name)))
