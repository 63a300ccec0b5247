"""Sets aside the rows that are not data: blanks, repeated headers, footnotes, and those not kept."""

import contextlib
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ...diagnostics import BadValue, Code, listing, refusal
from ..case_file import Request
from ..cells import YES_NO, Notation, fold, read_cells, read_value
from ..grid import Indices, Mask, Sheet, arrow, index_of, text_of
from ..headers import Match, Names, columns_named
from ..reading_log import quoted, rows_named, some
from .totals import TOTAL_ALONE, speaks_of_total

_FOOTNOTE = re.compile(
    r"(?i)(notes?|sources?)\b|[*#`]|\(\d+\)? |page \d|end of|(printed|generated|exported) "
)
_RULED = "-=_\u2013\u2014"
_MOST_FOOTNOTES = 200


def drop_empty(sheet: Sheet, header: list[str], request: Request) -> tuple[Sheet, list[str]]:
    """Blank rows, lines of dashes, the header where a page break repeats it, and notes, which it gives."""
    blank, lone = with_few_cells(sheet)
    is_data = np.ones(len(sheet), bool)
    is_data[blank] = is_data[lone] = False
    last = np.flatnonzero(is_data).max(initial=-1)
    gap = blank[blank > last].min(initial=len(sheet)) if last >= 0 else len(sheet)
    notes = {}
    for index in lone[-_MOST_FOOTNOTES:].tolist() if len(sheet.columns) > 1 and request.form.file else ():
        text = "".join(sheet.row(index))
        if (index > gap and " " in text) or (_FOOTNOTE.match(text) and (index > last or text[0] == "#")):
            notes[index] = text
            request.log.note(sheet.place(index), f"skipped as a note: {quoted(text)}")
    repeats = _repeated_headers(sheet, header)
    for what, found in (("blank", blank), ("the header again", repeats)):
        if len(found):
            request.log.note(sheet.place(), f"skipped as {what}: {rows_named(sheet.rows[found])}")
    return sheet.without(np.concatenate([blank, repeats, np.array([*notes], int)])), [*notes.values()]


def is_aside(text: str) -> bool:
    """Whether a row's one cell is a footnote, or the label of a total."""
    return bool(_FOOTNOTE.match(text)) or speaks_of_total([text])


def without_hidden(sheet: Sheet, request: Request) -> Sheet:
    """What is hidden is left out only if the case says so."""
    if request.form.hidden != "skip":
        return sheet
    rows = np.flatnonzero(sheet.is_hidden)
    if len(rows):
        request.log.note(sheet.place(), f"skipped as hidden: {rows_named(sheet.rows[rows])}")
    hidden = {at: each for at, each in enumerate(sheet.columns) if _is_hidden(each.letter, sheet)}
    if hidden:
        letters = listing([each.letter for each in hidden.values()])
        request.log.note(
            sheet.place(), f"skipped as hidden: {'columns' if len(hidden) > 1 else 'column'} {letters}"
        )
    blank = np.full(len(sheet), -1)
    return sheet.with_columns(
        {at: replace(each.take(blank, sheet.rows), header="") for at, each in hidden.items()}
    ).without(rows)


def check_hidden(sheet: Sheet, matches: Mapping[str, Match], request: Request) -> None:
    """Whoever sent the file may have meant them to be gone, or only out of the way."""
    if request.form.hidden or not (sheet.hidden_rows or sheet.hidden_columns):
        return
    used = [sheet.columns[at] for match in matches.values() for at in match.used]
    letters = {origin.letter or each.letter for each in used for origin in each.origins}
    hidden = sorted(each for each in letters if _is_hidden(each, sheet))
    rows = np.unique(np.concatenate([sheet.rows, *(each.rows[arrow.filled(each.cells)] for each in used)]))
    rows = rows[replace(sheet, rows=rows).is_hidden]
    what = [*([rows_named(rows)] if len(rows) else []), *(f"column {letter}" for letter in hidden)]
    if what:
        skip, read = (request.setting("hidden", each) for each in ("skip", "read"))
        message = f"hidden in the sheet, and read all the same: {listing(what)}"
        request.log.warn(
            Code.STRAY_ROW, message, sheet.place(), cure=f"to leave that out, {skip}; to keep it, {read}"
        )


def _is_hidden(letter: str, sheet: Sheet) -> bool:
    return letter.isalpha() and any(index_of(letter) in each for each in sheet.hidden_columns)


def with_few_cells(sheet: Sheet) -> tuple[Indices, Indices]:
    """The rows with no cell filled, and those with one. Most are ruled out by the first two columns."""
    rows, counts = np.arange(len(sheet)), np.zeros(len(sheet), np.int8)
    for column in sheet.columns:
        counts += arrow.filled(arrow.take(column.cells, rows), _RULED)
        rows, counts = rows[counts < 2], counts[counts < 2]
        if not len(rows):
            break
    return rows[counts == 0], rows[counts == 1]


