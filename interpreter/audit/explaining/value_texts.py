"""A value as it reads for one row: one figure, or its run over the years."""

from itertools import groupby, islice
from typing import Any

from ...engine.columns import Value
from ...engine.evaluator import Evaluation
from ...language.program import Type, show

MOST_YEARS = 6


def years_of(value: Value, row: int, count: int) -> list[Any]:
    """One row's first `count` years, with None where it is unknown."""
    data, unknown = (it[row if len(it) > 1 else 0].tolist() for it in (value.data, value.unknown))
    data, unknown = (it + it[-1:] * (count - len(it)) for it in (data, unknown))
    return [None if unknown[year] else data[year] for year in range(count)]


def value_text(
    evaluation: Evaluation, value: Value, type: Type, row: int, *, exact: bool = False, digits: int = 0
) -> str:
    """One value or, where it changes with the years, the first few."""
    width = max(value.data.shape[1], value.unknown.shape[1])
    if width == 1:
        return show(value.at(row), type, exact=exact, digits=digits)
    cells = years_of(value, row, width)
    alike = groupby(range(width), lambda year: show(cells[year], type, exact=exact, digits=digits))
    runs = [(text, next(years)) for text, years in islice(alike, MOST_YEARS + 1)]
    if len(runs) == 1:
        return runs[0][0]
    first = evaluation.first_year()
    ends = [start for _, start in runs[1:]] + [evaluation.years()]
    parts = [
        f"{text} {'in' if end == start + 1 else 'from'} {first + start}"
        for (text, start), end in zip(runs[:MOST_YEARS], ends, strict=False)
    ]
    return ", ".join(parts) + (", ..." if len(runs) > MOST_YEARS else "")
