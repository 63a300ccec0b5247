"""TODO"""

from .report_page import report_page
from .report_workbook import write_spreadsheet

__all__ = ["report_page", "write_spreadsheet"]
