"""Splits each move among its causes: what each change does alone, and what is left as their joint effect."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...engine.columns import Cells, Mask
from .moves import JOINT, Moved, Tolerance
from .snapshots import Series, Snapshot

# Less than this is the noise of doing the same sums in another order.
ROUNDING = Tolerance(relative=1e-11, absolute=1e-7)


def attribute(moved: Moved, alone: Mapping[str, Snapshot]) -> Moved:
    """`alone` holds the results under each change by itself.

    Between two numbers, a part is an amount. Otherwise it is the value that the change gives alone.
    """
    old, new = moved.old.values, moved.new.values
    numbers = old.dtype == new.dtype == float and moved.old.unit == moved.new.unit
    amounts = ~np.isnan(new - old) if numbers else np.zeros(len(old), bool)
    nothing = Series([], old[:0], moved.old.unit)
    tried = {name: snapshot.get(moved.place, nothing).at(moved.ids) for name, snapshot in alone.items()}
    if len(tried) == 1 and amounts.all() and np.array_equal(next(iter(tried.values())), new):
        return replace(moved, by=dict.fromkeys(tried, (amounts, new - old)))  # One change, and it does all.
    by = {name: (ROUNDING.exceeded(old, values), values) for name, values in tried.items()}
    by = {name: part for name, part in by.items() if part[0].any()}

    unexplained = np.ones(len(old), bool)
    for rows, values in by.values():
        unexplained &= ~rows | ROUNDING.exceeded(values, new)
    by[JOINT] = unexplained, new
    if amounts.any():
        for name, (rows, values) in _split(old, new, by).items():
            by[name] = np.where(amounts, rows, by[name][0]), np.where(amounts, values, by[name][1])
    return replace(moved, by={name: part for name, part in by.items() if part[0].any()})


def name_partners(moved: Moved, without: Mapping[str, Snapshot]) -> Moved:
    """Finds the changes that a joint effect needs. `without` holds the results under all but each one."""
    joint, nothing = moved.by[JOINT][0], Series([], moved.new.values[:0])
    tried = {name: snapshot.get(moved.place, nothing).at(moved.ids) for name, snapshot in without.items()}
    return replace(
        moved, together={name: joint & ROUNDING.exceeded(it, moved.new.values) for name, it in tried.items()}
    )


def _split(old: Cells, new: Cells, by: Mapping[str, tuple[Mask, Cells]]) -> dict[str, tuple[Mask, Cells]]:
    total = new - old
    # On the grid of the total's last digit, the parts add up without rounding.
    grid = np.spacing(np.maximum(abs(total), ROUNDING.absolute))
    parts = np.zeros((len(by), len(old)))
    for part, (name, (rows, values)) in zip(parts, by.items(), strict=True):
        if name != JOINT and values.dtype == float:
            part[:] = np.where(rows, np.nan_to_num(np.round((values - old) / grid) * grid), 0.0)
    remainder = np.nan_to_num(total - parts.sum(axis=0))
    # A remainder that is only noise goes to the largest part. The joint effect is the last.
    is_joint = ROUNDING.exceeded(new - remainder, new)
    parts[np.where(is_joint, -1, abs(parts).argmax(axis=0)), np.arange(len(old))] += remainder
    return {name: (part != 0, part) for name, part in zip(by, parts, strict=True)}
