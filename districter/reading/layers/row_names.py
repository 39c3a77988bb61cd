"""What to call the rows of a file of groups or of incumbents."""

import pandas as pd

from districter.geo.columns.attributes import as_text, attributes, columns_like, ranked

GROUP = (r"name", r".*name.*", r"communit.*|coi|neighbou?rhood|town|city|place|label|title")
GROUP_CODE = (r"precinct|vtd.*|geoid.*",)
ROLE = r"incumbent|(council_?)?member|legislator|senator|rep(resentative)?|council+or|candidate"
PERSON = (rf"(full_?)?name|({ROLE})(_?name)?",)
FIRST, LAST = r"(.*_)?(first|given|fore|f)_?name|first", r"(.*_)?(last|family|sur|l)_?name|last"
# A report is public, so where somebody lives, or how to reach them, is never taken for a name.
PRIVATE = r".*(addr|street|home|residence|mail|phone|zip|postal|geocod|match).*|(st|road)_?name"
NO_PERSON = r".*(party|district|chamber|county|city|town|state|precinct).*"


def group_names(table: pd.DataFrame) -> list[str]:
    """From a column of names, else of codes, else of any text that tells the rows apart."""
    texts = _texts(table)
    apart = [name for name in texts if as_text(table[name]).is_unique]
    named = columns_like(table, (*GROUP, *GROUP_CODE))
    return _distinct(_most_varied(table, named or apart or columns_like(table, ["id"]) or texts))


def resident_names(table: pd.DataFrame) -> list[str]:
    """From a column of full names, else from first and last names, else from other text."""
    texts = _texts(table)
    full, first, last, *barred = ranked(texts, (*PERSON, FIRST, LAST, PRIVATE, NO_PERSON))
    if last and not full:
        parts = [as_text(table[name]) for name in (*first[:1], last[0])]
        return _distinct(pd.Series([" ".join(row).strip() for row in zip(*parts, strict=True)]))
    others = [name for name in texts if not any(name in rank for rank in barred)]
    named = columns_like(table[others], [r".*name.*", "label|title"])
    return _distinct(_most_varied(table, full or named or others or columns_like(table, ["id"])))


def _texts(table: pd.DataFrame) -> list[str]:
    return [name for name in attributes(table) if table[name].dtype.kind == "O"]


def _most_varied(table: pd.DataFrame, columns: list[str]) -> pd.Series:
    texts = (as_text(table[name]) for name in columns)
    return max(texts, key=pd.Series.nunique, default=pd.Series([""] * len(table)))


def _distinct(names: pd.Series) -> list[str]:
    """A row's number stands in for a missing name, and parts equal ones."""
    repeats = names.duplicated(keep=False)
    return [
        f"Row {row}" if not name else f"{name} (row {row})" if is_repeated else name
        for row, (name, is_repeated) in enumerate(zip(names, repeats, strict=True), 1)
    ]
