"""Census blocks in; contiguous, compact districts of equal population out.

The names in `__all__` are the whole public interface. They load on first use, so that the
command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from districter.drawing.pipeline import draw
    from districter.errors import InputError
    from districter.formats.blocks import read_blocks
    from districter.formats.output import write
    from districter.plan.measures import measure

__version__ = "0.1.0"
__all__ = ["InputError", "draw", "measure", "read_blocks", "write"]

_HOMES = {
    "InputError": "errors",
    "draw": "drawing.pipeline",
    "measure": "plan.measures",
    "read_blocks": "formats.blocks",
    "write": "formats.output",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'districter' has no attribute {name!r}")
    return getattr(import_module(f"districter.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
