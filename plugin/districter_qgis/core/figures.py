"""The few figures by which plans are compared."""

from __future__ import annotations

from .request import Summary


def number(count: float, sign: str = "") -> str:
    """1,200 or 1,200.25."""
    return f"{round(count, 2) + 0.0:{sign},.2f}".rstrip("0").rstrip(".")


def counted(count: float, one: str, several: str = "") -> str:
    return f"{number(count)} {one if count == 1 else several or f'{one}s'}"


def people(count: float) -> str:
    return counted(count, "person", "people")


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
        figures["Joined only by water"] = ", ".join(row["district"] for row in crossings)
    if nesting := summary.get("nesting"):
        figures["Nested"] = "yes" if nesting["nested"] else f"not {', '.join(nesting['crossing'])}"
    if homes := summary.get("incumbents"):
        pairs = (f"{' and '.join(names)} in {name}" for name, names in homes["paired"].items())
        figures["Paired"] = "; ".join(pairs) or "nobody"
        figures["Open seats"] = ", ".join(homes["open_seats"]) or "none"
    if summary["comparison"]:
        figures["People moved"] = number(summary["comparison"]["people_moved"])
    return figures


def in_words(figures: dict[str, str]) -> str:
    return " ".join(f"{heading}: {text}." for heading, text in figures.items())
