"""CSV and its kin, as columns of text."""

import csv
import io
import itertools
import re
from collections import Counter
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ...diagnostics import Code, refusal
from ..grid import MAX_ROWS, RawColumn, Sheet, arrow, check_size, letter_of

_DELIMITERS = "\t;,|"
_SAMPLE_BYTES, _SAMPLE_ROWS = 65_536, 60
_BLOCK_BYTES = 4_000_000
_QUOTE_CURE = "look for a quotation mark that is never closed"


def read_delimited(text: bytes, file: str) -> Sheet:
    """`text` is UTF-8. Every row is kept, blank or ragged, so each has its number in a spreadsheet."""
    if not text or text.isspace():
        raise refusal(Code.INPUT_FILE, "this file is empty", file, cure="save the table in it again")
    sample = text[:_SAMPLE_BYTES].decode(errors="ignore").replace("\0", "")
    if re.match(r"\s*(<[!?a-zA-Z]|[\[{]\s*[\"{]|%PDF)", sample):
        raise refusal(
            Code.INPUT_FILE,
            "this is a web page or a document, not a table",
            file,
            cure="save the table as CSV or xlsx",
        )
    lines = text.count(b"\n") or text.count(b"\r")
    check_size(file, lines - 1, 1)
    delimiter, width = _delimiter(sample)
    check_size(file, lines - 1, width)
    columns, ragged = _parse(_unpadded(text, delimiter), file, delimiter, width)
    count = len(columns[0]) + len(ragged)
    widths = np.full(count, width, np.int32)
    if ragged:
        check_size(file, count, max(map(len, ragged.values())))
        widths[list(ragged)] = [len(fields) for fields in ragged.values()]
        columns = _merged(columns, ragged, int(widths.max()))
    rows = np.arange(1, count + 1, dtype=np.int32)
    lettered = tuple(RawColumn(cells, rows, letter=letter_of(index)) for index, cells in enumerate(columns))
    sheet = Sheet(file, lettered, rows, delimiter=delimiter, widths=widths)
    if count < lines + (not text.endswith((b"\n", b"\r"))):
        _check_quotes(sheet, width)
    return sheet


def _delimiter(sample: str) -> tuple[str, int]:
    """The delimiter that cuts most rows to one width, and that width."""
    stated = re.match(r'"?sep=([ -~\t])"?[\r\n]', sample, re.IGNORECASE)
    best, most = (",", 1), 0
    for delimiter in [stated[1]] if stated else [each for each in _DELIMITERS if each in sample]:
        reader = csv.reader(io.StringIO(sample, newline=None), delimiter=delimiter, skipinitialspace=True)
        widths = Counter(len(row) for row in itertools.islice(reader, _SAMPLE_ROWS) if len(row) > 1)
        for width, rows in widths.items():
            # Rows that are cut at all count too, for a file that leaves off its blank last fields.
            if rows + widths.total() > most:
                best, most = (delimiter, width), rows + widths.total()
    return best


def _unpadded(text: bytes, delimiter: str) -> bytes:
    """Without the spaces before a field's opening quotation mark, which Arrow would take for part of it."""
    mark = re.escape(delimiter.encode())
    if b'"' not in text or not re.search(rb' "(?<![^%b \r\n] ")' % mark, text):
        return text
    # Every quoted field is matched whole, so nothing inside one is taken for the start of another.
    return re.sub(rb'(?<![^%b\r\n]) *+("(?:[^"]++|"")*+")' % mark, rb"\1", text)


def _parse(text: bytes, file: str, delimiter: str, width: int) -> tuple[list[Any], dict[int, list[str]]]:
    """The columns of the rows that have `width` fields, and the other rows by their index."""
    others: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        others[row.number - 1] = row.text
        return "skip" if len(others) <= MAX_ROWS else "error"

    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=_BLOCK_BYTES),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), strings_can_be_null=True, null_values=[""]
            ),
        )
        ragged = {index: next(csv.reader([row], delimiter=delimiter)) for index, row in others.items()}
    except (pa.ArrowInvalid, csv.Error):
        raise refusal(Code.INPUT_FILE, "a row of this file does not end", file, cure=_QUOTE_CURE) from None
    return table.columns, ragged


def _merged(columns: list[Any], ragged: dict[int, list[str]], width: int) -> list[Any]:
    regular = len(columns[0])
    is_ragged = np.zeros(regular + len(ragged), bool)
    is_ragged[list(ragged)] = True
    order = np.where(is_ragged, regular + np.cumsum(is_ragged), np.cumsum(~is_ragged)) - 1
    merged = []
    for index in range(width):
        cells = columns[index].chunks if index < len(columns) else [pa.nulls(regular, pa.string())]
        more = arrow.from_texts([fields[index] if index < len(fields) else "" for fields in ragged.values()])
        merged.append(arrow.take(pa.concat_arrays([*cells, more]), order))
    return merged


def _check_quotes(sheet: Sheet, width: int) -> None:
    """An open quotation mark swallows the rows after it, which would otherwise go missing unseen."""
    for column in sheet.columns:
        delimiters = arrow.to_numbers(pc.count_substring(column.cells, sheet.delimiter), np.int32)
        swallowed = np.flatnonzero(
            arrow.matching(column.cells, r"[\r\n]") & (delimiters >= max(width - 1, 1))
        )
        if len(swallowed):
            place = f"{sheet.place(swallowed[0])}, column {column.letter}"
            raise refusal(
                Code.INPUT_FILE, "this cell runs on into the rows below it", place, cure=_QUOTE_CURE
            )
