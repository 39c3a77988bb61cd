"""A field added to DrawOptions, and nowhere else, reaches every way of asking for a plan."""

import json
import subprocess
import sys

import pytest

from tests.support import ROOT, grid_table

# In a process of its own, since the commands and signatures are built as their modules load.
WITH_A_NEW_RULE = """
import ast, contextlib, importlib.util, inspect, io, json, sys

FIELD = '''margin: float = option(
    1.5, "--new-margin", "New margin", "Made up.", kind=float, parse=float, is_rule=True, lasts=True
)'''
spec = importlib.util.find_spec("districter.drawing.options")
tree = ast.parse(spec.loader.get_source(spec.name))
(options,) = (node for node in tree.body if getattr(node, "name", "") == "DrawOptions")
options.body += ast.parse(FIELD).body
module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
exec(compile(tree, spec.origin, "exec"), vars(module))

import districter
from districter.cli.main import main
from districter.plan.editing.project import Project
from districter.project.rules import Rules

def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main(list(words))
    return out.getvalue()

draw = ("draw", sys.argv[1], "-k", "2", "--effort", "fast", "--solver", "kmeans", "--json")
blocks = districter.read_blocks(sys.argv[1])
plan = districter.draw(blocks, 2, effort="fast", solver="kmeans", margin="3")
project = Project.blank(blocks)
project.settings["rules"] = {"margin": 4}
rules = Rules.of(project)
print(json.dumps({
    "help": printed("draw", "--help"),
    "typed": json.loads(printed(*draw, "--new-margin", "2.5"))["margin"],
    "keyword": str(inspect.signature(districter.draw).parameters["margin"]),
    "passed": plan.method.options["margin"],
    "saved": rules.to_json()["margin"],
    "drawn_with": rules.for_new_plan(module.DrawOptions(2), project.editor).margin,
    "about": json.loads(printed("about", "--json"))["options"]["new-margin"],
}))
"""


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    blocks = tmp_path_factory.mktemp("declared") / "blocks.gpkg"
    grid_table(2, 2).to_file(blocks)
    command = [sys.executable, "-c", WITH_A_NEW_RULE, blocks]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    return json.loads(ran.stdout)


def test_it_is_a_flag_with_help(found):
    assert "--new-margin FLOAT Made up. [default: 1.5]" in " ".join(found["help"].split())
    assert found["typed"] == 2.5


def test_it_is_a_keyword_in_python(found):
    assert (found["keyword"], found["passed"]) == ("margin=1.5", 3)


def test_a_project_keeps_it_and_draws_with_it(found):
    assert (found["saved"], found["drawn_with"]) == (4, 4)


def test_the_plugin_is_told_of_it(found):
    expected = {"label": "New margin", "takes_column": False, "lasts": True}
    assert expected.items() <= found["about"].items()
