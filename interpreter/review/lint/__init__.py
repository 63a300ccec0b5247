"""TODO"""

from .rule_warnings import lint

__all__ = ["lint"]
