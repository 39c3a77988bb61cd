"""The report's account of its method: enough to check the figures or to draw the plan again."""

import hashlib
import os
from pathlib import Path

from districter import __version__
from districter.geo.names import counted, people
from districter.plan.measures.scorecard import Scorecard
from districter.plan.plan import Method
from districter.progress import Progress
from districter.reading.options import FILES

MOST_LISTED = 200
UNITS = {"means": "km² per person", "median": "km per person", "radii": "km"}


def method_rows(card: Scorecard) -> list[tuple[str, str]]:
    plan, blocks = card.plan, card.plan.blocks
    source = blocks.projection.source
    code = source and source.to_authority(min_confidence=100)
    rows = [
        ("Program", f"Districter {__version__}"),
        (
            "Units",
            f"{counted(len(blocks), 'block')} with {people(blocks.population.sum())}; "
            f"ids from {blocks.id_column}, population from {blocks.pop_column}",
        ),
        ("Reading options", _options(blocks.reading)),
        (
            "Input coordinates",
            f"{source.name}{f' ({code[0]}:{code[1]})' if code else ''}" if source else "Not stated",
        ),
        ("Projection", blocks.projection.description),
        ("Neighbours", blocks.adjacency),
        ("Island links", "; ".join(f"{a} to {b}" for a, b in blocks.ids[blocks.links])),
    ]
    if plan.method:
        rows += _drawn(plan.method)
    else:
        rows.append(("Plan", f"Read from {plan.origin}" if plan.origin else "Edited or imported"))
    return [(name, value) for name, value in rows if value]


def _drawn(method: Method) -> list[tuple[str, str]]:
    options = method.options
    unit = UNITS.get(str(options.get("objective")), "")
    stages = (f"{stage['name']}: {stage['cost']:,.5g}" for stage in method.stages)
    tolerance = options.get("tolerance")
    aim = f"{100 * tolerance:g}%" if isinstance(tolerance, float) else "none (one person apart)"
    return [
        (
            "Drawing options",
            _options(options | {"tolerance": aim, "seed": None}),
        ),
        ("Seed", str(options.get("seed", ""))),
        ("Search", method.search),
        ("Guarantee", method.guarantee or "None claimed"),
        (f"Cost by stage, {unit}".rstrip(", "), "; ".join(stages)),
    ]


def _options(options: dict[str, object]) -> str:
    return "; ".join(
        f"{name.replace('_', '-')}: {text}"
        for name, value in options.items()
        if name != "paths" and value is not None and value is not False
        if (text := _spelled(value, name in FILES))
    )


def _spelled(value: object, is_file: bool, between: str = ", ") -> str:
    """Files go by their names alone: a report is public, and a path names its author."""
    if isinstance(value, list | tuple):
        more = f" and {len(value) - MOST_LISTED:,} more" if len(value) > MOST_LISTED else ""
        return between.join(_spelled(item, is_file, "=") for item in value[:MOST_LISTED]) + more
    text = "yes" if value is True else str(value)
    # Unlike Path.exists, this takes any column's name without raising.
    is_file = is_file or os.path.isabs(text) or os.path.exists(text)  # noqa: PTH110, PTH117
    return Path(text).name if is_file else text


def checksums(card: Scorecard, progress: Progress) -> list[tuple[str, str]]:
    """The name and SHA-256 of each file that was read."""
    plans = filter(None, [card.plan, card.other])
    files = dict.fromkeys([*card.plan.blocks.sources, *(p for plan in plans for p in plan.sources)])
    rows: list[tuple[str, str]] = []
    for path in files:
        progress.step("Taking checksums", len(rows) / len(files))
        rows.append((path.name, _checksum(path, card.plan.blocks.stamps.get(path))))
    return rows


def _checksum(path: Path, stamp: int | None) -> str:
    try:
        if stamp not in (None, path.stat().st_mtime_ns):
            return "not known: the file has changed since it was read"
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "not known: the file can no longer be read"
