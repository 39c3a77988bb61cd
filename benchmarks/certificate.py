"""Certified gaps of plans drawn at default options."""

from collections.abc import Iterator

from benchmarks.common import DATA, print_table, run_districter, state_shapefile


def rows() -> Iterator[tuple[object, ...]]:
    for path, k in (
        (state_shapefile(), 5),
        (DATA / "states/UT.csv.gz", 4),
        (DATA / "blocks/providence.zip", 15),
        (DATA / "blocks/denver.zip", 11),
    ):
        run = run_districter("draw", path, "-k", k, "--certify")
        figures = (f"{run['cost']:,.5g}", f"{run['lower_bound']:,.5g}", f"{run['gap']:.2%}")
        yield path.name.split(".")[0], k, *figures, f"{run['seconds']:.0f}"


if __name__ == "__main__":
    print_table(("input", "k", "cost", "lower bound", "gap", "seconds, with drawing"), rows())
