"""Decides which column holds which input, and accounts for all the others."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from ...diagnostics import Code, counted, listing, nearest
from ...language.program import Figure, Kind
from ..case_file import Request
from ..cells import Measure, Notation, read_cells, read_measure
from ..grid import RawColumn, Sheet, arrow
from ..reading_log import quoted, some
from .contract_headers import heads_months
from .header_row import is_named
from .header_spellings import Claim, Vocabulary, header_key, without_unit
from .misspelling import meant_by

_SCALED_TITLE = re.compile(
    r"(?i)\b(in|usd|dollars|\$) ?(thousands?|millions?)\b(?! (of )?(btu|b|cubic))"
    r"|\b(thousands|millions) of (u\.?s\.? )?dollars"
    r"|\bmm? ?\$|\$ ?(mm?|k|'?000)\b|\$ ?'?000|\bmm?usd\b|\$ ?(thousand|million)"
)


@dataclass(frozen=True)
class Match:
    """The column that holds an input, or the two that spell it between them, and the unit of its numbers."""

    columns: tuple[int, ...]
    measure: Measure | None = None

    def column(self, sheet: Sheet) -> RawColumn:
        first, *others = (sheet.columns[index] for index in self.columns)
        for other in others:
            header, letter = (
                f"{first.header} + {other.header}",
                first.letter and f"{first.letter}+{other.letter}",
            )
            first = RawColumn(arrow.joined(first.cells, other.cells), first.rows, header, letter)
        return first


def match_columns(sheet: Sheet, request: Request, titles: list[str]) -> dict[str, Match]:
    """By our short names. `titles` are the texts above the header and below the rows."""
    vocabulary = Vocabulary(request.figures.values())
    ignored = {*map(header_key, request.form.ignore)}
    free = [index for index, column in enumerate(sheet.columns) if header_key(column.header) not in ignored]
    claimed = _named_by_case(sheet, request, vocabulary)
    free = [index for index in free if all(index != taken for ((taken, _),) in claimed.values())]
    claims = {index: vocabulary.claims(sheet.columns[index].header) for index in free}
    sure = {each[0].figure.short_name for each in claims.values() if len(each) == 1} | set(claimed)
    for index, each in claims.items():
        open_claims = [claim for claim in each if claim.figure.short_name not in request.form.columns]
        for claim in _settle(open_claims, sure, sheet, index, request) if each[1:] else open_claims:
            claimed.setdefault(claim.figure.short_name, []).append((index, claim))
    unclaimed = [index for index in free if not claims[index] and sheet.columns[index].header]
    claimed |= _only_month(sheet, unclaimed, claimed, request)
    claimed |= _only_series(sheet, unclaimed, claimed, request)
    matches = {name: _match(rivals, sheet, request) for name, rivals in claimed.items()}
    _check_titles(matches, titles, sheet, request)
    for key in request.keys:
        if key not in (*matches, *request.form.fill, *request.form.columns):
            headers = [column.header for column in sheet.columns if column.header]
            cure = request.setting("columns", {key: nearest(key, headers) or "its header"}, "add it")
            message = f"there is no column for {key}, which tells the rows of {request.table} apart"
            request.log.error(
                Code.HEADER,
                f"{message}; the headers are {some(headers, 12) or 'blank'}",
                sheet.place(),
                cure=cure,
            )
    used = {index for match in matches.values() for index in match.columns}
    used |= {
        index for index in free for kept in request.form.keep if is_named(sheet.columns[index].header, kept)
    }
    _account_for([index for index in free if index not in used], matches, vocabulary, sheet, request)
    if request.form.ignore:
        request.log.note(sheet.place(), f"left out, as the case asks: {some(request.form.ignore, 60)}")
    return matches


def _named_by_case(
    sheet: Sheet, request: Request, vocabulary: Vocabulary
) -> dict[str, list[tuple[int, Claim]]]:
    headers = [column.header for column in sheet.columns]
    claimed = {}
    for ours, theirs in request.form.columns.items():
        found = [index for index, header in enumerate(headers) if header == theirs]
        found = found or [index for index, header in enumerate(headers) if is_named(header, theirs)]
        if len(found) == 1:
            claimed[ours] = [(found[0], vocabulary.claim_for(request.figures[ours], headers[found[0]]))]
            continue
        close = nearest(theirs, headers)
        cure = (
            f"did you mean {quoted(close)}?"
            if close
            else f"its headers are {some([*filter(None, headers)], 25)}"
        )
        message = f"{sheet.place()} has {len(found) or 'no'} columns headed {quoted(theirs)}"
        request.log.error(
            Code.HEADER, message, request.cell("columns", ours), cure="rename all but one" if found else cure
        )
    return claimed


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
    cure = request.setting("columns", {names[0]: column.header})
    request.log.error(
        Code.HEADER,
        f"{quoted(column.header)} could be {listing(names, 'or')}",
        sheet.heading(column),
        cure=cure,
    )
    return []


def _match(rivals: list[tuple[int, Claim]], sheet: Sheet, request: Request) -> Match:
    rivals.sort(key=lambda rival: (bool(rival[1].doubt), rival[1].rank))
    (index, claim), figure = rivals[0], rivals[0][1].figure
    column = sheet.columns[index]
    columns: tuple[int, ...] = (index,)
    for other, rival in rivals[1:]:
        cells = sheet.columns[other].cells
        if (rival.doubt and not claim.doubt) or cells.equals(column.cells) or not arrow.filled(cells).any():
            continue
        if figure.type.kind is Kind.TEXT and rival.rank != claim.rank:
            continue
        if figure.type.choice and rival.rank != claim.rank and len(columns) == 1:
            if figure.short_name in request.form.values or _qualifies(sheet.columns[other], column, figure):
                columns = (index, other)
            continue
        both = " and ".join(
            f"{each.letter} {quoted(each.header)}".strip() for each in (column, sheet.columns[other])
        )
        same = column.header == sheet.columns[other].header
        cure = "rename one" if same else request.setting("columns", {figure.short_name: column.header})
        request.log.error(
            Code.HEADER, f"the columns {both} could both be {figure.short_name}", sheet.place(), cure=cure
        )
    stated = request.form.units.get(figure.short_name)
    if stated is not None:
        measure = read_measure(stated, figure.type.unit)
        return Match(
            columns,
            replace(measure, remainder=measure.remainder or bool(claim.measure and claim.measure.remainder)),
        )
    if claim.doubt:
        message = f"cannot tell the unit of {figure.short_name} from {quoted(column.header)}: {claim.doubt}"
        setting = request.setting("units", {figure.short_name: figure.type.unit.name})
        cure = f"if it is something else, `ignore` it; or say what its numbers are in: for example, {setting}"
        request.log.error(Code.BAD_UNIT, message, sheet.heading(column), cure=cure)
    return Match(columns, claim.measure)


def _qualifies(second: RawColumn, first: RawColumn, figure: Figure) -> bool:
    """Whether it is a subcategory: the first is not enough, or the second names another option."""
    own, other = (read_cells(each.cells, figure, Notation()) for each in (first, second))
    return bool(own.faults or (other.sound & (~own.given | (own.held != other.held))).any())


def _check_titles(matches: dict[str, Match], titles: list[str], sheet: Sheet, request: Request) -> None:
    """A title that says "in thousands" does not say of which columns."""
    title = next((title for title in titles if _SCALED_TITLE.search(title[:500])), None)
    figures = [request.figures[name] for name, match in matches.items() if title and not match.measure]
    bases = ["usd"] if re.search(r"(?i)\$|usd|dollar", title or "") else ["usd", "bbl", "mcf", "boe", "mmbtu"]
    amounts = [
        figure for figure in figures if figure.type.unit.dimensions in [((base, 1),) for base in bases]
    ]
    if amounts:
        names = listing([figure.short_name for figure in amounts])
        setting = request.setting(
            "units", {figure.short_name: f"thousand {figure.type.unit.name}" for figure in amounts}
        )
        message = f"{quoted(title)} stands beside the table, and no unit is given for {names}"
        request.log.error(
            Code.BAD_UNIT, message, sheet.place(), cure=f"say what unit they are in; for example, {setting}"
        )


def _account_for(
    unused: list[int], matches: dict[str, Match], vocabulary: Vocabulary, sheet: Sheet, request: Request
) -> None:
    """A misspelt column is an error, since its input would otherwise take its default unseen."""
    absent = {
        spelling.header if spelling else figure.short_name: figure
        for key, named in vocabulary.names.items()
        for figure, rank, spelling in named
        if figure.short_name not in (*matches, *request.form.columns, *request.keys)
        and (len(key) > 7 or not rank)
    }
    judged = {
        header_key(figure.short_name): figure.short_name
        for figure in request.program.figures.values()
        if unused
        and figure.judgment
        and figure.table == request.table
        and figure.short_name not in request.figures
    }
    elsewhere = Vocabulary(request.elsewhere)
    listed = []
    for column in (sheet.columns[index] for index in unused):
        if elsewhere.claims(column.header) or not arrow.filled(column.cells).any():
            continue
        key, place = header_key(without_unit(column.header))[:100], sheet.heading(column)
        ignore = request.setting("ignore", [column.header], "drop the column")
        if key in judged:
            message = f"{judged[key]} is a judgment, which needs a reason, so it is not read from a table"
            request.log.error(
                Code.HEADER, message, place, cure=f"give it under [[judgment]], and then {ignore}"
            )
        elif not vocabulary.claims(column.header) and (figure := meant_by(column, absent)):
            meant = figure.short_name
            rename = request.setting("columns", {meant: column.header}, "rename it")
            cure = f"if it is, {rename}; if not, {ignore}"
            request.log.error(
                Code.HEADER, f"{quoted(column.header)} looks like a misspelling of {meant}", place, cure=cure
            )
        else:
            listed.append(column.header or f"column {column.letter}, which has no header")
    if listed:
        cure = "name each under `columns` to read it, or under `ignore` to say that it is not needed"
        message = f"{counted(len(listed), 'column')} not used: {some(listed, 60)}"
        request.log.warn(Code.HEADER, message, sheet.place(), cure=cure if request.form.file else "")
