"""Paying claims by rank."""

import numpy as np

from .grids import FloatArray, IntArray


def pay_claims(
    available: float | FloatArray, claim: FloatArray, rank: IntArray | FloatArray, group: int | IntArray = 0
) -> FloatArray:
    """What each claim is paid: lower ranks first, equal ranks pro rata. Amounts below 0 count as 0.

    Each group shares its own amount, which `available` gives beside each of its claims.
    """
    columns = np.broadcast_arrays(np.maximum(claim, 0.0), rank, group, np.maximum(available, 0.0))
    if not len(columns[0]):
        return np.zeros(0)
    order = np.lexsort(columns[:3])  # Claims are added smallest first, so row order cannot matter.
    claims, ranks, groups, amounts = (column[order] for column in columns)
    opens_group = np.append(True, groups[1:] != groups[:-1])
    opens_tier = opens_group | np.append(True, ranks[1:] != ranks[:-1])
    starts, tier = np.flatnonzero(opens_tier), np.cumsum(opens_tier) - 1
    owed, left = np.add.reduceat(claims, starts), amounts[starts]
    # All groups go down their tiers together.
    has_next, current = np.append(~opens_group[starts][1:], False), np.flatnonzero(opens_group[starts])
    while len(current := current[has_next[current]]):
        left[current + 1] = np.maximum(left[current] - owed[current], 0.0)
        current = current + 1
    is_short = (left < owed)[tier]
    paid = np.empty(len(order))
    paid[order] = np.where(is_short, claims * left[tier] / np.where(is_short, owed[tier], 1.0), claims)
    return paid
