"""Edition against edition, and a portfolio against its accepted results."""

from .baselines import Regression, regress
from .impact import Impact, diff

__all__ = ["Impact", "Regression", "diff", "regress"]
