"""A value that is written once for several rows: a merged cell, a section heading, or the first of a run."""

import re
from dataclasses import replace

import numpy as np

from ...diagnostics import Code, refusal
from ...language.program import Choice, Figure, Kind
from ..case_file import Request
from ..cells import fold, is_year, option_named
from ..grid import MERGED, Indices, Mask, Origin, RawColumn, Sheet, arrow, letter_of
from ..headers import Names, columns_named, leading_words, letter_in, without_unit
from ..inferences import Inference
from ..reading_log import quoted, rows_named
from .data_rows import is_aside, with_few_cells

_NUMBER = r"^[-$(]*[\d.,]*\d[%)]?$"
_MOST_HEADINGS = 100_000


def unmerged(sheet: Sheet, request: Request) -> Sheet:
    """A name or a date holds for each row that it covers. A number may be their total, so it is a fault."""
    if not sheet.merged or not len(sheet):
        return sheet
    names, positions = Names(request), {column.letter: at for at, column in enumerate(sheet.columns)}
    sources: dict[int, Indices] = {}
    faults: dict[int, Mask] = {}
    for rows, columns in sheet.merged:
        top, bottom = np.searchsorted(sheet.rows, [rows.start + 1, rows.stop + 1]).tolist()
        left = positions.get(letter_of(columns.start))
        if left is None or top == bottom or sheet.rows[top] != rows.start + 1:
            continue
        column = sheet.columns[left]
        figures = _figures_in(column, names, request)
        is_amount = any(each.type.kind is Kind.NUMBER and not is_year(each) for each in figures)
        if not (is_amount if figures else re.match(_NUMBER, column.written(top))):
            sources.setdefault(left, np.arange(len(sheet)))[top:bottom] = top
        elif re.search(r"\d", column.written(top)):
            for at in range(left, min(left + len(columns), len(sheet.columns))):
                if sheet.columns[at].header or at == left:
                    faults.setdefault(at, np.zeros(len(sheet), bool))[top + (at == left) : bottom] = True
    changed = {at: sheet.columns[at].take(source) for at, source in sources.items()}
    for at, where in faults.items():
        column = changed.get(at, sheet.columns[at])
        marks = arrow.take(arrow.from_texts([MERGED]), np.zeros(len(sheet), np.int32))
        changed[at] = replace(column, cells=arrow.chosen(where, marks, column.cells))
    if changed:
        request.log.inferences.add(Inference.MERGED_CELL)
    return sheet.with_columns(changed)


def filled_down(sheet: Sheet, request: Request) -> Sheet:
    names, changed = Names(request), {}
    for name in request.form.fill_down:
        ours = [at for at, column in enumerate(sheet.columns) if name in names(column.header)]
        if not (found := ours or columns_named(name, sheet)):
            message = f"{sheet.place()} has no column {quoted(name)}"
            raise refusal(
                Code.HEADER, message, request.cell("fill_down"), cure="name it as we do, or by its header"
            )
        for at in found:
            changed[at] = sheet.columns[at].take(_last_above(arrow.filled(sheet.columns[at].cells)))
    return sheet.with_columns(changed) if changed else sheet


def with_sections(sheet: Sheet, title: RawColumn | None, request: Request) -> Sheet:
    """A row of one cell heads the rows below it, if such rows name an input's options or stand in for a key.

    `title` is the one cell above the header, where the first heading may stand.
    """
    if len(sheet.columns) < 2 or not request.form.file:
        return sheet
    lone = with_few_cells(sheet)[1]
    if len(lone) > _MOST_HEADINGS or not (len(lone) or title):
        return sheet
    names = Names(request)
    at = max(
        range(len(sheet.columns)),
        key=lambda at: arrow.filled(arrow.take(sheet.columns[at].cells, lone)).sum(),
    )
    column, present = sheet.columns[at], set[str]().union(*(names(each.header) for each in sheet.columns))
    texts = {row: text for row in lone.tolist() if (text := column.written(row)) and not is_aside(text)}
    last = np.delete(np.arange(len(sheet)), np.concatenate(with_few_cells(sheet))).max(initial=-1)
    for name, figure in request.figures.items():
        headings = ({-1: title.written(0)} if title else {}) | texts
        if choice := figure.type.choice:
            headings = _options(headings, choice, name, last, request)
        elif (
            figure.type.link
            and name in request.labels
            and name not in (*present, *request.form.fill, *request.form.columns)
        ):
            bare = {row: _unlabelled(text, names) for row, text in headings.items() if row < last}
            # Above the header, only its label tells the first well's name from a title.
            headings = {row: text for row, text in bare.items() if row >= 0 or text != headings[row]}
        else:
            continue
        if headings and (name not in present or max(headings) >= 0):
            return _headed(
                sheet, headings, column, title, "section heading" if name in present else name, request
            )
    return sheet


