"""Rows that stand for several months: a quarter, a year, the time since the row before, or all later years.

Amounts are shared among the months, and prices and rates hold for each. Months count from the year 0.
"""

import contextlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...diagnostics import BadValue, Code, listing, refusal
from ...frozen import frozen
from ...language.program import Figure, Kind, show
from ..case_file import Request
from ..cells import FIRST_YEAR, REMAINDER, Notation, days_of, is_year, months_of, order_of, read_term
from ..grid import Array, Floats, Indices, Mask, RawColumn, arrow, check_size, row_codes
from ..loaded_case import Cell, Column, InputTable
from ..reading_log import quoted, rows_named
from .remainder import MOST_YEARS, remainder_shares
from .tie_out import last_digit, ties

_MAY_BE_LONG = r"(?i)[a-z+]|^\d{4}( ?- ?\d{4})?$"
_LONGEST_TABLE = 49  # years, for a remainder to end within the usual horizon of 50
_MOST_TOLD = 3


@frozen
class Terms:
    """`cells` give each row's first month in a plain form, and `months` says how many it has.

    A remainder has 0, and the earliest month at which it could start.
    """

    cells: Array
    months: Indices


@dataclass
class _Pieces:
    """The new rows: the old one that each is from, its period, and its share of that row's amounts."""

    source: Indices
    first: Indices
    is_year: Mask
    shares: dict[str, Floats]


def terms_of(column: RawColumn, notation: Notation, request: Request) -> Terms | None:
    """Those of a table's time key. None if its rows are points in time, and not periods."""
    figure = request.figures[str(request.time_key)]
    has_amounts = any(_is_amount(each) for each in request.figures.values())
    if figure.type.kind is Kind.DATE and (not request.is_monthly or has_amounts):
        return None
    texts, rows = column.texts()
    months = np.full(len(texts), 12 if is_year(figure) else 1)
    order = notation.order or order_of(texts)
    for at in np.flatnonzero(arrow.matching(arrow.from_texts(texts), _MAY_BE_LONG))[:10_000].tolist():
        if re.match(REMAINDER, texts[at]):
            year = (
                int(found[0]) + texts[at][0].isalpha()
                if (found := re.search(r"\d{4}", texts[at]))
                else FIRST_YEAR
            )
            texts[at], months[at] = str(year) if is_year(figure) else f"{year}-01", 0
        elif not is_year(figure):
            with contextlib.suppress(BadValue):
                if len(term := read_term(texts[at], order)) > 1:
                    is_whole = figure.type.kind is Kind.PERIOD and len(term) == 12 and not term.start % 12
                    first = f"{term.start // 12}-{term.start % 12 + 1}"
                    texts[at], months[at] = (
                        texts[at] if is_whole and texts[at].isdecimal() else first,
                        len(term),
                    )
    return Terms(arrow.take(arrow.from_texts(texts), rows), months[rows])


