"""How a column is written: its decimal mark, its dates, its signs, and what its number formats hide."""

import datetime
import math
import re

import numpy as np
import pyarrow as pa

from ...diagnostics import BadValue, Code, refusal
from ...language.program import Figure, Kind, show
from ..case_file import Request, is_end
from ..cells import (
    DAY_COUNT,
    AmbiguousM,
    Measure,
    Notation,
    Order,
    UnknownUnit,
    Values,
    currency_in,
    currency_of,
    decimal_evidence,
    fold,
    months_of,
    read_measure,
)
from ..grid import EXCEL_EPOCH, Floats, RawColumn, Sheet, arrow, text_of
from ..headers import Match
from ..inferences import Inference
from ..loaded_case import Cell
from ..reading_log import quoted

_SAMPLE_ROWS = 200
_LEAST_MULTIPLE = 500  # a unit that is this many of ours has a thousand in it
_LAST_LIKELY_YEAR = 2075
_PHDWIN_EPOCH = datetime.date(1800, 12, 28)


def notation_of(name: str, match: Match, sheet: Sheet, decimal: str, request: Request) -> Notation:
    column, form = match.column(sheet), request.form
    is_point = request.figures[name].type.kind is Kind.DATE and name != request.time_key
    return Notation(
        match.measure,
        "." if column.is_typed else decimal,
        form.dates or _order_in(column),
        {fold(theirs): text_of(ours) for theirs, ours in form.values.get(name, {}).items()},
        form.epoch or sheet.epoch,
        ("last" if is_end(name) else "first") if is_point else None,
        is_negative=name in form.negative,
    )


def format_factors(
    column: RawColumn, figure: Figure, measure: Measure | None, sheet: Sheet, request: Request
) -> Floats | None:
    """A header speaks of the number that is shown, which a format may have scaled or given a unit."""
    if column.origin_of is None or not any(each.power or each.unit for each in column.origins):
        return None
    name, scale, log = figure.short_name, measure.scale if measure else 1, request.log
    is_stated, factors = name in request.form.units, np.ones(len(column.origins))
    given = np.flatnonzero(arrow.filled(column.cells))
    for at, first in zip(*np.unique(column.origin_of[given], return_index=True), strict=True):
        origin, cell = column.origins[at], sheet.cell(column, int(given[first]))
        shows = f"its format shows {cell.written} divided by {10**origin.power:,}"
        if origin.power and measure and scale >= _LEAST_MULTIPLE and not is_stated:
            factors[at] = 10.0**-origin.power
            message = f"{shows}, so it is the number shown that is read in {measure.name}"
            if scale * factors[at] > 0.5:
                log.note(cell, message)
            else:
                log.error(
                    Code.BAD_UNIT,
                    f"{shows}, and its header says {measure.name}",
                    cell,
                    cure="say under `units` what the cells hold",
                )
        elif origin.power and measure and scale != 1:
            message = f"{shows}, and it is the whole number that is read in {measure.name}"
            log.warn(
                Code.BAD_UNIT, message, cell, cure="`units` is for what the cells hold, not what they show"
            )
        elif origin.power:
            log.note(cell, f"{shows}, and the whole number is read")
        elif origin.unit and not is_stated:
            factors[at] = _shown_unit(origin.unit, figure, measure, cell, request)
    if (factors == 1).all():
        return None
    log.inferences.add(Inference.NUMBER_FORMAT)
    return factors[column.origin_of]


