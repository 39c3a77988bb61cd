"""Communities of interest that the user has drawn. A project's settings list each one's blocks."""

from typing import Any

import numpy as np
import pandas as pd

from districter.arrays import Ints
from districter.plan.editing.project import Project

COMMUNITIES = "communities"  # the setting, and what the rules call them all


def communities_of(project: Project) -> dict[str, Ints]:
    """Each one's blocks, by its name. Ids that the blocks no longer have are passed over."""
    found, saved = {}, project.setting(COMMUNITIES, dict[str, Any]())
    index = pd.Index(project.blocks.ids if saved else [])
    for name, ids in saved.items():
        blocks = index.get_indexer(pd.Index(map(str, ids if isinstance(ids, list) else [])))
        if (blocks >= 0).any():
            found[name] = blocks[blocks >= 0]
    return found


def as_setting(project: Project, communities: dict[str, Ints]) -> dict[str, list[str]]:
    ids = project.blocks.ids
    return {name: ids[np.unique(own)].tolist() for name, own in communities.items() if len(own)}
