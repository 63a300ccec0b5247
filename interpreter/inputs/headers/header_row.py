"""Finds a sheet's header among its title rows, group names and row of units."""

import re
from dataclasses import replace

import numpy as np

from ...diagnostics import Code, refusal
from ...frozen import frozen
from ...language.program import Kind, Unit
from ..case_file import Request
from ..cells import UnknownUnit, read_measure
from ..grid import Sheet
from .contract_headers import heads_terms, lists_contracts
from .header_groups import Group, groups_above, with_groups
from .header_spellings import ROW_NUMBER, Names, header_key, letter_in, without_unit
from .period_headers import NO_PERIOD, periods_across

MAX_TITLE_ROWS = 50
_UNIT_ALONE = re.compile(r"(?i)[$%]|m{0,2}(\$|bbl|cf|boe)(/\w+)?")
_VALUE = re.compile(r"[-$(]*[\d.,]*\d[.,)]?|\d+[-/]\d+([-/]\d+)?")


@frozen
class Heading:
    """The header is in the row with index `row`, and the data start at `start`.

    `known` are the short names of the inputs that it has columns for, and `groups` the names above each.
    """

    headers: list[str]
    groups: list[str]
    row: int
    start: int
    known: frozenset[str]
    is_whole: bool


def find_heading(sheet: Sheet, request: Request) -> Heading:
    """The first row that has the table's keys and something more, or else the nearest to that."""
    names, blanks = Names(request), [""] * len(sheet.columns)
    best = Heading(blanks, blanks, -1, 0, frozenset(), request.form.header == 0)
    if sheet.headed:
        return _heading([column.header for column in sheet.columns], [], -1, names, request)
    if request.form.header == 0:
        return best
    stated = np.flatnonzero(sheet.rows == request.form.header).tolist()
    if request.form.header and not stated:
        message = f"{sheet.place()} has no row {request.form.header}"
        raise refusal(
            Code.HEADER, message, request.cell("header"), cure="give the number of the header's row"
        )
    first = max(stated[0] - MAX_TITLE_ROWS, 0) if stated else 0
    rows: list[list[str]] = [blanks] * first
    for index in range(first, stated[0] + 1 if stated else min(len(sheet), MAX_TITLE_ROWS + 1)):
        cells = [" ".join(cell.split()) for cell in sheet.row(index)]
        is_data = any(map(NO_PERIOD.fullmatch, filter(_VALUE.fullmatch, cells)))
        groups = groups_above(sheet, rows) if any(cells) and not is_data else []
        has_values = is_data or _has_values(cells, [*map(str, groups)], request)
        if best.is_whole and has_values and not stated:
            break
        if has_values and not stated and any(best.headers) and _is_mostly_values(cells):
            rows.append(cells)
            continue
        heading = _heading(cells, [] if has_values else groups, index, names, request)
        rows.append(cells)
        if stated:
            best = heading
        elif best.is_whole:
            # The row below may be the second half of the header.
            best = heading if heading.known > best.known else best
            break
        elif not (has_values and _is_under(cells, best, len(heading.known))):
            best = max(
                best, heading, key=lambda each: (each.is_whole, len(each.known), sum(map(bool, each.headers)))
            )
    if best.row >= 0 and best.start < len(sheet):
        return _with_units(best, sheet.row(best.start), names, request)
    return best


def below(heading: Heading, sheet: Sheet, request: Request) -> Sheet:
    """The rows of data, under their headers."""
    if sheet.headed:
        return sheet
    is_lettered = any(
        letter_in(each) for name in request.form.columns for each in request.form.headers_for(name)
    )
    if (
        is_lettered
        and request.form.header is None
        and not heading.known
        and _has_values(heading.headers, heading.groups, request)
    ):
        cure = f"if it is data, {request.setting('header', 0)}; or else give the header's row there"
        raise refusal(Code.HEADER, "this row may be a header or data", sheet.place(heading.row), cure=cure)
    data = sheet.take(np.arange(heading.start, len(sheet)))
    columns = (
        replace(column, header=header, group=group)
        for column, header, group in zip(data.columns, heading.headers, heading.groups, strict=True)
    )
    row = int(sheet.rows[heading.row]) if heading.row >= 0 else 0
    return replace(data, columns=tuple(columns), headed=True, header_row=row)


