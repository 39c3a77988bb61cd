"""From blocks to a lawful plan, checked without the engine's own measures."""

import networkx as nx
import numpy as np
import pytest
import shapely

import districter
from districter.drawing.numbering import reading_order
from districter.drawing.options import DrawOptions, parse_tolerance
from districter.drawing.pipeline import draw_plan
from districter.errors import Cancelled, InputError
from districter.progress import Progress
from tests.support import grid, is_contiguous, populations, table_of, uneven_grid


def draw(blocks, k, **options):
    return districter.draw(blocks, k, effort="fast", **options)


def test_an_even_square_is_cut_into_four_squares():
    plan = draw(grid(8, 8), 4)
    expected = np.kron([[2, 3], [0, 1]], np.ones((4, 4), int))  # the first row is the south
    assert (plan.labels.reshape(8, 8) == expected).all()
    assert districter.measure(plan).polsby_popper == pytest.approx(np.pi / 4, abs=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_random_places_come_out_contiguous_and_one_person_apart(seed):
    k = 2 + seed
    objective, centers = ["means", "median"][seed % 2], ["free", "units"][seed // 2 % 2]
    plan = draw(uneven_grid(24, seed), k, objective=objective, centers=centers, seed=seed)
    assert np.ptp(populations(plan)) <= 1
    assert is_contiguous(plan)
    assert districter.measure(plan).districts["enclosed_by"].isna().all()


def test_a_tolerance_is_met_and_buys_compactness(sample):
    exact, loose = draw(sample, 9), draw(sample, 9, tolerance="5%")
    assert np.abs(populations(loose) / populations(loose).mean() - 1).max() <= 0.05
    assert districter.measure(loose).inertia < districter.measure(exact).inertia


def test_a_ring_with_a_long_arm_still_balances():
    """Nearest-centre districts would jump across the hole and the gap."""
    y, x = np.divmod(np.arange(900), 30)
    land = ((x < 4) | (y < 4) | (y > 25) | ((x > 25) & (y > 8))) & (x + y > 0)
    shapes = shapely.box(1000 * x, 1000 * y, 1000 * x + 1000, 1000 * y + 1000)[land]
    people = np.random.default_rng(0).integers(0, 40, land.sum())
    plan = draw(districter.read_blocks(table_of(shapes, people)), 5)
    assert np.ptp(populations(plan)) <= 1
    assert is_contiguous(plan)


def test_the_island_of_the_sample_goes_with_its_link(sample):
    plan = draw(sample, 7)
    ((island, shore),) = sample.links
    assert plan.labels[island] == plan.labels[shore]
    graph = nx.Graph(zip(sample.borders.a, sample.borders.b, strict=True))
    pieces = sum(
        nx.number_connected_components(graph.subgraph(np.flatnonzero(plan.labels == d)))
        for d in range(7)
    )
    assert pieces <= 8


@pytest.mark.parametrize("k", [1, 2, 6])
def test_one_district_and_one_per_block(k):
    plan = draw(grid(3, 2, 5), k)
    assert populations(plan).tolist() == [30 // k] * k
    assert is_contiguous(plan)


def test_as_many_districts_as_inhabited_blocks():
    plan = draw(grid(5, 5, np.isin(np.arange(25), [0, 1, 12, 24]) * 9), 4)
    assert populations(plan).tolist() == [9] * 4
    assert is_contiguous(plan)


def test_a_block_larger_than_a_district_stands_alone_and_the_rest_are_equal():
    people = np.full(100, 3)
    people[44] = 1000
    plan = draw(grid(10, 10, people), 4)
    assert sorted(populations(plan)) == [99, 99, 99, 1000]
    assert is_contiguous(plan)
    assert not districter.measure(plan).balanced


@pytest.mark.parametrize("kind", ["fractional", "negative"])
def test_unusual_counts_balance_too(kind):
    rng = np.random.default_rng(0)
    people = rng.uniform(0, 30, 400) if kind == "fractional" else rng.integers(-4, 30, 400)
    assert np.ptp(populations(draw(grid(20, 20, people), 5))) <= 1


def test_the_same_seed_gives_the_same_plan_on_any_number_of_cores(sample, monkeypatch):
    plans = []
    for threads in ("1", "5"):
        monkeypatch.setenv("DISTRICTER_THREADS", threads)
        plans.append(draw(sample, 12, seed=3).labels)
    assert (plans[0] == plans[1]).all()
    assert (plans[0] != draw(sample, 12, seed=4).labels).any()


@pytest.mark.parametrize("stage", ["Placing centres", "Split-tree", "Smoothing", "Balancing"])
def test_each_stage_reports_and_can_be_cancelled(sample, stage):
    progress = Progress(lambda name, _: name.startswith(stage) and progress.cancel())
    with pytest.raises(Cancelled):
        draw_plan(sample, DrawOptions(5, effort="fast"), progress)


def test_previews_label_every_block(sample):
    seen = []
    draw_plan(sample, DrawOptions(5, effort="fast"), Progress(preview=seen.append))
    assert len(seen) > 5
    assert all(len(labels) == len(sample) and set(labels) == set(range(5)) for labels in seen)


@pytest.mark.parametrize("solver", ["kmeans", "qptas", "ptas", "local", "tree"])
def test_other_solvers_lead_to_lawful_plans(solver):
    plan = draw(uneven_grid(16, 0), 3, solver=solver)
    assert np.ptp(populations(plan)) <= 1
    assert is_contiguous(plan)


def test_the_sum_of_radii_leads_to_a_lawful_plan():
    plan = draw(uneven_grid(16, 0), 3, objective="radii")
    assert plan.method.options["solver"] == "local"
    assert np.ptp(populations(plan)) <= 1
    assert is_contiguous(plan)


def test_districts_are_numbered_like_words_on_a_page():
    centres = np.array([[9, 0.1], [0, 10], [1, 0], [10, 9.5]])
    assert reading_order(centres).tolist() == [3, 0, 2, 1]


@pytest.mark.parametrize(
    ("value", "share"), [("0.5%", 0.005), (" 5 %", 0.05), ("0,5%", 0.005), (0.2, 0.2), ("0", None)]
)
def test_tolerances_are_read(value, share):
    assert parse_tolerance(value) == pytest.approx(share)


@pytest.mark.parametrize("value", ["0.5", "5", 5, "-1%", "100%", "nan%", "wide"])
def test_doubtful_tolerances_are_refused(value):
    with pytest.raises(InputError, match="tolerance"):
        parse_tolerance(value)
