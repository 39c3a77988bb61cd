"""Whether GerryChain finds in our graph and assignment what we report of them.

Needs the `peers` extra, and `districter` on the PATH. Exits with status 1 on any difference.

    python -m benchmarks.gerrychain_check
"""

import csv
import json
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

from gerrychain import Graph, Partition, constraints, updaters

from benchmarks.common import DATA, print_table

JOBS = {
    "blocks/providence.zip": ["score", "--plan-column", "WARD"],
    "blocks/iowa_counties.zip": ["score", "--plan-column", "DISTRICT"],
    "blocks/denver.zip": ["draw", "-k", "11", "--effort", "fast"],
    "awkward/arkansas_graph.json": ["draw", "-k", "4", "--effort", "fast", "--tolerance", "1%"],
}


def check(name: str, folder: Path) -> list[object]:
    command, *options = JOBS[name]
    outputs = ["-o", str(folder / "graph.json"), "-o", str(folder / "plan.csv"), "--json"]
    arguments = ["districter", command, str(DATA / name), *options, *outputs]
    ours = json.loads(subprocess.run(arguments, capture_output=True, check=True).stdout)
    graph = Graph.from_json(str(folder / "graph.json"))
    with (folder / "plan.csv").open() as file:
        assignment = dict(list(csv.reader(file))[1:])
    expected = {row["district"]: row["population"] for row in ours["districts"]}
    tallies = {"people": updaters.Tally(ours["pop_column"]), "cut_edges": updaters.cut_edges}
    # The assignment is loaded both ways: from the CSV file, and from the nodes themselves.
    partitions = [Partition(graph, source, tallies) for source in (assignment, "district")]
    same = all(
        {str(part): people for part, people in partition["people"].items()} == expected
        and len(partition["cut_edges"]) == ours["cut_edges"]
        and constraints.contiguous(partition) == ours["contiguous"]
        for partition in partitions
    )
    return [name, ours["cut_edges"], len(partitions[0]["cut_edges"]), "yes" if same else "NO"]


def main() -> int:
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        rows = [check(name, Path(folder)) for name in JOBS]
    header = ["input", "our cut edges", "GerryChain's", "same people, cuts and contiguity"]
    print_table(header, rows)
    return int(any(row[-1] != "yes" for row in rows))


if __name__ == "__main__":
    sys.exit(main())
