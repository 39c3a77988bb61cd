"""Telling a mesh on which land mass its people live, so that none cross water in handfuls."""

from dataclasses import replace

import numpy as np

from districter.drawing.anneal.mesh import Mesh
from districter.geo.blocks import Blocks
from districter.plan.measures.land import land_masses

# Each mass slows annealing a little, so only this many are told apart, the most populous.
MOST_MASSES = 12


def with_shores(mesh: Mesh, blocks: Blocks) -> Mesh:
    """The same mesh, unless blocks of water part some people from others."""
    if not blocks.water.any():
        return mesh
    mass, inhabited = land_masses(blocks), (blocks.population > 0) & ~blocks.water
    if mass.max() < len(np.unique(blocks.neighbours.components()[inhabited])):
        return mesh
    is_on = mass[:, None] == np.arange(min(mass.max() + 1, MOST_MASSES))
    people = np.maximum(blocks.population, 0)[:, None] * is_on
    return replace(mesh, traits=np.column_stack([mesh.traits, people]))
