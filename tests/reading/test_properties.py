"""Whatever a table holds, reading it gives a result or an InputError."""

import json
import random
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from districter import InputError, read_blocks, read_plan
from districter.geo.columns.attributes import as_text
from districter.geo.columns.counts import numbers_from
from districter.reading.tables.files import read_table
from districter.reading.tables.keys import Keys
from districter.reading.tables.matching import Directory
from districter.reading.tables.numbers import with_numbers
from tests.reading.helpers import IDS, PEOPLE, town

WORDS = [
    *("", " ", "id", "GEOID", "POP", "ward", "x", "y", "state", "county", "geometry", "row"),
    *("0", "1", "-1", "007", "1.10", "1,234", "1.234,5", "1e999", "9.001E+13", "1E01", "1e+05"),
    *("１２", "٣", "²", "½", "−5", "NA", "ZZZ", "-999", "0_1", "Süd", "ß", "Note: x", "Total", "#"),
    *('"', '""', "'", '="1"', "\t", ";", "|", "\n", "\r", "\x00", "\ufeff", "{", "[", "\\"),
    *("POINT (1 2)", "POLYGON ((", "column 1", "sep=;", "a=b", ".", "9" * 30, *IDS),
]  # fmt: skip


def mangled(rng):
    """A sound table with a few cells replaced, or nothing but noise."""
    if rng.random() < 0.4:
        return [rng.choices(WORDS, k=rng.randint(0, 4)) for _ in range(rng.randint(0, 6))]
    rows = [["GEOID", "POP", "ward", "x", "y"]]
    rows += [[IDS[n], str(PEOPLE[n]), "ab"[n % 2], str(n), str(n * n)] for n in range(6)]
    for _ in range(rng.randint(1, 5)):
        row = rng.choice(rows)
        row[(at := rng.randrange(5)) : at + rng.choice([0, 1, 1, 1, 3])] = rng.choices(WORDS)
    return rows


def as_file(rows, rng, folder):
    if rng.random() < 0.2:
        keyed = [dict(zip(rows[0], row, strict=False)) for row in rows[1:]]
        by_id = {row[0]: row[1:] for row in rows if row}
        (path := folder / "t.json").write_text(json.dumps(rng.choice([rows, keyed, by_id])))
        return path
    text = "\n".join(map(rng.choice(",,,;\t| ").join, rows))
    codec = rng.choice(["utf-8", "utf-8", "utf-16", "cp1252", "cp932"])
    (path := folder / "t.csv").write_bytes(text.encode(codec, "replace"))
    return path


def try_reading(seed, folder, blocks):
    rng = random.Random(seed)
    path = as_file(mangled(rng), rng, folder)
    with suppress(InputError):
        table = read_table(path, None, [])
        assert table.columns.is_unique
        assert with_numbers(table, None, []).shape == table.shape
        match = Keys(blocks.table, "GEOID", blocks.ids).match(table, "t", None, None, [])
        assert len(match.block) == len(table)
    with suppress(InputError):
        if seed % 3 == 0:
            assert len(read_plan(blocks, path).labels) == len(blocks)
        elif seed % 3 == 1:
            assert np.isfinite(read_blocks(town(), pop_table=path).population).all()
        else:
            assert np.isfinite(read_blocks(path).xy).all()


@pytest.mark.parametrize("first", [0, 50])
def test_any_table_gives_a_result_or_a_sentence(tmp_path, first):
    blocks = read_blocks(town())
    for seed in range(first, first + 50):
        try_reading(seed, tmp_path, blocks)


def test_any_ids_are_found_as_themselves_and_never_as_two():
    rng = random.Random(1)
    for _ in range(60):
        ids = as_text(pd.Series(["".join(rng.choices(WORDS, k=2)) for _ in range(8)], dtype=object))
        own = ids[:5].drop_duplicates()
        found = Directory(own.to_numpy(object)).find(pd.concat([own, ids[5:]]))
        assert found[: len(own)].tolist() == list(range(len(own)))
        assert found.max() < len(own)


def test_columns_converted_together_agree_with_each_converted_alone():
    rng = random.Random(2)
    figures = [
        "",
        "5",
        "-12",
        "1.5",
        "2.25",
        "1,234",
        "1.234",
        "1 234",
        "3,5",
        "1,234.5",
        "NA",
        "4.0",
    ]
    table = pd.DataFrame({f"c{n}": rng.choices(figures, k=3) for n in range(120)}, dtype="string")
    converted = with_numbers(table, None, []).select_dtypes("number")
    assert converted.shape[1] > 20
    for name in converted:
        np.testing.assert_array_equal(converted[name], numbers_from(table[name]))


def test_a_layer_without_columns(tmp_path):
    town()[["geometry"]].to_crs(4326).to_file(path := tmp_path / "bare.geojson")
    with pytest.raises(InputError, match="No column could be the population"):
        read_blocks(path)
    with pytest.raises(InputError, match="no columns"):
        read_blocks(town(), pop_table=path)
    assert read_plan(read_blocks(town()), path).k == 6
