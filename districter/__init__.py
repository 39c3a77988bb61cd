"""Census blocks in; contiguous, compact districts of equal population out.

The names in `__all__` are the whole public interface. They load on first use, so that the
command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from districter.api import draw, score
    from districter.cluster.api import solve
    from districter.errors import InputError
    from districter.export.plans import write
    from districter.plan.measures.certificate import certify
    from districter.plan.measures.summary import measure
    from districter.reading.blocks import read_blocks
    from districter.reading.plans.plan import read_plan

__version__ = "0.2.0"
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
    "certify": "plan.measures.certificate",
    "draw": "api",
    "measure": "plan.measures.summary",
    "read_blocks": "reading.blocks",
    "read_plan": "reading.plans.plan",
    "score": "api",
    "solve": "cluster.api",
    "write": "export.plans",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'districter' has no attribute {name!r}")
    return getattr(import_module(f"districter.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
