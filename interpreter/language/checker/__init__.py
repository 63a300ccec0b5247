"""TODO"""

from .aggregates import AGGREGATES
from .operator_types import operation
from .passes import check, check_leniently

__all__ = ["AGGREGATES", "check", "check_leniently", "operation"]
