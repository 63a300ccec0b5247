"""Writes workbooks in which text stays text and numbers are numbers. Only a `Calculation` is a formula."""

import datetime
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import Enum
from pathlib import Path
from typing import Any

from ...frozen import frozen
from ...inputs.grid import letter_of
from ...language.program import Kind, Type
from .sheet_rows import FIRST_DATE, Columns, copy_with_rows, storable

MOST_ROWS = 1_048_576
MOST_LETTERS = 31
_DATE = "yyyy-mm-dd"


@frozen
class Shaped:
    """A value with its own number format, for a column of mixed kinds."""

    value: "Entry"
    shape: str
    holds: str = ""


@frozen
class Calculation:
    """A formula of our own making, and its value, for a viewer that does not calculate."""

    formula: str
    value: str | float | bool | None


class Look(Enum):
    TITLE = (("bold", True), ("font_size", 12))
    REMARK = (("font_color", "#555555"),)
    HEADING = (("bold", True), ("bottom", 1))
    BAND = (("bold", True), ("bg_color", "#E8ECF1"))
    KEY = (*BAND, ("align", "right"), ("text_wrap", True))
    TEXT = (("text_wrap", True),)
    NOTE = (*TEXT, ("font_color", "#555555"), ("font_size", 9))
    STEP = (*NOTE, ("italic", True), ("indent", 1))
    FIGURE = (("align", "right"),)
    INPUT = (*FIGURE, ("font_color", "#0000FF"), ("bg_color", "#FFF9DB"), ("border", 4))
    HELD = (*FIGURE, ("italic", True), ("bg_color", "#D9D9D9"))


@frozen
class Styled:
    """`options` names the cells whose values are offered for this one."""

    value: "Entry"
    look: Look
    shape: str = ""
    options: str = ""


Entry = str | float | int | bool | datetime.date | Shaped | Styled | Calculation | None


@frozen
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


def cell_range(top: int, left: int, bottom: int, right: int, *, fixed: bool = True) -> str:
    """`$B$2:$B$9`, from places that count from 0."""
    sign = "$" * fixed
    first = f"{sign}{letter_of(left)}{sign}{top + 1}"
    return first if (top, left) == (bottom, right) else f"{first}:{sign}{letter_of(right)}{sign}{bottom + 1}"


class Workbook:
    def __init__(self, book: Any) -> None:
        self._book = book
        self.places: list[tuple[str, str, int, int]] = []  # What a cell holds; its sheet, row and column.
        self.tables: dict[int, Columns] = {}
        self._names: set[str] = {"history"}  # Excel keeps this name for itself.
        self._shapes: dict[str, Any] = {"": None}
        self._looks: dict[tuple[Look, str], Any] = {}
        self._heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})

    def add_sheet(self, name: str, columns: Sequence[Column], rows: Iterable[Sequence[Entry]]) -> str:
        """Gives the name that the sheet got. Rows past its limit go on in `name (2)`."""
        sheet, line = self._start(name, columns), 0
        first: str = sheet.name
        for row in rows:
            if line == MOST_ROWS - 1:
                sheet.autofilter(0, 0, line, len(columns) - 1)
                sheet, line = self._start(name, columns), 0
            line += 1
            for place, entry in enumerate(row):
                self._write(sheet, line, place, entry)
        sheet.autofilter(0, 0, line, len(columns) - 1)
        return first

    def add_table(self, name: str, columns: Sequence[Column], values: Columns) -> str:
        """As `add_sheet`, and far quicker. The values are plain, and come column by column."""
        names = []
        for first in range(0, len(values[0]) or 1, MOST_ROWS - 1):
            sheet, part = self._start(name, columns), [it[first : first + MOST_ROWS - 1] for it in values]
            sheet.autofilter(0, 0, len(part[0]), len(columns) - 1)
            self.tables[len(self._book.worksheets())] = part
            names.append(str(sheet.name))
        return names[0]

    def reserve(self, name: str) -> str:
        """The name that a form will have, which formulas need before it is written."""
        return self._free_name(name)

    def add_form(self, name: str, widths: Sequence[int], rows: Sequence[Sequence[Entry]], calm: str) -> None:
        """A sheet laid out by its caller. Two rows stay in view; the first is red unless it says `calm`."""
        sheet, across = self._book.add_worksheet(name), max(map(len, rows))
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        sheet.set_column(len(widths), max(across, len(widths)), 16)
        sheet.freeze_panes(2, 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1 + across // 16, 0)
        sheet.repeat_rows(0, 1)
        alarm = self._book.add_format({"font_color": "#C00000"})
        sheet.conditional_format(
            "A1", {"type": "cell", "criteria": "!=", "value": f'"{calm}"', "format": alarm}
        )
        for line, row in enumerate(rows):
            for place, entry in enumerate(row):
                self._write(sheet, line, place, entry)
            if row and isinstance(last := row[-1], Styled) and last.options:
                offer = {"validate": "list", "source": f"={last.options}", "error_type": "warning"}
                first = next(place for place, it in enumerate(row) if isinstance(it, Styled) and it.options)
                sheet.data_validation(line, first, line, len(row) - 1, offer)

    def define(self, name: str, address: str) -> None:
        self._book.define_name(name, f"={address}")

    def _write(self, sheet: Any, line: int, place: int, entry: Entry, shape: Any = None) -> None:
        if isinstance(entry, str):
            _write_text(sheet, line, place, entry, shape)
        elif isinstance(entry, bool):
            sheet.write_boolean(line, place, entry, shape)
        elif isinstance(entry, float | int):
            sheet.write_number(line, place, entry, shape)
        elif isinstance(entry, Shaped):
            self.places += [(entry.holds, sheet.name, line, place)] if entry.holds else []
            self._write(sheet, line, place, entry.value, self._shape(entry.shape))
        elif isinstance(entry, Styled) and entry.value in (None, ""):
            sheet.write_blank(line, place, None, self._look(entry))
        elif isinstance(entry, Styled):
            self._write(sheet, line, place, entry.value, self._look(entry))
        elif isinstance(entry, Calculation):
            sheet.write_formula(line, place, entry.formula, shape, entry.value)
        elif entry is not None and entry < FIRST_DATE:
            sheet.write_string(line, place, entry.isoformat())
        elif entry is not None:
            sheet.write_datetime(line, place, entry, self._shape(_DATE))

    def _shape(self, shape: str) -> Any:
        if shape not in self._shapes:
            self._shapes[shape] = self._book.add_format({"num_format": shape})
        return self._shapes[shape]

    def _look(self, entry: Styled) -> Any:
        if (key := (entry.look, entry.shape)) not in self._looks:
            shape = {"num_format": entry.shape} if entry.shape else {}
            self._looks[key] = self._book.add_format({"valign": "top", **dict(entry.look.value), **shape})
        return self._looks[key]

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
        with xlsxwriter.Workbook(packed := io.BytesIO(), options) as book:
            yield (made := Workbook(book))
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None  # The OSError within, such as a full disk, which callers explain.
    with path.open("wb") as file:
        copy_with_rows(packed, made.tables, file)


def _write_text(sheet: Any, line: int, place: int, text: str, shape: Any) -> None:
    text = storable(text)
    # XlsxWriter takes text of this shape for its own markup, and would pass it on unescaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(line, place, "<", "r", text[2:])
    elif text:
        sheet.write_string(line, place, text, shape)
