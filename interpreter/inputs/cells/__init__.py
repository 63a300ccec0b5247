"""TODO"""

from .conversion import BARE_SHARE, YES_NO, Notation, Values, fold, is_year, read_cells, read_value
from .dates import EITHER_WAY, Order
from .numbers import decimal_evidence, read_numbers

__all__ = [
    "BARE_SHARE",
    "EITHER_WAY",
    "YES_NO",
    "Notation",
    "Order",
    "Values",
    "decimal_evidence",
    "fold",
    "is_year",
    "read_cells",
    "read_numbers",
    "read_value",
]
