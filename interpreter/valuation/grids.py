"""Array types, and grids of periods x wells in which no well's result depends on its neighbours."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

# Stands in for a zero divisor in formulas like expm1(k * x) / k, which then give their limit exactly.
NEGLIGIBLE = 2.0**-100

# An optional value that is not given, or a month that never comes. NaN is kept for faults.
BLANK = np.inf

# Small enough to stay in cache, and large enough that threads seldom wait for the interpreter's lock.
GRID_CELLS = 64_000


def batches(lengths: IntArray) -> Iterator[tuple[IntArray, int]]:
    """Rows of similar length that fill one grid, and the longest of them. Rows of length 0 are left out."""
    rows = np.flatnonzero(lengths > 0)
    rows = rows[np.argsort(-lengths[rows])]
    while len(rows):
        longest = int(lengths[rows[0]])
        width = max(GRID_CELLS // longest, 1)
        yield rows[:width], longest
        rows = rows[width:]


def column_sums(grid: FloatArray) -> FloatArray:
    """Add each column from top to bottom, so that neither other columns nor trailing zeros move a bit."""
    if grid.shape[1] == 1:  # numpy would add a lone column pairwise
        return np.cumsum(grid)[-1:]
    sums: FloatArray = np.ascontiguousarray(grid).sum(axis=0)
    return sums


def runs(first: IntArray, lengths: IntArray) -> tuple[IntArray, IntArray]:
    """Write out runs of consecutive integers: the run that each belongs to, and the integer."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) + (first - (np.cumsum(lengths) - lengths))[run]
