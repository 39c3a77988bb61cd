"""The sum of radii, against brute force."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

from districter.cluster.api import solve
from districter.cluster.facilities.balls import enclosing_centre, holds, shrunk, within
from districter.cluster.instance import Instance
from districter.cluster.radii.general import radius_guesses, steps_for, successors
from districter.cluster.radii.steps import Configuration
from tests.cluster.reference import (
    SEEDS,
    best_balls,
    best_partition,
    checked_cost,
    graph_metric,
    scattered,
)


def problem_for(seed, k, clients=6, sites=5):
    rng = np.random.default_rng(seed)
    places = scattered(rng, clients + sites)
    lengths = cdist(places[:clients], places[-sites:] if seed % 3 else places[:sites])
    if seed % 4 == 0:
        lengths = graph_metric(rng, clients, sites)
    capacity = rng.integers(1, clients - 1, sites)
    capacity[rng.permutation(sites)[:k]] = -(-clients // k)
    return {"distances": lengths, "k": k, "capacity": capacity, "objective": "radii"}


def instance_for(problem):
    lengths, room = problem["distances"], problem["capacity"].astype(float)
    weights = np.ones(len(lengths))
    return Instance(weights, problem["k"], 99, 0, "radii", distances=lengths, capacities=room)


def test_fifteen_plus_epsilon():
    for seed in SEEDS:
        problem = problem_for(seed, 2 + (seed % 20 == 0), 6 - (seed % 20 == 0), 4)
        best = best_balls(problem["distances"], problem["k"], problem["capacity"])[0]
        result = solve(**problem, solver="fpt")
        assert (result.search, "at most 18 times" in result.guarantee) == ("exhaustive", True)
        assert best - 1e-9 <= checked_cost(problem, result) <= 18 * best


def test_some_guess_is_just_above_any_radii():
    rng = np.random.default_rng(0)
    lengths = np.exp(3 * rng.normal(size=60))
    guesses = radius_guesses(lengths, 3, 0.8, 10**5)
    assert len(guesses) < 60**3 / 6 / 5
    for radii in np.sort(rng.choice(lengths, (200, 3))):
        assert guesses[(guesses >= radii).all(axis=1)].sum(axis=1).min() <= 1.8 * radii.sum()


def is_valid(steps, state, sites, loads):
    """The paper's five conditions on a configuration, given the optimum."""
    optimal = [steps.inside(site, radius) for site, radius in zip(sites, steps.radii, strict=True)]
    left, taken = steps.waiting(state.approximate), [ball.site for kind in state for ball in kind]
    conditions = [sites[n] not in taken for n in steps.waiting(*state)]
    for number, site, radius in state.approximate:
        assert radius <= 5 * steps.radii[number] * (1 + 1e-9)
        conditions += [steps.inside(site, radius)[optimal[number]].all()]
        conditions += [steps.capacities[site] >= steps.capacities[sites[number]]]
    for number, site, radius in state.replacements:
        assert radius == steps.radii[number]
        ball, others = steps.inside(site, radius), state.replacements - {(number, site, radius)}
        assert not any((ball & steps.inside(*other[1:])).any() for other in others)
        met = {b for b in state.approximate if (steps.inside(*b[1:]) & optimal[number]).any()}
        region = steps.region(state, met)
        conditions += [met, region[optimal[number]].all()]
        conditions += [min(steps.capacities[site], (ball & region).sum()) >= loads[number]]
        conditions += [not (ball & optimal[n]).any() for n in left]
    return all(conditions)


def test_right_guesses_keep_the_configuration_valid_and_end_in_a_solution():
    ends = Counter()
    for seed in range(200):
        problem = problem_for(seed, 3, clients=7)
        best, sites, labels, radii = best_balls(problem["distances"], 3, problem["capacity"])
        loads, instance = np.bincount(labels, minlength=3), instance_for(problem)
        sites, radii, loads = sites[loads > 0], radii[loads > 0], loads[loads > 0]
        steps, state = steps_for(instance)(radii), Configuration()
        while steps.waiting(*state):  # Lemmas 12 to 14: there is always a valid step
            valid = [one for one in successors(steps, state) if is_valid(steps, one, sites, loads)]
            assert valid
            state = max(valid, key=lambda one: len(one.replacements))
        centres, extended = steps.solution(state)  # Lemma 10
        assert len(set(centres)) == len(centres)
        assert extended.sum() <= 15 * best * (1 + 1e-9)
        assert holds(within(instance, centres, extended), extended)
        ends[bool(state.replacements)] += 1
    assert min(ends[True], ends[False]) >= 10


def test_a_far_larger_ball_is_found_beside_a_small_one():
    line = np.array([[0.0], [1], [2], [12], [22]])
    room = np.array([1.0, 2, 1, 3, 9])
    instance = Instance(np.ones(5), 2, 9, distances=cdist(line, line), capacities=room)
    steps = steps_for(instance)(np.array([1.0, 10]))
    state = steps.cover(Configuration(), 0, 0)[0]
    (small,) = state.approximate
    assert small == (0, 1, 3)
    assert steps.beside(state, small, 1)[0].approximate == {small, (1, 3, 2 * (3 + 10) + 10)}


def circle_radius(points):
    return shapely.minimum_bounding_radius(shapely.multipoints(points))


def test_grid_is_within_one_plus_epsilon_and_local_search_is_near():
    ratios = []
    for seed in SEEDS:
        points, k = scattered(np.random.default_rng(seed), 6), 2 + seed % 2
        problem = {"points": points, "k": k, "capacity": 6 // k + seed % 3, "objective": "radii"}
        best = best_partition(6, k, problem["capacity"], lambda m, p=points: circle_radius(p[m]))
        result = solve(**problem, solver="fpt-euclidean", dials={"epsilon": 0.25})
        assert (result.search, "at most 1.25 times" in result.guarantee) == ("exhaustive", True)
        assert best - 1e-9 <= checked_cost(problem, result) <= 1.25 * best
        if seed < 20:
            ratios.append(checked_cost(problem, solve(**problem, effort="fast")) / best)
    assert np.mean(ratios) < 1.03


def test_a_shrunk_ball_cannot_be_any_smaller():
    for seed in range(30):
        problem = problem_for(seed, 3, clients=9)
        instance, sites = instance_for(problem), np.argsort(-problem["capacity"])[:3]
        lengths, room = problem["distances"][:, sites], problem["capacity"][sites]
        start = within(instance, sites, lengths.max(axis=0)).radii * 1.2

        def fits(radii, lengths=lengths, room=room):  # Hall's condition
            sets = (list(s) for size in range(3) for s in combinations(range(3), size))
            outside = lambda s: np.delete(lengths > radii, s, axis=1).all(axis=1).sum()  # noqa: E731
            return all(outside(s) <= room[s].sum() for s in sets)

        least = min(r for r in (0, *lengths[:, 0]) if fits([r, *start[1:]]))
        assert shrunk(instance, sites, start, [0]) == pytest.approx([least, *start[1:]])


def test_enclosing_circle():
    for seed in range(30):
        points = np.random.default_rng(seed).integers(0, 3 + seed, (1 + seed, 2)).astype(float)
        radius = np.hypot(*(points - enclosing_centre(points)).T).max()
        assert radius == pytest.approx(circle_radius(points))
