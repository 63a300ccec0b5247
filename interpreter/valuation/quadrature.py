"""A hyperbolic curve's discounted monthly volumes, added up without stepping through the months.

Discounting from mid-month is discounting continuously, times a sawtooth. So the sum is an integral, taken by
Gauss and Legendre's rule, and a correction at each end in the manner of Euler and Maclaurin.
Declines are nominal, at the start of the stretch. They and the `force` of interest are per month.
"""

from functools import cache
from math import comb

import numpy as np

from .grids import GRID_CELLS, NEGLIGIBLE, BoolArray, FloatArray, IntArray, column_sums

_NODES, _FEWER_NODES = 24, 14
_MILD = 4  # A stretch that falls and is discounted by no more than this is as right with fewer nodes.
# Within these limits the sum is right to about 1e-13 of itself.
_STEEPEST, _MOST_FALL, _MOST_DISCOUNT, _MOST_GROWTH, _MOST_FORCE = 1 / 6, 25, 15, 1, 0.06
_FEWEST_MONTHS = 16  # Fewer are quicker stepped through.
# 1 / (1 - exp(s)) + 1 / s - 1 / 2, by powers of s. They come from the Bernoulli numbers.
_SERIES = {1: -1 / 12, 3: 1 / 720, 5: -1 / 30_240, 7: 1 / 1_209_600, 9: -1 / 47_900_160}


def steep_months(decline: FloatArray, b: FloatArray, steepest: float = _STEEPEST) -> FloatArray:
    """How many must pass before the curve bends gently enough."""
    return np.ceil(np.maximum((np.maximum(b, 1) / steepest - 1 / decline) / b, 0))


def is_smooth(decline: FloatArray, b: FloatArray, months: IntArray, force: FloatArray) -> BoolArray:
    """Whether a stretch that is past its steep months is within the other limits."""
    is_mild = (np.abs(force) <= _MOST_FORCE) & (force * months <= _MOST_DISCOUNT)
    is_mild &= force * months >= -_MOST_GROWTH  # A rate below 0 weights the end, where the nodes are sparse.
    return np.asarray((months >= _FEWEST_MONTHS) & is_mild & (_fall(decline, b, months) <= _MOST_FALL))


def smooth_sum(decline: FloatArray, b: FloatArray, months: IntArray, force: FloatArray) -> FloatArray:
    """For an opening rate of 1, discounted back to the start."""
    force = np.where(np.abs(force) < NEGLIGIBLE, NEGLIGIBLE, force)
    fall, integral, width = _fall(decline, b, months), np.empty(len(b)), GRID_CELLS // _NODES
    is_mild = (np.maximum(b, 1) * fall <= _MILD) & (np.abs(force) * months <= _MILD)
    for nodes, rows in ((_FEWER_NODES, np.flatnonzero(is_mild)), (_NODES, np.flatnonzero(~is_mild))):
        for it in (rows[first : first + width] for first in range(0, len(rows), width)):
            integral[it] = _integral(decline[it], b[it], fall[it], force[it], nodes)
    weights = _weights(force)
    opening, closing = (
        weighted_derivatives(weights, it, b) for it in (decline, decline / (1 + b * decline * months))
    )
    correction = opening - closing * np.exp(-fall - force * months)
    return np.asarray(2 * np.sinh(force / 2) * (integral / force + correction))


def _fall(decline: FloatArray, b: FloatArray, months: IntArray) -> FloatArray:
    """The logarithm of the opening rate over the closing one."""
    return np.asarray(np.log1p(b * decline * months) / b)


def _integral(decline: FloatArray, b: FloatArray, fall: FloatArray, force: FloatArray, n: int) -> FloatArray:
    """Of the discounted rate, on `n` nodes. Taken over the fall and not over time, it has no pole."""
    nodes, weights = _rule(n)
    exponents = np.expm1(nodes * (b * fall))
    exponents *= -force / (b * decline)
    exponents += nodes * ((b - 1) * fall)
    terms = np.exp(exponents, out=exponents)
    terms *= weights
    return column_sums(terms) * fall / decline


@cache
def _rule(count: int) -> tuple[FloatArray, FloatArray]:
    """From 0 to 1, as columns."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes[:, None] + 1) / 2, weights[:, None] / 2


def _weights(force: FloatArray) -> list[FloatArray]:
    """Of the rate and each of its derivatives: the series' own coefficients about `-force`."""
    powers, step = [np.ones(1)], -(force[:1] if (force == force[:1]).all() else force)
    while len(powers) < max(_SERIES):
        powers.append(powers[-1] * step)
    return [
        sum(
            (size * comb(n, order) * powers[n - order] for n, size in _SERIES.items() if n >= order),
            np.zeros(1),
        )
        for order in range(1, max(_SERIES) + 1)
    ]


def weighted_derivatives(weights: list[FloatArray], decline: FloatArray, b: FloatArray) -> FloatArray:
    """Their sum, for a rate that is 1 here. The first weight is the rate's own."""
    total = weights[-1]
    for order in reversed(range(len(weights) - 1)):
        total = weights[order] - (1 + order * b) * decline * total
    return total