def spread(table: InputTable, terms: Terms, heading: Cell, request: Request) -> InputTable:
    """A table with one row for each month, or for each whole year where the rules take those."""
    figure = request.figures[str(request.time_key)]
    time, months = table.columns[figure.name], terms.months.copy()
    if not table.count or not time.given.all():
        return table
    first = _months_of(time.values, figure)
    others = [
        table.columns.get(request.figures[key].name) for key in request.labels if key != request.time_key
    ]
    keys = [each.values for each in others if each]
    is_whole = (
        (months == 12) & (time.values % 100 == 0)
        if figure.type.kind is Kind.PERIOD
        else (months == 12) & is_year(figure)
    )
    is_stated = request.form.periods in ("ending", "starting") and not is_year(figure)
    is_ending = request.form.periods == "ending"
    if (
        not request.form.periods
        and figure.type.kind is Kind.PERIOD
        and (gap := _wide_gap(first, months, keys))
    ):
        # Rules that give such rows no key read a year's end themselves, but not a remainder after it.
        if request.keys or gap != (12, 11):
            _warn_of_gap(*gap, heading, request)
        else:
            is_stated = is_ending = bool((months == 0).any())
    is_mixed = is_whole.any() and np.isin(first[_is_part(months)] // 12, first[is_whole] // 12).any()
    if ((months == 1) | is_whole).all() and not is_stated and not is_mixed:
        return table
    groups = row_codes(keys or [np.zeros(table.count)])
    amounts = {
        each.name: table.columns[each.name]
        for each in request.figures.values()
        if _is_amount(each) and each.name in table.columns
    }
    is_kept = (
        ~_year_totals(first, months, groups, amounts, table, request)
        if is_mixed
        else np.ones(table.count, bool)
    )
    if is_stated:
        first, months = _by_neighbours(first, months, groups, is_kept, is_ending)
    takes_years = figure.type.kind is not Kind.DATE
    dated = np.flatnonzero(is_kept & (months > 0))
    pieces = [_even_pieces(dated, first, months, takes_years, [*amounts], heading)]
    if len(longer := dated[(months[dated] > 1) & ~is_whole[dated]]):
        rows = np.unique([table.place(row).row or 0 for row in longer[:1000].tolist()])
        request.log.note(
            heading,
            f"spread over the months of their periods: {rows_named(rows)}",
        )
    by_group = dated[np.argsort(groups[dated], kind="stable")]
    remainders = np.flatnonzero(months == 0)
    check_size(heading, len(pieces[0].source) + len(remainders) * MOST_YEARS, len(table.columns))
    edges = np.searchsorted(groups[by_group], [groups[remainders], groups[remainders] + 1])
    for count, row in enumerate(remainders.tolist()):
        before = by_group[edges[0, count] : edges[1, count]]
        more, how = _remainder(row, before, first, months, amounts, takes_years, time.cell(row))
        pieces.append(more)
        if how and count < _MOST_TOLD:
            how += (
                f"; so too {len(remainders) - count - 1:,} more"
                if count == _MOST_TOLD - 1 and len(remainders) > _MOST_TOLD
                else ""
            )
            request.log.warn(
                Code.STRAY_ROW, how, time.cell(row), cure="if the timing matters, give those years one by one"
            )
    return _rebuilt(table, pieces, figure, request)


def _is_amount(figure: Figure) -> bool:
    return [(base != "year", power) for base, power in figure.type.unit.dimensions] == [(True, 1)]


def _is_part(months: Indices) -> Mask:
    return (months > 0) & (months < 12)


def _months_of(held: Floats, figure: Figure) -> Indices:
    if figure.type.kind is Kind.DATE:
        return months_of(held)
    year, month = (held, 0 * held) if is_year(figure) else np.divmod(held, 100)
    return (year * 12 + np.maximum(month - 1, 0)).astype(np.int64)


def _wide_gap(first: Indices, months: Indices, keys: list[NDArray[Any]]) -> tuple[int, int] | None:
    """Where single months are a year or a quarter apart: the gap, and the last one's place within it."""
    is_month = months == 1
    steps = np.diff(first) * (is_month[1:] & is_month[:-1])
    for each in keys:
        at = np.flatnonzero(steps > 1)
        at = np.union1d(at, at[at + 1 < len(steps)] + 1)  # comparing every row's ids would be slow
        steps[at[each[at] != each[at + 1]]] = 0
    resumes = np.append(steps[1:] == 1, False)[: len(steps)]  # by months, so that a gap was only a pause
    seen = np.diff(np.flatnonzero(np.bincount(first[is_month])))
    for gap in (12, 3):
        at = np.flatnonzero((steps == gap) & ~resumes & ((gap == 12) | (np.roll(steps, 1) == gap)))
        if len(at) or (len(seen) > 1 and (seen[-2:] == gap).all()):
            return gap, int(first[at[-1] + 1] if len(at) else first[is_month].max()) % gap
    return None


def _warn_of_gap(gap: int, place: int, heading: Cell, request: Request) -> None:
    ways = [("ends", "ending"), ("starts", "starting")][:: 1 if place else -1]
    offers = [
        f"if each date {verb} its row's period, {request.setting('periods', way)}" for verb, way in ways
    ]
    message = (
        f"some rows have one date a {'year' if gap == 12 else 'quarter'}, and each is read as a single month"
    )
    cure = "; ".join(offers) if request.form.file else "if a row is a whole year, write the year alone"
    request.log.warn(Code.BAD_CELL, message, heading, cure=cure)


def _year_totals(
    first: Indices,
    months: Indices,
    groups: Indices,
    amounts: Mapping[str, Column],
    table: InputTable,
    request: Request,
) -> Mask:
    """The rows of a year that only add up its months or its quarters."""
    years, is_month = row_codes([groups, first // 12]), _is_part(months)
    counts = np.bincount(years, is_month)[years].astype(float)
    is_total: Mask = (months == 12) & (counts > 0) & bool(amounts)
    for column in amounts.values():
        sums = np.bincount(years, column.values * is_month)[years].astype(float)
        is_total &= ties(sums, column.values, counts, last_digit(column.values))
    if is_total.any():
        rows = np.array([table.place(row).row or 0 for row in np.flatnonzero(is_total).tolist()])
        request.log.note(
            replace(table.place(0), row=None),
            f"skipped as the totals of their months, to which they tie: {rows_named(rows)}",
        )
    return is_total


def _by_neighbours(
    first: Indices, months: Indices, groups: Indices, is_kept: Mask, is_ending: bool
) -> tuple[Indices, Indices]:
    """Each row runs from the one before it, or up to the one after, and for no more than a year."""
    first, months, rows = first.copy(), months.copy(), np.flatnonzero(is_kept & (months > 0))
    # Time is turned round for periods that start at their dates, so that one reckoning serves both.
    ends = (first + months - 1 if is_ending else -first)[rows]
    order = np.lexsort((ends, groups[rows]))
    rows, ends = rows[order], ends[order]
    follows = np.diff(groups[rows], prepend=-1) == 0
    gaps = np.where(follows, np.diff(ends, prepend=0), 0)
    usual = np.bincount(np.minimum(gaps[follows], 12)).argmax() if follows.any() else 12
    # A group's first row is as long as its second.
    gaps = np.clip(np.where(follows, gaps, np.where(np.roll(follows, -1), np.roll(gaps, -1), usual)), 1, 12)
    length = np.where(
        months[rows] == 1, gaps, np.where(follows, np.minimum(gaps, months[rows]), months[rows])
    )
    if is_ending:
        first[rows] = ends - length + 1
    months[rows] = length
    return first, months


def _even_pieces(
    rows: Indices, first: Indices, months: Indices, takes_years: bool, amounts: list[str], place: Cell
) -> _Pieces:
    by_year = takes_years & (first[rows] % 12 == 0) & (months[rows] % 12 == 0)
    counts = np.where(by_year, months[rows] // 12, months[rows])
    check_size(place, int(counts.sum()), len(amounts) + 2)
    own = np.repeat(np.arange(len(rows)), counts)
    steps = np.arange(len(own)) - np.repeat(np.cumsum(counts) - counts, counts)
    starts = first[rows][own] + steps * np.where(by_year[own], 12, 1)
    return _Pieces(rows[own], starts, by_year[own], dict.fromkeys(amounts, 1 / counts[own]))


def _remainder(
    row: int,
    before: Indices,
    first: Indices,
    months: Indices,
    amounts: Mapping[str, Column],
    takes_years: bool,
    cell: Cell,
) -> tuple[_Pieces, str]:
    """Its pieces, and how they were found. It goes by months to the end of a year, and then by years."""
    if not len(before):
        raise refusal(
            Code.STRAY_ROW, f"{quoted(cell.written)} follows no row with a date", cell, cure="give its years"
        )
    begins, ends = int(first[before].min()), int((first + months)[before].max())
    start = max(ends, int(first[row]))
    room = -start % 12 + 12 * int(np.clip(_LONGEST_TABLE - (start - begins) // 12, 1, MOST_YEARS))
    monthly, declines = {}, []
    for name, column in amounts.items():
        if column.values[row]:
            changes = np.zeros(ends - begins + 1)
            for edge, sign in ((first[before], 1), (first[before] + months[before], -1)):
                np.add.at(changes, edge - begins, sign * column.values[before] / months[before])
            monthly[name], decline = remainder_shares(np.cumsum(changes)[:-1], column.values[row], room)
            declines.append(f"{decline:.0%} a year for {name.partition('.')[2]}")
    length = max(map(len, monthly.values()), default=0 if amounts else -start % 12 + 12)
    each = start + np.arange(length)
    is_year = takes_years & (each >= start + -start % 12)
    starts, at, piece_of = np.unique(
        np.where(is_year, each // 12 * 12, each), return_index=True, return_inverse=True
    )
    shares = {
        name: np.bincount(piece_of[: len(own)], own, len(starts)).astype(float)
        for name in amounts
        for own in [monthly.get(name, np.zeros(0))]
    }
    years = " to ".join(map(str, dict.fromkeys([start // 12, (start + length - 1) // 12])))
    how = (
        f"is spread over {years} at the table's last decline, of {listing(declines)}"
        if amounts
        else f"is read as {years} only"
    )
    return _Pieces(
        np.full(len(starts), row), starts, is_year[at], shares
    ), f"{quoted(cell.written)} {how}" if length else ""


def _rebuilt(table: InputTable, pieces: list[_Pieces], time: Figure, request: Request) -> InputTable:
    source = np.concatenate([each.source for each in pieces])
    order = np.argsort(source, kind="stable")
    source, first = source[order], np.concatenate([each.first for each in pieces])[order]
    if time.type.kind is Kind.DATE:
        held = days_of(first)
    else:
        month = np.where(np.concatenate([each.is_year for each in pieces])[order], 0, first % 12 + 1)
        held = first // 12 * 1.0 if is_year(time) else first // 12 * 100.0 + month
    columns = {}
    for name, column in table.columns.items():
        shares = (
            np.concatenate([each.shares[name] for each in pieces])[order]
            if name in pieces[0].shares
            else None
        )
        values = (
            held
            if name == time.name
            else column.values[source]
            if shares is None
            else column.values[source] * shares
        )
        columns[name] = _spread_column(
            column, source, values, shares, request.program.figures[name], name == time.name
        )
    return InputTable(len(source), columns, lambda row: table.place(int(source[row])))


def _spread_column(
    column: Column,
    source: Indices,
    values: NDArray[Any],
    shares: Floats | None,
    figure: Figure,
    is_time: bool,
) -> Column:
    def cell(row: int) -> Cell:
        found, shown = column.cell(int(source[row])), show(values[row], figure.type, exact=True)
        if is_time:
            return replace(found, conversion="" if shown == found.written else f"read as {shown}")
        if shares is None or shares[row] == 1:
            return found
        part = f"{shares[row] * 100:.4g}% of it falls in this period: {shown}"
        return replace(found, conversion=", and ".join(filter(None, [found.conversion, part])))

    return Column(values, column.given[source], cell)