def _shown_unit(unit: str, figure: Figure, measure: Measure | None, cell: Cell, request: Request) -> float:
    message = f"its format shows {quoted(unit)} beside {cell.written}"
    try:
        own = read_measure(unit, figure.type.unit)
    except UnknownUnit:
        return 1
    except BadValue as error:
        if not (measure and isinstance(error, AmbiguousM)):
            cure = f"{error}; `units` says what the cells hold"
            request.log.warn(Code.BAD_UNIT, f"{message}, which is not taken for its unit", cell, cure=cure)
        return 1
    if not measure or (measure.scale == 1 and own.scale != 1):
        request.log.note(cell, f"{message}, which is taken for its unit")
        return own.scale
    if (
        own.scale != 1
        and not math.isclose(own.scale, measure.scale)
        and currency_in(unit) != (currency_in(measure.name) or None)
    ):
        request.log.warn(
            Code.BAD_UNIT,
            f"{message}, but it is read in {measure.name}",
            cell,
            cure="`units` says what the cells hold",
        )
    return 1


def shows_costs_as_negatives(read: Values, figure: Figure) -> bool:
    """Whether money that cannot be below 0 is so in every row that has any."""
    values = read.held[read.given]
    has_floor = any(limit.operator == ">=" and limit.bound == 0 for limit in figure.limits)
    return (
        has_floor and bool(currency_of(figure.type.unit)) and bool((values < 0).any() and (values <= 0).all())
    )


def check_dates(read: Values, column: RawColumn, figure: Figure, sheet: Sheet, request: Request) -> None:
    """A number is a date only by an epoch, which nothing but a workbook states."""
    texts, rows = column.texts()
    held = read.held[read.sound]
    years = np.zeros(len(rows))
    years[read.sound] = months_of(held) // 12 if figure.type.kind is Kind.DATE else held // 100
    counts = np.flatnonzero(arrow.matching(arrow.from_texts(texts), f"^{DAY_COUNT}$")[rows] & read.sound)
    far = (
        np.flatnonzero(years >= 2100)
        if figure.type.kind is Kind.DATE and not is_end(figure.short_name)
        else counts[:0]
    )
    if len(counts) or sheet.has_periods:
        request.log.inferences.add(Inference.EPOCH)
    if len(counts) and not request.form.epoch:
        row, year, epoch = int(counts[0]), np.median(years[counts]), sheet.epoch or EXCEL_EPOCH
        cell = sheet.cell(column, row)
        message = (
            f"{quoted(cell.written)} is {show(read.held[row], figure.type)} as a count of days from {epoch}"
        )
        if year > _LAST_LIKELY_YEAR and request.form.file:
            other = _PHDWIN_EPOCH + datetime.timedelta(int(float(cell.written)))
            cure = f"if it is {other}, as PHDwin counts, {request.setting('epoch', _PHDWIN_EPOCH)}"
            tell = request.log.warn if is_end(figure.short_name) else request.log.error
            tell(Code.BAD_CELL, f"{message}, which is far off", cell, cure=cure)
        elif sheet.epoch != EXCEL_EPOCH or not 1980 <= year <= 2060:
            stated = request.setting("epoch", epoch, "write it as a date")
            cure = f"some programs count from another day; if this is right, {stated}"
            request.log.warn(Code.BAD_CELL, message, cell, cure=cure)
    elif len(far) and not request.form.epoch:
        cure = "check that it is not a count of days from another epoch, which a spreadsheet took for a date"
        request.log.warn(Code.BAD_CELL, "this date is far off", sheet.cell(column, int(far[0])), cure=cure)
    if fiscal := next((text for text in texts if text[:2].upper() == "FY"), None):
        cure = "if the financial year is another, give its months, as in Jul 2026 - Jun 2027"
        request.log.warn(
            Code.BAD_CELL, f"{quoted(fiscal)} is read as a calendar year", sheet.heading(column), cure=cure
        )


def _order_in(column: RawColumn) -> Order | None:
    found = re.search(r"(?i)[(\[](dd?[-/]mm?|mm?[-/]dd?)[-/]yy", column.header)
    return ("day first" if found[1][0] in "dD" else "month first") if found else None


def decimal_mark(sheet: Sheet, numbers: list[int], request: Request) -> str:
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
            cure="; ".join(
                f"if the decimal mark is {word}, {request.setting('decimal', mark)}"
                for word, mark in (("a comma", ","), ("a point", "."))
            ),
        )
    return "."
