"""A laid-out sheet to a table of typed columns."""

import re
from dataclasses import replace

import numpy as np

from ...diagnostics import Code
from ...language.program import Kind
from ..case_file import Request
from ..cells import Values, read_cells
from ..grid import arrow
from ..headers import Match
from ..layouts import Terms, spread, terms_of
from ..loaded_case import Column, InputTable
from ..reading_log import quoted
from .column_values import added_up, column_of, filled, report_conversions, report_faults
from .keys import check_keys
from .notations import check_dates, format_factors, notation_of, shows_costs_as_negatives
from .row_periods import by_our_periods, needs_its_row
from .table_layout import Layout


def read_table(layout: Layout, request: Request) -> InputTable:
    """Faults go to the log. A table whose keys are at fault is given without them."""
    sheet, matches, time = layout.sheet, layout.matches, request.time_key
    columns, read, terms = {}, {}, None
    for name, figure in request.figures.items():
        if match := matches.get(name):
            if name == time:
                terms = terms_of(match.column(sheet), notation_of(name, match, sheet, ".", request), request)
            parts = [
                _read(name, each, layout, terms if name == time else None, request)
                for each in (match, *match.added)
            ]
            read[name] = parts[0][0]
            if not any(values.faults for values, _ in parts):
                columns[figure.name] = added_up([column for _, column in parts], figure)
    _check_percents(read, layout, request)
    # What is filled in is for our own length of time, so it comes after the conversion that it may serve.
    later = [name for name in request.form.fill if name in matches and needs_its_row(matches[name].measure)]
    columns = _filled(columns, [name for name in request.form.fill if name not in later], layout, request)
    columns = _filled(by_our_periods(columns, layout, request), later, layout, request)
    ordered = {each.name: columns[each.name] for each in request.figures.values() if each.name in columns}
    table = InputTable(len(sheet), ordered, sheet.place)
    if time and terms and request.figures[time].name in columns:
        table = spread(table, terms, sheet.heading(matches[time].column(sheet)), request)
    check_keys(table, request)
    return table


def _filled(
    columns: dict[str, Column], names: list[str], layout: Layout, request: Request
) -> dict[str, Column]:
    """A column that is at fault stays out."""
    figures = (request.figures[name] for name in names)
    sound = [each for each in figures if each.name in columns or each.short_name not in layout.matches]
    return columns | {
        each.name: filled(columns.get(each.name), len(layout.sheet), each, request) for each in sound
    }


def _read(
    name: str, match: Match, layout: Layout, terms: Terms | None, request: Request
) -> tuple[Values, Column]:
    sheet, figure, raw = layout.sheet, request.figures[name], match.column(layout.sheet)
    notation = notation_of(name, match, sheet, layout.decimal, request)
    if figure.type.kind is Kind.NUMBER:
        notation = replace(notation, factors=format_factors(raw, figure, match.measure, sheet, request))
    elif request.term and name in request.term:
        start, end = (layout.matches.get(each) for each in request.term)
        notation = replace(notation, is_term=bool(start and end and start.index == end.index))
    cells = arrow.whole(terms.cells if terms else raw.cells)
    read = read_cells(cells, figure, notation)
    if (
        read.faults
        and request.form.file
        and not notation.is_negative
        and shows_costs_as_negatives(read, figure)
    ):
        notation = replace(notation, is_negative=True)
        read = read_cells(cells, figure, notation)
        message = (
            f"every number is negative, as costs are often shown, so {name} is read with its sign reversed"
        )
        cure = f"if that is right, {request.setting('negative', [name])}"
        request.log.warn(Code.BAD_CELL, message, sheet.heading(raw), cure=cure)
    if read.faults:
        report_faults(read, raw, sheet, figure, request)
    elif not sheet.is_inline:
        # What stands for several months is told of when it is spread.
        report_conversions(
            read, raw, sheet, figure, notation, request, None if terms is None else terms.months == 1
        )
        if figure.type.kind in (Kind.DATE, Kind.PERIOD):
            check_dates(read, raw, figure, sheet, request)
    return read, column_of(read, raw, sheet, figure, notation)


def _check_percents(read: dict[str, Values], layout: Layout, request: Request) -> None:
    """Under a header with %, numbers that never pass 1 may be fractions that were only shown as percents."""
    largest = {}
    for name, values in read.items():
        measure = layout.matches[name].measure
        if (
            measure
            and request.figures[name].type.unit.is_percent
            and measure.scale == 0.01
            and measure.periods == 1
            and values.bare is not None
        ):
            shares = values.held[values.bare & values.given]
            largest[name] = np.abs(1 - shares if measure.remainder else shares).max(initial=0) * 100
    for name, size in largest.items():
        if 0 < size < 1.000001 and name not in request.form.units:
            column = layout.matches[name].column(layout.sheet)
            message = f"{quoted(column.header)} says percent, but its largest number is {size:g}"
            own = re.sub(
                "(?i)%|pct|per ?cent", "{}", getattr(layout.matches[name].measure, "name", "%"), count=1
            )
            fraction, percent = (
                request.setting("units", {name: own.replace("{}", each)}) for each in ("fraction", "%")
            )
            cure = f"if that is {size * 100:g}%, {fraction}; if it is {size:g}%, {percent}"
            if max(largest.values()) > 1.000001:
                request.log.warn(
                    Code.BAD_UNIT,
                    f"{message}, which is read as {size:g}%",
                    layout.sheet.heading(column),
                    cure=cure,
                )
            else:
                request.log.error(Code.BAD_UNIT, message, layout.sheet.heading(column), cure=cure)
