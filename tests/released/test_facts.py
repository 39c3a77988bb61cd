"""The lock itself: it hears of every way to break a caller, and of no addition."""

import pytest

from tests.released.facts import broken
from tests.released.survey.commands import keys
from tests.released.survey.python import parameters


def released(a, b=1, *, c=None): ...


@pytest.mark.parametrize(
    ("later", "complaint"),
    [
        (lambda a, b=1: 0, "gone: f: takes c by keyword"),
        (lambda a, c=None, b=1: 0, "gone: f: takes b in place 1"),
        (lambda a, *, b=1, c=None: 0, "gone: f: takes b in place 1"),
        (lambda a, /, b=1, *, c=None: 0, "gone: f: takes a by keyword"),
        (lambda a, b=2, *, c=None: 0, "gone: f: b defaults to 1"),
        (lambda a, b=1, *, c=0: 0, "gone: f: c defaults to nothing"),
        (lambda a, b=1, *, c=None, d: 0, "new demand: f: needs d"),
    ],
)
def test_a_signature_that_breaks_a_caller_is_caught(later, complaint):
    assert complaint in broken(set(parameters("f", released)), set(parameters("f", later)))


def test_additions_pass():
    today = {*parameters("f", lambda a=0, b=1, c=None, *, d=2: 0), *parameters("g", released)}
    assert broken(set(parameters("f", released)), today) == []


def test_json_may_grow_at_any_depth_but_not_shrink_or_change_kind():
    def since_release(today):
        return broken(set(keys("x", {"rows": [{"a": 1, "b": None}]})), set(keys("x", today)))

    assert since_release({"rows": [{"a": 1.5, "b": "now known", "c": 2}], "more": 1}) == []
    assert since_release({"rows": [{"a": 1}]}) == ["gone: x: .rows[].b is there"]
    assert since_release({"rows": [{"a": "1", "b": None}]}) == ["gone: x: .rows[].a is a number"]
