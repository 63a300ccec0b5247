"""The steady part of a well's life, which is valued without a grid of cash flows.

Once prices and costs stop changing, a well on its curves earns less each month than the month before. Its
last paying month is then found by bisection, and its totals are integrals of the curves.
"""

import numpy as np

from .discounting import annuity, discount_factors
from .grids import FloatArray, IntArray
from .leases import Leases, Margins, Production
from .timeline import Calendar


def steady_from(leases: Leases, calendar: Calendar) -> IntArray:
    """The month from which each well is steady, or can never pay again."""
    if calendar.months_per_period > 1:  # too few periods to be worth a shortcut
        return leases.end
    year = np.zeros(len(leases.start), np.int64)
    for term in (*leases.whole, *leases.net):
        if len(term) > 1:
            changes = (term[1:] != term[:-1]) * np.arange(1, len(term))[:, None]
            year = np.maximum(year, changes.max(axis=0))

    if leases.forecast:  # a forecast well is steady, at no volume, in the year after its last entry
        year = np.maximum(
            year, np.where(leases.forecast.replaces, calendar.year_of(leases.forecast.ends()) + 1, 0)
        )

    # A well that loses money on one product and makes it on the other may pay again after it has stopped.
    oil, gas, fixed_cost = leases.whole.final()
    steady = ((oil >= 0) & (gas >= 0)) | ((oil <= 0) & (gas <= 0) & (fixed_cost >= 0))
    steady &= leases.net_profits_share == 0  # that share needs each month's sign
    settled = np.minimum(calendar.start_of(year), leases.end)
    if steady.all():
        return settled

    # No month can pay once the products that make money no longer cover the fixed cost.
    at_best = leases._replace(whole=Margins(oil.clip(0)[None], gas.clip(0)[None], fixed_cost[None]))
    begin = np.clip(leases.start, settled, leases.end)
    return np.where(steady, settled, begin + paying_months(at_best, begin)[0])


def paying_months(leases: Leases, begin: IntArray) -> tuple[IntArray, FloatArray]:
    """How many months in a row pay from month `begin` on, and what the whole lease gains in them."""
    margins, age = leases.whole.final(), leases.ages(begin)

    def gain(first: IntArray | int, end: IntArray) -> FloatArray:
        ages = np.stack([age + first, age + end])
        return margins.flow(leases.oil.volumes(ages)[0], leases.gas.volumes(ages)[0], end - first)

    months, most = np.zeros_like(begin), leases.end - begin
    for bit in reversed(range(int(most.max()).bit_length())):
        trial = months + (1 << bit)
        months = np.where((trial <= most) & (gain(trial - 1, trial) > 0), trial, months)
    return months, gain(0, months)


def add_steady(
    total: Production, leases: Leases, calendar: Calendar, begin: IntArray, months: IntArray
) -> None:
    """Add to `total` what each well yields in so many months from month `begin`."""
    margins, rate = leases.net.final(), leases.discount_rate
    ages = leases.ages(np.stack([begin, begin + months]))
    oil, gas = leases.oil.volumes(ages)[0], leases.gas.volumes(ages)[0]
    total.gross_oil[:] += oil
    total.gross_gas[:] += gas
    total.undiscounted[:] += margins.flow(oil, gas, months)

    oil, gas = (curve.discounted_volume(ages[0], months, rate) for curve in (leases.oil, leases.gas))
    time = annuity(rate, np.zeros_like(months), months)
    total.pv[:] += margins.flow(oil, gas, time) * discount_factors(rate, begin)

    if total.cash_flow is not None and months.any():
        edges = np.clip(calendar.start_of(np.arange(calendar.years + 1))[:, None], begin, begin + months)
        ages = leases.ages(edges)
        oil, gas = leases.oil.volumes(ages), leases.gas.volumes(ages)
        total.cash_flow[:] += margins.flow(oil, gas, np.diff(ages, axis=0))
