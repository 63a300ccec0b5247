"""A written value to a held one.

1. `measures`: units as headers and cells write them.
2. `numbers` and `dates`: each as people write them.
3. `cell_values`: a column of any type, held to its limits.
"""

from .cell_values import BARE_SHARE, YES_NO, Notation, Values, fold, is_year, read_cells, read_value
from .dates import EITHER_WAY, Order
from .measures import Measure, UnknownUnit, is_currency_sign, measure_of, read_measure
from .numbers import decimal_evidence, read_numbers

__all__ = [
    "BARE_SHARE",
    "EITHER_WAY",
    "YES_NO",
    "Measure",
    "Notation",
    "Order",
    "UnknownUnit",
    "Values",
    "decimal_evidence",
    "fold",
    "is_currency_sign",
    "is_year",
    "measure_of",
    "read_cells",
    "read_measure",
    "read_numbers",
    "read_value",
]