def _heading(cells: list[str], groups: list[Group], row: int, names: Names, request: Request) -> Heading:
    above = [str(group) for group in groups] or [""] * len(cells)
    headers = with_groups(cells, groups, names, request) if any(above) else cells
    above = ["" if not cell else group for cell, group in zip(cells, above, strict=True)]
    known = frozenset[str]().union(*map(names, headers))
    if request.term and any(map(heads_terms, headers)):
        known |= {*request.term}
    is_across = False
    if request.time_key not in known and (across := periods_across(cells, above, request)):
        headers = [cells[at] if at in across else header for at, header in enumerate(headers)]
        known, is_across = (
            known.union([str(request.time_key)], *(names(each.rest) for each in across.values())),
            True,
        )
    elsewhere = {
        name
        for name, theirs in request.form.columns.items()
        if theirs == ROW_NUMBER or letter_in(str(theirs))
    }
    wanted, width = {*request.keys} - {*request.form.fill} - elsewhere, sum(map(bool, headers))
    is_whole = known >= wanted and len(known) + is_across >= min(2, len(request.figures), max(1, width))
    if len(known) == 1 and width == 1 and len(headers) > 1 and len(request.figures) > 1:
        is_whole = False  # a title that happens to be one of our words
    return Heading(headers, above, row, row + 1, known, is_whole or lists_contracts(headers, request))


def _has_values(cells: list[str], groups: list[str], request: Request) -> bool:
    """Whether there are numbers or dates, other than periods that run across the page."""
    values = {at for at, cell in enumerate(cells) if _VALUE.fullmatch(cell)}
    return bool(values and values - {*periods_across(cells, groups, request)})


def _is_mostly_values(cells: list[str]) -> bool:
    return sum(bool(NO_PERIOD.fullmatch(cell)) for cell in cells) * 3 > sum(map(bool, cells))


def _is_under(cells: list[str], heading: Heading, known: int) -> bool:
    """Whether a row of values is data under a header already seen, though a cell or two are our words."""
    filled = [at for at, cell in enumerate(cells) if cell]
    headed = sum(bool(heading.headers[at]) for at in filled)
    return headed > max(1, len(filled) * 0.6) and known <= len(filled) / 2


def _with_units(heading: Heading, cells: list[str], names: Names, request: Request) -> Heading:
    """Takes the row under the header into it, if that row holds units and no values."""
    if any(
        re.search(r"\d", re.sub(r"(?i)(?<=[$'(])000|000(?=s)|(e[36]|10\^?[36³⁶] ?)?s?m[3³]", "", cell))
        for cell in cells
    ):
        return heading
    headers, units = [], 0
    for header, cell in zip(heading.headers, cells, strict=True):
        figures = [claim.figure for claim in names.vocabulary.claims(header)]
        figures += [request.figures[ours] for ours in names.by_case(header)]
        unit = cell.strip("()[]-\u2013\u2014 ")
        if unit and any(figure.type.kind is Kind.NUMBER for figure in figures):
            units += _is_unit(unit, figures[0].type.unit)
            # Two different units leave a header that matches nothing, and so is asked about.
            header = header if _has_unit(header, unit) else f"{header} ({unit})"
        elif unit and header and not figures and _UNIT_ALONE.fullmatch(unit):
            header, units = header if _has_unit(header, unit) else f"{header} ({unit})", units + 1
        headers.append(header)
    return replace(heading, headers=headers, start=heading.start + 1) if units else heading


def _has_unit(header: str, unit: str) -> bool:
    own = header.removeprefix(without_unit(header))
    return bool(own) and (unit == "$" or header_key(own) == header_key(unit))


def _is_unit(text: str, declared: Unit) -> bool:
    try:
        read_measure(text, declared)
    except ValueError as error:
        return not isinstance(error, UnknownUnit)
    return True
