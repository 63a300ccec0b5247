"""Finds a sheet's header among its title rows, group names and row of units."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...language.program import Kind, Unit
from ..case_file import Request
from ..cells import UnknownUnit, is_currency_sign, read_measure
from ..grid import Sheet
from .contract_headers import lists_contracts
from .header_spellings import Vocabulary, header_key, without_unit

MAX_TITLE_ROWS = 50


@dataclass(frozen=True)
class Heading:
    """The header is in the row with index `row`, and the data start at `start`.

    `known` are the short names of the inputs that it has columns for.
    """

    headers: list[str]
    row: int
    start: int
    known: frozenset[str]
    is_whole: bool


def find_heading(sheet: Sheet, request: Request) -> Heading:
    """The first row that has the table's keys and something more, or else the nearest to that."""
    vocabulary = Vocabulary(request.figures.values())
    if sheet.headed:
        return _heading([column.header for column in sheet.columns], [], -1, vocabulary, request)
    best = Heading([""] * len(sheet.columns), -1, 0, frozenset(), False)
    above: list[str] = []
    for index in range(min(len(sheet), MAX_TITLE_ROWS + 1)):
        cells = [" ".join(cell.split()) for cell in sheet.row(index)]
        if best.is_whole and _has_numbers(cells):
            break
        heading = _heading(cells, above, index, vocabulary, request)
        if best.is_whole:
            # The row below may be the second half of the header.
            best = heading if heading.known > best.known else best
            break
        best = max(
            best, heading, key=lambda each: (each.is_whole, len(each.known), sum(map(bool, each.headers)))
        )
        above = cells
    if best.known and best.start < len(sheet):
        return _with_units(best, sheet.row(best.start), vocabulary, request)
    return best


def below(heading: Heading, sheet: Sheet) -> Sheet:
    """The rows of data, under their headers."""
    if sheet.headed:
        return sheet
    data = sheet.take(np.arange(heading.start, len(sheet)))
    columns = (
        replace(column, header=header) for column, header in zip(data.columns, heading.headers, strict=True)
    )
    return replace(data, columns=tuple(columns), headed=True)


def is_named(header: str, wanted: str) -> bool:
    """Whether a header is the one that the case names, with or without its unit."""
    return bool(header) and header_key(wanted) in (header_key(header), header_key(without_unit(header)))


def _heading(
    cells: list[str], above: list[str], row: int, vocabulary: Vocabulary, request: Request
) -> Heading:
    mapped = request.form.columns

    def names(header: str) -> set[str]:
        found = {claim.figure.short_name for claim in vocabulary.claims(header)} - set(mapped)
        return found | {ours for ours, theirs in mapped.items() if is_named(header, theirs)}

    headers = cells
    if sum(map(bool, above)) > 1 and any(cells) and not _has_numbers(cells):
        groups: Iterator[str] = itertools.accumulate(above, lambda left, own: own or left)
        headers = []
        for cell, over, group in zip(cells, above, groups, strict=True):
            joined = f"{group if cell else over} {cell}".strip()
            is_wanted = any(is_named(over, theirs) for theirs in mapped.values()) and not names(cell)
            unit = cell.removeprefix(without_unit(cell))
            headers.append(joined if names(joined) else f"{over}{unit}" if is_wanted else cell)
    known = frozenset().union(*map(names, headers))
    wanted = {*request.keys} - {*request.form.fill}
    is_whole = known >= wanted and len(known) >= min(2, len(request.figures), max(1, sum(map(bool, headers))))
    if len(known) == 1 and sum(map(bool, headers)) == 1 and len(headers) > 1 and len(request.figures) > 1:
        is_whole = False  # a title that happens to be one of our words
    return Heading(headers, row, row + 1, known, is_whole or lists_contracts(headers, request))


def _has_numbers(cells: list[str]) -> bool:
    return any(re.fullmatch(r"[-$(]*[\d.,]+", cell) for cell in cells)


def _with_units(heading: Heading, cells: list[str], vocabulary: Vocabulary, request: Request) -> Heading:
    """Takes the row under the header into it, if that row holds units and no values."""
    if any(re.search(r"\d", re.sub(r"(?<=[$'(])000|000(?=s)", "", cell)) for cell in cells):
        return heading
    headers, units = [], 0
    for header, cell in zip(heading.headers, cells, strict=True):
        figures = [claim.figure for claim in vocabulary.claims(header)]
        figures += [
            request.figures[ours] for ours, theirs in request.form.columns.items() if is_named(header, theirs)
        ]
        unit = cell.strip("()[]-\u2013\u2014 ")
        if unit and any(figure.type.kind is Kind.NUMBER for figure in figures):
            units += _is_unit(unit, figures[0].type.unit)
            # Two different units leave a header that matches nothing, and so is asked about.
            header = header if _has_unit(header, unit) else f"{header} ({unit})"
        headers.append(header)
    return replace(heading, headers=headers, start=heading.start + 1) if units else heading


def _has_unit(header: str, unit: str) -> bool:
    own = header.removeprefix(without_unit(header))
    return bool(own) and (is_currency_sign(unit) or header_key(own) == header_key(unit))


def _is_unit(text: str, declared: Unit) -> bool:
    try:
        read_measure(text, declared)
    except ValueError as error:
        return not isinstance(error, UnknownUnit)
    return True
