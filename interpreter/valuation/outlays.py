"""What the owner spends on capital and on abandonment, and when."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .discounting import discount_factors
from .grids import FloatArray, IntArray
from .leases import Leases
from .timeline import Calendar
from .wells import Wells


class Outlay(NamedTuple):
    line: str  # of a statement
    rows: IntArray
    month: IntArray
    cost: FloatArray
    present_value: FloatArray


def outlays(wells: Wells, leases: Leases, calendar: Calendar, limit: IntArray) -> Iterator[Outlay]:
    """Capex falls in the period of its month, and abandonment, less salvage, when production ends."""
    step, start, everyone = calendar.months_per_period, np.maximum(wells.start, 0), np.arange(wells.count)

    def invested(rows: IntArray, amount: FloatArray, month: IntArray) -> Outlay:
        cost, month = wells.working_interest[rows] * np.where(month < 0, 0.0, amount), np.maximum(month, 0)
        factor = discount_factors(wells.discount_rate[rows], (month // step + 0.5) * step)
        return Outlay("capital", rows, month, cost, cost * factor)

    yield invested(everyone, wells.capex, wells.start)
    if capital := wells.capital:
        yield invested(capital.row, capital.amount, capital.month)
    closing, last_month = np.where(limit > 0, limit, start), np.where(limit > 0, limit - 1, start)
    share = leases.interests.share_of_costs(last_month // step * step)
    cost = share * (wells.abandonment_cost - wells.salvage)
    yield Outlay(
        "abandonment", everyone, last_month, cost, cost * discount_factors(wells.discount_rate, closing)
    )
