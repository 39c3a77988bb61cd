"""The ways in which a job ends early."""

from typing import TypeVar

Value = TypeVar("Value")


class InputError(ValueError):
    """The input or the options cannot be used. The message gives the cause and the remedy."""


class Cancelled(Exception):
    """The user stopped the job."""


def present(value: Value | None) -> Value:
    """A value that is optional by its type, where only a bug could leave it out."""
    if value is None:
        raise RuntimeError("A value that Districter relies on is missing; please report this.")
    return value
