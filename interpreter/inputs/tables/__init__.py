"""A file to a table of typed columns.

1. `table_files`: opens the file and picks the sheet.
2. `table_reader`: takes the sheet through its header, its layout and its cells.
3. `column_values`: reports each column's faults and conversions.
4. `keys`: rows can be told apart, and find the rows that they refer to.
"""

from .column_values import conversion, single
from .keys import check_links
from .table_files import open_sheet
from .table_reader import Layout, lay_out, read_table

__all__ = ["Layout", "check_links", "conversion", "lay_out", "open_sheet", "read_table", "single"]
