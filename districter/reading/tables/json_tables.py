"""Tables in JSON: the Census API's rows, objects, a graph's nodes, or an object by id."""

import json
import re
from contextlib import suppress
from typing import Any

import pandas as pd

from districter.errors import InputError
from districter.reading import limits
from districter.reading.records import records_table
from districter.reading.tables.grid import Grid
from districter.reading.tables.header import table_in

HALF_A_PAIR = re.compile(r"(?i)(\\ud[89ab]..\\ud[c-f]..)|\\ud[89a-f]..")


def parse_json(text: str, name: str) -> Any:
    """One value, or a list of the objects that stand one to a line."""
    if "\\ud" in text or "\\uD" in text:  # half a surrogate pair is no letter, and cannot be stored
        text = HALF_A_PAIR.sub(lambda found: found[1] or r"\ufffd", text)
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        with suppress(ValueError, RecursionError):
            if len(rows := [json.loads(line) for line in text.split("\n") if line.strip()]) > 1:
                return rows
        line = f" in line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{name} is not valid JSON{line}; export or download it again.") from error


def _from_pandas(content: Any) -> Any:
    """The rows of what `DataFrame.to_json` writes: column by column, or "split"."""
    if not isinstance(content, dict) or not content:
        return content
    if set(content) - {"index"} == {"columns", "data"} and isinstance(content["data"], list):
        return [content["columns"], *content["data"]]
    first = next(iter(content.values()))
    if not isinstance(first, dict) or len(first) <= len(content):
        return content
    rows = list(map(str, range(len(first))))
    if all(isinstance(one, dict) and list(one) == rows for one in content.values()):
        return [{name: cells[row] for name, cells in content.items()} for row in rows]
    return content


def table_from_json(content: Any, name: str) -> pd.DataFrame:
    """An id with a list, of its districts or its neighbours, has a row for each item."""
    if isinstance(content, dict) and list(content) == ["error"]:
        said = content["error"]
        said = said.get("message", said) if isinstance(said, dict) else said
        raise InputError(f"{name} holds a server's error ({said!s:.100}); download it again.")
    if isinstance(content, dict):
        content = _from_pandas(content.get("nodes", content.get("assignment", content)))
    if isinstance(content, dict) and content:
        if all(isinstance(value, dict) for value in content.values()):
            return records_table([{"id": key} | row for key, row in content.items()], name)
        pairs = [
            {"column 1": key, "column 2": item}
            for key, value in content.items()
            for item in (value or [None] if isinstance(value, list) else [value])
        ]
        if not any(isinstance(pair["column 2"], dict | list) for pair in pairs):
            return records_table(pairs, name)
    elif isinstance(content, list) and content:
        limits.require_few_units(len(content), name)
        if all(isinstance(row, dict) for row in content) and any(content):
            shapeless = [{k: v for k, v in row.items() if k != "geometry"} for row in content]
            return records_table(shapeless, name)
        if all(isinstance(row, list) for row in content):
            return table_in(Grid.of_values(content, name), name, [])
    raise InputError(f"{name} is JSON but holds no table; give a list of rows, or a CSV file.")
