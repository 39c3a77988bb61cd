"""What the benchmarks share: where the data is, a stopwatch, and a table printer."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("DISTRICTER_DATA", ROOT.parent / "shared/data")).resolve()
TOOLS = DATA.parent / "tools"
SCRATCH = Path(os.environ.get("DISTRICTER_SCRATCH", ROOT / "build/benchmarks"))

Result = TypeVar("Result")


def state_shapefile(state: str = "CT", tile: str = "1x1") -> Path:
    """A state's blocks with made-up outlines, made on first use."""
    path = SCRATCH / f"{state}_{tile}.shp"
    if not path.exists():
        SCRATCH.mkdir(parents=True, exist_ok=True)
        points = DATA / f"states/{state}.csv.gz"
        command = [sys.executable, TOOLS / "make_state.py", points, path, "--tile", tile]
        subprocess.run([str(part) for part in command], check=True, stdout=sys.stderr)
    return path


def run_districter(*arguments: object) -> dict[str, Any]:
    """Run the command as a user would, and return what `--json` printed."""
    command = [sys.executable, "-m", "districter", *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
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
