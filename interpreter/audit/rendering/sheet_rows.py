"""A long sheet's rows, written a column at a time and put into the workbook that XlsxWriter made.

XlsxWriter takes some microseconds over each cell, which for a large table is many times the run itself.
"""

import datetime
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import IO, Any, cast
from xml.etree import ElementTree

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...inputs.grid import arrow, letter_of

MOST_TEXT = 32_767
FIRST_DATE = datetime.date(1900, 3, 1)  # Spreadsheets count days wrongly, or not at all, before this.
_DAY_ZERO = datetime.date(1899, 12, 30)
_AT_A_TIME = 10_000
_MOST_IN_PLAIN_ZIP = 20_000_000  # Cells. Its parts end at 2 GB, and not every viewer reads the larger kind.
_SPECIAL = re.compile(r"[&<>\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ORDINARY = re.compile(r"(?! )[ -%'-;=?-^`-~]{0,200}(?<! )")  # Text that is stored just as it is.
_NOTHING = pc.utf8_trim_whitespace(arrow.from_texts([" "]))[0]
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}

Plain = str | float | bool | datetime.date | None
Columns = Sequence[Sequence[Plain]]


def storable(text: str) -> str:
    """A file's name need not be valid Unicode."""
    return (text if text.isascii() else text.encode(errors="backslashreplace").decode())[:MOST_TEXT]


def copy_with_rows(book: IO[bytes], tables: Mapping[int, Columns], target: IO[bytes]) -> None:
    """`tables` go under the headings of the sheets with those numbers, in their columns' formats."""
    parts = {f"xl/worksheets/sheet{number}.xml": columns for number, columns in tables.items()}
    with (
        zipfile.ZipFile(book) as source,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy,
    ):
        for name in source.namelist():
            columns, content = parts.get(name, []), source.read(name)
            with copy.open(name, "w", force_zip64=sum(map(len, columns)) > _MOST_IN_PLAIN_ZIP) as part:
                part.writelines(_filled(content, columns) if columns else [content])


def _filled(sheet: bytes, columns: Columns) -> Iterator[bytes]:
    styles = {
        place: f' s="{it.get("style", 0)}"'
        for it in ElementTree.fromstring(sheet).iterfind("{*}cols/{*}col")
        for place in range(int(it.attrib["min"]) - 1, int(it.attrib["max"]))
    }
    count, (head, end, tail) = len(columns[0]), sheet.partition(b"</sheetData>")
    extent = f'<dimension ref="A1:{letter_of(len(columns) - 1)}{count + 1}"/>'
    yield re.sub(b"<dimension [^>]*>", extent.encode(), head, count=1)
    for first in range(0, count, _AT_A_TIME):
        last = min(first + _AT_A_TIME, count)
        numbers = arrow.from_numbers(np.arange(first, last) + 2).cast(pa.string())
        cells = [
            _joined(f'<c r="{letter_of(place)}', numbers, f'"{styles[place]}', *_contents(values[first:last]))
            for place, values in enumerate(columns)
        ]
        rows = _joined('<row r="', numbers, '">', *cells, "</row>", nulls="replace")
        yield rows.buffers()[2][: pc.sum(pc.binary_length(rows)).as_py()]
    yield end + tail


def _joined(*pieces: Any, nulls: str = "emit_null") -> Any:
    texts = (arrow.from_texts([it])[0] if isinstance(it, str) else it for it in pieces)
    return pc.binary_join_element_wise(*texts, _NOTHING, null_handling=nulls)


def _contents(values: Sequence[Plain]) -> list[Any]:
    """Null for a blank cell."""
    kinds = set(map(type, values))
    if kinds <= {float, type(None)}:
        numbers = np.array(values, float)
        return ["><v>", arrow.from_numbers(numbers, np.isfinite(numbers)).cast(pa.string()), "</v></c>"]
    if kinds == {str} and all(map(_ORDINARY.fullmatch, set(texts := cast(Sequence[str], values)))):
        return [' t="inlineStr"><is><t>', arrow.from_texts(texts), "</t></is></c>"]
    return [arrow.from_texts(list(map(lru_cache(None, typed=True)(_content), values)))]


def _content(value: Plain) -> str | None:
    if isinstance(value, datetime.date):
        value = value.isoformat() if value < FIRST_DATE else (value - _DAY_ZERO).days
    if value is None or value == "":
        return None
    if isinstance(value, str):
        text = _SPECIAL.sub(lambda it: _ENTITIES.get(it[0]) or f"_x{ord(it[0]):04X}_", storable(value))
        space = ' xml:space="preserve"' * (text != text.strip())
        return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'
    return f' t="b"><v>{value:d}</v></c>' if isinstance(value, bool) else f"><v>{value}</v></c>"
