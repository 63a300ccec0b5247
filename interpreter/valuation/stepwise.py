"""Cash flows period by period, on grids of periods x wells. This is right for any well."""

import numpy as np

from .discounting import discount_factors
from .grids import FloatArray, IntArray, batches, column_sums
from .leases import Leases, Production
from .timeline import Calendar


def add_stepwise(
    total: Production, leases: Leases, calendar: Calendar, until: IntArray, later_gain: FloatArray
) -> FloatArray:
    """Add to `total` what each well yields before month `until`, and return its economic limit in months.

    `later_gain` is the most that the whole lease can gain after `until`. The limit is infinite where that
    makes it pay to go on, and NaN where the flows are not numbers.
    """
    step = calendar.months_per_period
    limit = _limit(np.zeros((0, len(until))), later_gain)
    for rows, periods in batches(-(-until // step)):
        batch = leases.take(rows)
        edges = step * np.arange(periods + 1)
        years = calendar.year_of(edges[:-1])
        oil, gas, months = batch.volumes(edges, until[rows])

        paying = _limit(batch.whole.during(years).flow(oil, gas, months), later_gain[rows])
        limit[rows] = step * paying
        producing = np.arange(periods, dtype=np.float64)[:, None] < paying
        for grid in (oil, gas, months):
            grid *= producing

        flow = batch.interests.flow(calendar, edges[:-1], oil, gas, months)
        if batch.net_profits_share.any():
            flow -= batch.net_profits_share * np.maximum(flow, 0.0)
        total.gross_oil[rows] += column_sums(oil)
        total.gross_gas[rows] += column_sums(gas)
        total.undiscounted[rows] += column_sums(flow)
        if total.cash_flow is not None:
            in_years = np.split(flow, calendar.start_of(np.arange(1, years[-1] + 1)) // step)
            total.cash_flow[: len(in_years), rows] += [column_sums(each) for each in in_years]
        flow *= discount_factors(batch.discount_rate, edges[:-1, None] + step / 2)
        total.pv[rows] += column_sums(flow)
    return limit


def _limit(flow: FloatArray, later_gain: FloatArray) -> FloatArray:
    """How many periods pass before the cumulative flow first peaks."""
    # It peaks where the flow still to come is least. Adding from the end keeps small late flows in the sum.
    to_come = np.zeros((len(flow) + 1, flow.shape[1]))
    np.cumsum(flow[::-1], axis=0, out=to_come[-2::-1])
    periods = np.where(later_gain > -to_come.min(axis=0), np.inf, to_come.argmin(axis=0))
    return np.where(np.isfinite(to_come[0] + later_gain), periods, np.nan)
