"""Arrays of rows by years, and masks over them.

An array has one row if all rows are alike, and stops at the last year in which it changes: its last
column holds from then on. So a flat price costs one number, however many wells and years there are.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...frozen import frozen
from ...language.program import Scalar, Type

Cells = NDArray[Any]
Mask = NDArray[np.bool_]

NOWHERE: Mask = np.zeros((1, 1), bool)
EVERYWHERE: Mask = np.ones((1, 1), bool)

# Up to here, what matters is how long numpy takes to begin, and past it, how long to finish.
_FEW_CELLS = 2_000


@frozen
class Value:
    """`data` means nothing where `unknown`. Of those cells, the `blank` ones are not faults: none applies."""

    data: Cells
    unknown: Mask
    blank: Mask

    @property
    def faulty(self) -> Mask:
        return but_not(self.unknown, self.blank)

    @property
    def holds(self) -> Mask:
        """Where a condition is known to be true."""
        return but_not(self.data, self.unknown)

    @property
    def fails(self) -> Mask:
        return ~either(self.data, self.unknown)

    def at(self, row: int = 0, year: int = 0) -> Any:
        """One cell, or None where it is unknown."""
        is_unknown = self.unknown is not NOWHERE and cell(self.unknown, row, year)
        return None if is_unknown else cell(self.data, row, year)

    def trimmed(self) -> "Value":
        if self.data.shape[1] == self.unknown.shape[1] == 1:
            return self
        return Value(trim(self.data), trim(self.unknown), trim(self.blank))

    def same_as(self, other: "Value") -> bool:
        pairs = (self.data, other.data), (self.unknown, other.unknown), (self.blank, other.blank)
        return all(same_cells(*pair) for pair in pairs)


def known(data: Cells) -> Value:
    return Value(data, NOWHERE, NOWHERE)


def single(value: Scalar | None, type: Type) -> Value:
    """One value for all cells, or with None, a blank."""
    if value is None:
        return missing(type, blank=EVERYWHERE)
    return _constant(value, type.dtype)


@lru_cache(maxsize=1024)
def _constant(value: Scalar, dtype: str) -> Value:
    data = np.array([[value]], dtype)
    data.flags.writeable = False
    return known(data)


def missing(type: Type, blank: Mask = NOWHERE) -> Value:
    return Value(np.array([[type.filler]], type.dtype), EVERYWHERE, blank)


def typed(value: Value, type: Type) -> Value:
    """A bare `none` has no type of its own, and takes the one wanted."""
    if value.data.dtype == type.dtype:
        return value
    return replace(value, data=missing(type).data if value.unknown.all() else value.data.astype(type.dtype))


def same_cells(first: Cells, second: Cells) -> bool:
    return first is second or (first.shape == second.shape and not anywhere(first != second))


def cell(array: Cells, row: int, year: int = 0) -> Any:
    return array[row if len(array) > 1 else 0, year and min(year, array.shape[1] - 1)]


def align(*arrays: Cells) -> tuple[Cells, ...]:
    """The arrays, ready to broadcast against each other."""
    years = 1
    for array in arrays:
        years = max(years, array.shape[1])
    if years == 1:
        return arrays
    return tuple(array if array.shape[1] == 1 else _to_years(array, years) for array in arrays)


def expand(array: Cells, rows: int, years: int | None = None) -> Cells:
    """Every row, and if `years` is given, every year. The result must not be written to."""
    if years is not None and array.shape[1] != 1:
        array = _to_years(array, years)
    shape = (rows, array.shape[1] if years is None else years)
    if array.shape == shape:
        return array
    if shape[0] * shape[1] > _FEW_CELLS:
        return np.broadcast_to(array, shape)
    copy = np.empty(shape, array.dtype)
    copy[:] = array
    return copy


def trim(array: Cells) -> Cells:
    if array.shape[1] == 1:
        return array
    if np.count_nonzero(array[:, -1] != array[:, -2]):
        return array
    changes = np.flatnonzero((array[:, 1:] != array[:, :-1]).any(axis=0))
    years = int(changes[-1]) + 2 if len(changes) else 1
    return array if years == array.shape[1] else array[:, :years].copy()


def where(mask: Mask, array: Cells, otherwise: float) -> Cells:
    if mask.size == 1 and mask.item():
        return array
    mask, array = align(mask, array)
    return np.where(mask, array, otherwise)


def anywhere(mask: Mask) -> bool:
    if mask.size == 1:
        return bool(mask.item())
    return bool(mask.any() if mask.size > _FEW_CELLS else np.count_nonzero(mask))


def either(first: Mask, second: Mask) -> Mask:
    if first.size == 1:
        return first if first.item() else second
    if second.size == 1:
        return second if second.item() else first
    return np.logical_or(*align(first, second))


def both(first: Mask, second: Mask) -> Mask:
    if first.size == 1:
        return second if first.item() else first
    if second.size == 1:
        return first if second.item() else second
    return np.logical_and(*align(first, second))


def but_not(first: Mask, second: Mask) -> Mask:
    if first is NOWHERE or second is NOWHERE:
        return first
    if second.size == 1:
        return NOWHERE if second.item() else first
    return np.greater(*align(first, second)) if first.size > 1 else both(first, ~second)


def any_of(masks: Iterable[Mask]) -> Mask:
    found = NOWHERE
    for mask in masks:
        if mask is not NOWHERE:
            found = either(found, mask)
    return found


def simplest(mask: Mask) -> Mask:
    """Masks that say the same of every cell cost nothing to combine."""
    if mask.size > _FEW_CELLS:
        return NOWHERE if not mask.any() else EVERYWHERE if mask.all() else mask
    count = mask.item() if mask.size == 1 else np.count_nonzero(mask)
    return NOWHERE if count == 0 else EVERYWHERE if count == mask.size else mask


def fit(mask: Mask, has_rows: bool, has_years: bool) -> Mask:
    """A mask over something with fewer axes: a cell is in if any that it serves is."""
    if not has_rows and len(mask) != 1:
        mask = np.asarray(mask.any(axis=0, keepdims=True))
    if not has_years and mask.shape[1] != 1:
        mask = np.asarray(mask.any(axis=1, keepdims=True))
    return mask


def rows_of(mask: Mask, count: int) -> NDArray[np.intp]:
    return np.flatnonzero(expand(fit(mask, True, False), count))


def only_row(row: int, count: int) -> Mask:
    mask = np.zeros((count, 1), bool)
    mask[row] = True
    return mask


def combine(parts: list[tuple[Mask, Value]], type: Type, faulty: Mask = NOWHERE) -> Value:
    """Each cell from the first part whose mask holds there. `faulty` must cover the cells that none does."""
    if not parts:
        return missing(type)
    if len(parts) == 1 and not anywhere(faulty) and parts[0][1].unknown is NOWHERE:
        return parts[0][1]
    data = _merged([(mask, typed(value, type).data) for mask, value in parts])
    parts = [(mask, value) for mask, value in parts if value.unknown is not NOWHERE]
    unknown = simplest(any_of([faulty, *(both(mask, value.unknown) for mask, value in parts)]))
    if unknown is NOWHERE:
        return known(data)
    faulty = any_of([faulty, *(both(mask, value.faulty) for mask, value in parts)])
    return Value(data, unknown, but_not(any_of(both(mask, value.blank) for mask, value in parts), faulty))


def _merged(parts: list[tuple[Mask, Cells]]) -> Cells:
    """Each array is laid over those after it, where its mask holds."""
    data, is_ours = parts[-1][1], False
    for mask, array in reversed(parts[:-1]):
        if len(mask) <= _FEW_CELLS or max(it.shape[1] for it in (mask, array, data)) > 1:
            data = np.where(*align(mask, array, data))
            continue
        # A long column's exceptions are usually few, and `where` is slow when it cannot guess the next row.
        rows = np.flatnonzero(mask)
        data, is_ours = data if is_ours else np.array(expand(data, len(mask))), True
        data[:, 0][rows] = array[:, 0][rows] if len(array) > 1 else array[0, 0]
    return data


def _to_years(array: Cells, years: int) -> Cells:
    if array.shape[1] == years:
        return array
    return array[:, np.minimum(np.arange(years), array.shape[1] - 1)]
