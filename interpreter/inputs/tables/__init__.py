"""A file to a table of typed columns.

1. `table_files`: opens the file and picks the sheet.
2. `table_layout`: takes the sheet through its header and each step of layout.
3. `notations`: how each column is written, from its decimal mark to its number formats.
4. `table_reader`: reads each column, and `row_periods` converts what is stated for another length of time.
5. `column_values`: reports each column's faults and conversions.
6. `keys`: rows can be told apart, and find the rows that they refer to.
"""

from .column_values import conversion, single
from .keys import check_links
from .table_files import open_sheet, sheets_of
from .table_layout import Layout, lay_out
from .table_reader import read_table

__all__ = [
    "Layout",
    "check_links",
    "conversion",
    "lay_out",
    "open_sheet",
    "read_table",
    "sheets_of",
    "single",
]
