"""What a user can ask to have scored. Each is the keyword of `score` that has its name."""

from dataclasses import dataclass

from districter.declaring import option


@dataclass(frozen=True)
class ScoreOptions:
    splits: tuple[str, ...] = option(
        (),
        "--splits",
        "Splits",
        "Count the splits of a column's groups, or of county, tract or 'block group'.",
        metavar="COL",
        repeats=True,
        takes_column=True,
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
