"""Turning each reversion at payout into a reversion by date."""

import numpy as np

from .grids import BLANK, GRID_CELLS, FloatArray, IntArray
from .leases import Leases
from .timeline import NEVER, Calendar

STRIDE = 24  # months tried at a time, since most wells pay out early


def date_payouts(leases: Leases, calendar: Calendar) -> None:
    """Fill in the months of `leases.interests`. Balances rise, so each rests only on those before it."""
    months, width = leases.interests.months, GRID_CELLS // STRIDE
    for turn, balance in enumerate(leases.interests.balances):
        waiting, earned = balance != BLANK, np.zeros(len(balance))
        for first in range(0, calendar.months, STRIDE):
            waiting &= first < leases.end
            if not waiting.any():
                break
            running = np.flatnonzero(waiting & (leases.start < first + STRIDE))
            for rows in (running[n : n + width] for n in range(0, len(running), width)):
                months[turn, rows], earned[rows] = _stride(
                    leases.take(rows), calendar, first, earned[rows], balance[rows]
                )
            waiting &= months[turn] == NEVER


def _stride(
    leases: Leases, calendar: Calendar, first: int, earned: FloatArray, balance: FloatArray
) -> tuple[IntArray, FloatArray]:
    """The month after payout, if that comes within this stride, and what has been earned by its end."""
    edges = np.arange(first, first + STRIDE + 1, calendar.months_per_period)
    flow = leases.interests.flow(calendar, edges[:-1], *leases.volumes(edges, leases.end))
    flow[0] += earned
    np.cumsum(flow, axis=0, out=flow)
    # A balance that the flows meet exactly must not be missed by a rounding error.
    paid = flow >= balance - 1e-12 * np.abs(balance)
    return np.where(paid.any(axis=0), edges[1:][paid.argmax(axis=0)], NEVER), flow[-1]
