"""Communities of interest that the user has drawn. A project's settings list each one's blocks."""

from typing import Any

import numpy as np

from districter.arrays import Ints
from districter.geo.columns.attributes import places_of
from districter.plan.editing.project import Project

COMMUNITIES = "communities"  # the setting, and what the rules call them all


def communities_of(project: Project) -> dict[str, Ints]:
    """Each one's blocks, by its name. Ids that the blocks no longer have are passed over."""
    saved = project.setting(COMMUNITIES, dict[str, Any]())
    listed = {name: ids for name, ids in saved.items() if isinstance(ids, list)}
    asked = np.array([str(one) for ids in listed.values() for one in ids], object)
    ends = np.cumsum([len(ids) for ids in listed.values()], dtype=int)
    places = zip(listed, np.split(places_of(asked, project.blocks.ids), ends), strict=False)
    return {name: blocks[blocks >= 0] for name, blocks in places if (blocks >= 0).any()}


def as_setting(project: Project, communities: dict[str, Ints]) -> dict[str, list[str]]:
    ids = project.blocks.ids
    return {name: ids[np.unique(own)].tolist() for name, own in communities.items() if len(own)}
