"""The few figures by which plans are compared."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .request import Summary

WATER, NESTED, PAIRED = "Joined only by water", "Nested", "Paired"
ALL_WELL = {WATER: "", NESTED: "yes", PAIRED: "nobody"}


def number(count: float, sign: str = "") -> str:
    """1,200 or 1,200.25."""
    return f"{round(count, 2) + 0.0:{sign},.2f}".rstrip("0").rstrip(".")


def counted(count: float, one: str, several: str = "") -> str:
    return f"{number(count)} {one if count == 1 else several or f'{one}s'}"


def people(count: float) -> str:
    return counted(count, "person", "people")


def districts_named(names: Sequence[str], most: int = 6) -> str:
    """A bare number would be read as a count."""
    rest = f" and {len(names) - most} more" if names[most:] else ""
    return f"district{'s' if names[1:] else ''} {', '.join(names[:most])}{rest}"


def layer_name(name: str) -> str:
    """The engine calls a layer by the file that it was copied to."""
    return name.removesuffix(".gpkg")


def figures_of(summary: Summary) -> dict[str, str]:
    """By heading, as text; only those that the engine has given."""
    if not summary:
        return {}
    figures = {
        "Districts": str(len(summary["districts"])),
        "Range": number(summary["range"]),
        "Worst deviation": f"{summary['worst_deviation_pct']:.2f}%",
        "Contiguous": "yes" if summary["contiguous"] else "no",
        "Inertia, km²": f"{summary['inertia_km2']:,.4g}",
        "Cut edges": number(summary["cut_edges"]),
    }
    if summary["polsby_popper"] is not None:
        figures["Polsby-Popper"] = f"{summary['polsby_popper']:.3f}"
    figures |= rule_figures(summary)
    if "share_moved_from_first" in summary:
        figures["Differs from the first"] = f"{summary['share_moved_from_first']:.1%}"
    return figures


def rule_figures(summary: Summary) -> dict[str, str]:
    """How the rules fare: splits, water, nesting, incumbents, and the people moved."""
    figures = {}
    for name, found in summary["splits"].items():
        name = layer_name(name)
        figures[f"Splits of {name}"] = number(found["splits"])
        if found.get("lower_bound"):
            figures[f"Proven fewest of {name}"] = (
                f"{'' if found['fewest'] else 'at least '}{found['lower_bound']:,}"
            )
    if crossings := summary.get("water_crossings"):
        figures[WATER] = districts_named([row["district"] for row in crossings])
    if nesting := summary.get("nesting"):
        crossing = f"not {districts_named(list(nesting['crossing']))}"
        figures[NESTED] = ALL_WELL[NESTED] if nesting["nested"] else crossing
    if homes := summary.get("incumbents"):
        pairs = (f"{' and '.join(names)} in {name}" for name, names in homes["paired"].items())
        figures[PAIRED] = "; ".join(pairs) or ALL_WELL[PAIRED]
        seats = list(homes["open_seats"])
        figures["Open seats"] = districts_named(seats, len(seats)) if seats else "none"
    if summary["comparison"]:
        figures["People moved"] = number(summary["comparison"]["people_moved"])
    return figures


def cautions(figures: Mapping[str, str]) -> dict[str, str]:
    """Those that neither the map nor the table of districts would give away."""
    return {key: figures[key] for key, well in ALL_WELL.items() if figures.get(key, well) != well}


def in_words(figures: dict[str, str]) -> str:
    return " ".join(f"{heading}: {text}." for heading, text in figures.items())
