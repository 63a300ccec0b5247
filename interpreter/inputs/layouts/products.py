"""A row for each product or line, to a column for each: `Oil` beside `Rate` becomes `Oil Rate`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ...diagnostics import Code, refusal
from ...language.program import Kind
from ..case_file import Request
from ..cells import fold
from ..grid import Indices, Mask, RawColumn, Sheet, arrow, row_codes
from ..headers import Names, columns_named, header_key, heads_months, is_ignored, name_of, without_unit
from ..inferences import Inference
from ..reading_log import quoted, rows_named, some

_MOST_PRODUCTS = 60
_SPELT_OUT = {"crude": "Oil", "crudeoil": "Oil", "naturalgas": "Gas", "natgas": "Gas"}


def product_column(sheet: Sheet, request: Request) -> int | None:
    """The column that says which of our inputs each row's numbers are, if there is one."""
    found = [*_product_columns(sheet, request)]
    for other in found[1:]:
        pair = [sheet.columns[at] for at in (found[0], other)]
        first, second = (_products_in(each) for each in pair)
        if len(rows := np.flatnonzero(first != second)):
            request.log.inferences.add(Inference.LAYOUT)
            both = [quoted(each.header) for each in pair]
            message = f"{both[0]} and {both[1]} could each say what a row's numbers are for, and they differ"
            offers = (request.setting("ignore", [name_of(each, sheet)]) for each in reversed(pair))
            cure = "; ".join(f"to go by {each}, {offer}" for each, offer in zip(both, offers, strict=True))
            raise refusal(Code.HEADER, message, sheet.place(int(rows[0])), cure=cure)
    return found[0] if found else None


def _products_in(column: RawColumn) -> NDArray[np.str_]:
    texts, rows = column.texts()
    return np.array([fold(_product(text)) for text in texts])[rows]


def _product_columns(sheet: Sheet, request: Request) -> Iterator[int]:
    names = Names(request)
    named = {at: names(each.header) for at, each in enumerate(sheet.columns)}
    taken = {name for each in named.values() if len(each) == 1 for name in each}
    headers = [
        each.header
        for at, each in enumerate(sheet.columns)
        if len(named[at]) != 1 and not is_ignored(each, request)
    ]
    families = {
        name.partition("_")[0]
        for name, each in request.figures.items()
        if "_" in name and each.type.kind is Kind.NUMBER
    }
    for at, column in enumerate(sheet.columns):
        if named[at] or column.cells.type != pa.string() or is_ignored(column, request):
            continue
        if request.form.columns and any(at in columns_named(each, sheet) for each in request.form.keep):
            continue  # the case picks one product, and says what its columns are
        seen = arrow.distinct(arrow.as_text(column.cells[:2000]))[0]
        if len(seen) > _MOST_PRODUCTS:
            continue
        products = [_product(text) for text in seen.to_pylist() if text and re.match(r"[^\W\d]", text)]
        kin = [each for each in products if fold(each) in families]
        lines = [each for each in products if _numbers(names(each), request) - taken]
        if (
            (lines and _value_column(sheet, at, names, request) is not None)
            or any(_numbers(names(f"{each} {header}"), request) - taken for each in kin for header in headers)
            or (len(kin) > 1 and (keys := _key_codes(sheet, names, request)).max() + 1 < len(keys))
        ):
            yield at


def pivoted(sheet: Sheet, at: int, request: Request) -> Sheet:
    names, (texts, text_of_row) = Names(request), sheet.columns[at].texts()
    if len(texts) > _MOST_PRODUCTS:
        message = f"this column names {len(texts) - 1:,} products, and the limit is {_MOST_PRODUCTS}"
        raise refusal(
            Code.INPUT_LIMIT, message, sheet.heading(sheet.columns[at]), cure="`keep` those that are needed"
        )
    spelt = {fold(_product(text)): _product(text) for text in reversed(texts)}
    product_of = np.array([spelt[fold(_product(text))] for text in texts], object)[text_of_row]
    value = _value_column(sheet, at, names, request)
    families = {name.partition("_")[0] for name in request.figures if "_" in name}
    lines = [
        each for each in dict.fromkeys(product_of) if value is not None and _numbers(names(each), request)
    ]
    kin = [each for each in dict.fromkeys(product_of) if fold(each) in families]
    wanted = (
        lines
        or [each for each in kin if any(names(f"{each} {other.header}") for other in sheet.columns)]
        or kin
    )
    is_kept = _rows_to_keep(sheet, at, product_of, np.isin(product_of, wanted), names, request)
    sheet, product_of = sheet.take(np.flatnonzero(is_kept)), product_of[is_kept]
    keys = _key_codes(sheet, names, request)
    if len(keys) and row_codes([keys, product_of]).max() == keys.max():
        keys = np.arange(len(keys))  # no key has several products, so any that is repeated is told of as such
    firsts = np.sort(np.unique(keys, return_index=True)[1])
    row_of = np.argsort(keys[firsts])[keys]
    sources = {each: _sources(product_of == each, row_of, len(firsts), each, sheet) for each in wanted}
    columns = []
    for index, column in enumerate(sheet.columns):
        if index == at:
            continue
        headers = {each: _header(each, column, bool(lines)) for each in wanted}
        is_ours = len(names(column.header)) == 1 and not (index == value and lines)
        is_split = index == value if lines else not is_ours and any(map(names, headers.values()))
        shared = None if is_split else _shared(column, row_of, firsts, is_ours, sheet)
        if shared is None and not is_ignored(column, request) and (is_split or not lines):
            for each, source in sources.items():
                rows = np.where(source < 0, sheet.rows[firsts], column.rows[source])
                columns.append(column.take(source, rows).renamed(headers[each]))
        elif lines and _is_units(column) and not is_ignored(column, request):
            columns += [
                column.take(source).renamed(f"{without_unit(each)} units") for each, source in sources.items()
            ]
        else:
            columns.append(shared or column.take(firsts))
    request.log.note(
        sheet.heading(sheet.columns[at]), f"the rows for {some(wanted, 12)} are read side by side"
    )
    return replace(sheet, columns=tuple(columns), rows=sheet.rows[firsts], widths=None)


