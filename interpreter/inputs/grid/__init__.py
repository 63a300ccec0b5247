"""Cells as they were saved, whatever the format.

1. `arrow`: the arrays that hold them.
2. `sheet`: columns of cells, each with its address, and the limits on their size.
"""

from . import arrow
from .arrow import Array, Floats, Indices, Mask
from .sheet import (
    EXCEL_EPOCH,
    MAX_ROWS,
    MAX_TEXT_BYTES,
    MERGED,
    UNCALCULATED,
    Origin,
    RawColumn,
    Sheet,
    cell_range,
    check_size,
    check_text_size,
    index_of,
    joined,
    letter_of,
    row_codes,
    stacked,
    text_of,
)

__all__ = [
    "EXCEL_EPOCH",
    "MAX_ROWS",
    "MAX_TEXT_BYTES",
    "MERGED",
    "UNCALCULATED",
    "Array",
    "Floats",
    "Indices",
    "Mask",
    "Origin",
    "RawColumn",
    "Sheet",
    "arrow",
    "cell_range",
    "check_size",
    "check_text_size",
    "index_of",
    "joined",
    "letter_of",
    "row_codes",
    "stacked",
    "text_of",
]
