"""A file's bytes to a grid of cells. Nothing here knows a rule set.

1. `decoding`: text in any encoding, as UTF-8.
2. `delimited`: CSV and its kin.
3. `workbooks`: spreadsheets.
4. `frames`: Parquet and data frames.
"""

from .decoding import to_utf8
from .delimited import read_delimited
from .frames import is_frame, read_frame, read_parquet
from .workbooks import Workbook, is_web_page, read_web_page

__all__ = [
    "Workbook",
    "is_frame",
    "is_web_page",
    "read_delimited",
    "read_frame",
    "read_parquet",
    "read_web_page",
    "to_utf8",
]
