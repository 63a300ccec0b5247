"""A written value to a held one.

1. `measures`: units as headers and cells write them.
2. `numbers` and `dates`: each as people write them.
3. `cell_values`: a column of any type, held to its limits.
"""

from .cell_values import (
    BARE_SHARE,
    YES_NO,
    Notation,
    Values,
    fold,
    is_year,
    option_named,
    read_cells,
    read_value,
)
from .dates import (
    DAY_COUNT,
    EITHER_WAY,
    FIRST_YEAR,
    REMAINDER,
    Order,
    days_of,
    months_of,
    order_of,
    read_term,
)
from .measures import (
    AmbiguousM,
    Measure,
    UnknownUnit,
    currency_in,
    currency_of,
    is_currency_alone,
    measure_of,
    read_measure,
)
from .numbers import decimal_evidence, read_numbers

__all__ = [
    "BARE_SHARE",
    "DAY_COUNT",
    "EITHER_WAY",
    "FIRST_YEAR",
    "REMAINDER",
    "YES_NO",
    "AmbiguousM",
    "Measure",
    "Notation",
    "Order",
    "UnknownUnit",
    "Values",
    "currency_in",
    "currency_of",
    "days_of",
    "decimal_evidence",
    "fold",
    "is_currency_alone",
    "is_year",
    "measure_of",
    "months_of",
    "option_named",
    "order_of",
    "read_cells",
    "read_measure",
    "read_numbers",
    "read_term",
    "read_value",
]
