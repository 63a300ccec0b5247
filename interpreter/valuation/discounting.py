"""Present values at effective annual rates. A month's flow is discounted from the middle of the month."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .grids import NEGLIGIBLE, FloatArray, IntArray
from .timeline import Spread


class Discounted(NamedTuple):
    """One value a row, and on request the undiscounted flows as (rows, calendar years)."""

    pv: FloatArray
    undiscounted: FloatArray
    cash_flow: FloatArray | None


class LevelFlow(NamedTuple):
    """(rows, calendar years): how long a flow runs in each, in years, and that time discounted."""

    time: FloatArray
    discounted_time: FloatArray


def monthly_force(rate: FloatArray) -> FloatArray:
    """The continuous rate a month that equals an effective annual rate."""
    return np.log1p(rate) / 12


def discount_factors(rate: FloatArray, months: NDArray[Any]) -> FloatArray:
    """Present value of $1 due in so many months. Rates run along the last axis."""
    if (rate == rate[:1]).all():  # the usual case, in which one column of factors serves every well
        rate = rate[:1]
    factors: FloatArray = np.exp(-monthly_force(rate) * months)
    return factors


def geometric_sum(force: FloatArray, terms: IntArray) -> FloatArray:
    """1 + exp(-force) + exp(-2 * force) + ..., to so many terms."""
    force = np.where(np.abs(force) < NEGLIGIBLE, NEGLIGIBLE, force)
    return np.expm1(-force * terms) / np.expm1(-force)


def annuity(rate: FloatArray, first: IntArray, months: IntArray) -> FloatArray:
    """Present value of $1 a month, for so many months from month `first`."""
    return discount_factors(rate, first + 0.5) * geometric_sum(monthly_force(rate), months)


@np.errstate(all="ignore")  # a rate of -100% or less shows as NaN in its own row
def discount_entries(
    when: Spread, amount: FloatArray, rate: FloatArray, count: int, first_month: int, *, yearly: bool = False
) -> Discounted:
    """Add up dated amounts for each of `count` rows, each row at its own rate. There is no horizon."""
    amount = np.broadcast_to(amount, len(when.row))
    order = when.order(amount)
    when, amount = when.take(order), amount[order]
    factor = annuity(np.broadcast_to(rate, count)[when.row], when.first, when.months) / when.months
    return Discounted(
        pv=_totals(when.row, amount * factor, count),
        undiscounted=_totals(when.row, amount, count),
        cash_flow=_by_year(when, amount, count, first_month) if yearly else None,
    )


@np.errstate(all="ignore")
def level_flow(first: IntArray, last: IntArray, rate: FloatArray, first_month: int, years: int) -> LevelFlow:
    """Time by calendar year of a flow that runs from month `first` to month `last`, the past left out."""
    first, last, rate = np.broadcast_arrays(first, last, rate)
    january = 12 * np.arange(years)[:, None] - first_month
    begin = np.maximum(np.maximum(first, 0), january)
    months = np.maximum(np.minimum(last + 1, january + 12) - begin, 0)
    return LevelFlow((months / 12).T, (annuity(rate, begin, months) / 12).T)


def _totals(index: IntArray, amount: FloatArray, size: int) -> FloatArray:
    return np.bincount(index, amount, size).astype(np.float64, copy=False)


def _by_year(when: Spread, amount: FloatArray, count: int, first_month: int) -> FloatArray:
    begin = when.first + first_month
    end = begin + when.months
    years = (int(end.max(initial=1)) - 1) // 12 + 1
    flows = np.zeros((count, years))
    entries = np.arange(len(amount))
    while len(entries):  # each turn takes one calendar year off every entry that has any left
        year = begin // 12
        stop = np.minimum(end[entries], 12 * (year + 1))
        share = (stop - begin) / when.months[entries]
        np.add.at(flows.reshape(-1), when.row[entries] * years + year, amount[entries] * share)
        left = stop < end[entries]
        entries, begin = entries[left], stop[left]
    return flows
