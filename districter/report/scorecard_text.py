"""A scorecard in words and tables, as the terminal and the report both show it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from districter.geo.names import counted, listed, number, people
from districter.plan.measures.comparison import moved_blocks
from districter.plan.measures.scorecard import Scorecard
from districter.plan.measures.summary import Measures
from districter.plan.plan import Plan

Columns = dict[str, list[str]]
NOTHING = "–"
MOST_MOVED = 2000


@dataclass(frozen=True)
class Section:
    title: str
    findings: list[str]
    tables: list[Columns] = field(default_factory=list)
    explanation: str = ""  # for a reader who is new to the measure


def sections(card: Scorecard, every_block: bool = True) -> list[Section]:
    """The population comes first. `every_block` adds the list of those that moved."""
    found = [_population(card), _contiguity(card), _compactness(card)]
    return [
        *found,
        *_splits(card),
        *_totals(card),
        *_election(card),
        *_comparison(card, every_block),
    ]


def balance_columns(plan: Plan, measures: Measures) -> Columns:
    districts = measures.districts
    columns = {"District": list(plan.names)}
    if plan.seats:
        columns["Seats"] = _cells(plan.seats, str)
    return columns | {
        "Population": _counts(districts["population"]),
        "Deviation": _cells(districts["deviation"], "{:+z,.1f}".format),
        "%": _cells(districts["deviation_pct"], "{:+z.3f}".format),
        "Contiguous": [
            {0: "empty", 1: "yes"}.get(count, f"{count} pieces") for count in districts["pieces"]
        ],
    }


def _cells(values: Iterable[Any], spell: Callable[[Any], str]) -> list[str]:
    return [NOTHING if pd.isna(value) else spell(value) for value in values]


def _counts(values: pd.Series) -> list[str]:
    """With decimals all the way down the column, or with none."""
    return _cells(values, ("{:,}" if values.dtype.kind in "iu" else "{:,.2f}").format)


def _population(card: Scorecard) -> Section:
    plan, measures = card.plan, card.measures
    per = "seat" if plan.seats else "district"
    findings = [
        f"The ideal is {people(measures.ideal)} per {per}. The largest and smallest districts are "
        f"{people(measures.range)} apart, an overall range of "
        f"{measures.range / measures.ideal:.3%}; none is more than "
        f"{measures.worst_deviation:.3%} from the ideal."
    ]
    if plan.tolerance:
        verdict = "meets" if measures.balanced else "misses"
        findings.append(f"The plan {verdict} the tolerance of ±{100 * plan.tolerance:g}%.")
    return Section(
        "Population",
        findings,
        [balance_columns(plan, measures)],
        f"The ideal is the whole population over the number of {per}s. A deviation is a "
        f"district's population{' per seat' if plan.seats else ''} less the ideal.",
    )


def _contiguity(card: Scorecard) -> Section:
    blocks, strays, unassigned = card.plan.blocks, card.strays, card.unassigned
    findings = ["Every district is in one piece."]
    if len(strays):
        broken = list(strays["district"].unique())
        findings = [
            f"Cut off from the rest of {'district' if len(broken) == 1 else 'districts'} "
            f"{listed(broken, last='and')}: {counted(len(strays), 'piece')} with "
            f"{people(strays['population'].sum())}."
        ]
    if len(unassigned):
        findings.append(
            f"In no district: {counted(card.measures.unassigned, 'block')} with "
            f"{people(unassigned['population'].sum())}."
        )
    else:
        findings.append("Every block is in a district.")
    around = card.measures.districts["enclosed_by"].dropna()
    findings += [f"District {inner} is enclosed by {outer}." for inner, outer in around.items()]
    if blocks.has_polygons and around.empty:
        findings.append("No district is enclosed by another.")
    pieces = pd.concat([strays, unassigned])
    x, y = ("X", "Y") if blocks.projection.local is None else ("Longitude", "Latitude")
    table = {
        "Piece": [str(place + 1) for place in range(len(pieces))],
        "District": [*strays["district"], *["(none)"] * len(unassigned)],
        "Blocks": _counts(pieces["blocks"]),
        "Population": _counts(pieces["population"]),
        "Cut off by": ["water" if water else "land" for water in strays["across_water"]]
        + [NOTHING] * len(unassigned),
        "At block": list(pieces["block"]),
        y: _cells(pieces["y"], "{:.5f}".format),
        x: _cells(pieces["x"], "{:.5f}".format),
    }
    explanation = f"Neighbours: {blocks.adjacency[0].lower()}{blocks.adjacency[1:]}."
    if len(blocks.links):
        explanation += (
            " An island counts as touching the nearest land, by a dotted line on the map."
        )
    return Section("Contiguity", findings, [table] if len(pieces) else [], explanation)


def _compactness(card: Scorecard) -> Section:
    measures, districts = card.measures, card.measures.districts
    table = {"District": list(districts.index)}
    findings = [
        f"Inertia is {measures.inertia:,.4g} km² per person, and the plan cuts "
        f"{counted(measures.cut_edges, 'edge')}."
    ]
    explanation = (
        "Inertia is the mean squared distance from a person to the district's centre of "
        "population, and a cut edge is a pair of neighbouring blocks in different districts; "
        "less of either is more compact."
    )
    if card.plan.blocks.has_polygons:
        titles = {
            "polsby_popper": "Polsby-Popper",
            "reock": "Reock",
            "convex_hull": "Convex hull",
            "schwartzberg": "Schwartzberg",
        }
        table["Area, km²"] = _cells(districts["area_km2"], "{:,.2f}".format)
        table |= {title: _cells(districts[key], "{:.3f}".format) for key, title in titles.items()}
        findings.insert(
            0,
            f"On average Polsby-Popper is {measures.polsby_popper:.3f}, Reock "
            f"{measures.reock:.3f}, convex hull {measures.convex_hull:.3f} and Schwartzberg "
            f"{measures.schwartzberg:.3f}.",
        )
        explanation = (
            "Polsby-Popper compares a district's area with that of a circle of the same "
            "perimeter, Reock with the smallest circle around it, and convex hull with the "
            "smallest convex shape around it: 1 is the most compact. Schwartzberg is the "
            "perimeter over that of a circle of the same area: 1 is best, and more is worse. "
        ) + explanation
    if card.certificate:
        findings.append(card.certificate.statement)
    table["Inertia, km²"] = _cells(districts["inertia_km2"], "{:,.3f}".format)
    return Section("Compactness", findings, [table], explanation)


def _splits(card: Scorecard) -> Iterable[Section]:
    for name, found in card.splits.items():
        parts: dict[str, list[str]] = {}
        for group, district, population in found.table.itertuples(index=False):
            parts.setdefault(group, []).append(f"{district} ({number(population)})")
        table = {"Group": list(parts), "Districts (people)": list(map(", ".join, parts.values()))}
        yield Section(
            f"Splits by {name}",
            [
                f"{found.split:,} of {found.groups:,} lie in more than one district, which makes "
                f"{counted(found.splits, 'split')}."
            ],
            [table] if parts else [],
            "One group in three districts makes two splits. Empty blocks count too.",
        )


def _totals(card: Scorecard) -> Iterable[Section]:
    """A section for each denominator, so that no share stands without it."""
    for of in dict.fromkeys(total.of for total in card.totals):
        totals = [total for total in card.totals if total.of == of]
        findings, tables = [], list[Columns]()
        for place, total in enumerate(totals):
            if place % 2 == 0:  # more would not fit across a page
                tables.append({"District": list(card.plan.names)})
            code, most = total.about.code, total.majorities
            tables[-1][total.about.title if total.about.meaning else f"Total {code}"] = _counts(
                total.districts["total"]
            )
            tables[-1][f"{code} / {of}"] = _cells(total.districts["share"], "{:.1%}".format)
            found = f"{total.about.title} totals {number(total.total)}, which is "
            found += f"{_cells([total.share], '{:.1%}'.format)[0]} of {of}"
            if not total.about.meaning or total.about.meaning.group:
                which = f" ({listed(most, last='and')})" if 0 < len(most) < card.plan.k else ""
                found += f"; it is more than half in {counted(len(most), 'district')}{which}"
            findings.append(f"{found}.")
        yield Section(f"Totals and shares of {totals[0].about.whole}", findings, tables)


def _election(card: Scorecard) -> Iterable[Section]:
    if (election := card.election) is None:
        return
    (first, second), districts = election.parties, election.districts

    def favouring(gap: float) -> str:
        return f"{abs(gap):.2%}" + (f" in favour of {first if gap > 0 else second}" if gap else "")

    tied = f", with {election.tied} tied" if election.tied else ""
    yield Section(
        "Election",
        [
            f"With {election.vote_share:.1%} of the vote, {first} wins "
            f"{counted(election.seats[0], 'seat')} and {second} {election.seats[1]}{tied}.",
            f"The efficiency gap is {favouring(election.efficiency_gap)}, and the mean-median "
            f"difference {favouring(election.mean_median)}.",
        ],
        [
            {
                "District": list(districts.index),
                f"{first} votes": _counts(districts["first"]),
                f"{second} votes": _counts(districts["second"]),
                f"{first} share": _cells(districts["share"], "{:.1%}".format),
                "Winner": _cells(districts["winner"], str),
            }
        ],
        "Only these two parties' votes count. The efficiency gap is the difference between the "
        "votes that each wastes, on losing or on winning by more than half, as a share of all. "
        "Mean-median is a party's share in its middle district less its average share.",
    )


def _comparison(card: Scorecard, every_block: bool) -> Iterable[Section]:
    if (comparison := card.comparison) is None or card.other is None:
        return
    matches, moved = comparison.matches, moved_blocks(card.plan, card.other, comparison)
    findings = [
        f"Moved to another district: {people(comparison.moved)} ({comparison.share:.2%}) in "
        f"{counted(comparison.blocks, 'block')}."
    ]
    if uncounted := int(((card.plan.labels < 0) | (card.other.labels < 0)).sum()):
        findings.append(f"Not counted, being unassigned in a plan: {counted(uncounted, 'block')}.")
    yield Section(
        f"Compared with {card.other.origin or 'the other plan'}",
        findings,
        [
            {
                "District": list(matches.index),
                "Matched with": _cells(matches["match"], str),
                "People kept": _counts(matches["kept"]),
                "Of the match": _cells(matches["share_kept"], "{:.1%}".format),
                "People gained": _counts(matches["gained"]),
            },
            *([_moves(moved)] if len(moved) else []),
        ],
        "Districts are paired with the other plan's, whatever their names, so that the fewest "
        "people move. People kept are also given as a share of the matched district's.",
    )
    if every_block and len(moved):
        yield _moved_blocks(moved)


def _moves(moved: pd.DataFrame) -> Columns:
    pairs = moved.groupby(["from", "to"], sort=False)["population"].agg(["size", "sum"])
    return {
        "From": list(pairs.index.get_level_values(0)),
        "To": list(pairs.index.get_level_values(1)),
        "Blocks moved": _counts(pairs["size"]),
        "People moved": _counts(pairs["sum"]),
    }


def _moved_blocks(moved: pd.DataFrame) -> Section:
    shown, finding = moved.head(MOST_MOVED), f"{counted(len(moved), 'block')} changed district."
    if len(shown) < len(moved):
        finding += f" These are the first {len(shown):,}; the table of moved blocks has them all."
    table = {"Block": list(shown["block"]), "People": _counts(shown["population"])}
    table |= {"From": list(shown["from"]), "To": list(shown["to"])}
    return Section("Moved blocks", [finding], [table])
