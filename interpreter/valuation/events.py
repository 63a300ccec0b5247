"""What happens to wells along the way: new curves, new interests and outlays, each in its own month."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .grids import BoolArray, FloatArray, IntArray, runs
from .timeline import NEVER


@dataclass(frozen=True)
class Events:
    """Entry i befalls well `row[i]` in `month[i]`. Every field has one value an entry."""

    row: IntArray
    month: IntArray

    def in_order(self) -> Self:
        """By well and month, in an order that is the same however they were listed."""
        key = self.row * (4 * NEVER) + self.month
        order = np.argsort(key)
        if not np.diff(key[order]).all():
            order = np.lexsort(list(vars(self).values())[::-1])
        return self._pick(order)

    def take(self, rows: IntArray) -> Self | None:
        """The entries of the given wells, numbered from 0, if they have any. They must be `in_order`."""
        begin = np.searchsorted(self.row, rows)
        row, entries = runs(begin, np.searchsorted(self.row, rows, side="right") - begin)
        return replace(self._pick(entries), row=row) if len(row) else None

    def turns(self, count: int) -> list[tuple[Self, BoolArray]]:
        """Each well's first entry, then each one's second, and so on; and which wells have one."""
        counts = np.bincount(self.row, minlength=count)
        first = np.cumsum(counts) - counts
        return [(self._pick((first + n) * (n < counts)), n < counts) for n in range(counts.max())]

    def _pick(self, entries: IntArray) -> Self:
        return replace(self, **{name: column[entries] for name, column in vars(self).items()})


@dataclass(frozen=True)
class Segments(Events):
    """New curves. A stream whose decline is BLANK goes on as it was, and a BLANK rate is the one reached."""

    oil_rate: FloatArray
    oil_decline: FloatArray
    oil_b: FloatArray
    gas_rate: FloatArray
    gas_decline: FloatArray
    gas_b: FloatArray


@dataclass(frozen=True)
class Reversions(Events):
    """New interests: from `month`, or at the payout of `balance`. The other is NEVER, or BLANK."""

    balance: FloatArray
    working_interest: FloatArray
    net_revenue_interest: FloatArray


@dataclass(frozen=True)
class Capital(Events):
    """Gross outlays."""

    amount: FloatArray
