import numpy as np

from districter.drawing.anneal.connect import connect
from districter.drawing.anneal.draft import Draft
from districter.drawing.anneal.mesh import Mesh
from districter.drawing.anneal.polish import polish
from districter.drawing.anneal.smooth import smooth
from districter.drawing.criteria import Criteria
from districter.progress import Progress
from tests.support import uneven_grid


def test_a_lull_ends_the_search_early_at_little_cost():
    mesh, k = Mesh.of(uneven_grid(30, 0)), 3
    labels = connect(mesh, np.arange(len(mesh)) * k // len(mesh), k)
    landscape = Criteria(np.ones(k), None, mesh.population.sum() / k).landscape(mesh, labels, 1e6)
    drafts = [Draft(mesh, labels, landscape, np.random.default_rng(0), Progress()) for _ in "ab"]
    for draft, lull in zip(drafts, (0, 2), strict=True):
        smooth(draft, 300)
        polish(draft, 10_000_000, insist=True, lull=lull)
    long, short = drafts
    assert short.miss == long.miss == 0
    assert short.tries < 0.6 * long.tries
    assert short.energy() < 1.01 * long.energy()
