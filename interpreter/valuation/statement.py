"""The statement that reserve engineers print: volumes, revenue and each cost, period by period.

It steps through every period and uses no margins, so it is a check on the closed forms of `projection`.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .discounting import discount_factors
from .grids import FloatArray, IntArray, batches
from .leases import Leases
from .outlays import outlays
from .projection import LEAST_BLOCK, blocks, in_blocks, produce
from .timeline import Calendar
from .wells import Wells

Lines = dict[str, FloatArray]


class Rates(NamedTuple):
    """One well's gross volumes in each period, were it never shut in, and for how many it produces."""

    oil: FloatArray
    gas: FloatArray
    limit: int


def statements(wells: Wells, calendar: Calendar, groups: IntArray, threads: int | None = None) -> Lines:
    """Each line's totals as (periods, groups), given the group of each well. Costs are positive."""
    wells, shape = wells.in_order(), (calendar.periods, int(groups.max()) + 1)
    totals: Lines = defaultdict(lambda: np.zeros(shape))

    def add(block: Lines) -> None:
        for name, line in block.items():
            totals[name] += line

    in_blocks(
        lambda rows: _block(wells.take(rows), calendar, groups[rows], shape),
        blocks(wells, LEAST_BLOCK),  # Not by the number of threads, which would move the sums' last digits.
        threads,
        add,
    )
    return totals


@np.errstate(all="ignore")
def _block(wells: Wells, calendar: Calendar, groups: IntArray, shape: tuple[int, int]) -> Lines:
    totals: Lines = defaultdict(lambda: np.zeros(shape))
    leases, _, limit = produce(wells, calendar)
    step, last = calendar.months_per_period, np.nan_to_num(limit).astype(np.int64)
    for rows, periods in batches(-(-last // step)):
        rows = rows[np.argsort(groups[rows], kind="stable")]
        present, firsts = np.unique(groups[rows], return_index=True)
        for name, grid in _operations(
            wells.take(rows), leases.take(rows), calendar, periods, last[rows]
        ).items():
            totals[name][:periods, present] += np.add.reduceat(grid, firsts, axis=1)
    for it in outlays(wells, leases, calendar, last):
        places = np.minimum(it.month // step, calendar.periods - 1), groups[it.rows]
        np.add.at(totals[it.line], places, it.cost)
        np.subtract.at(totals["net_cash_flow"], places, it.cost)
        np.subtract.at(totals["pv"], places, it.present_value)
    return totals


@np.errstate(all="ignore")
def rates(wells: Wells, calendar: Calendar) -> list[Rates]:
    """For a few wells."""
    step, wells, found = calendar.months_per_period, wells.in_order(), dict[int, Rates]()
    for rows in blocks(wells, LEAST_BLOCK):
        block = wells.take(rows)
        leases, _, limit = produce(block, calendar)
        oil, gas, _ = leases.volumes(step * np.arange(calendar.periods + 1), leases.end)
        oil, gas = (it.T * block.volume_factor[:, None] for it in (oil, gas))
        found |= {row: Rates(oil[at], gas[at], int(-(-limit[at] // step))) for at, row in enumerate(rows)}
    return [found[row] for row in range(wells.count)]


def _operations(wells: Wells, leases: Leases, calendar: Calendar, periods: int, limit: IntArray) -> Lines:
    """Grids of periods x wells."""
    edges = calendar.months_per_period * np.arange(periods + 1)
    firsts, years = edges[:-1, None], calendar.year_of(edges[:-1])

    def each_year(schedule: FloatArray) -> FloatArray:
        return schedule.T if schedule.shape[1] == 1 else schedule.T.take(years, axis=0, mode="clip")

    oil, gas, months = leases.volumes(edges, limit)
    oil, gas, interests = oil * wells.volume_factor, gas * wells.volume_factor, leases.interests
    cost_share, revenue_share = interests.working_interest[0], interests.net_revenue_interest[0]
    for turn, (begin, end) in enumerate(zip(interests.months[1:], interests.ends()[1:], strict=True), 1):
        held = (begin <= firsts) & (firsts < end)
        cost_share = np.where(held, interests.working_interest[turn], cost_share)
        revenue_share = np.where(held, interests.net_revenue_interest[turn], revenue_share)

    it = {"gross_oil": oil, "gross_gas": gas, "net_oil": oil * revenue_share}
    it["net_gas"], it["net_ngl"] = (
        gas * (revenue_share * part) for part in (1 - wells.shrink, wells.ngl_yield)
    )
    oil_revenue = it["oil_revenue"] = it["net_oil"] * each_year(wells.oil_price)
    it["gas_revenue"] = it["net_gas"] * each_year(wells.gas_price)
    it["ngl_revenue"] = it["net_ngl"] * each_year(wells.ngl_price)
    gas_and_ngl = it["gas_revenue"] + it["ngl_revenue"]
    revenue = it["revenue"] = oil_revenue + gas_and_ngl
    it["severance"] = oil_revenue * each_year(wells.oil_severance) + gas_and_ngl * each_year(
        wells.gas_severance
    )
    it["ad_valorem"] = revenue * each_year(wells.ad_valorem)
    variable = oil * each_year(wells.oil_cost) + gas * each_year(wells.gas_cost)
    it["operating_costs"] = cost_share * (variable + months * (each_year(wells.fixed_cost) / 12))
    profit = revenue - it["severance"] - it["ad_valorem"] - it["operating_costs"]
    it["net_profits"] = wells.net_profits_share * np.maximum(profit, 0.0)
    flow = it["net_cash_flow"] = profit - it["net_profits"]
    it["pv"] = flow * discount_factors(wells.discount_rate, firsts + calendar.months_per_period / 2)
    return it
