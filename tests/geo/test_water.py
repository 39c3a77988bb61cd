import pytest

from districter import InputError, read_blocks
from tests.support import grid_table


def water(asked=None, **columns):
    return read_blocks(grid_table(4, 1, **columns), water=asked).water.tolist()


def test_nothing_is_water_where_nothing_is_known():
    assert water(WATER=[1, 0, 0, 0]) == [False] * 4


@pytest.mark.parametrize("name", ["ALAND20", "aland10", "ALAND"])
def test_blocks_without_land_are_water(name):
    assert water(**{name: [0, 5, None, 0]}) == [True, False, False, True]


@pytest.mark.parametrize("marks", [[0, 1, 0, 0], ["N", "y", "", "no"], [False, True, False, False]])
def test_a_column_marks_further_water(marks):
    assert water("wet", WET=marks, ALAND20=[0, 9, 9, 9]) == [True, True, False, False]


def test_other_marks_must_be_named():
    kinds = ["park", "lake", "River", "homes"]
    assert water("USE=lake,river", USE=kinds) == [False, True, True, False]
    with pytest.raises(InputError, match="--water USE=park"):
        water("USE", USE=kinds)
