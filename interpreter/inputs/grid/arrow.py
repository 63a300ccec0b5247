"""Arrow arrays to and from numpy, through their buffers.

pyarrow's own conversions import pandas if it is installed, which takes longer than a small run.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Array: TypeAlias = Any  # pyarrow has no type information
Mask = NDArray[np.bool_]
Indices = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]

SPACES = " \t\r\n\0\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"


def from_texts(texts: Sequence[str | None]) -> Array:
    """An empty text is null."""
    encoded = [(text or "").encode(errors="replace") for text in texts]
    lengths = np.fromiter(map(len, encoded), np.int32, len(encoded))
    offsets = np.zeros(len(encoded) + 1, np.int32)
    np.cumsum(lengths, out=offsets[1:])
    buffers = [_bits(lengths > 0), pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(encoded), buffers)


def from_numbers(numbers: NDArray[Any], given: Mask | None = None) -> Array:
    buffers = [None if given is None else _bits(given), pa.py_buffer(np.ascontiguousarray(numbers))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(numbers.dtype), len(numbers), buffers)


def whole(cells: Array) -> Array:
    if not isinstance(cells, pa.ChunkedArray):
        return cells
    return (
        cells.chunk(0)
        if cells.num_chunks == 1
        else pa.concat_arrays(cells.chunks or [pa.nulls(0, cells.type)])
    )


def present(cells: Array) -> Mask:
    return to_mask(cells.is_valid()) if cells.null_count else np.ones(len(cells), bool)


def to_mask(flags: Array) -> Mask:
    """Null is false."""
    return to_numbers(flags.cast(pa.uint8()), np.uint8).view(bool)


def to_numbers(numbers: Array, dtype: type[np.generic], null: float = 0) -> NDArray[Any]:
    numbers = whole(numbers)
    if not len(numbers):
        return np.zeros(0, dtype)
    values = np.frombuffer(numbers.buffers()[1], dtype, numbers.offset + len(numbers))[numbers.offset :]
    return np.where(present(numbers), values, np.array(null, dtype)) if numbers.null_count else values


def take(cells: Array, rows: Indices) -> Array:
    """A row of -1 gives null."""
    if not len(rows):
        return cells.slice(0, 0)
    if rows[0] >= 0 and (rows[1:] - rows[:-1] == 1).all():
        return cells.slice(int(rows[0]), len(rows))
    return cells.take(from_numbers(np.maximum(rows, 0), rows >= 0))


def as_text(cells: Array) -> Array:
    """Trimmed text. Whole numbers come out in full, since they may be ids."""
    if cells.type == pa.float64():
        numbers = to_numbers(cells, np.float64)
        if (np.abs(numbers) < 2**63).all() and (numbers == np.trunc(numbers)).all():
            cells = from_numbers(numbers.astype(np.int64), present(cells))
    return pc.utf8_trim(cells.cast(pa.string()), SPACES)


def filled(cells: Array, besides: str = "") -> Mask:
    """Where there is more than spaces and the characters `besides`."""
    if cells.type != pa.string():
        return present(cells)
    lengths: NDArray[np.int32] = to_numbers(pc.binary_length(pc.utf8_trim(cells, SPACES + besides)), np.int32)
    return lengths > 0


def may_hold(texts: Array, characters: str) -> bool:
    """A quick look for ASCII characters. It sees the cells that were sliced off too."""
    chunks = texts.chunks if isinstance(texts, pa.ChunkedArray) else [texts]
    data = [np.frombuffer(chunk.buffers()[2] or b"", np.uint8) for chunk in chunks]
    return any((each == ord(character)).any() for each in data for character in characters)


def matching(texts: Array, pattern: str) -> Mask:
    return to_mask(pc.match_substring_regex(texts, pattern))


def distinct(texts: Array) -> tuple[Array, Indices]:
    """The different texts, then a null, and which of those each row holds."""
    encoded = whole(texts).dictionary_encode()
    known = pa.concat_arrays([encoded.dictionary, pa.nulls(1, pa.string())])
    return known, to_numbers(encoded.indices, np.int32, len(known) - 1)


def joined(columns: Sequence[Array], between: str = " ") -> Array:
    """Row by row, leaving out the blanks."""
    texts, gap = as_text(columns[0]), from_texts([between])[0]
    for other in map(as_text, columns[1:]):
        both = pc.binary_join_element_wise(texts, other, gap)
        texts = pc.coalesce(both, texts, other)
    return texts


def concatenated(columns: Sequence[Array]) -> Array:
    is_mixed = len({cells.type for cells in columns}) > 1
    return pa.concat_arrays([whole(as_text(cells) if is_mixed else cells) for cells in columns])


def chosen(where: Mask, cells: Array, others: Array) -> Array:
    """`cells` in those rows, and `others` in the rest."""
    return take(concatenated([cells, others]), np.arange(len(where)) + np.where(where, 0, len(where)))


def _bits(mask: Mask) -> Any:
    return pa.py_buffer(np.packbits(mask, bitorder="little"))
