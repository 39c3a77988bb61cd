"""The one way in which a column, key, sheet, layer or kind of file is chosen.

What the user named is taken. Otherwise the best candidate is, with a remark if another could have
been meant; and where the best are equally good and would give different results, none is.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

from districter.errors import InputError
from districter.geo.names import listed


@dataclass(frozen=True)
class Choice:
    what: str  # such as "id column"
    source: str  # the file that it is about
    flag: str | None  # the option that overrides it
    offered: tuple[str, ...]  # all that the option could name
    taken: str | None = None
    rivals: tuple[str, ...] = ()  # what else could have been meant


class Notes(list[str]):
    """Remarks, with the choices behind them, for a dialog to show.

    If they are `lenient`, a tie goes to the first candidate and an option may go unused. Without
    `flags` the file has no options of its own, as a plan to compare with, and none is suggested.
    """

    def __init__(self, lenient: bool = False, flags: bool = True) -> None:
        super().__init__()
        self.choices: list[Choice] = []
        self.lenient, self.flags = lenient, flags

    def about(self, flag: str) -> list[Choice]:
        return [choice for choice in self.choices if choice.flag == flag]


def choose(
    question: Choice,
    ranks: Iterable[Sequence[str]],
    notes: list[str],
    asked: str | None = None,
    *,
    outcome: Callable[[str], Hashable] = str,
    also: Iterable[str] = (),
    say: bool = False,
) -> str | None:
    """The answer, or None if there is no candidate.

    `ranks` lists the candidates, the best first; `also` names rivals that are never taken unasked.
    Candidates with the same `outcome` are as good as one. With `say`, even a choice without rivals
    is reported.
    """
    if not has_flags(notes):
        question = replace(question, flag=None)
    if asked is not None:
        taken = offered_as(question.offered, asked)
        _record(replace(question, taken=taken), notes)
        if taken is None:
            raise InputError(
                f"{question.source} has no {question.what} '{asked}'; "
                f"give {question.flag} {listed(list(question.offered), 40)}."
            )
        return taken
    ranks = [list(rank) for rank in ranks if rank]
    if not ranks:
        _record(question, notes)
        return None
    taken = ranks[0][0]
    others = dict.fromkeys(n for rank in (*ranks, also) for n in rank if n != taken)
    result = outcome(taken) if others else None
    rivals = [name for name in others if outcome(name) != result]
    tied = [taken, *(name for name in rivals if name in ranks[0])]
    if len(tied) > 1 and not is_lenient(notes):
        _record(replace(question, rivals=(taken, *rivals)), notes)
        raise InputError(_tie(question, listed(tied, 20)))
    _record(replace(question, taken=taken, rivals=tuple(rivals)), notes)
    if rivals or say:
        instead = f"{listed(rivals, 6)} instead" if rivals else "another"
        remedy = f"; {question.flag} chooses {instead}"
        if not question.flag:
            remedy = f"; it also has {listed(rivals, 6, 'and')}" if rivals else ""
        notes.append(f"Took {taken} for the {question.what} of {question.source}{remedy}.")
    return taken


def _tie(question: Choice, tied: str) -> str:
    what, source, flag = question.what, question.source, question.flag
    if flag and what in ("layer", "sheet"):
        return f"{source} has several {what}s; give {flag} {tied}."
    remedy = f"name it with {flag}" if flag else "keep only the one that you mean"
    return f"The {what} of {source} could be {tied}; {remedy}."


def offered_as(offered: Sequence[str], asked: str) -> str | None:
    """What was asked for as the file spells it, in any letter case."""
    if asked in offered:
        return asked
    return next((n for n in offered if n.strip().casefold() == asked.strip().casefold()), None)


def refuse_unused(flag: str | None, value: object, reason: str, notes: list[str]) -> None:
    """An option is used or refused, never ignored."""
    if value and not is_lenient(notes):
        raise InputError(f"{reason}; leave out {flag}.")


def is_lenient(notes: list[str]) -> bool:
    return isinstance(notes, Notes) and notes.lenient


def has_flags(notes: list[str]) -> bool:
    return not isinstance(notes, Notes) or notes.flags


def _record(choice: Choice, notes: list[str]) -> None:
    if isinstance(notes, Notes):
        notes.choices.append(choice)
