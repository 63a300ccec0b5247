"""How a row for all later years is spread over them."""

import numpy as np

from ..grid import Floats

MOST_YEARS = 30


def remainder_shares(history: Floats, amount: float, months: int) -> tuple[Floats, float]:
    """The share of an amount in each month that follows, and the yearly decline that they keep.

    `history` has the amount of each month so far. The last year's decline goes on until the amount is used
    up. If that would take more than `months`, each of them is raised alike. Where there is no decline, the
    last year's level goes on. An amount of the other sign, such as abandonment, falls within a year.
    """
    window = max(min(12, len(history) // 2), 1)
    last, before = history[-window:].sum(), history[-2 * window : -window].sum()
    if last * amount <= 0:
        return np.full(min(12, months), 1 / min(12, months)), 0.0
    ratio = (last / before) ** (1 / window) if 0 < last / (before or np.inf) < 1 else 1.0
    curve = ratio ** np.arange(window + months)
    shares = curve[window:] / curve[:window].sum() * last / amount
    if shares.sum() < 1:
        return shares / shares.sum(), 1 - ratio**12
    running = np.minimum(np.cumsum(shares), 1)
    return np.diff(running[: np.searchsorted(running, 1 - 1e-12) + 1], prepend=0), 1 - ratio**12
