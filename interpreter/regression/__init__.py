"""Edition against edition, and a portfolio against its accepted results."""

from .impact import Impact, diff
from .regressing import Regression, regress

__all__ = ["Impact", "Regression", "diff", "regress"]