def _repeated_headers(sheet: Sheet, header: list[str]) -> Indices:
    rows = np.arange(len(sheet) if any(header) else 0)
    for column, text in zip(sheet.columns, header, strict=False):
        if text and len(rows):
            texts = arrow.as_text(arrow.take(column.cells, rows))
            rows = rows[arrow.to_mask(pc.equal(texts, arrow.from_texts([text])[0]))]
    return rows


def keep_rows(
    sheet: Sheet, matches: dict[str, Match], notations: dict[str, Notation], request: Request
) -> Sheet:
    """`keep` names a column by our name or by its header, and values as the file has them or as we do."""
    for name, wanted in request.form.keep.items():
        wanted, place = wanted if isinstance(wanted, list) else [wanted], request.cell("keep", name)
        headed = [sheet.columns[at] for at in columns_named(name, sheet)]
        if name not in matches and not headed:
            headers = [column.header for column in sheet.columns if column.header]
            raise refusal(
                Code.STRAY_ROW,
                f"{sheet.place()} has no column {quoted(name)}",
                place,
                cure=f"its headers are {some(headers, 25)}",
            )
        column = matches[name].column(sheet) if name in matches else headed[0]
        texts, rows = arrow.distinct(arrow.as_text(column.cells))
        written = np.array([text or "" for text in texts.to_pylist()], object)
        folded = np.array([fold(text) for text in written], object)
        read = read_cells(texts, request.figures[name], notations[name]) if name in matches else None
        kept = np.zeros(len(texts), bool)
        for value in wanted:
            found = np.isin(folded, _alike(fold(text_of(value))))
            if read:
                with contextlib.suppress(BadValue):
                    found |= read.sound & (read.held == read_value(value, request.figures[name]))
            if not found[rows].any():
                request.log.warn(
                    Code.STRAY_ROW,
                    f"no row of {sheet.place()} has {quoted(text_of(value))} for {name}",
                    place,
                )
            kept |= found
        left = np.flatnonzero(~kept[rows])
        others = some(written[np.unique(rows[left])].tolist(), 10)
        if len(left) and len(left) == len(sheet):
            raise refusal(
                Code.STRAY_ROW,
                f"this keeps no row of {sheet.place()}",
                place,
                cure=f"{name} there is {others}",
            )
        if len(left):
            text = f"not kept, since {name} is {others}: {rows_named(sheet.rows[left])}"
            request.log.note(sheet.place(), text)
        sheet = sheet.without(left)
    return sheet


def keep_by_headers(sheet: Sheet, request: Request) -> tuple[Sheet, Request]:
    """Applies the part of `keep` that goes by columns which are not ours, before rows are put together."""
    names = Names(request)
    found = {name: columns_named(name, sheet) for name in request.form.keep}
    early = {name: at for name, at in found.items() if at and not names(sheet.columns[at[0]].header)}
    sheet = keep_rows(sheet, {}, {}, request.having(keep={name: request.form.keep[name] for name in early}))
    later = {name: wanted for name, wanted in request.form.keep.items() if name not in early}
    ignored = [*request.form.ignore, *(sheet.columns[at].header for at, *_ in early.values())]
    return sheet, request.having(keep=later, ignore=ignored)


def _alike(code: str) -> list[str]:
    """A yes stands for every way of writing it, and so does a no. A letter or a digit may be a code."""
    if code in ("yes", "no", "true", "false"):
        return [word for word, meaning in YES_NO.items() if meaning == YES_NO[code]]
    return [code]


def check_widths(sheet: Sheet, width: int, request: Request) -> None:
    """A stray delimiter moves every value after it into the wrong column."""
    if sheet.widths is None or not len(sheet):
        return
    beyond = np.zeros(len(sheet), bool)
    for column in sheet.columns[width:]:
        if not column.header:
            beyond |= arrow.filled(column.cells)
    long = _without_totals(sheet, beyond | (sheet.widths > max(width, sheet.widths.min())))
    if len(long):
        message = f"there are more fields than the header's {width} in {rows_named(sheet.rows[long])}"
        delimiter = "a tab" if sheet.delimiter == "\t" else quoted(sheet.delimiter)
        cure = f"put quotation marks round any value that has {delimiter} in it"
        raise refusal(Code.STRAY_ROW, message, sheet.place(long[0]), cure=cure)
    headed = max(
        (index + 1 for index, column in enumerate(sheet.columns[:width]) if column.header), default=0
    )
    short = _without_totals(sheet, sheet.widths < headed)
    if len(short):
        message = f"there are fewer fields than the header's {headed} in {rows_named(sheet.rows[short])}"
        cure = "check that none is missing from the middle of a row, and that the file is whole"
        request.log.warn(
            Code.STRAY_ROW, f"{message}, so the last are taken as blank", sheet.place(short[0]), cure=cure
        )


def _without_totals(sheet: Sheet, where: Mask) -> Indices:
    rows = np.flatnonzero(where)
    for column in sheet.columns[:2] if len(rows) else ():
        rows = rows[~arrow.matching(arrow.as_text(arrow.take(column.cells, rows)), TOTAL_ALONE)]
    return rows
