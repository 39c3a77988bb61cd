"""The places where a site may open."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from districter.arrays import Floats, Texts
from districter.geo.blocks import Blocks


@dataclass(frozen=True, eq=False)
class Candidates:
    table: pd.DataFrame  # their columns, such as a capacity or an opening cost
    ids: Texts
    xy: Floats  # in the blocks' projection
    sources: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()  # what was assumed in reading them

    @staticmethod
    def at_blocks(blocks: Blocks) -> "Candidates":
        return Candidates(blocks.columns, blocks.ids, blocks.xy)
