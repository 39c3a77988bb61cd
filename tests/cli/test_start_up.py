"""A command loads only what it needs, as loading is most of a small job's time."""

import subprocess
import sys

import pytest

from districter.reading.sample import sample_path

PROGRAM = """
import atexit, sys
atexit.register(lambda: print("\\nloaded", *sys.modules))
from districter.cli.main import main
main(sys.argv[1:])
"""
UNUSED = {"networkx", "jinja2", "matplotlib", "PyQt5"}


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        (["--help"], {"numpy", "pandas"}),
        (
            ["score", sample_path(), "--plan-column", "TRACTCE20"],
            {*UNUSED, "numba", "scipy.optimize"},
        ),
        (["draw", "--sample", "-k", "3", "--effort", "fast"], UNUSED),
    ],
    ids=["help", "score", "draw"],
)
def test_what_is_not_loaded(arguments, unused):
    command = [sys.executable, "-c", PROGRAM, *arguments]
    printed = subprocess.run(command, capture_output=True, check=True).stdout
    loaded = set(printed.splitlines()[-1].decode().split())
    assert "districter.cli.main" in loaded
    assert not loaded & unused
