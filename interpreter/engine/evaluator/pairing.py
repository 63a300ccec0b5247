"""Rows and years that the rules make may differ between two evaluations. They pair by key, not by place."""

import numpy as np

from ..columns import Cells, Value, both, either
from .interfaces import Values
from .matching import positions


def places(table: str | None, old: Values, new: Values) -> Cells | None:
    """For each new row (or with no table, year), where it stood before, or -1. None if nothing has moved."""
    key = new.extent_key(table)
    if not key or not (old.knows_extent(table) and new.knows_extent(table)):
        return None
    before, after = (each.value(key).data.ravel() for each in (old, new))
    if np.array_equal(before, after):
        return None
    return positions(after, before) if len(before) else np.full(len(after), -1)


def aligned_by_key(value: Value, table: str | None, yearly: bool, old: Values, new: Values) -> Value:
    """A value of the old evaluation, in the rows and years of the new. It is unknown in any that are new."""
    arrays = [value.data, value.unknown, value.blank]
    for axis, varies in enumerate([bool(table), yearly]):
        if varies and (moved := places(None if axis else table, old, new)) is not None:
            added = np.expand_dims(moved < 0, 1 - axis)
            if not min(len(it) for it in arrays):
                arrays = [np.zeros((1, 1), it.dtype) for it in arrays]
            data, unknown, blank = (np.take(it, moved, axis, mode="clip") for it in arrays)
            arrays = [data, either(unknown, added), both(blank, ~added)]
    return Value(*arrays)
