"""TODO"""

from .book_page import PAGE, SCHEMA, write_book

__all__ = ["PAGE", "SCHEMA", "write_book"]
