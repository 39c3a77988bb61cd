"""Census blocks in; contiguous, compact districts of equal population out.

The names in `__all__` are the whole public interface. They load on first use, so that the
command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from districter.cluster.api import solve
    from districter.drawing.pipeline import draw
    from districter.errors import InputError
    from districter.formats.blocks import read_blocks
    from districter.formats.output import write
    from districter.formats.plans import read_plan
    from districter.plan.certificate import certify
    from districter.plan.measures import measure
    from districter.plan.scorecard import score

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "certify",
    "draw",
    "measure",
    "read_blocks",
    "read_plan",
    "score",
    "solve",
    "write",
]

_HOMES = {
    "InputError": "errors",
    "certify": "plan.certificate",
    "draw": "drawing.pipeline",
    "measure": "plan.measures",
    "read_blocks": "formats.blocks",
    "read_plan": "formats.plans",
    "score": "plan.scorecard",
    "solve": "cluster.api",
    "write": "formats.output",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'districter' has no attribute {name!r}")
    return getattr(import_module(f"districter.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
