"""Writes workbooks in which text stays text and numbers are numbers."""

import datetime
import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

from ..language.types import Kind, Type
from . import xlsx

MOST_ROWS = 1_048_576
MOST_LETTERS = 31
_REPEATED_TEXTS = 1000
_DATE = "yyyy-mm-dd"
# Spreadsheets disagree about earlier days, so those are written as text.
_DAY_ZERO, _FIRST_DATE = datetime.date(1899, 12, 30), datetime.date(1900, 3, 1)


@dataclass(frozen=True)
class Shaped:
    """A value with its own number format, for a column of mixed kinds."""

    value: "Entry"
    shape: str


Entry = str | float | int | bool | datetime.date | Shaped | None


@dataclass(frozen=True)
class Column:
    """`shape` is a spreadsheet's number format, such as `#,##0`."""

    heading: str
    shape: str = ""
    width: int = 16


def shape_of(type: Type) -> str:
    """How the values of a type are best shown."""
    if type.kind is Kind.DATE:
        return _DATE
    if type.kind is not Kind.NUMBER or type.unit.name in ("year", "number"):
        return ""
    return "0.00%" if type.unit.is_percent else "#,##0" if type.unit.name == "USD" else "#,##0.00"


class Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._tabs: list[xlsx.Tab] = []
        self._styles: dict[str, int] = {}
        self._text = lru_cache(_REPEATED_TEXTS)(xlsx.text_content)

    def add_sheet(self, name: str, columns: Sequence[Column], rows: Iterable[Sequence[Entry]]) -> None:
        """Rows past a sheet's limit go on in `name (2)`, under the same headings."""
        rows = iter(rows)
        while self._fill(self._free_name(name), columns, islice(rows, MOST_ROWS - 1)) == MOST_ROWS:
            if (following := next(rows, None)) is None:
                break
            rows = chain([following], rows)

    def finish(self) -> None:
        for path, text in xlsx.other_parts(self._tabs, list(self._styles)).items():
            with self._part(path) as part:
                part.write(text)

    def _fill(self, name: str, columns: Sequence[Column], rows: Iterable[Sequence[Entry]]) -> int:
        """Writes one sheet, and gives its number of lines."""
        letters = [xlsx.letters(place) for place in range(len(columns))]
        styles = [self._style(each.shape) for each in columns]
        number, headings = 1, [each.heading for each in columns]
        with self._part(xlsx.SHEET_PATH.format(len(self._tabs) + 1)) as part:
            part.write(xlsx.sheet_start([each.width for each in columns]))
            part.write(self._line(number, letters, [xlsx.HEADING_STYLE] * len(columns), headings))
            for number, row in enumerate(rows, 2):
                part.write(self._line(number, letters, styles, row))
            self._tabs.append(xlsx.Tab(name, letters[-1], number))
            part.write(xlsx.sheet_end(self._tabs[-1]))
        return number

    def _line(self, number: int, letters: list[str], styles: list[int], row: Sequence[Entry]) -> str:
        cells = [
            f'<c r="{letters[place]}{number}"{content}</c>'
            for place, entry in enumerate(row)
            if (content := self._content(entry, styles[place]))
        ]
        return f'<row r="{number}">{"".join(cells)}</row>'

    def _content(self, entry: Entry, style: int) -> str:
        """What follows a cell's address, or nothing for an empty cell."""
        if isinstance(entry, str):
            return entry and f' s="{style}"{self._text(entry)}'
        if isinstance(entry, bool):
            return f' t="b"><v>{entry:d}</v>'
        if isinstance(entry, (float, int)):
            return f' s="{style}"><v>{entry:.17g}</v>' if math.isfinite(entry) else self._text(str(entry))
        if isinstance(entry, Shaped):
            return self._content(entry.value, self._style(entry.shape))
        if entry is None:
            return ""
        if entry < _FIRST_DATE:
            return self._text(entry.isoformat())
        return self._content((entry - _DAY_ZERO).days, self._style(_DATE))

    def _style(self, shape: str) -> int:
        return self._styles.setdefault(shape, xlsx.FIRST_SHAPE_STYLE + len(self._styles)) if shape else 0

    def _part(self, path: str) -> TextIO:
        """An entry opened by name has no date of writing, so the same rows give the same bytes."""
        return io.TextIOWrapper(self._archive.open(path, "w"), "utf-8", newline="")

    def _free_name(self, wanted: str) -> str:
        stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", wanted).strip() or "Sheet"
        taken = {"history", *(each.name.lower() for each in self._tabs)}  # Excel keeps the first for itself.
        name, number = stem[:MOST_LETTERS], 1
        while name.lower() in taken:
            suffix = f" ({(number := number + 1)})"
            name = stem[: MOST_LETTERS - len(suffix)] + suffix
        return name


@contextmanager
def workbook(path: Path) -> Iterator[Workbook]:
    """Give it a path in a draft folder: the file is whole only once the block ends."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        yield (book := Workbook(archive))
        book.finish()
