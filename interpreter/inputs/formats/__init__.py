"""TODO"""

from .decoding import to_utf8
from .delimited import read_delimited
from .frames import is_frame, read_frame, read_parquet
from .grid import MERGED, UNCALCULATED, Match, RawColumn, Sheet, letter_of, text_of
from .workbooks import Workbook

__all__ = [
    "MERGED",
    "UNCALCULATED",
    "Match",
    "RawColumn",
    "Sheet",
    "Workbook",
    "is_frame",
    "letter_of",
    "read_delimited",
    "read_frame",
    "read_parquet",
    "text_of",
    "to_utf8",
]
