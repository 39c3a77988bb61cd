"""Parcels, and the join of two entries at their portals, against sums worked out directly."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from districter.cluster.assignment.exact import NOTHING
from districter.cluster.splittree.parcels import (
    AMOUNT,
    COLUMNS,
    ENTERING,
    LEAVING,
    SPARE,
    Metric,
    X,
    Y,
    bring,
    parcels_at,
)
from districter.cluster.splittree.portals import Gates
from districter.cluster.splittree.pruned.join import join
from districter.cluster.splittree.pruned.outside import NOWHERE, Outside
from districter.cluster.splittree.quanta import share_out

SQUARE = Gates(8, np.array([[0.0, 0], [2, 2]]), NOTHING)
UNROUNDED = 0.0, 1.0


def merged(metric, coordinates, amounts, portal):
    parcel = np.zeros((1, COLUMNS))
    for member in parcels_at(coordinates, amounts):
        bring(metric, parcel[0], portal, member, member[AMOUNT])
    return parcel


@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize("in_plane", [True, False])
@pytest.mark.parametrize("seed", range(10))
def test_a_parcel_costs_no_less_than_its_members_and_for_means_the_same(seed, in_plane, power):
    rng = np.random.default_rng(seed)
    points, weights = rng.random((9, 2)), rng.integers(1, 9, 6) * 1.0
    points[6:] += 3
    rooms = weights.sum() * np.array([0.5, 0.25, 0.25])
    lengths = cdist(points, points)
    metric = Metric(NOTHING if in_plane else lengths, power)
    coordinates = points if in_plane else np.column_stack([np.arange(9.0), np.zeros(9)])
    people = merged(metric, coordinates[:6], weights, 0.0)
    places = merged(metric, coordinates[6:], rooms, 6.0)
    seated = join(metric, SQUARE, NOWHERE, people, places, np.zeros(1), *UNROUNDED)[0]
    direct = weights @ lengths[:6, 6:] ** power @ rooms / rooms.sum()
    through_portals = lengths[:6, :1] + lengths[0, 6] + lengths[6, 6:]
    assert direct * (1 - 1e-12) <= seated
    if in_plane:
        assert seated <= direct * (1 + 1e-12 if power == 2 else 1.01)
    elif power == 1:
        assert seated == pytest.approx(weights @ through_portals @ rooms / rooms.sum())


def by_hand(epsilon, base):
    """Ten people in the west and three in the east; a centre with nine places in the west.
    In L, seven go to a centre beyond the east side, and three come from beyond the south."""
    people = parcels_at(np.array([[0.75, 1], [1.9, 1]]), np.array([10.0, 3]))
    places = parcels_at(np.array([[1.0, 1]]), 9.0)
    east, south = parcels_at(np.array([[4.0, 1]]), 7.0), parcels_at(np.array([[0.6, -1]]), 3.0)
    outside = Outside(east, np.array([1.0]), south, np.array([100.0]))
    return join(Metric(NOTHING, 2), SQUARE, outside, people, places, np.full(1, 9.0), epsilon, base)


def test_a_join_worked_by_hand():
    seated, beyond, parcels = by_hand(*UNROUNDED)
    assert seated == pytest.approx(6 * 0.25**2)
    assert beyond == pytest.approx(3 * (0.4**2 + 2**2) + 4 * 3.25**2 + 3 * 2.1**2 - 7)
    assert parcels[LEAVING, :, AMOUNT].tolist() == [0, 0, 0, 7, 0, 0, 0, 0]
    assert parcels[ENTERING, :, AMOUNT].tolist() == [0, 3, 0, 0, 0, 0, 0, 0]
    assert parcels[LEAVING, 3, X : Y + 1] == pytest.approx([(4 * 0.75 + 3 * 1.9) / 7, 1])
    assert not parcels[SPARE].any()


def test_rounding_moves_people_on_to_the_next_portals():
    parcels = by_hand(0.1, 2.0)[2]
    assert parcels[LEAVING, :, AMOUNT].tolist() == [0, 0, 0, 4, 2, 1, 0, 0]
    assert parcels[ENTERING, :, AMOUNT].tolist() == [0, 2, 1, 0, 0, 0, 0, 0]
    assert parcels[LEAVING, 5, X] == pytest.approx(parcels[LEAVING, 3, X])


def test_places_that_cannot_be_filled_give_no_entry():
    people, places = parcels_at(np.ones((1, 2)), 2.0), parcels_at(np.ones((1, 2)), 3.0)
    found = join(Metric(NOTHING, 2), SQUARE, NOWHERE, people, places, np.full(1, 3.0), *UNROUNDED)
    assert found[0] == np.inf


def test_quanta_are_whole_fair_and_close_for_every_run_of_neighbours():
    weights = np.random.default_rng(0).random(50)
    shares = np.array([share_out(weights, 64, rng) for rng in np.random.default_rng(1).spawn(400)])
    exact = weights / weights.sum() * 64
    assert (shares == shares.round()).all()
    assert (shares.sum(axis=1) == 64).all()
    assert np.ptp((shares - exact).cumsum(axis=1), axis=1).max() < 1
    assert shares.mean(axis=0) == pytest.approx(exact, abs=0.1)
