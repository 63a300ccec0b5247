"""The report of one run.

1. `anchors`: an address for each figure, row and paragraph. `marks` lets `verify` find the results.
2. `row_sheets` and `panels`: the derivations that open at those addresses.
3. `report_page` and `report_workbook`: the two files. `statement_sheets` adds the cash flows to the second.
"""

from .report_page import report_page
from .report_workbook import write_spreadsheet

__all__ = ["report_page", "write_spreadsheet"]
