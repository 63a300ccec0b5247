"""A sheet to a table of typed columns: header, rows, values, keys."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from ...diagnostics import Code, refusal
from ...language.program import Kind
from ..case_file import Request
from ..cells import Notation, Order, Values, decimal_evidence, fold, read_cells
from ..grid import RawColumn, Sheet, arrow, text_of
from ..headers import (
    Match,
    below,
    check_conventions,
    find_heading,
    lists_contracts,
    match_columns,
    price_column,
)
from ..layouts import check_widths, drop_empty, drop_totals, keep_rows, pivot, spread_years
from ..loaded_case import InputTable
from ..reading_log import quoted
from .column_values import column_of, filled, report_conversions, report_faults
from .keys import check_keys

_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Layout:
    """A sheet's rows of data, and which of its columns holds each input."""

    sheet: Sheet
    matches: dict[str, Match]
    decimal: str = "."
    is_pivoted: bool = False


def lay_out(saved: Sheet, request: Request) -> Layout:
    heading = find_heading(saved, request)
    titles = [" ".join(filter(None, saved.row(index))) for index in range(heading.row)]
    if heading.row > 0 or heading.start > 1:
        skipped = f"; skipped above it: {quoted('; '.join(filter(None, titles)), 200)}" if any(titles) else ""
        units = ", with units in the next" if heading.start > heading.row + 1 else ""
        request.log.note(saved.place(heading.row), f"the header is in this row{units}{skipped}")
    sheet, notes = drop_empty(below(heading, saved), [] if saved.headed else saved.row(heading.row), request)
    is_contracts = lists_contracts(heading.headers, request)
    matches = {} if is_contracts else match_columns(sheet, request, [*titles, *notes])
    check_conventions(sheet, matches, request)
    numbers = [
        match.columns[0] for name, match in matches.items() if request.figures[name].type.kind is Kind.NUMBER
    ]
    decimal = _decimal_mark(sheet, [price_column(sheet)] if is_contracts else numbers, request)
    sheet = drop_totals(sheet, matches, decimal, request)
    if saved.widths is not None and (heading.known or is_contracts):
        check_widths(sheet, int(saved.widths[heading.row]), request)
    notations = {name: _notation(name, Layout(sheet, matches, decimal), request) for name in matches}
    sheet = keep_rows(sheet, matches, notations, request)
    if is_contracts:
        sheet, matches = pivot(sheet, request)
    if heading.is_whole and not len(sheet):
        request.log.warn(
            Code.STRAY_ROW, f"there is a header but no rows, so {request.table} is empty", sheet.place()
        )
    return Layout(sheet, matches, decimal, is_contracts)


def read_table(layout: Layout, request: Request) -> InputTable:
    """Faults go to the log. A table whose keys are at fault is given without them."""
    sheet, months = spread_years(layout.sheet, layout.matches, request)
    columns, read = {}, {}
    for name, figure in request.figures.items():
        column = None
        if name in layout.matches:
            raw, notation = layout.matches[name].column(sheet), _notation(name, layout, request)
            cells = months if months is not None and name in request.keys else raw.cells
            read[name] = read_cells(arrow.whole(cells), figure, notation)
            column = column_of(read[name], raw, sheet, figure, notation)
            if read[name].faults:
                report_faults(read[name], raw, sheet, figure, request)
                continue
            if not sheet.is_inline:
                report_conversions(read[name], raw, sheet, figure, notation, request)
        if name in request.form.fill:
            column = filled(column, len(sheet), figure, request)
        if column:
            columns[figure.name] = column
    _check_percents(read, replace(layout, sheet=sheet), request)
    table = InputTable(len(sheet), columns, sheet.place)
    check_keys(table, request)
    return table


def _notation(name: str, layout: Layout, request: Request) -> Notation:
    codes = {fold(theirs): text_of(ours) for theirs, ours in request.form.values.get(name, {}).items()}
    match = layout.matches[name]
    column = layout.sheet.columns[match.columns[0]]
    order = request.form.dates or _order_in(column)
    return Notation(match.measure, "." if column.is_typed else layout.decimal, order, codes)


def _order_in(column: RawColumn) -> Order | None:
    found = re.search(r"(?i)[(\[](dd?[-/]mm?|mm?[-/]dd?)[-/]yy", column.header)
    return ("day first" if found[1][0] in "dD" else "month first") if found else None


def _decimal_mark(sheet: Sheet, numbers: list[int], request: Request) -> str:
    """One mark holds for all the numbers that a file has as text."""
    if request.form.decimal:
        return request.form.decimal
    columns = [sheet.columns[index].cells for index in numbers if not sheet.columns[index].is_typed]
    if not any(arrow.may_hold(cells, "," if sheet.delimiter == "," else ",.") for cells in columns):
        return "."
    for length in (_SAMPLE_ROWS, len(sheet)):
        points, commas, either = decimal_evidence(
            pa.concat_arrays([arrow.whole(cells[:length]) for cells in columns])
        )
        if points or commas:
            break
    if commas > points:
        message = "its numbers are read with a decimal comma"
        if sheet.delimiter == ",":
            request.log.warn(Code.BAD_CELL, message, sheet.place())
        else:
            request.log.note(sheet.place(), message)
        return ","
    if either and not points and sheet.delimiter != "," and (sheet.delimiter or "." in either):
        message = f"nothing here shows whether the mark in {quoted(either)} is for decimals or for thousands"
        raise refusal(
            Code.BAD_CELL,
            message,
            sheet.place(),
            cure=f'give the decimal mark: {request.setting("decimal", ",")} (or ".")',
        )
    return "."


def _check_percents(read: dict[str, Values], layout: Layout, request: Request) -> None:
    """Under a header with %, numbers that never pass 1 may be fractions that were only shown as percents."""
    largest = {}
    for name, values in read.items():
        measure = layout.matches[name].measure
        if (
            measure
            and request.figures[name].type.unit.is_percent
            and measure.scale == 0.01
            and values.bare is not None
        ):
            shares = values.held[values.bare & values.given]
            largest[name] = np.abs(1 - shares if measure.remainder else shares).max(initial=0) * 100
    for name, size in largest.items():
        if 0 < size < 1.000001 and name not in request.form.units:
            column = layout.matches[name].column(layout.sheet)
            message = f"{quoted(column.header)} says percent, but its largest number is {size:g}"
            setting = request.setting("units", {name: "fraction"})
            cure = f'if that is {size * 100:g}%, {setting}; if it is {size:g}%, write "%" for "fraction"'
            if max(largest.values()) > 1.000001:
                request.log.warn(
                    Code.BAD_UNIT,
                    f"{message}, which is read as {size:g}%",
                    layout.sheet.heading(column),
                    cure=cure,
                )
            else:
                request.log.error(Code.BAD_UNIT, message, layout.sheet.heading(column), cure=cure)
