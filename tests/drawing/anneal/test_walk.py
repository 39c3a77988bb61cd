"""The annealing kernel's running sums against fresh counts."""

from dataclasses import replace

import numpy as np
import pytest

from districter.drawing.anneal import band
from districter.drawing.anneal.coarsen import tie_dependents
from districter.drawing.anneal.connect import connect
from districter.drawing.anneal.draft import Draft
from districter.drawing.anneal.mesh import NOWHERE, Mesh
from districter.drawing.criteria import Criteria
from districter.geo.neighbours.graph import Graph
from districter.progress import Progress
from tests.support import grid, uneven_grid


@pytest.mark.parametrize("objective", ["means", "median"])
@pytest.mark.parametrize("seed", range(5))
def test_a_walk_adds_up_to_the_change_in_energy_and_never_cuts_a_district(seed, objective):
    rng, k = np.random.default_rng(seed), 4
    mesh = Mesh.of(uneven_grid(14, seed))
    labels = connect(mesh, rng.integers(0, k, len(mesh)), k)
    mesh = replace(mesh, home=labels.astype(np.int32)) if seed % 2 else mesh
    landscape = Criteria(np.ones(k), None, mesh.population.sum() / k, objective).landscape(
        mesh, labels, 1e4
    )
    draft = Draft(mesh, labels, landscape, rng, Progress())
    for settle_in in (None, (landscape.lower, landscape.upper)):
        before = draft.energy()
        spent = draft.walk(
            100, 3 * landscape.heat, landscape.heat, draft.grain(), settle_in=settle_in
        )
        assert spent == pytest.approx(draft.energy() - before, abs=1e-6)
        assert draft.totals == pytest.approx(mesh.totals(draft.labels, k), abs=1e-6)
        assert mesh.graph.pieces(draft.labels).max() + 1 == k
    assert (draft.labels != labels).any()


@pytest.mark.parametrize("seed", range(20))
def test_connect_gives_k_connected_districts_from_any_labels(seed):
    rng, k = np.random.default_rng(seed), 2 + seed % 9
    mesh = Mesh.of(uneven_grid(5, seed))
    labels = connect(mesh, rng.integers(NOWHERE, 1 + seed % k, len(mesh)), k)
    assert set(labels) == set(range(k))
    assert mesh.graph.pieces(labels).max() + 1 == k


def test_small_parts_that_hang_on_one_node_are_tied_to_it():
    # A hub of four with a triangle (4, 5) hanging on node 1 and a heavy leaf 6 on node 2.
    a, b = np.array([[0, 1], [0, 2], [0, 3], [1, 2], [2, 3], [1, 4], [1, 5], [4, 5], [2, 6]]).T
    mesh = Mesh.of(grid(7, 1, [1, 1, 1, 1, 1, 1, 50]))
    node_of = tie_dependents(replace(mesh, graph=Graph.from_pairs(7, a, b, np.ones(9))), 2.5)
    assert node_of.tolist() == [0, 1, 2, 3, 1, 1, 4]


def test_a_band_has_the_totals_of_the_whole_mesh_and_keeps_districts_connected(monkeypatch):
    monkeypatch.setattr(band, "LARGE", 0)
    mesh, rng = Mesh.of(grid(40, 40, 7)), np.random.default_rng(0)
    labels = np.arange(1600) % 40 // 20 + 2 * (np.arange(1600) // 800)
    landscape = Criteria(np.ones(4), None, 2800).landscape(mesh, labels, 1e6)
    draft = Draft(mesh, labels, landscape, rng, Progress())

    def shake(inner):
        inner.walk(50, 50 * landscape.heat, 50 * landscape.heat, 100 * inner.grain())
        return len(inner.mesh), inner.totals

    size, totals = band.near_borders(draft, 3, shake)
    assert size < 0.6 * len(mesh)
    assert (draft.labels != labels).any()
    assert totals == pytest.approx(draft.totals, abs=1e-6)
    assert mesh.graph.pieces(draft.labels).max() == 3
