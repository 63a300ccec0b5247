"""One column of a table to held values, with its faults grouped and its conversions noted."""

import math
import re
from dataclasses import replace

import numpy as np

from ...diagnostics import BadValue, Code, counted
from ...language.program import Figure, Kind, Scalar, plain, show
from ..case_file import Request
from ..cells import BARE_SHARE, EITHER_WAY, Notation, Values, fold, read_value
from ..grid import Mask, RawColumn, Sheet, arrow, text_of
from ..loaded_case import Cell, Column
from ..reading_log import quoted, rows_named, some

_READ_AS = "read as "
_MOST_FAULTS = 3


def single(value: Scalar, figure: Figure, cell: Cell) -> Column:
    """A fact."""
    cell = replace(cell, conversion=conversion(cell.written, value, figure))
    return Column(np.array([value], figure.type.dtype), np.ones(1, bool), lambda row: cell)


def conversion(written: str, value: Scalar, figure: Figure) -> str:
    """Nothing, where the value is just what was written."""
    shown = show(value, figure.type, exact=True)
    as_is = plain(value, figure.type)
    is_plain = figure.type.kind is Kind.NUMBER and re.fullmatch(r"-?\d*\.?\d+(e[-+]?\d+)?", written)
    if written in (shown, text_of(as_is)) or (is_plain and math.isclose(float(written), float(as_is or 0))):
        return ""
    return _READ_AS + shown


def column_of(read: Values, raw: RawColumn, sheet: Sheet, figure: Figure, notation: Notation) -> Column:
    unit = f"in {notation.measure.name}, " if notation.measure and not _changes_nothing(notation) else ""

    def cell(row: int) -> Cell:
        found = sheet.cell(raw, int(row))
        change = conversion(found.written, read.held[row], figure) if read.given[row] else ""
        return replace(found, conversion=change and unit + change)

    return Column(read.held, read.given, cell)


def filled(column: Column | None, count: int, figure: Figure, request: Request) -> Column:
    """The column with the case's `fill` in each blank. Such a value's cell is that line of the case file."""
    written = request.form.fill[figure.short_name]
    fill = single(
        read_value(written, figure), figure, request.cell("fill", figure.short_name, written=written)
    )
    given = column.given if column else np.zeros(count, bool)
    values = np.where(given, column.values if column else fill.values, fill.values)
    if not given.all():
        shown = show(fill.values[0], figure.type, exact=True)
        text = f"{figure.short_name} is {shown} in {counted(int((~given).sum()), 'row')} that had none"
        request.log.note(fill.cell(0), text)
    return Column(
        values, np.ones(count, bool), lambda row: column.cell(row) if column and given[row] else fill.cell(0)
    )


def report_faults(read: Values, raw: RawColumn, sheet: Sheet, figure: Figure, request: Request) -> None:
    name = figure.short_name
    for advice, where in read.faults[:_MOST_FAULTS]:
        rows = np.flatnonzero(where)
        written = list(dict.fromkeys(raw.written(row) for row in rows[:200].tolist()))
        message = f"{name} cannot be {quoted(written[0])}"
        if len(rows) > 1:
            others = f", such as {some(written[1:5])}" if written[1:] else ""
            message += f"; nor can {counted(len(rows) - 1, 'more cell')}{others}"
            message += f", in {rows_named(raw.rows[rows[1:]])}" if raw.letter else ""
        request.log.error(
            Code.BAD_CELL,
            message,
            sheet.cell(raw, int(rows[0])),
            cure=_cure(advice, written[0], figure, request),
        )


def _cure(advice: str, written: str, figure: Figure, request: Request) -> str:
    name = figure.short_name
    if advice == BARE_SHARE:
        try:
            read_value(written, figure)
        except BadValue as error:
            advice = error.cure
        otherwise = f"if the whole column is in percent, {request.setting('units', {name: '%'})}"
    elif advice == str(BadValue(*EITHER_WAY)):
        otherwise = f'or, {request.setting("dates", "month first")} (or "day first")'
    elif figure.type.choice and not written.startswith("#"):
        otherwise = f"or, {request.setting('values', {name: {written[:70]: 'one of those'}})}"
    elif advice.startswith("it must be") and written[-1].isdigit() and figure.type.unit.name != "number":
        unit = figure.type.unit
        usual = 'a fraction; `units` can say "%" or "% remaining"' if unit.is_percent else f"in {unit.name}"
        otherwise = f"unless the column has a unit, a bare number is {usual}"
    else:
        return advice
    return f"{advice}; {otherwise}" if request.form.file else advice


def report_conversions(
    read: Values, raw: RawColumn, sheet: Sheet, figure: Figure, notation: Notation, request: Request
) -> None:
    name, kind, said = figure.short_name, figure.type.kind, []
    if notation.measure and not _changes_nothing(notation):
        said.append(f"its numbers are in {notation.measure.name}")
    if read.order:
        said.append(f"its dates have the {read.order}")
    if not read.is_plain:
        texts, rows = arrow.distinct(arrow.as_text(raw.cells))
        if kind is Kind.NUMBER and not notation.codes:
            samples = np.flatnonzero(
                read.given & ~arrow.matching(texts, r"^-?\d*(\.\d{0,2}|\.\d{4,})?$")[rows]
            )[:50]
        else:
            samples = np.sort(np.unique(rows, return_index=True)[1])[:200]
        changes = [
            f"{quoted(written)} is {change.removeprefix(_READ_AS)}"
            for row in samples.tolist()
            if read.given[row] and (change := conversion(written := raw.written(row), read.held[row], figure))
        ]
        most = 12 if kind in (Kind.CHOICE, Kind.BOOLEAN) or notation.codes else 1
        said += [*changes[:most], *(["and so on"] if changes[most:] else [])]
        _report_nothings(arrow.filled(texts)[rows] & ~read.given, raw, sheet, figure, notation, request)
    if said or raw.header != name:
        request.log.note(sheet.heading(raw), "; ".join([f"read as {name}", *said]))
    if kind is Kind.PERIOD:
        years, months = np.divmod(np.unique(read.held[read.given]), 100)
        if len(years) > 2 and months.all() and len(set(months[1:-1])) == 1 and (np.diff(years) == 1).all():
            message = "there is one date a year, and each is read as a single month"
            request.log.warn(
                Code.BAD_CELL,
                message,
                sheet.heading(raw),
                cure="if each row is a whole year, write the year alone",
            )


def _report_nothings(
    where: Mask, raw: RawColumn, sheet: Sheet, figure: Figure, notation: Notation, request: Request
) -> None:
    """A dash says that there is nothing. `n/a` may mean that nobody knows, which a default would hide."""
    if rows := np.flatnonzero(where)[:200].tolist():
        written = list(dict.fromkeys(map(raw.written, rows)))
        text = f"{some(written)} taken as blank, in {rows_named(raw.rows[where])}"
        if figure.rules and any(each[0].isalpha() and fold(each) not in notation.codes for each in written):
            request.log.warn(
                Code.BAD_CELL, f"{text}, so {figure.short_name} has its default there", sheet.heading(raw)
            )
        else:
            request.log.note(sheet.heading(raw), text)


def _changes_nothing(notation: Notation) -> bool:
    return not notation.measure or (notation.measure.scale == 1 and not notation.measure.remainder)
