"""TODO"""

from .case import Case, Cell, Column, InputTable, Judgment, LinkedTable, Note
from .file_store import Files

__all__ = ["Case", "Cell", "Column", "Files", "InputTable", "Judgment", "LinkedTable", "Note"]
