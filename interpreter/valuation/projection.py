"""Projecting wells' cash flows, in blocks, so that memory does not grow with wells x months."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from .gentle import gentle_years
from .grids import BLANK, FloatArray, IntArray
from .leases import Leases, Production
from .outlays import outlays
from .payout import date_payouts
from .phases import switches
from .steady import add_steady, paying_months, steady_from
from .stepwise import add_stepwise
from .timeline import NEVER, Calendar
from .wells import Wells

BLOCK = 12_500
LEAST_BLOCK = 4_000  # smaller ones gain nothing from a thread of their own
MOST_THREADS = 4  # more would only queue for the interpreter's lock

Result = TypeVar("Result")


class Projection(NamedTuple):
    """One value a well. A well whose inputs have no meaning, such as a negative decline, gets NaN."""

    pv: FloatArray
    undiscounted: FloatArray
    gross_oil: FloatArray
    gross_gas: FloatArray
    life: FloatArray  # years from the valuation date to the end of the last producing period
    # Months, which are BLANK for what does not come about while the well produces
    oil_switch: FloatArray  # to the terminal decline
    gas_switch: FloatArray
    first_reversion: FloatArray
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
    count, wells = wells.count, wells.in_order()
    columns = {name: np.empty(count) for name in Projection._fields if name != "cash_flow"}
    result = Projection(**columns, cash_flow=np.empty((count, calendar.years)) if yearly else None)

    def fill(rows: IntArray) -> int:
        with np.errstate(all="ignore"):  # a fault shows as NaN in its own row
            part = _project_block(wells.take(rows), calendar, yearly)
        for whole, values in zip(result, part, strict=True):
            if whole is not None:
                whole[rows] = values
        return len(rows)

    block = block or min(max(-(-count // (threads or _cores())), LEAST_BLOCK), BLOCK)
    in_blocks(fill, blocks(wells, block), threads, progress or (lambda _: None))
    return result


def blocks(wells: Wells, size: int) -> Iterator[IntArray]:
    """Each well costs as much as the most eventful in its block, so like goes with like."""
    events = np.zeros(wells.count, np.int32)
    for entries in filter(None, (wells.segments, wells.reversions)):
        events = np.maximum(events, np.bincount(entries.row, minlength=wells.count))
    fewest = 0
    while fewest <= events.max(initial=0):  # none, 1 to 3, 4 to 15, and so on
        bound, width = max(4 * fewest, 1), max(size // max(fewest, 1), 1)
        rows = np.flatnonzero((events >= fewest) & (events < bound))
        yield from (rows[first : first + width] for first in range(0, len(rows), width))
        fewest = bound


def produce(wells: Wells, calendar: Calendar, yearly: bool = False) -> tuple[Leases, Production, FloatArray]:
    """A block's leases with their payouts dated, what they yield, and each economic limit in months.

    Each well is stepped through period by period, then any gentle years one by one, and once it is
    steady the rest is added at once.
    """
    leases = Leases.of(wells, calendar)
    date_payouts(leases, calendar)
    total = Production.none(wells.count, calendar, yearly)

    until = steady_from(leases, calendar)
    begin = np.clip(leases.start, until, leases.end)
    months, later_gain = paying_months(leases, begin)
    gentle = gentle_years(leases, calendar, until, yearly)
    limit = add_stepwise(total, leases, calendar, gentle.first, gentle.gain + later_gain)
    goes_on = limit == np.inf
    total.add(gentle.production, goes_on)
    add_steady(total, leases, calendar, begin, months * goes_on)
    limit = np.where(goes_on, begin + months, np.minimum(limit, leases.end))

    # Payouts were sought without regard to the limit.
    reversions = leases.interests.months[1:]
    reversions[(leases.interests.balances[1:] != BLANK) & (reversions >= np.nan_to_num(limit))] = NEVER
    return leases, total, limit


def _project_block(wells: Wells, calendar: Calendar, yearly: bool) -> Projection:
    leases, total, limit = produce(wells, calendar, yearly)
    (pv, undiscounted, oil, gas, _), last = total, np.nan_to_num(limit).astype(np.int64)
    first_reversion = leases.interests.months[1:].min(axis=0, initial=NEVER)
    for it in outlays(wells, leases, calendar, last):
        np.subtract.at(pv, it.rows, it.present_value)
        np.subtract.at(undiscounted, it.rows, it.cost)
        if total.cash_flow is not None:
            np.subtract.at(total.cash_flow, (calendar.year_of(it.month), it.rows), it.cost)

    oil *= wells.volume_factor
    gas *= wells.volume_factor
    oil_switch, gas_switch = switches(leases.phases, limit)
    reverts = np.where((first_reversion < last) & (last > 0), first_reversion, BLANK)
    cash_flow = None if total.cash_flow is None else total.cash_flow.T
    result = Projection(pv, undiscounted, oil, gas, limit / 12, oil_switch, gas_switch, reverts, cash_flow)
    rates = sum(stream.curve.rate for phase in leases.phases for stream in phase.streams)
    faulty = ~np.isfinite(limit + pv + rates)
    for values in result:
        if values is not None:
            values[faulty] = np.nan
    return result


def in_blocks(
    work: Callable[[IntArray], Result],
    rows: Iterable[IntArray],
    threads: int | None,
    done: Callable[[Result], None],
) -> None:
    """`done` is given each block's result in order, in the caller's thread."""
    jobs, threads = list(rows), threads or _cores()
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
