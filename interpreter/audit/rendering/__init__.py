"""Pages and workbooks in which users' text stays text.

`html` fills the templates in `reports/`, and `xlsx` writes workbooks, with `sheet_rows` for long tables.
"""

from .html import highlight, render, slug
from .xlsx import (
    MOST_LETTERS,
    MOST_ROWS,
    Calculation,
    Column,
    Entry,
    Look,
    Shaped,
    Styled,
    Workbook,
    cell_range,
    shape_of,
    workbook,
)

__all__ = [
    "MOST_LETTERS",
    "MOST_ROWS",
    "Calculation",
    "Column",
    "Entry",
    "Look",
    "Shaped",
    "Styled",
    "Workbook",
    "cell_range",
    "highlight",
    "render",
    "shape_of",
    "slug",
    "workbook",
]
