"""A sheet as it was saved, to rows of data and the column that holds each input."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...diagnostics import Code
from ...frozen import frozen
from ...language.program import Kind
from ..case_file import Request
from ..grid import RawColumn, Sheet
from ..headers import (
    MAX_TITLE_ROWS,
    Heading,
    Match,
    account_for_unused,
    below,
    check_conventions,
    check_currency,
    check_keys_are_there,
    check_qualifiers,
    check_titles,
    find_heading,
    lists_contracts,
    match_columns,
    price_column,
    with_qualifiers,
)
from ..inferences import Inference
from ..layouts import (
    check_for_summaries,
    check_hidden,
    check_widths,
    drop_empty,
    drop_totals,
    filled_down,
    is_across,
    keep_by_headers,
    keep_rows,
    periods_in,
    pivot_contracts,
    pivoted,
    product_column,
    unmerged,
    unpivoted,
    with_sections,
    with_values_named,
    without_hidden,
)
from ..reading_log import quoted
from .notations import decimal_mark, notation_of


@frozen
class Layout:
    """A sheet's rows of data, and the column that holds each input. The `spare` ones look like none."""

    sheet: Sheet
    matches: dict[str, Match]
    decimal: str = "."
    is_reshaped: bool = False
    spare: Collection[int] = ()


def lay_out(saved: Sheet, request: Request) -> Layout:
    heading = find_heading(saved, request)
    if any(heading.groups):
        request.log.inferences.add(Inference.GROUP_NAME)
    sheet, titles = _data_rows(saved, heading, request)
    if lists_contracts(heading.headers, request):
        decimal = decimal_mark(sheet, [price_column(sheet)], request)
        sheet = keep_rows(drop_totals(sheet, {}, decimal, request), {}, {}, request)
        layout = Layout(*pivot_contracts(sheet, request), decimal, is_reshaped=True)
    else:
        reshaped, request = _reshaped(sheet, titles, request)
        layout = replace(_matched(reshaped, titles, request), is_reshaped=reshaped is not sheet)
    check_hidden(layout.sheet, layout.matches, request)
    if heading.is_whole and not len(layout.sheet):
        message = f"there is a header but no rows, so {request.table} is empty"
        request.log.warn(Code.STRAY_ROW, message, sheet.place())
    return layout


def _data_rows(saved: Sheet, heading: Heading, request: Request) -> tuple[Sheet, list[str]]:
    """The rows under the header, and the titles and notes that stand above and below them."""
    titles = [
        " ".join(filter(None, saved.row(index)))
        for index in range(max(heading.row - MAX_TITLE_ROWS, 0), heading.row)
    ]
    if heading.row > 0 or heading.start > 1:
        skipped = f"; skipped above it: {quoted('; '.join(filter(None, titles)), 200)}" if any(titles) else ""
        units = ", with units in the next" if heading.start > heading.row + 1 else ""
        request.log.note(saved.place(heading.row), f"the header is in this row{units}{skipped}")
    sheet = without_hidden(unmerged(below(heading, saved, request), request), request)
    sheet = with_sections(sheet, _last_title(saved, heading), request)
    sheet, notes = drop_empty(sheet, saved.row(heading.row) if heading.row >= 0 else [], request)
    if (
        saved.widths is not None
        and heading.row >= 0
        and (heading.known or heading.is_whole or request.form.columns)
    ):
        check_widths(sheet, int(saved.widths[heading.row]), request)
    return filled_down(sheet, request), [*titles, *notes, saved.name]


def _last_title(saved: Sheet, heading: Heading) -> RawColumn | None:
    for index in range(heading.row - 1, max(heading.row - 3, -1), -1):
        if filled := [column for column in saved.columns if column.written(index)]:
            return filled[0].take(np.array([index])) if len(filled) == 1 else None
    return None


def _reshaped(sheet: Sheet, titles: list[str], request: Request) -> tuple[Sheet, Request]:
    """One row for each of ours. The corner of a table with periods across is among its `titles`."""
    if was_across := is_across(sheet, request):
        request.log.inferences.add(Inference.LAYOUT)
        titles.append(sheet.columns[0].header)
        sheet = unpivoted(sheet, decimal_mark(sheet, [*periods_in(sheet, request)], request), request)
    if (at := product_column(sheet, request)) is not None:
        request.log.inferences.add(Inference.LAYOUT)
        sheet, request = keep_by_headers(sheet, request)
        sheet = pivoted(sheet, at, request)
    return with_values_named(sheet, request) if was_across else sheet, request


def _matched(sheet: Sheet, titles: list[str], request: Request) -> Layout:
    sheet, matches = with_qualifiers(*match_columns(sheet, request), request)
    numbers = {
        name: match for name, match in matches.items() if request.figures[name].type.kind is Kind.NUMBER
    }
    bare = {
        name: match.column(sheet)
        for name, match in numbers.items()
        if not match.measure and not match.sources
    }
    check_titles(titles, bare, sheet, request)
    check_currency(titles, {name: match.measure for name, match in numbers.items()}, sheet, request)
    check_qualifiers(titles, sheet, matches, request)
    check_keys_are_there(sheet, matches, request)
    spare = account_for_unused(sheet, matches, request)
    check_conventions(sheet, matches, request)
    decimal = decimal_mark(
        sheet, [each.index for match in numbers.values() for each in (match, *match.added)], request
    )
    sheet = drop_totals(sheet, matches, decimal, request)
    check_for_summaries(sheet, matches, decimal, request)
    notations = {name: notation_of(name, match, sheet, decimal, request) for name, match in matches.items()}
    return Layout(keep_rows(sheet, matches, notations, request), matches, decimal, spare=spare)
