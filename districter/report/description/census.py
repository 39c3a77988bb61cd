"""The description by census geography: the fewest whole areas that make up each district."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np
import pandas as pd

from districter.arrays import Bools, Ints
from districter.geo.columns.grouping import natural_order
from districter.geo.names import listed
from districter.plan.plan import UNASSIGNED, Plan
from districter.reading.plans.census_geography import (
    BLOCK,
    COUNTY,
    GROUP,
    PRECINCT,
    TRACT,
    UNIT,
    Geography,
    county_names,
    tract_number,
)
from districter.reading.plans.legal_grammar import NO_DISTRICT, OPENING, PLURALS, PRECINCTS, spelled

Areas = dict[str, list[str]]  # codes by level


def by_census(plan: Plan, geography: Geography) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """The preamble, and the paragraphs of each district and then of the blocks in none."""
    areas = _fewest_areas(plan.labels, geography)
    names = county_names(plan.blocks, geography) if COUNTY in geography.codes else {}
    counts = np.bincount(plan.labels + 1, minlength=plan.k + 1)
    paragraphs: list[tuple[str, ...]] = []
    for district in (*range(plan.k), UNASSIGNED):
        lead, count = NO_DISTRICT, counts[district + 1]
        if district != UNASSIGNED:
            seats = plan.seats[district] if plan.seats else 0
            elects = f", with {seats} seat{'s' * (seats != 1)}," if seats else ""
            lead = f"District {spelled(plan.names[district])}{elects} consists of"
        if count:
            # Each district says "of the plan area", so that it stays true when quoted alone.
            lead += f" the {_counted(count, geography)} of the plan area in the following:"
            paragraphs.append((lead, *_sentences(areas[district], names)))
        else:
            paragraphs.append(() if district == UNASSIGNED else (f"{lead} nothing.",))
    return _preamble(plan, geography, any(PRECINCT in a for a in areas.values())), paragraphs


def _preamble(plan: Plan, geography: Geography, has_precincts: bool) -> tuple[str, ...]:
    blocks = plan.blocks
    text = f"{OPENING} the {_counted(len(blocks), geography)} on which this plan was drawn"
    text += f", read from {spelled(blocks.sources[0].name)}." if blocks.sources else "."
    if geography.own_level == UNIT:
        text += f" A unit is named by its id in the column {spelled(blocks.id_column)}."
    if COUNTY not in geography.codes:
        return (text,)
    census = f"{geography.year} " if geography.year else ""
    terms = f"Areas are those of the {census}United States Census. A county is named by the five "
    terms += "digits of its state and county FIPS code."
    if has_precincts and geography.precinct_column:
        terms += f" {PRECINCTS} {spelled(geography.precinct_column)} of the blocks."
    if geography.own_level == COUNTY:
        return text, terms
    limit = (
        "An area named below may reach beyond the plan area, as a county or a tract may reach "
        "beyond a city. Only its part within the plan area is meant, also after the words All of."
    )
    return text, terms, limit


def _counted(count: int, geography: Geography) -> str:
    return f"{count:,} {geography.noun if count == 1 else PLURALS[geography.own_level].lower()}"


def _fewest_areas(labels: Ints, geography: Geography) -> dict[int, Areas]:
    index = {level: pd.factorize(codes)[0] for level, codes in geography.codes.items()}
    whole = {level: _is_whole(of_block, labels) for level, of_block in index.items()}
    named = _largest(index, whole, np.ones(len(labels), bool))
    if PRECINCT in index:
        usable = whole[PRECINCT] & ~whole[COUNTY] & (geography.codes[PRECINCT] != "").to_numpy(bool)
        mixed = _largest(index, whole, ~usable)
        covered = np.any([np.isin(index[n], index[n][mixed[n]]) for n in mixed], axis=0)
        mixed[PRECINCT] = _firsts(index[PRECINCT], usable & ~covered)
        # Precincts cut across tracts, and are used in a county only if they make no longer list.
        part = pd.factorize(index[COUNTY] * (labels.max() + 2) + labels)[0]
        sizes = [np.bincount(part, sum(way.values())) for way in (mixed, named)]
        better = (sizes[0] <= sizes[1])[part]
        named = {level: np.where(better, mixed[level], named.get(level, False)) for level in mixed}
    areas: dict[int, Areas] = {}
    for level, chosen in named.items():
        for district, codes in geography.codes[level][chosen].groupby(labels[chosen]):
            areas.setdefault(int(district), {})[level] = sorted(codes)
    return areas


def _is_whole(area: Ints, labels: Ints) -> Bools:
    """For each block, whether all of its area has one label."""
    some = np.empty(area.max() + 1, labels.dtype)
    some[area] = labels
    return np.bincount(area, labels != some[area])[area] == 0


def _largest(index: dict[str, Ints], whole: dict[str, Bools], left: Bools) -> dict[str, Bools]:
    """By level, one block of each of the largest whole areas that cover the blocks `left`."""
    named = {}
    for level in index:
        if level != PRECINCT:
            named[level], left = _firsts(index[level], left & whole[level]), left & ~whole[level]
    return named


def _firsts(area: Ints, among: Bools) -> Bools:
    return among & ~pd.Series(np.where(among, area, -1)).duplicated().to_numpy()


def _sentences(areas: Areas, names: dict[str, str]) -> Iterator[str]:
    def county(code: str) -> str:
        name = " ".join(re.sub(r"[()]", " ", names.get(code, "")).split())
        return f"{code} ({name})" if name else code

    if COUNTY in areas:
        yield f"All of {_list(COUNTY, map(county, areas[COUNTY]))}."
    if UNIT in areas:
        yield f"{_list(UNIT, map(spelled, natural_order(areas[UNIT])))}."
    inner = [(c, level) for level in (PRECINCT, TRACT, GROUP, BLOCK) for c in areas.get(level, ())]
    for code, group in groupby(sorted(inner, key=lambda a: a[0][:5]), lambda a: a[0][:5]):
        here = list(group)
        yield f"In {COUNTY} {county(code)}:"
        if precincts := natural_order(c[5:] for c, level in here if level == PRECINCT):
            yield f"All of {_list(PRECINCT, map(spelled, precincts))}."
        if tracts := [tract_number(c) for c, level in here if level == TRACT]:
            yield f"All of {_list(TRACT, tracts)}."
        parts = sorted((c[:11], len(c), c[11:]) for c, level in here if level in (GROUP, BLOCK))
        for tract, inside in groupby(parts, lambda part: part[0]):
            numbers = [number for _, _, number in inside]
            groups, blocks = ([n for n in numbers if len(n) == size] for size in (1, 4))
            lists = [f"all of {_list(GROUP, groups)}"] if groups else []
            lists += [_list(BLOCK, _ranges(blocks), len(blocks))] if blocks else []
            yield f"In {TRACT} {tract_number(tract)}: {'; '.join(lists)}."


def _ranges(numbers: list[str]) -> Iterator[str]:
    """A range has no gaps, so it never takes in a block that lies outside the plan area."""
    for _, group in groupby(enumerate(numbers), lambda pair: int(pair[1]) - pair[0]):
        run = [number for _, number in group]
        yield from [f"{run[0]} through {run[-1]}"] if len(run) > 2 else run


def _list(level: str, values: Iterable[str], count: int = 0) -> str:
    items = list(values)
    word = level if max(count, len(items)) == 1 else PLURALS[level]
    return f"{word} {listed(items, len(items), 'and')}"
