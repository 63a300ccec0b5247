"""Tables that come with their headers and types: Parquet, data frames and dicts of columns."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...diagnostics import Code, blame, refusal
from ..grid import Array, RawColumn, Sheet, arrow, check_size, check_text_size, text_of
from ..reading_log import quoted

MAX_UNPACKED_BYTES = 2_000_000_000
_STEPS = {"Y-DEC": "Y", "A-DEC": "Y", "M": "M", "D": "D"}
_MISSING = ("nan", "NaT", "<NA>")


def is_frame(table: object) -> bool:
    return hasattr(table, "__arrow_c_stream__") or hasattr(table, "columns")


def read_frame(frame: Any, name: str) -> Sheet:
    """NaN is a blank, as it is to pandas. Rows are numbered from 1."""
    if hasattr(frame, "reset_index") and any(frame.index.names):
        frame = frame.reset_index(drop=frame.index.names[0] in frame.columns)
    if isinstance(frame, Mapping) or hasattr(frame, "reset_index"):
        named, has_periods = [(_header(header), values) for header, values in frame.items()], False
    else:
        table = pa.table(frame)
        has_periods = any(_frequency(each) is not None for each in table.schema)
        named = [
            (each.name, _periods(each, cells))
            for each, cells in zip(table.schema, table.columns, strict=True)
        ]
    columns = [_cells(values, header, name) for header, values in named]
    lengths = {header: len(cells) for (header, _), cells in zip(named, columns, strict=True)}
    count = max(lengths.values(), default=0)
    for header, length in lengths.items():
        if length < count:
            message = f"the column {quoted(header)} has {length:,} values, and another has {count:,}"
            raise refusal(
                Code.INPUT_FILE,
                message,
                name,
                cure="give every column one value for each row, with None for a blank",
            )
    check_size(name, count, len(columns))
    rows = np.arange(1, count + 1, dtype=np.int32)
    raw = tuple(
        RawColumn(cells, rows, header, is_typed=True)
        for (header, _), cells in zip(named, columns, strict=True)
    )
    return Sheet(name, raw, rows, headed=True, has_periods=has_periods)


def read_parquet(raw: bytes, file: str) -> Sheet:
    from pyarrow.parquet import ParquetFile

    try:
        about = ParquetFile(pa.BufferReader(raw)).metadata
        check_size(file, about.num_rows, about.num_columns)
        unpacked = sum(about.row_group(index).total_byte_size for index in range(about.num_row_groups))
        if unpacked > MAX_UNPACKED_BYTES:
            message = f"this file unpacks to {unpacked:,} bytes, and the limit is {MAX_UNPACKED_BYTES:,}"
            raise refusal(
                Code.INPUT_LIMIT, message, file, cure="split it, or leave out the columns that are not needed"
            )
        table = ParquetFile(pa.BufferReader(raw), read_dictionary=_texts_stored_once(about)).read()
        check_text_size(file, sum(_text_size(chunk) for cells in table.columns for chunk in cells.chunks))
        return read_frame(table, file)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        damage = refusal(Code.INPUT_FILE, "this Parquet file is damaged", file, cure="write it again")
        raise blame(error, file, damage) from None


def _header(label: object) -> str:
    """The levels of a pandas header are read from the top down."""
    return " ".join(map(text_of, label)).strip() if isinstance(label, tuple) else text_of(label)


def _frequency(about: Any) -> str | None:
    """That of a column of pandas's periods, whether or not pandas is loaded."""
    marks = about.metadata or {}
    if getattr(about.type, "extension_name", "") == "pandas.period":
        return str(about.type.freq)
    if marks.get(b"ARROW:extension:name") == b"pandas.period":
        found = re.search(rb'"freq": *"([^"]*)"', marks.get(b"ARROW:extension:metadata", b""))
        return found[1].decode() if found else ""
    return None


def _periods(about: Any, cells: Array) -> Array:
    """pandas stores a period as a count of them from 1970, which would pass for a count of Excel's days."""
    if (frequency := _frequency(about)) is None:
        return cells
    if isinstance(cells.type, pa.BaseExtensionType):
        cells = arrow.whole(cells).storage
    counts, given = arrow.to_numbers(cells, np.int64), arrow.present(cells)
    if frequency == "Q-DEC":
        texts = [f"{1970 + count // 4}Q{count % 4 + 1}" for count in counts.tolist()]
    elif frequency in _STEPS:
        texts = np.datetime_as_string(counts.astype(f"datetime64[{_STEPS[frequency]}]")).tolist()
    else:
        texts = [f"period {count} of {frequency}" for count in counts.tolist()]
    return arrow.from_texts([text if is_given else None for text, is_given in zip(texts, given, strict=True)])


def _texts_stored_once(about: Any) -> list[int]:
    groups = [about.row_group(index) for index in range(about.num_row_groups)]
    columns = range(about.num_columns)
    return [index for index in columns if any(group.column(index).has_dictionary_page for group in groups)]


def _text_size(cells: Array) -> int:
    """What the texts that are stored once come to, when each cell has its own."""
    if pa.types.is_dictionary(cells.type) and cells.type.value_type in (pa.string(), pa.binary()):
        return pc.sum(pc.binary_length(cells.dictionary).take(cells.indices)).as_py() or 0
    if pa.types.is_struct(cells.type):
        return sum(map(_text_size, cells.flatten()))
    return _text_size(cells.values) if hasattr(cells, "values") else 0


def _cells(values: Any, header: str, name: str) -> Array:
    if isinstance(values, str | bytes | Mapping) or not hasattr(values, "__len__"):
        message = f"the column {quoted(header)} is not a list of values"
        raise refusal(Code.INPUT_FILE, message, name, cure="give every column one value for each row")
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return _from_arrow(values)
    kind = getattr(getattr(values, "dtype", None), "kind", None)
    if kind in ("f", "i", "u") and isinstance(values.dtype, np.dtype) and values.ndim == 1:
        return _from_arrow(arrow.from_numbers(np.asarray(values)))
    if hasattr(values, "reset_index") and values.dtype != object and not hasattr(values.dtype, "freq"):
        return _from_arrow(pa.array(values))
    listed = values.tolist() if kind == "U" else values
    return arrow.from_texts([each if type(each) is str else _text(each) for each in listed])


def _from_arrow(cells: Array) -> Array:
    if pa.types.is_float32(cells.type):
        # Through text, so that 0.1 does not become 0.10000000149.
        cells = cells.cast(pa.string()).cast(pa.float64())
    if pa.types.is_floating(cells.type):
        numbers = arrow.to_numbers(cells.cast(pa.float64()), np.float64, np.nan)
        return arrow.from_numbers(numbers, ~np.isnan(numbers))
    try:
        return cells.cast(pa.string())
    except pa.ArrowException:
        return arrow.from_texts([_text(each) for each in cells.to_pylist()])


def _text(value: object) -> str:
    return "" if str(value) in _MISSING else text_of(value)
