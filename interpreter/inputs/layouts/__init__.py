"""The steps that leave one row of data for each of ours.

1. `data_rows`: sets aside blanks, notes and the rows that are not kept.
2. `totals`: sets aside the rows that add others up.
3. `futures`: a list of contracts, or a strip that ends in whole years, to a row for each month.
"""

from .data_rows import check_widths, drop_empty, keep_rows
from .futures import pivot, spread_years
from .totals import drop_totals

__all__ = ["check_widths", "drop_empty", "drop_totals", "keep_rows", "pivot", "spread_years"]
