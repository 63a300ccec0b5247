"""Published credit and appraisal criteria as rules that run, where every figure cites its paragraph."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .diagnostics import InputError, OutOfScope, RuleError, WellcitedError
from .version import __version__ as __version__

if TYPE_CHECKING:  # `__getattr__` loads these.
    from .api import Result, run
    from .audit.explaining import Explanation
    from .regression import Impact, Regression, diff, regress

__all__ = [
    "Explanation",
    "Impact",
    "InputError",
    "OutOfScope",
    "Regression",
    "Result",
    "RuleError",
    "WellcitedError",
    "diff",
    "regress",
    "run",
]

_COMPARING = {"Impact", "Regression", "diff", "regress"}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a command which needs no numpy does not wait for it.
    if name in __all__:
        return getattr(import_module(".regression" if name in _COMPARING else ".api", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
