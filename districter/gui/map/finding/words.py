"""Names reduced to words that match however they were spelt: "West 5th Street" and "W 5 ST"."""

import re
import unicodedata

SHORT = """
north n, south s, east e, west w, northeast ne, northwest nw, southeast se, southwest sw,
street st, saint st, avenue ave, av ave, road rd, boulevard blvd, drive dr, lane ln, court ct,
place pl, terrace ter, parkway pkwy, pky pkwy, highway hwy, expressway expy, expwy expy,
freeway fwy, turnpike tpke, circle cir, square sq, trail trl, bridge brg, route rte, mount mt,
fort ft, heights hts, river riv, creek crk, lake lk, first 1, second 2, third 3, fourth 4,
fifth 5, sixth 6, seventh 7, eighth 8, ninth 9, tenth 10, eleventh 11, twelfth 12
"""
SHORTER = {pair.split()[0]: pair.split()[1] for pair in SHORT.split(",")}


def spelt(text: str) -> list[str]:
    """Without case, accents and punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"\w+", re.sub("[\u0300-\u036f'’]", "", letters))


def shortened(word: str) -> str:
    return SHORTER.get(word) or re.sub(r"^(\d+)(st|nd|rd|th)$", r"\1", word)


def reduced(text: str) -> str:
    """With a space on both sides of each word."""
    return f" {' '.join(map(shortened, spelt(text)))} "


def beginnings(word: str) -> list[str]:
    """What a reduced name holds if one of its words starts like this unfinished one."""
    short = shortened(word)
    if short.isdecimal():
        return [f" {short} "]
    whole = [f" {SHORTER[long]} " for long in SHORTER if long.startswith(word) and len(word) > 1]
    return [f" {word}", f" {short} ", *whole] + [word] * (not word.isascii())
