"""Sets aside the rows that are not data: blanks, repeated headers, footnotes, totals, and those not kept."""

import contextlib
import re

import numpy as np

from ..language.diagnostics import counted
from ..language.types import Kind
from ..language.units import Unit
from . import arrays
from .arrays import Indices, Mask
from .cells import Notation, fold, read_cells, read_value
from .findings import quoted, refusal, rows_named, some
from .heading import is_named
from .measures import Measure
from .numbers import read_numbers
from .request import Request
from .sheets import Match, Sheet, text_of

_TOTAL = r"(?i)(^|[^\pL\pN])((sub-?)?totals?|sum|summe|gesamt)($|[^\pL\pN])"
_ONLY_TOTAL = r"(?i)^[^\pL\pN]*((grand |sub[- ]?)?totals?|sum)[^\pL\pN]*$"
_FOOTNOTE = re.compile(
    r"(?i)(notes?|sources?)\b|[*#`]|\(\d+\)? |page \d|end of|(printed|generated|exported) "
)
_MOST_NOTES = 20


def drop_empty(sheet: Sheet, header: list[str], request: Request) -> Sheet:
    """Blank rows, rules drawn with dashes, footnotes, and the header where a page break repeats it."""
    lone = _with_few_cells(sheet)
    counts = sum(
        (arrays.filled(arrays.take(column.cells, lone)) for column in sheet.columns), np.zeros(len(lone))
    )
    blank, lone = lone[counts == 0], lone[counts == 1]
    last = len(sheet) - 1 - np.argmin(np.isin(np.arange(len(sheet), -1, -1) - 1, [*blank, *lone]))
    footnotes = []
    for index in lone[:1000] if len(sheet.columns) > 1 and request.form.file else ():
        text = "".join(sheet.row(index))
        is_apart = last >= 0 and " " in text and ((last < blank) & (blank < index)).any()
        if is_apart or (_FOOTNOTE.match(text) and (index > last or text[0] == "#")):
            footnotes.append(index)
            request.findings.note(sheet.place(index), f"skipped as a note: {quoted(text)}")
    repeats = _repeated_headers(sheet, header)
    for what, found in (("blank", blank), ("a line or the header again", repeats)):
        if len(found):
            request.findings.note(sheet.place(), f"skipped as {what}: {rows_named(sheet.rows[found])}")
    return sheet.without(np.concatenate([blank, repeats, np.array(footnotes, int)]))


def _with_few_cells(sheet: Sheet) -> Indices:
    """The rows with at most one cell filled. Most are ruled out by the first two columns."""
    rows, counts = np.arange(len(sheet)), np.zeros(len(sheet), np.int8)
    for column in sheet.columns:
        counts += arrays.filled(arrays.take(column.cells, rows))
        rows, counts = rows[counts < 2], counts[counts < 2]
        if not len(rows):
            break
    return rows


def _repeated_headers(sheet: Sheet, header: list[str]) -> Indices:
    rows = np.arange(len(sheet) if any(header) else 0)
    for column, text in zip(sheet.columns, header, strict=False):
        if text and len(rows):
            pattern = rf"^(\Q{text.replace(chr(92), '')}\E|[-=_]{{3,}})$"
            rows = rows[arrays.matching(arrays.as_text(arrays.take(column.cells, rows)), pattern)]
    return rows


def drop_totals(sheet: Sheet, matches: dict[str, Match], decimal: str, request: Request) -> Sheet:
    """A row labelled Total goes. One with the word among others, or with no label, goes if it adds up."""
    kinds = {match.columns[0]: request.figures[name].type for name, match in matches.items()}
    labels = [
        index for index, type in kinds.items() if type.kind is not Kind.NUMBER or type.unit.name == "year"
    ]
    named, only, unlabelled = (
        np.zeros(len(sheet), bool),
        np.zeros(len(sheet), bool),
        np.full(len(sheet), bool(labels)),
    )
    has_key = np.full(len(sheet), bool(request.keys))
    keys = [matches[key].columns[0] for key in request.keys if key in matches]
    for index in sorted({*labels, *range(min(2, len(sheet.columns)))}, key=lambda index: index not in labels):
        texts = arrays.as_text(sheet.columns[index].cells)
        found = arrays.matching(texts, _TOTAL)
        if index in labels:
            filled = arrays.filled(texts)
            unlabelled &= ~filled
            has_key &= filled | (index not in keys)
        if found.any():
            # Outside the key, Total may be an operator's name.
            found = found & (~has_key | (index in keys))
            named |= found
            only |= found & arrays.matching(texts, _ONLY_TOTAL)
    suspects = named | unlabelled
    if suspects.all() or not suspects.any():
        return sheet
    amounts = {
        index: type.unit for index, type in kinds.items() if index not in labels and type.unit.dimensions
    }
    adds_up = _adding_up(sheet, amounts, suspects, decimal)
    totals = only | (suspects & adds_up) | (named & ~has_key)
    for index in np.flatnonzero(totals | named)[:_MOST_NOTES]:
        label, place = quoted(next(filter(None, sheet.row(index)))), sheet.place(index)
        if not totals[index]:
            message = f"{label} is read as data, since its numbers are not the sums of other rows"
            request.findings.warn(place, message, "if it is a total, delete it")
        elif only[index] or not has_key[index]:
            request.findings.note(place, f"skipped as a total: {label}")
        else:
            request.findings.warn(
                place, f"skipped as a total of other rows: {label}", "if it is not one, rename it"
            )
    if totals.sum() > _MOST_NOTES:
        request.findings.note(sheet.place(), f"{counted(int(totals.sum()), 'row')} of totals skipped in all")
    return sheet.without(np.flatnonzero(totals))


