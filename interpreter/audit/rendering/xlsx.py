"""Writes workbooks in which text stays text and numbers are numbers."""

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...language.program import Kind, Type

MOST_ROWS = 1_048_576
MOST_LETTERS = 31
_MOST_TEXT = 32_767
_DATE = "yyyy-mm-dd"
_FIRST_DATE = datetime.date(1900, 3, 1)  # Spreadsheets count days wrongly, or not at all, before this.


@dataclass(frozen=True)
class Shaped:
    """A value with its own number format, for a column of mixed kinds."""

    value: "Entry"
    shape: str
    holds: str = ""


Entry = str | float | int | bool | datetime.date | Shaped | None


@dataclass(frozen=True)
class Column:
    """`shape` is a spreadsheet's number format, such as `#,##0`. `holds` names a result, for `verify`."""

    heading: str
    shape: str = ""
    width: int = 16
    holds: str = ""


def shape_of(type: Type) -> str:
    """How the values of a type are best shown."""
    if type.kind is Kind.DATE:
        return _DATE
    if type.kind is not Kind.NUMBER or type.unit.name in ("year", "number"):
        return ""
    if type.is_rounded and type.unit.is_money:
        return "#,##0.00"
    return "0.00%" if type.unit.is_percent else "#,##0" if type.unit.is_money else "#,##0.00"


class Workbook:
    def __init__(self, book: Any) -> None:
        self._book = book
        self.places: list[tuple[str, str, int, int]] = []  # What a cell holds; its sheet, row and column.
        self._names: set[str] = {"history"}  # Excel keeps this name for itself.
        self._shapes: dict[str, Any] = {"": None}
        self._heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})

    def add_sheet(self, name: str, columns: Sequence[Column], rows: Iterable[Sequence[Entry]]) -> None:
        """Rows past a sheet's limit go on in `name (2)`, under the same headings."""
        sheet, line = self._start(name, columns), 0
        for row in rows:
            if line == MOST_ROWS - 1:
                sheet.autofilter(0, 0, line, len(columns) - 1)
                sheet, line = self._start(name, columns), 0
            line += 1
            for place, entry in enumerate(row):
                self._write(sheet, line, place, entry)
        sheet.autofilter(0, 0, line, len(columns) - 1)

    def _write(self, sheet: Any, line: int, place: int, entry: Entry, shape: Any = None) -> None:
        if isinstance(entry, str):
            _write_text(sheet, line, place, entry)
        elif isinstance(entry, bool):
            sheet.write_boolean(line, place, entry)
        elif isinstance(entry, float | int):
            sheet.write_number(line, place, entry, shape)
        elif isinstance(entry, Shaped):
            self.places += [(entry.holds, sheet.name, line, place)] if entry.holds else []
            self._write(sheet, line, place, entry.value, self._shape(entry.shape))
        elif entry is not None and entry < _FIRST_DATE:
            sheet.write_string(line, place, entry.isoformat())
        elif entry is not None:
            sheet.write_datetime(line, place, entry, self._shape(_DATE))

    def _shape(self, shape: str) -> Any:
        if shape not in self._shapes:
            self._shapes[shape] = self._book.add_format({"num_format": shape})
        return self._shapes[shape]

    def _start(self, name: str, columns: Sequence[Column]) -> Any:
        sheet = self._book.add_worksheet(self._free_name(name))
        for place, column in enumerate(columns):
            sheet.set_column(place, place, column.width, self._shape(column.shape))
            sheet.write_string(0, place, column.heading, self._heading)
            self.places += [(column.holds, sheet.name, 1, place)] if column.holds else []
        sheet.freeze_panes(1, 1)
        return sheet

    def _free_name(self, wanted: str) -> str:
        stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", wanted).strip() or "Sheet"
        name, number = stem[:MOST_LETTERS], 1
        while name.lower() in self._names:
            suffix = f" ({(number := number + 1)})"
            name = stem[: MOST_LETTERS - len(suffix)] + suffix
        self._names.add(name.lower())
        return name


@contextmanager
def workbook(path: Path) -> Iterator[Workbook]:
    """Give it a path in a draft folder: the file is written as the block ends."""
    import xlsxwriter  # Slow to load.

    # Sheets wait in files beside the draft, so that a failed write leaves nothing in the temporary folder.
    options = {"constant_memory": True, "tmpdir": path.parent}
    try:
        with path.open("wb") as file, xlsxwriter.Workbook(file, options) as book:
            yield Workbook(book)
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None  # The OSError within, such as a full disk, which callers explain.


def _write_text(sheet: Any, line: int, place: int, text: str) -> None:
    if not text.isascii():
        text = text.encode(errors="backslashreplace").decode()  # A file's name need not be valid Unicode.
    # XlsxWriter takes text of this shape for its own markup, and would pass it on unescaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(line, place, "<", "r", text[2:_MOST_TEXT])
    elif text:
        sheet.write_string(line, place, text[:_MOST_TEXT])
