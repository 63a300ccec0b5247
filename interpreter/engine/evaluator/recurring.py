"""Works out figures that rest on their own earlier years or other rows, a level at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from ...diagnostics import Code, refusal
from ...language.program import Figure
from ..columns import Value, anywhere, expand
from .interfaces import Values

MAX_LEVELS = 10_000
MAX_LEVEL_CELLS = 100_000_000


def work_levels(evaluation: Values, figures: Sequence[Figure], redecide: Callable[[Figure], Value]) -> None:
    """Each round settles, in whole columns, the cells whose parts are known. What is left has a fault."""
    shapes = {it.name: (evaluation.rows(it.table), evaluation.years() if it.yearly else 1) for it in figures}
    cells = max(rows * years for rows, years in shapes.values())
    most = min(MAX_LEVELS, max(MAX_LEVEL_CELLS // max(cells, 1), 250))

    def faults(name: str, value: Value) -> int:
        return int(np.count_nonzero(expand(value.faulty, *shapes[name]))) if anywhere(value.unknown) else 0

    left, stale = {name: faults(name, evaluation.value(name)) for name in shapes}, set(shapes)
    for _ in range(most + 2):
        if not stale:
            return
        for figure in (it for it in figures if it.name in stale):
            stale.remove(name := figure.name)
            before, left[name] = left[name], faults(name, redecide(figure))
            if left[name] < before:
                readers = (it for it in figures if name in it.needs or it is figure)
                # One with no fault is settled, unless a judgment hides a normal value that is not.
                stale.update(it.name for it in readers if left[it.name] or it.judgment)
    raise refusal(
        Code.CASE_LIMIT,
        f"{figures[0].name} rests on itself through more than {most:,} levels, the limit for so many rows",
        figures[0].span,
        cure="a running total needs no levels: sum of other.x where other.date <= TABLE.date",
    )
