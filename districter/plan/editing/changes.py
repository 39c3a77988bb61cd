"""What differs from a baseline, kept up as the brush moves."""

import numpy as np

from districter.arrays import Ints
from districter.geo.names import counted, people
from districter.plan.editing.editor import Editor
from districter.plan.measures.comparison import compare
from districter.plan.plan import Plan


class Changes:
    """Districts are paired with the baseline's once, so that a stroke costs only its own blocks."""

    def __init__(self, editor: Editor, baseline: Editor) -> None:
        self.editor, self.baseline = editor, baseline
        found = compare(_uncopied(editor), _uncopied(baseline))
        self._match, self.is_moved = found.match, found.is_moved
        self._renumbered = found.renumbered
        self.people, self.blocks = found.moved, found.blocks

    def follow(self, blocks: Ints) -> None:
        now, before = self.editor.labels[blocks], self.baseline.labels[blocks]
        is_moved = (now >= 0) & (before >= 0) & (self._match[now] != before)
        gain = is_moved.astype(np.int8) - self.is_moved[blocks]
        population = self.editor.setup.blocks.population[blocks]
        self.is_moved[blocks] = is_moved
        self.people = round(self.people + float((gain * population).sum()), 6)
        self.blocks += int(gain.sum())

    @property
    def summary(self) -> str:
        numbers = f" {counted(self._renumbered, 'district')} renumbered." * bool(self._renumbered)
        if not self.blocks:
            return f"No block has moved from {self.baseline.title}.{numbers}"
        share = self.people / (self.editor.ideal * self.editor.seat_counts.sum())
        return (
            f"Moved from {self.baseline.title}: {people(self.people)} ({share:.2%}) "
            f"in {counted(self.blocks, 'block')}.{numbers}"
        )


def _uncopied(editor: Editor) -> Plan:
    return Plan(editor.setup.blocks, editor.labels, editor.setup.names)
