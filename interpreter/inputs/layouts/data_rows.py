"""Sets aside the rows that are not data: blanks, repeated headers, footnotes, and those not kept."""

import contextlib
import re

import numpy as np
import pyarrow.compute as pc

from ...diagnostics import Code, refusal
from ..case_file import Request
from ..cells import YES_NO, Notation, fold, read_cells, read_value
from ..grid import Indices, Sheet, arrow, text_of
from ..headers import Match, is_named
from ..reading_log import quoted, rows_named, some

_FOOTNOTE = re.compile(
    r"(?i)(notes?|sources?)\b|[*#`]|\(\d+\)? |page \d|end of|(printed|generated|exported) "
)
_RULED = "-=_\u2013\u2014"
_MOST_FOOTNOTES = 200


def drop_empty(sheet: Sheet, header: list[str], request: Request) -> tuple[Sheet, list[str]]:
    """Blank rows, lines of dashes, the header where a page break repeats it, and notes, which it gives."""
    blank, lone = _with_few_cells(sheet)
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


def _with_few_cells(sheet: Sheet) -> tuple[Indices, Indices]:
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
        headed = [column for column in sheet.columns if is_named(column.header, name)]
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
                with contextlib.suppress(ValueError):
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
        beyond |= arrow.filled(column.cells)
    long = np.flatnonzero(beyond | (sheet.widths > max(width, sheet.widths.min())))
    if len(long):
        message = f"there are more fields than the header's {width} in {rows_named(sheet.rows[long])}"
        delimiter = "a tab" if sheet.delimiter == "\t" else quoted(sheet.delimiter)
        cure = f"put quotation marks round any value that has {delimiter} in it"
        raise refusal(Code.STRAY_ROW, message, sheet.place(long[0]), cure=cure)
    headed = max((index + 1 for index, column in enumerate(sheet.columns) if column.header), default=0)
    short = np.flatnonzero(sheet.widths < headed)
    if len(short):
        message = f"there are fewer fields than the header's {headed} in {rows_named(sheet.rows[short])}"
        cure = "check that none is missing from the middle of a row, and that the file is whole"
        request.log.warn(
            Code.STRAY_ROW, f"{message}, so the last are taken as blank", sheet.place(short[0]), cure=cure
        )
