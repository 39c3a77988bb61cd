"""What is said of every plan: population, contiguity and compactness."""

import pandas as pd

from districter.geo.names import counted, listed, people
from districter.plan.measures.scorecard import Scorecard
from districter.plan.measures.summary import Measures
from districter.plan.plan import Plan
from districter.report.sections.layout import NOTHING, Columns, Section, cells, counts


def balance_columns(plan: Plan, measures: Measures) -> Columns:
    districts = measures.districts
    columns = {"District": list(plan.names)}
    if plan.seats:
        columns["Seats"] = cells(plan.seats, str)
    return columns | {
        "Population": counts(districts["population"]),
        "Deviation": cells(districts["deviation"], "{:+z,.1f}".format),
        "%": cells(districts["deviation_pct"], "{:+z.3f}".format),
        "Contiguous": [
            {0: "empty", 1: "yes"}.get(count, f"{count} pieces") for count in districts["pieces"]
        ],
    }


def population_text(card: Scorecard) -> Section:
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


def contiguity_text(card: Scorecard) -> Section:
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
        "Blocks": counts(pieces["blocks"]),
        "Population": counts(pieces["population"]),
        "Cut off by": ["water" if water else "land" for water in strays["across_water"]]
        + [NOTHING] * len(unassigned),
        "At block": list(pieces["block"]),
        y: cells(pieces["y"], "{:.5f}".format),
        x: cells(pieces["x"], "{:.5f}".format),
    }
    explanation = f"Neighbours: {blocks.adjacency[0].lower()}{blocks.adjacency[1:]}."
    if len(blocks.links):
        explanation += (
            " An island counts as touching the nearest land, by a dotted line on the map."
        )
    return Section("Contiguity", findings, [table] if len(pieces) else [], explanation)


def compactness_text(card: Scorecard) -> Section:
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
        table["Area, km²"] = cells(districts["area_km2"], "{:,.2f}".format)
        table |= {title: cells(districts[key], "{:.3f}".format) for key, title in titles.items()}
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
    table["Inertia, km²"] = cells(districts["inertia_km2"], "{:,.3f}".format)
    return Section("Compactness", findings, [table], explanation)