def _rows_to_keep(
    sheet: Sheet, at: int, product_of: NDArray[Any], is_wanted: Mask, names: Names, request: Request
) -> Mask:
    """A well with none of our products may still have a value or a cost, in a column that all share."""
    if is_wanted.all():
        return is_wanted
    is_blank, keys = product_of == "", _key_codes(sheet, names, request)
    shared = (
        each for each in sheet.columns if len(ours := names(each.header)) == 1 and _numbers(ours, request)
    )
    has_numbers = np.logical_or.reduce(
        [np.zeros(len(sheet), bool), *(arrow.filled(it.cells) for it in shared)]
    )
    is_kept: Mask = is_wanted | (has_numbers & (is_blank | ~np.isin(keys, keys[is_wanted])))
    others = some([*dict.fromkeys(product_of[~is_wanted & ~is_blank])], 12)
    for why, where in (
        ("no product is named", is_blank),
        (f"{request.table} has no input for {others}", ~is_blank),
    ):
        for how, rows in (("skipped", ~is_kept), ("read only for what all products share", is_kept)):
            if (rows := rows & where & ~is_wanted).any():
                message = f"{why}, so {how}: {rows_named(sheet.rows[rows])}"
                request.log.warn(Code.STRAY_ROW, message, sheet.heading(sheet.columns[at]))
    return is_kept


def _product(text: str) -> str:
    return _SPELT_OUT.get(fold(text), re.sub(r"(?i)^less:? +", "", text))


def _numbers(names: set[str], request: Request) -> set[str]:
    return {
        name
        for name in names
        if request.figures[name].type.kind is Kind.NUMBER and name not in request.labels
    }


def _is_units(column: RawColumn) -> bool:
    return header_key(column.header) in ("unit", "units", "uom")


def _header(product: str, column: RawColumn, is_line: bool) -> str:
    if not is_line:
        return f"{product} {column.header}"
    return product + column.header.removeprefix(without_unit(column.header))


def _value_column(sheet: Sheet, besides: int, names: Names, request: Request) -> int | None:
    """The one column of numbers, where each row's label names the input."""
    found = []
    for at, column in enumerate(sheet.columns):
        ours = names(column.header)
        if at != besides and not is_ignored(column, request) and (not ours or _numbers(ours, request)):
            texts = arrow.as_text(column.cells[:200])
            found += (
                [at]
                if arrow.matching(texts, r"^[-$(]*[\d.,]*\d").sum() * 2 > arrow.present(texts).sum()
                else []
            )
    return found[0] if len(found) == 1 and not names(sheet.columns[found[0]].header) else None


def _key_codes(sheet: Sheet, names: Names, request: Request) -> Indices:
    """Equal where rows have the same keys. With no column for a key, every row stands alone."""
    codes = []
    for key in (key for key in request.labels if key not in request.form.fill):
        found = [at for each in request.form.headers_for(key) for at in columns_named(each, sheet)]
        found = found or [at for at, each in enumerate(sheet.columns) if key in names(each.header)]
        if not found and request.is_monthly:
            found = [at for at, each in enumerate(sheet.columns) if heads_months(each.header)]
        if found or key in request.keys:
            codes += [sheet.columns[at].texts()[1] for at in found] or [np.arange(len(sheet))]
    return row_codes(codes or [np.arange(len(sheet))])


def _sources(where: Mask, row_of: Indices, count: int, product: str, sheet: Sheet) -> Indices:
    """For each new row, the old one that has this product, or -1."""
    own, source = np.flatnonzero(where), np.full(count, -1)
    source[row_of[own]] = own
    if len(twice := own[source[row_of[own]] != own]):
        same = np.unique(sheet.rows[own[row_of[own] == row_of[twice[0]]]])
        message = f"{quoted(product)} is given more than once for the same key, in {rows_named(same)}"
        raise refusal(Code.KEY, message, sheet.place(int(twice[0])), cure="choose among the rows with `keep`")
    return source


def _shared(
    column: RawColumn, row_of: Indices, firsts: Indices, must_agree: bool, sheet: Sheet
) -> RawColumn | None:
    """The column, if the rows that become one agree in it. A blank agrees with anything."""
    texts, codes = column.texts()
    given, source = np.flatnonzero(arrow.filled(column.cells)), firsts.copy()
    source[row_of[given[::-1]]] = given[::-1]
    differing = given[codes[given] != codes[source[row_of[given]]]]
    if not len(differing):
        return column.take(source)
    if not must_agree:
        return None
    row = int(differing[0])
    first = int(source[row_of[row]])
    message = (
        f"{quoted(texts[codes[row]])} differs from {quoted(texts[codes[first]])} in row {sheet.rows[first]}"
    )
    cure = "the rules take one value for all of its products, so make them agree"
    raise refusal(Code.BAD_CELL, message, sheet.cell(column, row), cure=cure)
