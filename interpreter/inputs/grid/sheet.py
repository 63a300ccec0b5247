"""A table as it was saved, whatever the format, before any rule set is applied to it."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...diagnostics import BadValue, Code, refusal
from ...frozen import frozen
from ..loaded_case import Cell
from . import arrow
from .arrow import Array, Indices, Mask

MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 150_000_000
MAX_TEXT_BYTES = 500_000_000

EXCEL_EPOCH = datetime.date(1899, 12, 30)

# These stand in a cell whose formula has no saved result, and in one that a number is merged over.
MERGED = "#MERGED!"
UNCALCULATED = "#UNCALCULATED!"


@frozen
class Origin:
    """What sets some cells apart from the rest of their column.

    They came from under another `header` and `letter`; or their format shows them over ten to a `power`,
    or with the words `unit` beside them.
    """

    header: str = ""
    letter: str = ""
    power: int = 0
    unit: str = ""


@frozen
class RawColumn:
    """`cells` are text or float64, and null where blank. `rows` holds the number of each one's row.

    A column that `is_typed` had true numbers in it, so its decimal mark is a point whatever the file's.
    `group` is what stands above its header and is no part of it. `origin_of` picks each cell's origin.
    """

    cells: Array
    rows: Indices
    header: str = ""
    letter: str = ""
    is_typed: bool = False
    group: str = ""
    origins: tuple[Origin, ...] = (Origin(),)
    origin_of: Indices | None = None

    def written(self, index: int) -> str:
        return text_of(self.cells[index].as_py()).strip(arrow.SPACES)

    def origin(self, index: int) -> Origin:
        return self.origins[0 if self.origin_of is None else self.origin_of[index]]

    def take(self, indices: Indices, rows: Indices | None = None) -> "RawColumn":
        """An index of -1 gives a blank."""
        return replace(
            self,
            cells=arrow.take(self.cells, indices),
            rows=self.rows[indices] if rows is None else rows,
            origin_of=None if self.origin_of is None else self.origin_of[indices],
        )

    def renamed(self, header: str) -> "RawColumn":
        """Its cells still cite the header that they were saved under."""
        origins = (
            replace(each, header=each.header or self.header, letter=each.letter or self.letter)
            for each in self.origins
        )
        return replace(self, header=header, origins=tuple(origins))

    def texts(self) -> tuple[list[str], Indices]:
        """The different texts, of which the last is the blank, and which of them each row holds."""
        texts, rows = arrow.distinct(arrow.as_text(self.cells))
        return [text or "" for text in texts.to_pylist()], rows


@frozen
class Sheet:
    """In a sheet that is not `headed`, the header is still somewhere among the rows.

    Rows that are `is_inline` stand in the case file. A text file has a `delimiter`, and
    `widths` says how many fields each of its rows had. A workbook counts its days from an `epoch`, and a
    frame that `has_periods` from pandas's. What is `merged` or hidden in a workbook goes by its own rows and
    columns, from 0.
    """

    file: str
    columns: tuple[RawColumn, ...]
    rows: Indices
    name: str = ""
    headed: bool = False
    is_inline: bool = False
    delimiter: str = ""
    widths: Indices | None = None
    header_row: int = 0
    epoch: datetime.date | None = None
    has_periods: bool = False
    merged: tuple[tuple[range, range], ...] = ()
    hidden_rows: tuple[range, ...] = ()
    hidden_columns: tuple[range, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, indices: Indices) -> "Sheet":
        rows = self.rows[indices]
        columns = tuple(
            column.take(indices, rows if column.rows is self.rows else None) for column in self.columns
        )
        widths = None if self.widths is None else self.widths[indices]
        return replace(self, columns=columns, rows=rows, widths=widths)

    def without(self, indices: Indices) -> "Sheet":
        return self.take(np.delete(np.arange(len(self)), indices)) if len(indices) else self

    def with_columns(self, changed: Mapping[int, RawColumn], *more: RawColumn) -> "Sheet":
        return replace(
            self, columns=(*(changed.get(at, each) for at, each in enumerate(self.columns)), *more)
        )

    @property
    def is_hidden(self) -> Mask:
        hidden = np.zeros(int(self.rows.max(initial=0)) + 1, bool)
        for rows in self.hidden_rows:
            hidden[rows.start + 1 : rows.stop + 1] = True
        return hidden[self.rows]

    def row(self, index: int) -> list[str]:
        return [column.written(index) for column in self.columns]

    def place(self, index: int | None = None) -> Cell:
        return Cell(self.file, self.name, None if index is None else int(self.rows[index]) or None)

    def heading(self, column: RawColumn) -> Cell:
        return Cell(self.file, self.name, None, column.header, column.letter)

    def cell(self, column: RawColumn, index: int) -> Cell:
        row, origin = int(column.rows[index]) or None, column.origin(index)
        header, letter = origin.header or column.header, origin.letter or column.letter
        return Cell(self.file, self.name, row, header, letter, column.written(index))


def stacked(columns: Sequence[RawColumn], header: str) -> RawColumn:
    """One column of the cells of several, in turn."""
    origins: list[Origin] = []
    origin_of = []
    for column in columns:
        own = np.zeros(len(column.rows), np.int32) if column.origin_of is None else column.origin_of
        origin_of.append(own + len(origins))
        origins += column.renamed(header).origins
    first, last = columns[0].letter, columns[-1].letter
    return RawColumn(
        arrow.concatenated([column.cells for column in columns]),
        np.concatenate([column.rows for column in columns]),
        header,
        first if first == last else f"{first}:{last}",
        any(column.is_typed for column in columns),
        origins=tuple(origins),
        origin_of=np.concatenate(origin_of),
    )


def joined(columns: Sequence[RawColumn], between: str = " ") -> RawColumn:
    """One column of the cells of several, side by side."""
    first, *others = columns
    if not others:
        return first
    cells = arrow.joined([column.cells for column in columns], between)
    header = " + ".join(column.header for column in columns)
    letter = "+".join(filter(None, (column.letter for column in columns)))
    return RawColumn(cells, first.rows, header, letter, any(column.is_typed for column in columns))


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


def row_codes(columns: Sequence[NDArray[Any]]) -> Indices:
    """A number for each row, equal where all the columns are."""
    codes = np.zeros(len(columns[0]), np.int64)
    for values in columns:
        if values.dtype == object:
            numbered = {text: number for number, text in enumerate(dict.fromkeys(values))}
            own = np.fromiter(map(numbered.__getitem__, values), np.int64, len(values))
        else:
            own = np.unique(values, return_inverse=True)[1]
        codes = np.unique(codes * len(values) + own, return_inverse=True)[1]
    return codes
