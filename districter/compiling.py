"""Hearing that a kernel is being compiled, without loading the compiler to ask."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listeners: list[Callable[[], None]] = []


@contextmanager
def on_compile(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` whenever a kernel is missing from the cache and has to be compiled."""
    _listeners.append(notify)
    try:
        yield
    finally:
        _listeners.remove(notify)


def announce() -> None:
    for notify in tuple(_listeners):
        notify()
