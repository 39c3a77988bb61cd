"""What the benchmarks share: where the data is, a stopwatch, and a table printer."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import districter
from districter.cluster.instance import Instance

if TYPE_CHECKING:
    from benchmarks.checker import Checker

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("DISTRICTER_DATA", ROOT.parent / "shared/data")).resolve()
SCRATCH = Path(os.environ.get("DISTRICTER_SCRATCH", ROOT / "build/benchmarks"))
SCRATCH.mkdir(parents=True, exist_ok=True)

Result = TypeVar("Result")


def state_shapefile(state: str = "CT", tile: str = "1x1") -> Path:
    """A state's blocks with made-up outlines, made on first use."""
    path = SCRATCH / f"{state}_{tile}.shp"
    if not path.exists():
        # In a process of its own, so that its memory counts in no benchmark's peak.
        maker, points = ROOT / "benchmarks/state_maker.py", DATA / f"states/{state}.csv.gz"
        subprocess.run([sys.executable, maker, points, path, "--tile", tile], check=True)
    return path


def state_instance(state: str, k: int) -> Instance:
    """A state's inhabited blocks, to be shared equally among k free centres."""
    blocks = districter.read_blocks(DATA / f"states/{state}.csv.gz")
    weights, points = blocks.population[blocks.population > 0], blocks.xy[blocks.population > 0]
    return Instance(weights, k, weights.sum() / k, weights.sum() / k, points=points)


@cache
def yardstick(path: Path, id_column: str, pop_column: str) -> "Checker":
    """The checker of a file's plans, which shares no code with the engine."""
    from benchmarks.checker import Checker  # late, as some jobs time the import of GeoPandas

    return Checker(path, id_column, pop_column)


def run_districter(*arguments: object) -> dict[str, Any]:
    """Run the command as a user would, and return what `--json` printed."""
    command = [sys.executable, "-m", "districter", *map(str, arguments), "--json"]
    with tempfile.TemporaryDirectory() as empty:  # so that each file is opened for the first time
        environment = {**os.environ, "DISTRICTER_CACHE": empty}
        done = subprocess.run(command, capture_output=True, text=True, env=environment)
    if done.returncode not in (0, 3):
        raise SystemExit(done.stderr)
    return json.loads(done.stdout)


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Markdown, a row at a time as each is measured."""
    print(f"| {' | '.join(header)} |\n|{' --- |' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
