"""Prices by month as markets give them: a list of contracts."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ...diagnostics import Code, refusal
from ...language.program import Kind
from ..case_file import Request
from ..cells import Measure, Notation, read_cells, read_measure
from ..grid import Array, RawColumn, Sheet, arrow, joined
from ..headers import Match, Vocabulary, contract_columns, header_key, without_unit
from ..reading_log import rows_named, some


def pivot_contracts(sheet: Sheet, request: Request) -> tuple[Sheet, dict[str, Match]]:
    """One row for each month, and one column for each product that the rules have a spelling for."""
    columns = {
        role: sheet.columns[at]
        for role, at in contract_columns([each.header for each in sheet.columns]).items()
    }
    products, product_of = arrow.distinct(_products(columns))
    symbols = [symbol or "" for symbol in products.to_pylist()]
    names = [_name(symbol, request) for symbol in symbols]
    if not any(names):
        spelt = [
            each.header
            for figure in request.figures.values()
            for each in figure.spellings
            if figure.type.kind is Kind.NUMBER
        ]
        message = (
            f"none of its products ({some(symbols[:-1]) or 'it names none'}) is one of {request.table}'s"
        )
        raise refusal(
            Code.HEADER,
            message,
            sheet.place(),
            cure=f"the rules know {some(spelt, 12)}; name any other under `columns`",
        )
    others = [symbol for symbol, name in zip(symbols, names, strict=True) if symbol and not name]
    if others:
        request.log.note(sheet.place(), f"skipped as other products: the rows for {some(others, 12)}")
    name_of = np.array(names, object)[product_of]
    if len(nameless := np.flatnonzero(np.array(symbols, object)[product_of] == "")):
        request.log.warn(
            Code.STRAY_ROW, f"skipped, with no product: {rows_named(sheet.rows[nameless])}", sheet.place()
        )
    wanted = np.flatnonzero(name_of != "")
    month = _months(columns, sheet)
    read = read_cells(
        arrow.take(month.cells, wanted), request.figures[request.keys[0]], Notation(order=request.form.dates)
    )
    for advice, where in [*read.faults, ("give its month", ~read.given)]:
        if where.any():
            cell = sheet.cell(month, int(wanted[where.argmax()]))
            raise refusal(
                Code.BAD_CELL,
                f"cannot tell the month of the contract in {rows_named(sheet.rows[wanted[where]])}",
                cell,
                cure=advice,
            )
    _, firsts, month_of = np.unique(read.held, return_index=True, return_inverse=True)
    rows = sheet.rows[wanted[firsts]]
    pivoted, matches = [month.take(wanted[firsts], rows)], {request.keys[0]: Match(0)}
    for name in dict.fromkeys(filter(None, names)):
        own = np.flatnonzero(name_of[wanted] == name)
        at = np.full(len(firsts), -1)
        at[month_of[own]] = wanted[own]
        if len(twice := own[at[month_of[own]] != wanted[own]]):
            same = sheet.rows[wanted[own[month_of[own] == month_of[twice[0]]]]]
            cure = "if there are several days' prices, choose one day under `keep`"
            raise refusal(
                Code.KEY,
                f"one month of {name} has several prices, in {rows_named(same)}",
                sheet.place(),
                cure=cure,
            )
        matches[name] = Match(len(pivoted), _measure(name, columns["price"], sheet, request))
        pivoted.append(columns["price"].take(at, np.where(at < 0, rows, sheet.rows[at])))
        symbol = symbols[names.index(name)]
        request.log.note(
            sheet.place(), f"the {len(own):,} contracts of {symbol} are read as {name}, by their month"
        )
    return replace(sheet, columns=tuple(pivoted), rows=rows, widths=None), matches


def _measure(name: str, prices: RawColumn, sheet: Sheet, request: Request) -> Measure | None:
    figure = request.figures[name]
    if name in request.form.units:
        return read_measure(request.form.units[name], figure.type.unit)
    claim = Vocabulary(()).claim_for(figure, prices.header)
    if claim.doubt or (not claim.measure and without_unit(prices.header) != prices.header):
        cure = "write in the header a unit that fits, or state it under `units`"
        raise refusal(
            Code.BAD_UNIT,
            f"cannot tell the unit of {name} from this header",
            sheet.heading(prices),
            cure=cure,
        )
    return claim.measure


def _products(columns: dict[str, RawColumn]) -> Array:
    """The symbol, taken out of a code such as CLG15 where need be, even if its month cannot be read."""
    texts = pc.utf8_upper(arrow.as_text((columns.get("product") or columns["contract"]).cells))
    return pc.replace_substring_regex(texts, r"^([A-Z0-9]{0,3}[A-Z]) ?[A-Z] ?\d{1,4}$", r"\1")


def _months(columns: dict[str, RawColumn], sheet: Sheet) -> RawColumn:
    has_year = (
        "month" in columns and arrow.matching(arrow.as_text(columns["month"].cells), r"\d{4}|\D\d\d$").any()
    )
    if "month" in columns and "year" in columns and not has_year:
        both = joined([columns["month"], columns["year"]])
        cells = pc.replace_substring_regex(both.cells, r"\.0\b", "")
        cells = pc.replace_substring_regex(cells, r"^(\d\d?) (\d\d)$", r"\1 20\2")
        return replace(both, cells=pc.replace_substring_regex(cells, r"^(\d\d?) ", r"\1/"))
    return columns.get("month") or columns.get("contract") or columns["product"]


def _name(symbol: str, request: Request) -> str:
    mapped = request.form.columns
    claims = Vocabulary(request.figures.values()).claims(symbol)
    names = [ours for ours, theirs in mapped.items() if header_key(str(theirs)) == header_key(symbol)]
    names += [
        claim.figure.short_name
        for claim in claims
        if claim.figure.short_name not in mapped and not claim.measure and not claim.doubt
    ]
    return next((name for name in names if request.figures[name].type.kind is Kind.NUMBER), "")
