"""Calendar arithmetic on days since 1970, held as floats."""

import numpy as np

from .cells import Cells

DAYS_A_YEAR = 365.25
_FIRST_MONTH, _LAST_MONTH = 12, 9999 * 12
_FIRST_DAY, _LAST_DAY = np.array(["0001-01-01", "9999-01-01"], "datetime64[D]").astype(int)


def month_index(days: Cells) -> Cells:
    """Months since January of year 0."""
    months = days.astype("int64").astype("datetime64[D]").astype("datetime64[M]")
    return np.asarray(months.astype("int64") + 1970 * 12)


def first_day(month: Cells) -> Cells:
    """NaN for a month that no calendar has."""
    since_1970 = np.clip(month, _FIRST_MONTH, _LAST_MONTH).astype("int64") - 1970 * 12
    days = since_1970.astype("datetime64[M]").astype("datetime64[D]").astype("int64")
    return np.where((month >= _FIRST_MONTH) & (month <= _LAST_MONTH), days, np.nan)


def period_start(period: Cells) -> Cells:
    """The month index at which a period (year * 100 + month, or 0 for the whole year) begins."""
    year, month = np.divmod(period.astype("int64"), 100)
    return np.asarray(year * 12 + np.maximum(month - 1, 0))


def period_end(period: Cells) -> Cells:
    """The month index just after a period."""
    return np.asarray(period_start(period) + np.where(period % 100 == 0, 12, 1))


def add(days: Cells, years: Cells, in_days: Cells) -> Cells:
    """Whole months move by the calendar, and then the part `in_days`. Any other length goes all by days."""
    months = np.rint((years - in_days) * 12)
    month = month_index(days)
    last_day = first_day(month + months + 1) - 1
    by_months = np.minimum(first_day(month + months) + days - first_day(month), last_day)
    by_days = days + np.rint(years * DAYS_A_YEAR)
    is_whole = np.abs((years - in_days) * 12 - months) < 1e-9
    moved = np.where(is_whole, by_months + np.rint(in_days * DAYS_A_YEAR), by_days)
    return np.where((moved >= _FIRST_DAY) & (moved <= _LAST_DAY), moved, np.nan)


def days_spanned(months: Cells) -> tuple[Cells, Cells]:
    """The fewest and the most days that a number of calendar months can hold."""
    starts = 2000 * 12 + np.arange(48)
    counts, places = np.unique(months, return_inverse=True)
    spans = first_day(starts + counts[:, None]) - first_day(starts)
    return spans.min(axis=1)[places].reshape(months.shape), spans.max(axis=1)[places].reshape(months.shape)


def fractional_month(days: Cells) -> Cells:
    month = month_index(days)
    start = first_day(month)
    return np.asarray(month + (days - start) / (first_day(month + 1) - start))