def _options(texts: dict[int, str], choice: Choice, name: str, last: int, request: Request) -> dict[int, str]:
    """Once one heading is an option, all are held to be, so that no row takes an earlier section's."""
    codes, leads = {*map(fold, request.form.values.get(name, {}))}, leading_words(choice)

    def bare(text: str) -> str:
        """`Category: Proved Undeveloped Reserves (PUD)` is `Proved Undeveloped`."""
        text = text.rstrip(": ")
        tried = (
            text,
            text := text.rpartition(":")[2].strip(),
            text := without_unit(text),
            text.rpartition(" ")[0],
        )
        is_noun = fold(text.rpartition(" ")[2]) in ("reserves", "wells", "properties", "locations", "debt")
        return next(
            (each for each in tried[: 3 + is_noun] if is_known(each) or fold(each) in leads), tried[0]
        )

    def is_known(text: str) -> bool:
        return fold(text) in codes or option_named(text, choice) is not None

    cleaned = {text: bare(text) for text in dict.fromkeys(texts.values())}
    headings = {row: cleaned[text] for row, text in texts.items() if row < last or is_known(cleaned[text])}
    if not any(is_known(text) for row, text in headings.items() if row < last):
        return {}
    if -1 in headings and not is_known(headings[-1]) and fold(headings[-1]) not in leads:
        del headings[-1]
    outer, named = "", {}
    for row, text in headings.items():
        if fold(text) in leads and row + 1 in headings:
            outer = text  # `Probable` right above `Producing` holds for `Undeveloped` too
        elif any(fold(text).startswith(lead) for lead in leads):
            outer = ""
        named[row] = f"{outer} {text}" if outer and outer != text else text
    return named


def _unlabelled(text: str, names: Names) -> str:
    """`Well: Elm 1` is `Elm 1`."""
    label, _, rest = text.partition(":")
    return rest.strip() if rest.strip() and names(label) else text


def _headed(
    sheet: Sheet,
    headings: dict[int, str],
    column: RawColumn,
    title: RawColumn | None,
    name: str,
    request: Request,
) -> Sheet:
    at = np.array([*headings])
    rows = np.where(at < 0, title.rows[0] if title else 0, column.rows[at])
    origin = (Origin("section heading", column.letter),)
    sections = RawColumn(arrow.from_texts([*headings.values()]), rows, name, column.letter, origins=origin)
    is_data = np.ones(len(sheet), bool)
    is_data[np.concatenate(with_few_cells(sheet))] = False
    section_of = np.where(is_data, np.searchsorted(at, np.arange(len(sheet)), "right") - 1, -1)
    own = sections.take(section_of, np.where(section_of < 0, sheet.rows, rows[section_of]))
    request.log.inferences.add(Inference.LAYOUT)
    request.log.note(sheet.place(), f"read as section headings: {rows_named(rows)}")
    return sheet.with_columns({}, own).without(at[at >= 0])


def _figures_in(column: RawColumn, names: Names, request: Request) -> list[Figure]:
    lettered = (
        name for name, theirs in request.form.columns.items() if letter_in(str(theirs)) == column.letter
    )
    return [request.figures[name] for name in {*names(column.header), *lettered}]


def _last_above(is_filled: Mask) -> Indices:
    own = np.arange(len(is_filled))
    above = np.maximum.accumulate(np.where(is_filled, own, -1))
    return np.where(above < 0, own, above)
