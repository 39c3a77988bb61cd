"""What a release offers, as lines of "owner: fact", and which of them a later version breaks."""

from pathlib import Path

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/python.txt"))
NEEDS = ": needs "  # what a caller must give; the one kind of fact that may go, and may not come


def broken(released, today):
    """The promises that `today` breaks. Anything else may be added, unless it is required."""
    owners = {fact.partition(": ")[0] for fact in released}
    gone = {fact for fact in released - today if NEEDS not in fact}
    demands = {fact for fact in today - released if fact.partition(NEEDS)[0] in owners}
    return [
        *(f"gone: {fact}" for fact in sorted(gone)),
        *(f"new demand: {fact}" for fact in sorted(demands)),
    ]


def read(path):
    return set(path.read_text(encoding="utf-8").splitlines())


def write(path, facts):
    path.write_text("".join(f"{fact}\n" for fact in sorted(set(facts))), "utf-8", newline="\n")
