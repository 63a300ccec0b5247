"""Paying claims by rank."""

import math

import numpy as np

from .grids import FloatArray, IntArray


def pay_claims(available: float, claim: FloatArray, rank: IntArray | FloatArray) -> FloatArray:
    """What each claim is paid: lower ranks first, equal ranks pro rata. Amounts below 0 count as 0."""
    claim, rank = np.broadcast_arrays(np.maximum(claim, 0.0), rank)
    paid = np.zeros(claim.shape)
    order = np.argsort(rank)
    left = np.maximum(available, 0.0)
    for peers in np.split(order, np.flatnonzero(np.diff(rank[order])) + 1):
        owed = math.fsum(claim[peers].tolist())  # exactly rounded, so row order cannot matter
        if owed != 0:
            paid[peers] = claim[peers] if left >= owed else claim[peers] * left / owed
            left = np.maximum(left - owed, 0.0)
    return paid
