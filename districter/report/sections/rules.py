"""How a plan follows the rules: splits, water, nesting and incumbents."""

from collections.abc import Iterable

from districter.geo.names import counted, listed, number
from districter.plan.measures.scorecard import Scorecard
from districter.plan.measures.splits import Splits
from districter.report.sections.layout import Section, cells, counts


def splits_text(card: Scorecard) -> Iterable[Section]:
    for name, found in card.splits.items():
        parts: dict[str, list[str]] = {}
        for group, district, population in found.table.itertuples(index=False):
            parts.setdefault(group, []).append(f"{district} ({number(population)})")
        table = {"Group": list(parts), "Districts (people)": list(map(", ".join, parts.values()))}
        yield Section(
            f"Splits by {name}",
            [
                f"{found.split:,} of {found.groups:,} lie in more than one district, which makes "
                f"{counted(found.splits, 'split')}.",
                *_bound(found),
            ],
            [table] if parts else [],
            "One group in three districts makes two splits. Empty blocks count too.",
        )


def _bound(found: Splits) -> Iterable[str]:
    if found.is_fewest and found.splits:
        yield "That is proven to be the fewest for a contiguous plan that is as well balanced."
    elif found.lower_bound:
        yield f"A contiguous plan that is as well balanced has at least {found.lower_bound:,}."


def water_text(card: Scorecard) -> Iterable[Section]:
    crossings = card.crossings
    if crossings.empty:
        if card.plan.blocks.water.any():
            yield Section("Water", ["No district hangs together only by water."])
        return
    table = {
        "District": list(crossings["district"]),
        "Pieces of land": counts(crossings["pieces"]),
        "People across": counts(crossings["population"]),
        "Share": cells(crossings["share"], "{:.2%}".format),
        "At block": list(crossings["block"]),
    }
    yield Section(
        "Water",
        [f"Held together only by water: {_districts(table['District'])}."],
        [table],
        "Only inhabited pieces of land count. The people across live off the district's most "
        "populous piece. Bridges and ferries are not known.",
    )


def nesting_text(card: Scorecard) -> Iterable[Section]:
    if (nesting := card.nesting) is None:
        return
    parts, finding = nesting.parts, f"Every district lies inside one district of {nesting.within}."
    if nesting.crossing:
        parts = parts[parts["district"].isin(nesting.crossing)]
        finding = f"Not inside one district of {nesting.within}: {_districts(nesting.crossing)}."
    table = {"District": list(parts["district"]), "Within": list(parts["parent"])}
    table |= {"Blocks": counts(parts["blocks"]), "Population": counts(parts["population"])}
    yield Section("Nesting", [finding], [table], "Empty blocks count too.")


def incumbents_text(card: Scorecard) -> Iterable[Section]:
    if (found := card.incumbency) is None:
        return
    findings = [
        f"Paired in district {district}: {listed(names, len(names), 'and')}."
        for district, names in found.paired.items()
    ] or ["Nobody is paired."]
    seats = counted(sum(found.open_seats.values()), "open seat")
    findings.append(
        f"{seats}, in {_districts(list(found.open_seats))}."
        if found.open_seats
        else "No seat is open."
    )
    homes = found.homes.sort_values(
        "district", key=lambda names: names.map(_places(card)), kind="stable"
    )
    yield Section(
        "Incumbents",
        findings,
        [{"District": cells(homes["district"], str), "Name": list(homes["name"])}],
        "People are paired where more of them live in a district than it has seats, and a seat is "
        "open where fewer do.",
    )


def _places(card: Scorecard) -> dict[str, int]:
    return {name: place for place, name in enumerate(card.plan.names)}


def _districts(names: list[str]) -> str:
    return f"district{'s' * (len(names) > 1)} {listed(names, len(names), 'and')}"
