"""Labels that differ only in how they were typed: Ash, ASH and "Ash." are one town."""

import pandas as pd

from districter.geo.names import listed

WORD = r"\p{L}{3}"


def plain(labels: pd.Series) -> pd.Series:
    """What all spellings of a label share. In a code such as 1a, letter case may matter."""
    labels = labels.astype("string[pyarrow]").str.normalize("NFKC").str.replace("’", "'")
    labels = labels.str.replace(r"(\p{L})[.,](\s|$)", r"\1 ", regex=True)
    labels = labels.str.replace(r"\s+", " ", regex=True).str.strip()
    return labels.mask(labels.str.contains(WORD), labels.str.lower())


def unified(labels: pd.Series, thing: str, notes: list[str]) -> pd.Series:
    """Each label in its commonest spelling. Those that are only much alike get a remark."""
    distinct = labels.value_counts().index.to_series()
    distinct = distinct[distinct.str.contains("[^0-9.-]")]
    if len(distinct) < 2:
        return labels
    keys = plain(distinct)
    usual = distinct.groupby(keys.to_numpy(object)).transform("first")
    if (differs := usual != distinct).any():
        notes.append(f"Took {_examples(usual, usual[differs])} for the same {thing}.")
        labels = labels.replace(usual[differs].to_dict())
    bare = keys[~differs].str.normalize("NFKD").str.lower().str.replace(r"\p{M}", "", regex=True)
    bare = bare.str.replace(r"(\p{L})[^\p{L}\p{N}]+", r"\1", regex=True)
    if (alike := bare.duplicated()).any():
        notes.append(
            f"Kept {_examples(bare, bare[alike])} apart; if they are one {thing}, spell them alike."
        )
    return labels


def _examples(keys: pd.Series, repeated: pd.Series, most: int = 3) -> str:
    """The spellings, in the index of `keys`, of the first few keys that have several."""
    shown = repeated.unique()
    sets = [listed([f"'{name}'" for name in keys.index[keys == k]], 4, "and") for k in shown[:most]]
    more = f" (and {len(shown) - most:,} more such)" if len(shown) > most else ""
    return ", and also ".join(sets) + more
