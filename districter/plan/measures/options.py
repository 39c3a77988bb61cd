"""What a user can ask to have scored. Each is the keyword of `score` that has its name."""

from dataclasses import dataclass

from districter.declaring import option


@dataclass(frozen=True)
class ScoreOptions:
    splits: tuple[str, ...] = option(
        (),
        "--splits",
        "Splits",
        "Count the splits of the groups of a column, of a layer of polygons, or of county, tract, "
        "'block group' or land.",
        metavar="COL|FILE",
        repeats=True,
        takes_column=True,
    )
    within: str | None = option(
        None,
        "--within",
        "Nest within",
        "Check that each district lies inside one district of this plan.",
        metavar="PLAN|COL",
        takes_column=True,
        lasts=True,
    )
    apart: tuple[str, ...] = option(
        (),
        "--apart",
        "Keep apart",
        "A file of named points: say who lives where, who is paired and which seats are open.",
        metavar="FILE",
        repeats=True,
        lasts=True,
    )
    totals: tuple[str, ...] = option(
        (),
        "--total",
        "Totals",
        "Add up a column, with its share of the population or of another column.",
        metavar="COL[/COL]",
        repeats=True,
        takes_column=True,
    )
    demographics: bool = option(
        False,
        "--demographics",
        "Demographics",
        "Add up every column of race or age, each as a share of its own universe.",
        kind=bool,
    )
    votes: str | None = option(
        None,
        "--votes",
        "Votes for",
        "Two parties' votes, for the partisan measures.",
        metavar="COL,COL",
    )
