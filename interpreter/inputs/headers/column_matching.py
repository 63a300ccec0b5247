"""Decides which column holds which input."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import pyarrow.compute as pc

from ...diagnostics import Code, listing, nearest, refusal
from ...frozen import frozen
from ...language.program import Figure, Kind
from ..case_file import Request
from ..cells import Measure, Notation, currency_of, read_cells
from ..grid import RawColumn, Sheet, arrow, joined
from ..reading_log import quoted, some
from .column_units import measure_for
from .contract_headers import heads_months, heads_terms
from .header_spellings import ROW_NUMBER, Claim, Vocabulary, header_key, is_named, letter_in

_TERM = r"(?i)^(cal|[1-4]Q|Q[1-4]|[12]H|H[12])[-' ]{0,2}(20)?\d\d$"


@frozen
class Match:
    """The column at `index` holds an input, in that `measure`, and any others are `added` to it.

    A column that was put together has the `sources` that it was made from. Rivals that have been told
    of are `passed_over`.
    """

    index: int
    measure: Measure | None = None
    sources: tuple[int, ...] = ()
    added: tuple["Match", ...] = ()
    passed_over: tuple[int, ...] = ()

    @property
    def used(self) -> set[int]:
        return {self.index, *self.sources, *(each.index for each in self.added)}

    def column(self, sheet: Sheet) -> RawColumn:
        return sheet.columns[self.index]

    def remade(self, column: RawColumn, sheet: Sheet, *others: int) -> tuple[Sheet, "Match"]:
        """For a column that takes the place of this one."""
        match = replace(self, index=len(sheet.columns), sources=(*self.sources, self.index, *others))
        return sheet.with_columns({}, column), match


def match_columns(sheet: Sheet, request: Request) -> tuple[Sheet, dict[str, Match]]:
    """By our short names. The sheet gains any column that is made from others."""
    vocabulary, matches = Vocabulary(request.figures.values()), dict[str, Match]()
    for name in request.form.columns:
        with request.log.catching(request.cell("columns", name)):
            sheet, matches[name] = _named_by_case(name, sheet, vocabulary, request)
    free = free_columns(sheet, matches, request)
    claims = {index: vocabulary.claims(sheet.columns[index].header) for index in free}
    sure = {each[0].figure.short_name for each in claims.values() if len(each) == 1} | set(matches)
    claimed: dict[str, list[tuple[int, Claim]]] = {}
    for index, each in claims.items():
        open_claims = [claim for claim in each if claim.figure.short_name not in request.form.columns]
        given = {*sure, *request.form.fill}
        if any(_is_own_result(claim, sheet.columns[index].header, given, request) for claim in each):
            continue
        for claim in _settle(open_claims, sure, sheet, index, request) if each[1:] else open_claims:
            claimed.setdefault(claim.figure.short_name, []).append((index, claim))
    unclaimed = [index for index in free if not claims[index] and sheet.columns[index].header]
    claimed |= _only_month(sheet, unclaimed, claimed, request)
    claimed |= _only_term(sheet, unclaimed, claimed, request)
    claimed |= _only_series(sheet, unclaimed, claimed, request)
    for name, rivals in claimed.items():
        sheet, matches[name] = _match(rivals, sheet, request)
    return sheet, matches


def free_columns(sheet: Sheet, matches: Mapping[str, Match], request: Request) -> list[int]:
    """Those that hold no input, and that the case does not ignore."""
    used = {index for match in matches.values() for index in (*match.used, *match.passed_over)}
    return [
        at for at, column in enumerate(sheet.columns) if at not in used and not is_ignored(column, request)
    ]


def is_ignored(column: RawColumn, request: Request) -> bool:
    key = header_key(column.header)
    return any(
        key == header_key(each) or letter_in(each) == (column.letter or None) for each in request.form.ignore
    )


def columns_named(wanted: str, sheet: Sheet) -> list[int]:
    """By the very header, or else by one like it, or else by its letter."""
    tests: list[Callable[[RawColumn], bool]] = [
        lambda column: column.header == wanted,
        lambda column: is_named(column.header, wanted),
        lambda column: is_named(f"{column.group} {column.header}", wanted),
        lambda column: letter_in(wanted) == (column.letter or None),
    ]
    found = ([at for at, column in enumerate(sheet.columns) if test(column)] for test in tests)
    return next(filter(None, found), [])


def name_of(column: RawColumn, sheet: Sheet) -> str:
    """What a case can call a column, so that no other answers."""
    names = (column.header, f"{column.group} {column.header}".strip())
    unique = (each for each in names if each and len(columns_named(each, sheet)) == 1)
    return next(unique, f"column {column.letter}" if column.letter else column.header)


def _named_by_case(name: str, sheet: Sheet, vocabulary: Vocabulary, request: Request) -> tuple[Sheet, Match]:
    figure, indices = request.figures[name], []
    for theirs in request.form.headers_for(name):
        if theirs == ROW_NUMBER and not columns_named(theirs, sheet):
            sheet = sheet.with_columns(
                {}, RawColumn(arrow.from_numbers(sheet.rows.astype(float)), sheet.rows, theirs)
            )
        found = columns_named(theirs, sheet)
        if len(found) != 1:
            headers = [column.header for column in sheet.columns if column.header]
            close, letters = (
                nearest(theirs, headers),
                [f'"column {sheet.columns[at].letter}"' for at in found],
            )
            cure = f"did you mean {quoted(close)}?" if close else f"its headers are {some(headers, 25)}"
            message = f"{sheet.place()} has {len(found) or 'no'} columns headed {quoted(theirs)}"
            cure = f"name one as {listing(letters, 'or')}" if found else cure
            raise refusal(Code.HEADER, message, request.cell("columns", name), cure=cure)
        indices += found
    columns = [sheet.columns[at] for at in indices]
    if figure.type.kind is not Kind.NUMBER and columns[1:]:
        return Match(indices[0]).remade(_joined(columns, figure, sheet), sheet, *indices[1:])
    first, *others = (
        Match(at, measure_for(vocabulary.claim_for(figure, column.header), column, sheet, request))
        for at, column in zip(indices, columns, strict=True)
    )
    return sheet, replace(first, added=tuple(others))


def _joined(columns: list[RawColumn], figure: Figure, sheet: Sheet) -> RawColumn:
    """The parts of a date take a hyphen, so that a year and a month read as 2027-3 or 3-2027."""
    if figure.type.kind not in (Kind.DATE, Kind.PERIOD):
        return joined(columns)
    return joined([_with_quarters(each, sheet) for each in columns], "-")


def _with_quarters(column: RawColumn, sheet: Sheet) -> RawColumn:
    """Under `Quarter`, 2 is not February."""
    texts = arrow.as_text(column.cells)
    if re.search(r"(?i)quarter|qtr|^q$", column.header):
        return replace(column, cells=pc.replace_substring_regex(texts, r"^(\d)$", r"Q\1"))
    is_low = _holds(column, r"^0?[1-4]$") and not arrow.matching(texts, r"^(0?[5-9]|[1-3]\d)$").any()
    if is_low and not re.search(r"(?i)month|mnth|mth|^mo?m?\b|day|^dd?$", column.header):
        message = f"the numbers under {quoted(column.header)} stop at 4, so they may be months or quarters"
        raise refusal(
            Code.HEADER, message, sheet.heading(column), cure='head the column "Month" or "Quarter"'
        )
    return column


def _only_month(
    sheet: Sheet, free: list[int], claimed: Collection[str], request: Request
) -> dict[str, list[tuple[int, Claim]]]:
    """A table by month takes the one column that is headed as months are. It is then no longer `free`."""
    if not request.is_monthly or (key := request.keys[0]) in (*claimed, *request.form.columns):
        return {}
    found = [index for index in free if heads_months(sheet.columns[index].header)]
    if len(found) != 1:
        return {}
    free.remove(found[0])
    return {key: [(found[0], Claim(request.figures[key]))]}


def _only_term(
    sheet: Sheet, free: list[int], claimed: Collection[str], request: Request
) -> dict[str, list[tuple[int, Claim]]]:
    """One column of terms, such as `Cal 27`, gives each row both its start and its end."""
    if not request.term or {*request.term} & {*claimed, *request.form.columns}:
        return {}
    found = [index for index in free if heads_terms(sheet.columns[index].header)]
    if not found and not {*request.term} & {*request.form.fill}:
        found = [index for index in free if _holds(sheet.columns[index], _TERM)]
    if len(found) != 1:
        return {}
    return {name: [(found[0], Claim(request.figures[name]))] for name in request.term}


def _is_own_result(claim: Claim, header: str, given: Collection[str], request: Request) -> bool:
    """A PV10 beside the costs that it was worked out from may be there only to be compared with."""
    figures = (request.figures[name] for name in given)
    has_costs = any(currency_of(each.type.unit) and not (each.optional or each.rules) for each in figures)
    return bool(
        claim.rank and claim.figure.optional and has_costs and re.match(r"n?p[vw]\d", header_key(header))
    )


def _only_series(
    sheet: Sheet, free: list[int], claimed: Collection[str], request: Request
) -> dict[str, list[tuple[int, Claim]]]:
    """A table of one figure by month takes the file's one other column, if its header has the unit."""
    others = [figure for name, figure in request.figures.items() if name not in request.keys]
    if not request.is_monthly or len(others) != 1 or len(free) != 1 or others[0].short_name in claimed:
        return {}
    claim = Vocabulary(()).claim_for(others[0], sheet.columns[free[0]].header)
    is_open = others[0].short_name not in request.form.columns
    return {others[0].short_name: [(free[0], claim)]} if claim.measure and is_open else {}


