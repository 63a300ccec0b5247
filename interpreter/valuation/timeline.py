"""When things happen. Time is counted in months from the valuation date."""

from dataclasses import dataclass

import numpy as np

from .grids import FloatArray, IntArray

NEVER = 1_000_000  # a month later than any date


@dataclass(frozen=True)
class Calendar:
    """The periods of a projection. `first_month` is the valuation month's place in its year (January is 0).

    Yearly periods run from the valuation date, and each counts as one calendar year.
    """

    first_month: int
    periods: int
    months_per_period: int

    def __post_init__(self) -> None:
        if not 0 <= self.first_month < 12:
            raise ValueError(f"the first month is from 0 to 11, not {self.first_month}")
        if self.periods < 1:
            raise ValueError(f"a projection needs at least one period, not {self.periods}")
        if self.months_per_period not in (1, 12):
            raise ValueError(f"a period has 1 or 12 months, not {self.months_per_period}")

    @property
    def months(self) -> int:
        """The horizon."""
        return self.periods * self.months_per_period

    @property
    def years(self) -> int:
        """How many calendar years the periods touch."""
        return (self.months - 1 + self._months_gone) // 12 + 1

    def year_of(self, month: IntArray) -> IntArray:
        """The calendar year of each month, counting a month past the horizon in the last year."""
        return np.minimum((month + self._months_gone) // 12, self.years - 1)

    def start_of(self, year: IntArray) -> IntArray:
        """The first month of each calendar year, kept between the valuation date and the horizon."""
        return np.minimum(np.maximum(12 * year - self._months_gone, 0), self.months)

    @property
    def _months_gone(self) -> int:
        return self.first_month if self.months_per_period == 1 else 0


@dataclass(frozen=True)
class Spread:
    """Entry i belongs to row `row[i]`, and falls evenly on `months[i]` months from month `first[i]`."""

    row: IntArray
    first: IntArray
    months: IntArray

    def __post_init__(self) -> None:
        if not len(self.row) == len(self.first) == len(self.months):
            raise ValueError("row, first and months must be equally long")
        if (self.first < 0).any() or (self.months < 1).any():
            raise ValueError("an entry covers at least one month, and none before month 0")

    def take(self, entries: IntArray) -> "Spread":
        return Spread(*(a[entries].astype(np.int64, copy=False) for a in (self.row, self.first, self.months)))

    def before(self, end: IntArray) -> tuple["Spread", FloatArray]:
        """Each entry cut off at its own month `end`, and the share of it that is left."""
        months = np.clip(end - self.first, 0, self.months)
        return Spread(self.row, self.first, np.maximum(months, 1)), months / self.months

    def order(self, *amounts: FloatArray) -> IntArray:
        """The entries by row and date, in an order that is the same however they were listed."""
        key = self.row.astype(np.int64) * (int(self.first.max(initial=0)) + 1) + self.first
        order = np.argsort(key)
        if np.diff(key[order]).all():  # no two entries share a row and a date, so the slow sort can wait
            return order
        return np.lexsort((*amounts, self.months, key))
