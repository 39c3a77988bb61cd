"""Real blocks, judged by the benchmarks' independent checker."""

import pytest

import districter
from benchmarks.checker import Checker


def yardstick(data, plan, name, tmp_path):
    districter.write(plan, tmp_path / "plan.csv")
    checker = Checker(data / "blocks" / name, plan.blocks.id_column, plan.blocks.pop_column)
    return checker.measure(checker.read(tmp_path / "plan.csv"))


@pytest.mark.parametrize(
    ("name", "k", "inertia", "polsby_popper"),
    [
        ("providence.zip", 15, 0.460, 0.41),
        ("denver.zip", 11, 5.40, 0.36),
        ("henrico.zip", 5, 17.9, 0.37),
    ],
)
def test_cities_meet_the_quality_table(data, tmp_path, name, k, inertia, polsby_popper):
    plan = districter.draw(districter.read_blocks(data / "blocks" / name), k)
    found = yardstick(data, plan, name, tmp_path)
    assert (found["districts"], found["extra_pieces"]) == (k, 0)
    assert found["range"] <= 1
    assert found["inertia_km2"] <= inertia
    assert found["polsby_popper"] >= polsby_popper


def test_providence_is_rebalanced_with_few_people_moved(providence):
    wards = districter.read_plan(providence, "WARD")
    plan = districter.draw(providence, start=wards, tolerance="0.5%", effort="fast")
    measures = districter.measure(plan)
    assert measures.balanced
    assert measures.contiguous
    # benchmarks/least_change.py finds that any flow between neighbouring wards moves 1,926 or more.
    assert providence.population[plan.labels != wards.labels].sum() <= 1.5 * 1926
