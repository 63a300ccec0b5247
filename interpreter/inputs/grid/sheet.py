"""A table as it was saved, whatever the format, before any rule set is applied to it."""

import datetime
import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...diagnostics import BadValue, Code, refusal
from ..loaded_case import Cell
from . import arrow
from .arrow import Array, Indices

MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 150_000_000
MAX_TEXT_BYTES = 500_000_000

EXCEL_EPOCH = datetime.date(1899, 12, 30)

# These stand in a cell whose formula has no saved result, and in one that a number above is merged over.
MERGED = "#MERGED!"
UNCALCULATED = "#UNCALCULATED!"


@dataclass(frozen=True)
class RawColumn:
    """`cells` are text or float64, and null where blank. `rows` holds the number of each one's row.

    A column that `is_typed` had true numbers in it, so its decimal mark is a point whatever the file's.
    """

    cells: Array
    rows: Indices
    header: str = ""
    letter: str = ""
    is_typed: bool = False

    def written(self, index: int) -> str:
        return text_of(self.cells[index].as_py()).strip(arrow.SPACES)

    def take(self, indices: Indices, rows: Indices) -> "RawColumn":
        return RawColumn(arrow.take(self.cells, indices), rows, self.header, self.letter, self.is_typed)


@dataclass(frozen=True)
class Sheet:
    """In a sheet that is not `headed`, the header is still somewhere among the rows.

    Rows that are `is_inline` stand in the case file. A text file has a `delimiter`, and
    `widths` says how many fields each of its rows had.
    """

    file: str
    columns: tuple[RawColumn, ...]
    rows: Indices
    name: str = ""
    headed: bool = False
    is_inline: bool = False
    delimiter: str = ""
    widths: Indices | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, indices: Indices) -> "Sheet":
        rows = self.rows[indices]
        columns = tuple(
            column.take(indices, rows if column.rows is self.rows else column.rows[indices])
            for column in self.columns
        )
        widths = None if self.widths is None else self.widths[indices]
        return replace(self, columns=columns, rows=rows, widths=widths)

    def without(self, indices: Indices) -> "Sheet":
        return self.take(np.delete(np.arange(len(self)), indices)) if len(indices) else self

    def row(self, index: int) -> list[str]:
        return [column.written(index) for column in self.columns]

    def place(self, index: int | None = None) -> Cell:
        return Cell(self.file, self.name, None if index is None else int(self.rows[index]) or None)

    def heading(self, column: RawColumn) -> Cell:
        return Cell(self.file, self.name, None, column.header, column.letter)

    def cell(self, column: RawColumn, index: int) -> Cell:
        row = int(column.rows[index]) or None
        return Cell(self.file, self.name, row, column.header, column.letter, column.written(index))


def letter_of(index: int) -> str:
    before, last = divmod(index, 26)
    return (letter_of(before - 1) if before else "") + chr(ord("A") + last)


@lru_cache(maxsize=MAX_COLUMNS)
def index_of(letters: str) -> int:
    return sum((ord(letter) - ord("@")) * 26**place for place, letter in enumerate(letters.upper()[::-1])) - 1


def cell_range(text: str) -> tuple[range, range]:
    """The rows and columns, from 0, of `B3:F40`. An end may be left open, as in `B:F`, `3:40` or `B3:F`."""
    found = re.fullmatch(
        r"([A-Z]{0,3})([1-9]\d{0,6})?:([A-Z]{0,3})([1-9]\d{0,6})?", text.upper().replace("$", "")
    )
    if found and any(found.groups()):
        rows = range(int(found[2] or 1) - 1, int(found[4] or MAX_ROWS))
        columns = range(index_of(found[1] or "A"), index_of(found[3]) + 1 if found[3] else MAX_COLUMNS)
        if rows and columns:
            return rows, columns
    raise BadValue(
        f"`{text[:40]}` is not a range of cells", "write its first cell and its last, as in B3:F40"
    )


def text_of(value: object) -> str:
    """A typed value as text that reads back the same."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else repr(float(value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def check_text_size(place: object, size: int) -> None:
    """For formats that store a text once, however many cells hold it."""
    if size > MAX_TEXT_BYTES:
        message = f"its cells hold at least {size:,} bytes of text, and the limit is {MAX_TEXT_BYTES:,}"
        raise refusal(
            Code.INPUT_LIMIT,
            message,
            place,
            cure="leave out the columns of long text, or save the table as CSV",
        )


def check_size(place: object, rows: int, columns: int, most_cells: int = MAX_CELLS) -> None:
    for count, most, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, most_cells, "cells"),
    ):
        if count > most:
            cure = "split it, or delete the rows and columns that are not part of the table"
            raise refusal(
                Code.INPUT_LIMIT,
                f"this table has {count:,} {what}, and the limit is {most:,}",
                place,
                cure=cure,
            )
