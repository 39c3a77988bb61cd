"""Communities of interest that the user has drawn. A project's settings list each one's blocks."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from districter.arrays import Ints, distinct
from districter.geo.columns.attributes import places_of
from districter.plan.editing.project import Project

COMMUNITIES = "communities"  # the setting, and what the rules call them all

# The setting last seen, and its blocks: the window asks after every stroke.
_KNOWN = WeakKeyDictionary[Project, tuple[dict[str, Any], dict[str, Ints]]]()


def communities_of(project: Project) -> dict[str, Ints]:
    """Each one's blocks, by its name. Ids that the blocks no longer have are passed over."""
    saved, known = project.setting(COMMUNITIES, dict[str, Any]()), _KNOWN.get(project)
    if not known or known[0] != saved:
        known = _KNOWN[project] = dict(saved), _located(project, saved)
    return dict(known[1])


def as_setting(project: Project, communities: dict[str, Ints]) -> dict[str, list[str]]:
    """Its lists are replaced whole, and never changed."""
    found = {name: distinct(own) for name, own in communities.items() if len(own)}
    setting = {name: project.blocks.ids[own].tolist() for name, own in found.items()}
    _KNOWN[project] = dict(setting), found
    return setting


def _located(project: Project, saved: dict[str, Any]) -> dict[str, Ints]:
    listed = {name: ids for name, ids in saved.items() if isinstance(ids, list)}
    asked = np.array([str(one) for ids in listed.values() for one in ids], object)
    ends = np.cumsum([len(ids) for ids in listed.values()], dtype=int)
    places = zip(listed, np.split(places_of(asked, project.blocks.ids), ends), strict=False)
    return {name: blocks[blocks >= 0] for name, blocks in places if (blocks >= 0).any()}
