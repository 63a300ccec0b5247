"""Spreadsheets, as they look to whoever opens them.

1. `sheet_display`: what a sheet shows that its values do not, such as errors, formats and hidden rows.
2. `xlsx_scan`, `xlsb_scan`, `xls_scan` and `ods_scan`: each finds that in one format.
   XML comes by `xml_stream`.
3. `workbook`: puts it together with the values, which calamine reads.

`html_tables` reads a web page as a spreadsheet would open it.
"""

from .html_tables import is_web_page, read_web_page
from .workbook import Workbook

__all__ = ["Workbook", "is_web_page", "read_web_page"]
