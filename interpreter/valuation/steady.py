"""The steady part of a well's life, which is valued without a grid of cash flows.

Once prices and costs stop changing, a well on its curves earns less each month than the month before, until
its next phase. A phase's last paying month is then found by bisection, and its totals are integrals.
"""

from itertools import chain

import numpy as np

from .discounting import annuity, discount_factors
from .grids import FloatArray, IntArray
from .leases import Leases, Margins, Production
from .phases import Phase
from .timeline import Calendar


def steady_from(leases: Leases, calendar: Calendar) -> IntArray:
    """The month from which each well is steady, or can never pay again."""
    if calendar.months_per_period > 1:  # too few periods to be worth a shortcut
        return leases.end
    year = np.zeros(len(leases.start), np.int64)
    for term in chain(leases.whole, *leases.interests.margins):
        if len(term) > 1:
            changes = (term[1:] != term[:-1]) * np.arange(1, len(term))[:, None]
            year = np.maximum(year, changes.max(axis=0))

    if leases.forecast:  # a forecast well is steady in the year after its last entry
        year = np.maximum(
            year, np.where(leases.forecast.replaces, calendar.year_of(leases.forecast.ends()) + 1, 0)
        )

    # A well that loses money on one product and makes it on the other may pay again after it has stopped.
    oil, gas, fixed_cost = leases.whole.final()
    steady = ((oil >= 0) & (gas >= 0)) | ((oil <= 0) & (gas <= 0) & (fixed_cost >= 0))
    steady &= leases.net_profits_share == 0  # that share needs each month's sign
    settled = np.maximum(calendar.start_of(year), _last_rise(leases)).clip(None, leases.end)
    if steady.all():
        return settled

    # No month can pay once the products that make money no longer cover the fixed cost.
    at_best = leases._replace(whole=Margins(oil.clip(0)[None], gas.clip(0)[None], fixed_cost[None]))
    begin = np.clip(leases.start, settled, leases.end)
    return np.where(steady, settled, begin + paying_months(at_best, begin)[0])


def _last_rise(leases: Leases) -> IntArray:
    """The end of the last build-up, or the start of a curve that a forecast ran ahead of."""
    first = leases.phases[0].begin
    month = np.where(leases.start < first, first, 0)
    for phase in leases.phases[1:]:
        rises = (phase.oil.curve.decline < 0) | (phase.gas.curve.decline < 0)
        month = np.where(rises & (phase.begin < leases.end), phase.end, month)
    return month


def paying_months(leases: Leases, begin: IntArray) -> tuple[IntArray, FloatArray]:
    """How many months from month `begin` the whole lease's gain takes to peak, and that gain."""
    margins = leases.whole.final()
    stop, best = begin, np.zeros(len(begin))
    for phase in reversed(leases.phases):
        first, end = (np.clip(month, begin, leases.end) for month in (phase.begin, phase.end))
        last_paying = _paying_until(phase, margins, first, end)
        gain, rest = _gains(phase, margins, np.stack([first, last_paying, end]))
        goes_on = (best > 0) & (best > -rest)  # the later phases win back what the rest of this one loses
        stop = np.where(goes_on, stop, last_paying)
        best = gain + np.where(goes_on | np.isnan(best), rest + best, 0.0)
    return stop - begin, best


def _gains(phase: Phase, margins: Margins, edges: IntArray) -> FloatArray:
    return margins.flow(*phase.volumes(edges), edges[1:] - edges[:-1])


def _paying_until(phase: Phase, margins: Margins, first: IntArray, end: IntArray) -> IntArray:
    """The month after the last that pays, of those from `first` to just before `end`."""
    found = end.copy()
    rows = np.flatnonzero((first < end) & ~(_gains(phase, margins, np.stack([end - 1, end]))[0] > 0))
    (_, _, oil, gas), margins = phase.take(rows), Margins(*(term[rows] for term in margins))
    month, end = first[rows], end[rows]
    for bit in reversed(range(int((end - month).max(initial=0)).bit_length())):
        trial = month + (1 << bit)
        pays = margins.flow(oil.rate_in(trial), gas.rate_in(trial), 1) > 0
        month = np.where((trial < end) & pays, trial, month)
    # A month that still pays at its close paid as a whole. Only the one in which that stops is in doubt.
    edges = np.stack([month, month + 1])
    found[rows] = month + (margins.flow(oil.volumes(edges)[0], gas.volumes(edges)[0], 1) > 0)
    return found


def add_steady(
    total: Production, leases: Leases, calendar: Calendar, begin: IntArray, months: IntArray
) -> None:
    """Add to `total` what each well yields in so many months from month `begin`."""
    interests = leases.interests
    for held_from, held_to, margins in zip(
        interests.months, interests.ends(), interests.margins, strict=True
    ):
        for phase in leases.phases:
            first = np.maximum(np.maximum(begin, held_from), phase.begin)
            end = np.minimum(np.minimum(begin + months, held_to), phase.end)
            if len(rows := np.flatnonzero(first < end)):
                stretch = phase._replace(begin=first, end=end).take(rows)
                final = Margins(*(term[rows] for term in margins.final()))
                _add_stretch(total, rows, stretch, final, leases.discount_rate[rows], calendar)


def _add_stretch(
    total: Production, rows: IntArray, phase: Phase, margins: Margins, rate: FloatArray, calendar: Calendar
) -> None:
    """Add a phase, or a part of one, through which the owner's margins hold."""
    months = phase.end - phase.begin
    (oil,), (gas,) = phase.volumes(np.stack([phase.begin, phase.end]))
    total.gross_oil[rows] += oil
    total.gross_gas[rows] += gas
    total.undiscounted[rows] += margins.flow(oil, gas, months)

    oil, gas = (it.curve.discounted_volume(it.ages(phase.begin), months, rate) for it in phase.streams)
    time = annuity(rate, np.zeros_like(months), months)
    total.pv[rows] += margins.flow(oil, gas, time) * discount_factors(rate, phase.begin)

    if total.cash_flow is not None:
        edges = np.clip(calendar.start_of(np.arange(calendar.years + 1))[:, None], phase.begin, phase.end)
        total.cash_flow[:, rows] += _gains(phase, margins, edges)
