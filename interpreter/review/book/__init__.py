"""A rule set as a page for a committee.

1. `chapters`: its paragraphs, each with its statements and examples.
2. `appendices`: its readings, judgments, parameters and inputs.
3. `book_page`: the page, and the schema of its case files.
"""

from .book_page import PAGE, SCHEMA, write_book

__all__ = ["PAGE", "SCHEMA", "write_book"]
