"""Years or months across the page, to one row for each."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...diagnostics import Code
from ...language.program import Kind
from ..case_file import Request
from ..grid import Origin, RawColumn, Sheet, arrow, check_size, stacked
from ..headers import Names, PeriodHeader, fits, is_ignored, periods_across
from ..reading_log import rows_named
from .tie_out import as_amount, last_digit, ties, written_numbers
from .totals import speaks_of_total

VALUE = "value"  # the header of the numbers, where nothing says what they are


def is_across(sheet: Sheet, request: Request) -> bool:
    names = Names(request)
    return not any(request.time_key in names(each.header) for each in sheet.columns) and bool(
        periods_in(sheet, request)
    )


def unpivoted(sheet: Sheet, decimal: str, request: Request) -> Sheet:
    """The periods become a column with our name for them, and the other columns are repeated beside each."""
    across = {
        at: each
        for at, each in periods_in(sheet, request).items()
        if not is_ignored(sheet.columns[at], request)
    }
    periods = list(dict.fromkeys(each.period for each in across.values()))
    check_size(sheet.place(), len(sheet) * len(periods), len(sheet.columns) - len(periods) + 2)
    totals = [
        at for at, each in enumerate(sheet.columns) if at not in across and speaks_of_total([each.header])
    ]
    for at in totals:
        _tie(at, across, sheet, decimal, request)
    # Row by row, so that each well's periods stay together.
    row_of, period_of = np.divmod(np.arange(len(sheet) * len(periods)), max(len(periods), 1))
    values = []
    for rest in dict.fromkeys(each.rest for each in across.values()):
        own = {each.period: at for at, each in across.items() if each.rest == rest}
        whole = stacked([sheet.columns[at] for at in own.values()], rest or VALUE)
        place = np.array([[*own].index(period) if period in own else -1 for period in periods])[period_of]
        values.append(whole.take(np.where(place < 0, -1, place * len(sheet) + row_of), sheet.rows[row_of]))
    firsts = [sheet.columns[next(at for at in across if across[at].period == period)] for period in periods]
    dates = RawColumn(
        arrow.from_texts(periods),
        np.array(
            [
                sheet.header_row - (period == first.group)
                for period, first in zip(periods, firsts, strict=True)
            ]
        ),
        str(request.time_key),
        origins=tuple(Origin(period, first.letter) for period, first in zip(periods, firsts, strict=True)),
        origin_of=np.arange(len(periods)),
    )
    others = tuple(each for at, each in enumerate(sheet.columns) if at not in across and at not in totals)
    long = (
        replace(sheet, columns=others, widths=None)
        .take(row_of)
        .with_columns({}, dates.take(period_of), *values)
    )
    request.log.note(sheet.place(), f"its periods run across the page, from {periods[0]} to {periods[-1]}")
    return long.take(np.flatnonzero(np.any([arrow.filled(each.cells) for each in values], axis=0)))


def with_values_named(sheet: Sheet, request: Request) -> Sheet:
    """Numbers that nothing names are those of the table's one figure, if it has only one."""
    names = Names(request)
    figures = [
        name
        for name, each in request.figures.items()
        if each.type.kind is Kind.NUMBER and name not in request.labels
    ]
    if (
        len(figures) != 1
        or figures[0] in request.form.columns
        or any(figures[0] in names(each.header) for each in sheet.columns)
    ):
        return sheet
    last = sheet.columns[-1]
    if last.header != VALUE and not fits(last.header.strip("()[] "), request.figures[figures[0]]):
        return sheet
    unit = "" if last.header == VALUE else f" ({last.header.strip('()[] ')})"
    return sheet.with_columns({len(sheet.columns) - 1: last.renamed(figures[0] + unit)})


def periods_in(sheet: Sheet, request: Request) -> dict[int, PeriodHeader]:
    return periods_across(
        [each.header for each in sheet.columns], [each.group for each in sheet.columns], request
    )


def _tie(
    total: int, across: Mapping[int, PeriodHeader], sheet: Sheet, decimal: str, request: Request
) -> None:
    """A column of totals is for the periods on its left, back to the last such column, or else for all."""
    nearest = max((at for at in across if at < total), default=min(across))
    own = [at for at, each in across.items() if each.rest == across[nearest].rest]
    stated = written_numbers(sheet.columns[total], decimal)
    values = np.array([np.nan_to_num(written_numbers(sheet.columns[at], decimal)) for at in own])
    sums = np.concatenate([np.zeros((1, len(sheet))), values.cumsum(axis=0)])
    before = sum(at < total for at in own)
    tried = np.concatenate([sums[-1:], sums[before] - sums[:before]])
    is_tied = ties(tried, stated, len(own), last_digit(np.append(values, stated))).any(axis=0) | np.isnan(
        stated
    )
    column = sheet.columns[total]
    if len(rows := np.flatnonzero(~is_tied)):
        more = f"; nor does it tie in {rows_named(sheet.rows[rows[1:]])}" if len(rows) > 1 else ""
        theirs, ours = as_amount(stated[rows[0]]), as_amount(sums[-1][rows[0]])
        message = f"the file's total is {theirs}, but the periods come to {ours}{more}"
        cure = "look for a column that is missing, hidden or not a period"
        request.log.warn(Code.TOTAL, message, sheet.cell(column, int(rows[0])), cure=cure)
    else:
        request.log.note(sheet.heading(column), "skipped as a total, which ties to the periods in every row")
