"""Plans at default options, measured by the independent checker."""

import sys
from collections.abc import Iterator

from benchmarks.common import DATA, SCRATCH, print_table, run_districter, state_shapefile, yardstick

# The file, k, further options and the seeds.
CASES = (
    ("providence.zip", 15, "", 3),
    ("denver.zip", 11, "", 3),
    ("henrico.zip", 5, "", 3),
    ("CT", 5, "", 3),
    ("CT", 36, "", 3),
    ("nyc.zip", 51, "", 3),
    ("providence.zip", 15, "--tolerance 5%", 3),
    ("burlington.geojson", 8, "", 1),
    ("iowa_counties.zip", 4, "", 1),
    ("iowa_counties.zip", 4, "--effort thorough", 1),
)


def rows(only: list[str]) -> Iterator[tuple[object, ...]]:
    plan = SCRATCH / "quality.csv"
    for name, k, options, seeds in CASES:
        if only and f"{name.split('.')[0]} {options}".strip() not in only:
            continue
        path = state_shapefile() if name == "CT" else DATA / "blocks" / name
        found, seconds = [], []
        for seed in range(seeds):
            run = run_districter(
                "draw", path, "-k", k, "--seed", seed, "-o", plan, *options.split()
            )
            checker = yardstick(path, run["id_column"], run["pop_column"])
            found.append(checker.measure(checker.read(plan)))
            seconds.append(run["seconds"])
        worst = {key: max(one[key] for one in found) for key in found[0]}
        yield (
            f"{name.split('.')[0]} {options}".strip(),
            k,
            f"{worst['range']:,.0f}",
            worst["extra_pieces"],
            f"{worst['inertia_km2']:,.4g}",
            f"{min(one['polsby_popper'] for one in found):.3f}",
            f"{max(seconds):.1f}",
        )


if __name__ == "__main__":
    header = ("input", "k", "range", "extra pieces", "inertia km²", "Polsby-Popper", "seconds")
    print_table(header, rows(sys.argv[1:]))
