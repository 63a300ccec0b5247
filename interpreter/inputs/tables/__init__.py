"""TODO"""

from .column_values import conversion, single
from .header_row import find_heading, is_named
from .header_spellings import Vocabulary, header_key
from .keys import check_links
from .request import Request, misplaced
from .table_files import open_sheet
from .table_reader import Layout, lay_out, read_table

__all__ = [
    "Layout",
    "Request",
    "Vocabulary",
    "check_links",
    "conversion",
    "find_heading",
    "header_key",
    "is_named",
    "lay_out",
    "misplaced",
    "open_sheet",
    "read_table",
    "single",
]
