"""Whole years in which prices or costs still change, but a well declines gently and pays in every month.

Margins hold through a calendar year, so its cash flow needs only its volumes, plain and discounted. The
second comes from the rate's Taylor series about the middle of the year.
"""

from math import factorial
from typing import NamedTuple

import numpy as np

from .decline import Arps
from .discounting import annuity, discount_factors
from .grids import FloatArray, IntArray, batches, column_sums
from .leases import Leases, Margins, Production
from .quadrature import steep_months, weighted_derivatives
from .timeline import NEVER, Calendar

# No term of the series is then over a quarter of the one before, and the sum is right to about 1e-13.
_STEEPEST, _TERMS = 1 / 24, 17
_FEWEST_YEARS = 3  # Fewer are quicker stepped through.
_MONTHS = np.arange(13.0)[:, None]
# Each term's integral over each month.
_MOMENTS = [np.diff((_MONTHS - 6) ** (n + 1), axis=0) / factorial(n + 1) for n in range(_TERMS)]


class GentleYears(NamedTuple):
    """The month in which each well's begin, what the whole lease gains in them, and what they yield."""

    first: IntArray
    gain: FloatArray
    production: Production


class _Yearly(NamedTuple):
    """One stream, as (years, wells). The rate stays above `least`."""

    volume: FloatArray
    discounted: FloatArray  # to the start of its year
    least: FloatArray


def gentle_years(leases: Leases, calendar: Calendar, until: IntArray, yearly: bool) -> GentleYears:
    """They run up to month `until`. A well that has none has that as its `first`."""
    found = GentleYears(until.copy(), np.zeros(len(until)), Production.none(len(until), calendar, yearly))
    first_year, counts = _candidates(leases, calendar, until)
    for rows, longest in batches(counts):
        phase, later = leases.phases[0].take(rows), np.arange(longest + 1)[:, None]
        years, counted = first_year[rows] + later[:-1], later[:-1] < counts[rows]
        edges, rate = calendar.start_of(first_year[rows]) + 12 * later, leases.discount_rate[rows]
        oil, gas = (_by_year(it.curve, it.ages(edges), rate) for it in phase.streams)
        whole, owners = (_in_years(it, years, rows) for it in (leases.whole, leases.interests.margins[0]))
        pays = (whole.oil >= 0) & (whole.gas >= 0) & (whole.flow(oil.least, gas.least, 1) > 0)
        is_gentle = (pays | ~counted).all(axis=0)
        counted &= is_gentle

        flow, time = owners.flow(oil.volume, gas.volume, 12), annuity(rate, np.array(0), np.array(12))
        pv = owners.flow(oil.discounted, gas.discounted, time) * discount_factors(rate, edges[:-1])
        grids = pv, flow, oil.volume, gas.volume, whole.flow(oil.volume, gas.volume, 12)
        for total, grid in zip((*found.production[:4], found.gain), grids, strict=True):
            total[rows] = column_sums(np.where(counted, grid, 0.0))
        if found.production.cash_flow is not None:
            found.production.cash_flow[years[counted], rows[np.nonzero(counted)[1]]] = flow[counted]
        found.first[rows[is_gentle]] = edges[0, is_gentle]
    return found


def _candidates(leases: Leases, calendar: Calendar, until: IntArray) -> tuple[IntArray, IntArray]:
    """The first year in which both of a well's curves are gentle, and how many there are from then."""
    is_eventful = len(leases.phases) > 1 or len(leases.interests.margins) > 1
    if is_eventful or calendar.months_per_period > 1 or until.max(initial=0) < 12 * _FEWEST_YEARS:
        return until, np.zeros_like(until)
    month = np.zeros(len(until))
    for curve, origin in leases.phases[0].streams:
        steep = np.minimum(steep_months(curve.decline, curve.b, _STEEPEST), np.ceil(curve.switch))
        month = np.maximum(month, np.where(curve.late_decline <= _STEEPEST, origin + steep, NEVER))
    first_year = -(-(np.fmin(month, NEVER).astype(np.int64) + calendar.first_month) // 12)
    last_year, odd_months = np.divmod(until + calendar.first_month, 12)
    counts = last_year - first_year
    is_plain = (odd_months == 0) & (counts >= _FEWEST_YEARS) & (leases.net_profits_share == 0)
    if leases.forecast:
        is_plain &= ~leases.forecast.replaces
    return first_year, counts * is_plain


def _by_year(curve: Arps, ages: FloatArray, rate: FloatArray) -> _Yearly:
    middle, factors = ages[:-1] + 6, discount_factors(rate, _MONTHS[:-1] + 0.5)
    then, decline = curve.rate_at(middle), np.maximum(curve.decline_at(middle), curve.late_decline)
    weights = [column_sums(each * factors) for each in _MOMENTS]
    discounted = then * weighted_derivatives(weights, decline, curve.b * (middle < curve.switch))
    # No one series holds through the year of the switch.
    years, wells = curve.switching(ages)
    months = curve.take(wells).stepped_volumes(ages[years, wells] + _MONTHS)
    discounted[years, wells] = column_sums(months * discount_factors(rate[wells], _MONTHS[:-1] + 0.5))
    return _Yearly(curve.stepped_volumes(ages), discounted, then * (1 - 6 * decline))


def _in_years(margins: Margins, years: IntArray, rows: IntArray) -> Margins:
    """Some wells', each in its own years."""

    def picked(term: FloatArray) -> FloatArray:
        return term.take(np.minimum(years, len(term) - 1) * term.shape[1] + rows if len(term) > 1 else rows)

    return Margins(*map(picked, margins))
