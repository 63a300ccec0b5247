"""What is stated for another length of time than the rules ask for, and needs the rest of its row."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...diagnostics import Code, refusal
from ...language.program import Figure, show
from ..case_file import Request
from ..cells import Measure, months_of
from ..grid import Floats
from ..headers import stated_option, words_of
from ..loaded_case import Cell, Column
from ..reading_log import quoted
from .table_layout import Layout

_CONVENTIONS = ("nominal", "tangent", "secant")


def needs_its_row(measure: Measure | None) -> bool:
    return bool(measure and (measure.is_for_term or measure.periods != 1))


def by_our_periods(columns: dict[str, Column], layout: Layout, request: Request) -> dict[str, Column]:
    """A volume for a row's whole term becomes a rate, and a decline for a month becomes that for a year."""
    columns = dict(columns)
    for name, match in layout.matches.items():
        figure, measure = request.figures[name], match.measure
        if not measure or figure.name not in columns or not needs_its_row(measure):
            continue
        column = columns.pop(figure.name)
        with request.log.catching(layout.sheet.heading(match.column(layout.sheet))):
            if measure.is_for_term:
                values, how = _over_term(column, columns, request), "over its row's months"
            else:
                values, how = _yearly(column, measure.periods, figure, columns, request)
            values = np.where(column.given, values, column.values)
            for limit in figure.limits:
                if len(rows := np.flatnonzero(column.given & ~limit.allows(values))):
                    message = f"{name} comes to {show(values[rows[0]], figure.type)} {how}"
                    raise refusal(
                        Code.BAD_CELL, message, column.cell(int(rows[0])), cure=f"it must be {limit}"
                    )
            columns[figure.name] = _restated(column, values, figure, f"in {measure.name}, read {how}")
    return columns


def _over_term(column: Column, columns: Mapping[str, Column], request: Request) -> Floats:
    start, end = (
        (columns.get(request.figures[name].name) for name in request.term) if request.term else (None, None)
    )
    if start and end:
        months = months_of(end.values) - months_of(start.values) + 1
        if (start.given & end.given & (months > 0))[column.given].all():
            rates: Floats = column.values * 12 / np.maximum(months, 1)
            return rates
    raise refusal(
        Code.BAD_UNIT,
        "an amount for a whole period needs the first and last month of each row",
        cure="give both, or state it for a day or a month",
    )


def _yearly(
    column: Column, periods: float, figure: Figure, columns: Mapping[str, Column], request: Request
) -> tuple[Floats, str]:
    """By Arps's equations. Only a nominal rate is simply multiplied."""
    convention, share = _convention(figure, request), column.values
    b = np.zeros(len(share))
    if convention == "secant":
        exponent = columns.get(f"{figure.name.rpartition('_')[0]}_b")
        if not exponent or not exponent.given[column.given].all():
            raise refusal(
                Code.BAD_UNIT,
                "a secant decline becomes a yearly one only by its b",
                cure="give b in each row",
            )
        b = exponent.values
    if convention != "nominal" and (share >= 1).any():
        cell = column.cell(int(np.argmax(share >= 1)))
        raise refusal(
            Code.BAD_CELL,
            f"a {convention} decline cannot be {quoted(cell.written)}",
            cell,
            cure="it must be below 100%",
        )
    with np.errstate(all="ignore"):
        hyperbolic = 1 - (1 + periods * ((1 - share) ** -b - 1)) ** (-1 / b)
        effective = np.where(b > 1e-9, hyperbolic, 1 - (1 - share) ** periods)
    return share * periods if convention == "nominal" else effective, f"as a yearly {convention} rate"


def _convention(figure: Figure, request: Request) -> str:
    """That which the rules name in describing the input, or else the case's, for a decline."""
    if named := [word for word in words_of(figure.notes.summary) if word in _CONVENTIONS]:
        return named[0]
    for fact in request.program.facts() if "decline" in figure.short_name else ():
        if (choice := fact.type.choice) and {*choice.options} <= {*_CONVENTIONS}:
            if stated := stated_option(fact, choice, request):
                return stated
            cure = f"give {fact.name} at the top of the case file"
            raise refusal(Code.BAD_UNIT, f"a decline becomes a yearly one only by its {fact.name}", cure=cure)
    message = f"the rules do not say how {figure.short_name} compounds"
    raise refusal(Code.BAD_UNIT, message, cure="state it for the length of time that they ask for")


def _restated(column: Column, values: Floats, figure: Figure, how: str) -> Column:
    def cell(row: int) -> Cell:
        change = f"{how}: {show(values[row], figure.type, exact=True)}"
        return replace(column.cell(row), conversion=change) if column.given[row] else column.cell(row)

    return Column(values, column.given, cell)
