"""Works out figures that rest on their own earlier years or other rows, a level at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from ...diagnostics import Code, refusal
from ...language.program import Figure
from ..columns import Value, expand
from .interfaces import Values

MAX_LEVELS = 10_000
MAX_LEVEL_CELLS = 100_000_000


def work_levels(evaluation: Values, figures: Sequence[Figure], redecide: Callable[[Figure], Value]) -> None:
    """Each round settles, in whole columns, the cells whose parts are known. What is left has a fault."""
    shapes = [(evaluation.rows(it.table), evaluation.years() if it.yearly else 1) for it in figures]
    cells = max(rows * years for rows, years in shapes)
    most, left = min(MAX_LEVELS, max(MAX_LEVEL_CELLS // max(cells, 1), 250)), None
    moving = list(zip(figures, shapes, strict=True))
    for _ in range(most + 1):
        faults = [np.count_nonzero(expand(redecide(figure).faulty, *shape)) for figure, shape in moving]
        # One with no fault is settled, unless a judgment hides a normal value that is not.
        moving = [each for each, count in zip(moving, faults, strict=True) if count or each[0].judgment]
        before, left = left, sum(faults)
        if not left or (before is not None and left >= before):
            return
    raise refusal(
        Code.CASE_LIMIT,
        f"{figures[0].name} rests on itself through more than {most:,} levels, the limit for so many rows",
        figures[0].span,
        cure="a running total needs no levels: sum of other.x where other.date <= TABLE.date",
    )
