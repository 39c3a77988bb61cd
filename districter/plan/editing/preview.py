"""What a stroke or a selection would do, before it is applied."""

import numpy as np

from districter.arrays import Ints, distinct
from districter.geo.names import counted, number, people
from districter.plan.editing.editor import Editor
from districter.plan.plan import UNASSIGNED

MOST_DISTRICTS = 4


def preview(editor: Editor, blocks: Ints, district: int) -> list[str]:
    """The people who would move, then each district's population and deviation before and after."""
    blocks = distinct(blocks)
    moving = blocks[editor.movable(blocks, district) & (editor.labels[blocks] != district)]
    if not len(moving):
        return []
    population = editor.setup.blocks.population[moving]
    gain = -np.bincount(editor.labels[moving] + 1, population, editor.k + 1)[1:]
    givers = [d for d in np.argsort(gain, kind="stable").tolist() if gain[d]]
    takers = [district] if district != UNASSIGNED and population.sum() else []
    gain[takers] = population.sum()
    lines = [f"{people(population.sum())} in {counted(len(moving), 'block')}"]
    for one in [*takers, *givers][:MOST_DISTRICTS]:
        now, ideal = editor.tally.population[one], editor.ideal * editor.seat_counts[one]
        states = (f"{number(n)} ({n / ideal - 1:+z.2%})" for n in (now, now + gain[one]))
        lines.append(f"{editor.setup.names[one]}: {' → '.join(states)}".replace("(-", "(−"))
    if (more := len(takers) + len(givers) - MOST_DISTRICTS) > 0:
        lines.append(f"and {counted(more, 'more district')}")
    return lines
