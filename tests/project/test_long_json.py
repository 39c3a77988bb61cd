"""JSON in pieces, against the standard library's."""

import json
import random

import numpy as np
import pytest

from districter.project import long_json


@pytest.fixture(autouse=True)
def short_pieces(monkeypatch):
    monkeypatch.setattr(long_json, "ITEMS", 3)
    monkeypatch.setattr(long_json, "LETTERS", 7)


def any_value(rng, depth=0):
    def text():
        return "".join(rng.choices('a1,,"\\[]{}: é', k=rng.randrange(6)))

    kind = rng.randrange(6 if depth < 3 else 3)
    if kind < 3:
        return (text(), rng.randrange(-999, 999), rng.choice([None, True, 2.5e-7]))[kind]
    items = [any_value(rng, depth + 1) for _ in range(rng.randrange(9))]
    return items if kind < 5 else {text(): item for item in items}


def outcome(decode, text):
    try:
        return decode(text)
    except ValueError:
        return "refused"


@pytest.mark.parametrize("seed", range(10))
def test_the_text_and_the_values_are_those_of_json(seed):
    rng = random.Random(seed)
    for _ in range(100):
        value = any_value(rng)
        assert "".join(long_json.encoded(value)) == json.dumps(value, separators=(",", ":"))
        text = json.dumps(value, indent=rng.choice([None, 1]))
        assert long_json.decoded(text) == value
        at = rng.randrange(len(text))
        for damaged in (text[:at], text[:at] + text[at + 1 :], f"{text[:at]},{text[at:]}"):
            assert outcome(long_json.decoded, damaged) == outcome(json.loads, damaged)


def test_arrays_are_lists():
    value = {"a": np.arange(8).reshape(4, 2), "b": np.array(["x"], object), "c": np.int32(3)}
    assert "".join(long_json.encoded(value)) == '{"a":[[0,1],[2,3],[4,5],[6,7]],"b":["x"],"c":3}'


def test_no_piece_holds_the_whole_of_a_long_list(monkeypatch):
    lengths, decode = [], long_json._decode

    def measured(text, at):
        value, end = decode(text, at)
        lengths.append(end - at)
        return value, end

    monkeypatch.setattr(long_json, "_decode", measured)
    value = {"plans": [{"assignment": list(range(500)), "moved": [[1, 2]] * 500}]}
    pieces = list(long_json.encoded(value))
    assert long_json.decoded("".join(pieces)) == value
    assert max(*lengths, *map(len, pieces)) < 30
