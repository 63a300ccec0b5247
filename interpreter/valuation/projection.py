"""Projecting wells' cash flows, in blocks, so that memory does not grow with wells x months."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .discounting import discount_factors
from .grids import FloatArray, IntArray
from .leases import Leases, Production
from .steady import add_steady, paying_months, steady_from
from .stepwise import add_stepwise
from .timeline import Calendar
from .wells import Wells

BLOCK = 12_500
MOST_THREADS = 4  # more would only queue for the interpreter's lock


class Projection(NamedTuple):
    """One value a well. A well whose inputs have no meaning, such as a negative decline, gets NaN."""

    pv: FloatArray
    undiscounted: FloatArray
    gross_oil: FloatArray
    gross_gas: FloatArray
    life: FloatArray  # years from the valuation date to the end of the last producing period
    cash_flow: FloatArray | None  # undiscounted, as (wells, calendar years), if asked for


def project(
    wells: Wells,
    calendar: Calendar,
    *,
    yearly: bool = False,
    block: int | None = None,
    threads: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> Projection:
    """Value each well. No result depends on `block` (wells at a time), on `threads` or on the other wells.

    `progress` is called in the caller's thread, with the number of wells just finished.
    """
    count, size = wells.count, block or BLOCK
    if wells.forecast:
        wells = replace(wells, forecast=wells.forecast.in_order())
    pv, undiscounted, oil, gas, life = (np.empty(count) for _ in range(5))
    result = Projection(
        pv, undiscounted, oil, gas, life, np.empty((count, calendar.years)) if yearly else None
    )

    def fill(first: int) -> int:
        end = min(first + size, count)
        with np.errstate(all="ignore"):  # a fault shows as NaN in its own row
            part = _project_block(wells.take(np.arange(first, end)), calendar, yearly)
        for whole, values in zip(result, part, strict=True):
            if whole is not None:
                whole[first:end] = values
        return end - first

    _run(fill, range(0, count, size), threads or _cores(), progress or (lambda _: None))
    return result


def _project_block(wells: Wells, calendar: Calendar, yearly: bool) -> Projection:
    """Each well is stepped through period by period until it is steady, and the rest is added at once."""
    leases = Leases.of(wells, calendar)
    pv, undiscounted, oil, gas = np.zeros((4, wells.count))
    total = Production(
        pv, undiscounted, oil, gas, np.zeros((calendar.years, wells.count)) if yearly else None
    )

    until = steady_from(leases, calendar)
    begin = np.clip(leases.start, until, leases.end)
    months, later_gain = paying_months(leases, begin)
    limit = add_stepwise(total, leases, calendar, until, later_gain)
    goes_on = limit == np.inf
    add_steady(total, leases, calendar, begin, months * goes_on)
    limit = np.where(goes_on, begin + months, np.minimum(limit, leases.end))
    _add_capital(total, wells, calendar, np.nan_to_num(limit).astype(np.int64))

    faulty = ~np.isfinite(limit + pv)
    for values in (*total, limit):
        if values is not None:
            values[..., faulty] = np.nan
    cash_flow = None if total.cash_flow is None else total.cash_flow.T
    return Projection(pv, undiscounted, oil, gas, limit / 12, cash_flow)


def _add_capital(total: Production, wells: Wells, calendar: Calendar, limit: IntArray) -> None:
    """Capex falls in the period of the start, and abandonment, less salvage, when production ends."""
    step, start = calendar.months_per_period, np.maximum(wells.start, 0)
    capex = np.where(wells.start < 0, 0.0, wells.capex)
    closing, last_month = np.where(limit > 0, limit, start), np.where(limit > 0, limit - 1, start)
    for cost, due, month in (
        (capex, (start // step + 0.5) * step, start),
        (wells.abandonment_cost - wells.salvage, closing, last_month),
    ):
        net_cost = wells.working_interest * cost
        total.pv[:] -= net_cost * discount_factors(wells.discount_rate, due)
        total.undiscounted[:] -= net_cost
        if total.cash_flow is not None:
            total.cash_flow[calendar.year_of(month), np.arange(wells.count)] -= net_cost


def _run(work: Callable[[int], int], jobs: Sequence[int], threads: int, done: Callable[[int], None]) -> None:
    if threads == 1 or len(jobs) < 2:
        for job in jobs:
            done(work(job))
        return

    from concurrent.futures import ThreadPoolExecutor  # Slow to load, and needless for a small case.

    pool = ThreadPoolExecutor(threads)
    try:
        for finished in pool.map(work, jobs):
            done(finished)
    finally:
        pool.shutdown(cancel_futures=True)  # on Ctrl-C, wait only for the blocks in hand


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_THREADS)
