"""Giving a plan's districts other numbers."""

from itertools import count

from districter.geo.columns.grouping import natural_order
from districter.plan.editing.editor import Editor
from districter.plan.measures.comparison import compare
from districter.plan.plan import Plan


def swap_numbers(editor: Editor, one: int, other: int) -> None:
    order = list(range(editor.k))
    order[one], order[other] = other, one
    editor.renumber("Swap numbers", order, editor.setup.names)


def number_after(editor: Editor, old: Plan) -> None:
    """Name each district after the old one that it continues, so that the most people keep theirs.

    A district that continues none gets the lowest number that the old plan does not use.
    """
    spare = (str(number) for number in count(1) if str(number) not in old.names)
    names = [old.names[m] if m >= 0 else next(spare) for m in compare(editor.plan, old).match]
    in_order = natural_order(names)
    editor.renumber("Renumber", [names.index(name) for name in in_order], in_order)