def _adding_up(sheet: Sheet, amounts: dict[int, Unit], suspects: Mask, decimal: str) -> Mask:
    """Where half the amounts or more are sums: of all rows, all above, or the group above or below."""
    at = np.flatnonzero(suspects)
    agree, stated = np.zeros((4, len(at))), np.zeros(len(at))
    for index, unit in amounts.items():
        numbers = read_numbers(sheet.columns[index].cells, unit, Measure(), decimal)
        values = np.nan_to_num(np.where(numbers.given, numbers.values, 0), posinf=0, neginf=0)
        running = np.cumsum(np.where(suspects, 0, values))
        edges = np.concatenate([[0], running[at], running[-1:]])
        sums = np.array([np.full(len(at), running[-1]), edges[1:-1], np.diff(edges)[:-1], np.diff(edges)[1:]])
        agree += np.isclose(sums, values[at], rtol=0.005, atol=0) & (values[at] != 0)
        stated += values[at] != 0
    found = np.zeros(len(sheet), bool)
    found[at] = (agree.max(axis=0) * 2 >= stated) & (stated > 0)
    return found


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
                place, f"{sheet.place()} has no column {quoted(name)}", f"its headers are {some(headers, 25)}"
            )
        column = matches[name].column(sheet) if name in matches else headed[0]
        texts, rows = arrays.distinct(arrays.as_text(column.cells))
        written = np.array([text or "" for text in texts.to_pylist()], object)
        folded = np.array([fold(text) for text in written], object)
        read = read_cells(texts, request.figures[name], notations[name]) if name in matches else None
        kept = np.zeros(len(texts), bool)
        for value in wanted:
            found = folded == fold(text_of(value))
            if read:
                with contextlib.suppress(ValueError):
                    found |= read.sound & (read.held == read_value(value, request.figures[name]))
            if not found[rows].any():
                request.findings.warn(
                    place, f"no row of {sheet.place()} has {quoted(text_of(value))} for {name}"
                )
            kept |= found
        left = np.flatnonzero(~kept[rows])
        others = some(written[np.unique(rows[left])].tolist(), 10)
        if len(left) and len(left) == len(sheet):
            raise refusal(place, f"this keeps no row of {sheet.place()}", f"{name} there is {others}")
        if len(left):
            text = f"not kept, since {name} is {others}: {rows_named(sheet.rows[left])}"
            request.findings.note(sheet.place(), text)
        sheet = sheet.without(left)
    return sheet


def check_widths(sheet: Sheet, width: int, request: Request) -> None:
    """A stray delimiter moves every value after it into the wrong column."""
    if sheet.widths is None or not len(sheet):
        return
    beyond = np.zeros(len(sheet), bool)
    for column in sheet.columns[width:]:
        beyond |= arrays.filled(column.cells)
    long = np.flatnonzero(beyond | (sheet.widths > max(width, sheet.widths.min())))
    if len(long):
        message = f"there are more fields than the header's {width} in {rows_named(sheet.rows[long])}"
        delimiter = "a tab" if sheet.delimiter == "\t" else quoted(sheet.delimiter)
        cure = f"put quotation marks round any value that has {delimiter} in it"
        raise refusal(sheet.place(long[0]), message, cure)
    headed = max((index + 1 for index, column in enumerate(sheet.columns) if column.header), default=0)
    short = np.flatnonzero(sheet.widths < headed)
    if len(short):
        message = f"there are fewer fields than the header's {headed} in {rows_named(sheet.rows[short])}"
        cure = "check that none is missing from the middle of a row, and that the file is whole"
        request.findings.warn(sheet.place(short[0]), f"{message}, so the last are taken as blank", cure)
