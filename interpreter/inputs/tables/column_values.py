"""One column of a table to held values, with its faults grouped and its conversions noted."""

import math
import re
from dataclasses import replace

import numpy as np

from ...diagnostics import BadValue, Code, counted, listing, nearest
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
    unit += "with its sign reversed, " * notation.is_negative

    def cell(row: int) -> Cell:
        found = sheet.cell(raw, int(row))
        change = conversion(found.written, read.held[row], figure) if read.given[row] else ""
        is_shown = notation.factors is not None and notation.factors[row] != 1
        said = "as its format shows it, " * bool(is_shown) + unit + change
        return replace(found, conversion=said) if change else found

    return Column(read.held, read.given, cell)


def added_up(columns: list[Column], figure: Figure) -> Column:
    """Their sum, which cites them all."""
    if len(columns) == 1:
        return columns[0]
    values, given = (
        np.sum([each.values for each in columns], axis=0),
        np.any([each.given for each in columns], axis=0),
    )

    def cell(row: int) -> Cell:
        cells = [each.cell(row) for each in columns]
        return replace(
            cells[0],
            column=" + ".join(each.column for each in cells),
            letter="+".join(each.letter for each in cells if each.letter),
            written=" + ".join(each.written for each in cells if each.written),
            conversion=f"added up to {show(values[row], figure.type, exact=True)}" if given[row] else "",
        )

    return Column(values, given, cell)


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
            cure=_cure(advice, written, figure, request),
        )


def _cure(advice: str, texts: list[str], figure: Figure, request: Request) -> str:
    name, written = figure.short_name, texts[0]
    if advice == BARE_SHARE:
        try:
            read_value(written, figure)
        except BadValue as error:
            advice = error.cure
        otherwise = f"if the whole column is in percent, {request.setting('units', {name: '%'})}"
    elif advice == str(BadValue(*EITHER_WAY)):
        otherwise = "; ".join(
            f"if it has the {order}, {request.setting('dates', order)}"
            for order in ("month first", "day first")
        )
    elif figure.type.choice and not written.startswith("#"):
        otherwise = "or, say under `values` what each code stands for, or leave its rows out with `keep`"
        close = {text[:70]: nearest(text, figure.type.choice.options) for text in texts[:20]}
        # Not for a scale or a short code, in which the nearest is another grade.
        if not figure.type.choice.ordered and all(each and len(each) > 4 for each in close.values()):
            meant = listing([*map(str, close.values())])
            otherwise = f"if that is {meant}, {request.setting('values', {name: close})}"
    elif (
        advice in (f"it must be {limit}" for limit in figure.limits)
        and written[-1].isdigit()
        and figure.type.unit.name != "number"
    ):
        unit = figure.type.unit
        usual = 'a fraction; `units` can say "%" or "% remaining"' if unit.is_percent else f"in {unit.name}"
        otherwise = f"unless the column has a unit, a bare number is {usual}"
    else:
        return advice
    return f"{advice}; {otherwise}" if request.form.file else advice


def report_conversions(
    read: Values,
    raw: RawColumn,
    sheet: Sheet,
    figure: Figure,
    notation: Notation,
    request: Request,
    shown: Mask | None = None,
) -> None:
    """Its examples are from the rows that are `shown`, or from any."""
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
            if read.given[row]
            and (shown is None or shown[row])
            and (change := conversion(written := raw.written(row), read.held[row], figure))
        ]
        most = 12 if kind in (Kind.CHOICE, Kind.BOOLEAN) or notation.codes else 1
        said += [*changes[:most], *(["and so on"] if changes[most:] else [])]
        _report_nothings(arrow.filled(texts)[rows] & ~read.given, raw, sheet, figure, notation, request)
    if said or raw.header != name:
        request.log.note(sheet.heading(raw), "; ".join([f"read as {name}", *said]))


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