def _settle(claims: list[Claim], sure: set[str], sheet: Sheet, index: int, request: Request) -> list[Claim]:
    """A spelling that several inputs share goes to the one that has kin: `oil_b`, if only oil has columns."""
    own = [claim for claim in claims if not claim.rank]
    claims = own or [claim for claim in claims if claim.figure.short_name not in sure]
    families = {name.partition("_")[0] for name in sure}
    kin = own or [claim for claim in claims if claim.figure.short_name.partition("_")[0] in families]
    if len(kin) == 1 or not claims:
        return kin
    column, names = sheet.columns[index], [claim.figure.short_name for claim in claims]
    offers = (f"if it is {name}, {request.setting('columns', {name: column.header})}" for name in names)
    cure = "; ".join(offers)
    request.log.error(
        Code.HEADER,
        f"{quoted(column.header)} could be {listing(names, 'or')}",
        sheet.heading(column),
        cure=cure,
    )
    return []


def _match(rivals: list[tuple[int, Claim]], sheet: Sheet, request: Request) -> tuple[Sheet, Match]:
    rivals.sort(key=lambda rival: (bool(rival[1].doubt), rival[1].rank))
    (index, claim), figure = rivals[0], rivals[0][1].figure
    column, name = sheet.columns[index], figure.short_name
    match = Match(index, measure_for(claim, column, sheet, request))
    for at, rival in rivals[1:]:
        other = sheet.columns[at]
        if (
            (rival.doubt and not claim.doubt)
            or other.cells.equals(column.cells)
            or not arrow.filled(other.cells).any()
        ):
            continue
        if figure.type.kind is Kind.TEXT and rival.rank != claim.rank:
            continue
        if figure.type.choice and rival.rank != claim.rank and not match.sources:
            if name in request.form.values or _qualifies(other, column, figure):
                sheet, match = match.remade(joined([column, other]), sheet, at)
            continue
        if figure.type.kind in (Kind.DATE, Kind.PERIOD) and rival.rank != claim.rank and not match.sources:
            # A year beside a date adds nothing to it. Beside a month alone, it completes it.
            year, rest = sorted((column, other), key=lambda each: not _holds(each, r"^\d{4}$"))
            if _holds(year, r"^\d{4}$") and _holds(rest, r"^(\d\d?|[A-Za-z]{3,9}|[Qq][1-4])$"):
                sheet, match = match.remade(_joined([year, rest], figure, sheet), sheet, at)
                continue
            if _holds(year, r"^\d{4}$"):
                match = Match(index if rest is column else at, sources=(index, at))
                continue
        if rival.rank and not claim.rank:
            message = f"{quoted(other.header)} is not used, since {quoted(column.header)} is read as {name}"
            cure = f"to read it instead, {request.setting('columns', {name: name_of(other, sheet)})}"
            request.log.warn(Code.HEADER, message, sheet.heading(other), cure=cure)
            match = replace(match, passed_over=(*match.passed_over, at))
            continue
        pair = (column, other)
        both = " and ".join(f"{each.letter} {quoted(each.header)}".strip() for each in pair)
        offers = [request.setting("columns", {name: name_of(each, sheet)}) for each in pair]
        cure = f"for the first, {offers[0]}; for the second, {offers[1]}"
        if sum(each.header == column.header for each in sheet.columns) > 1 and name in request.keys:
            cure = "if these are two tables side by side, give the cells of one under `range`"
        request.log.error(Code.HEADER, f"the columns {both} could both be {name}", sheet.place(), cure=cure)
    return sheet, match


def _holds(column: RawColumn, pattern: str) -> bool:
    """Most of its rows do. The rest may be totals."""
    texts = arrow.as_text(column.cells)
    return bool(arrow.matching(texts, pattern).sum() * 2 > arrow.present(texts).sum())


def _qualifies(second: RawColumn, first: RawColumn, figure: Figure) -> bool:
    """Whether it is a subcategory: the first is not enough, or the second names another option."""
    own, other = (read_cells(each.cells, figure, Notation()) for each in (first, second))
    return bool(own.faults or (other.sound & (~own.given | (own.held != other.held))).any())
