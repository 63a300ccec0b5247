"""The part of a sheet that is the table, where others stand above, below or beside it."""

import itertools
import re
from dataclasses import replace

import numpy as np

from ...diagnostics import BadValue, Code, refusal
from ..case_file import Request
from ..grid import Mask, Sheet, arrow, cell_range, check_size, index_of, letter_of, stacked
from .totals import speaks_of_total

_MOST_BLOCKS = 50


def part_of(sheet: Sheet, request: Request) -> Sheet:
    form = request.form
    for key in ("range", "transposed", "header") if sheet.headed else ():
        if key in form.model_fields_set:
            message = f"`{key}` is for a sheet, and {sheet.file} has its own headers"
            raise refusal(Code.CASE_FILE, message, request.cell(key), cure="take it out")
    if form.range:
        sheet = _cropped(sheet, form.range, request)
    return _transposed(sheet) if form.transposed else sheet


def _cropped(sheet: Sheet, written: str, request: Request) -> Sheet:
    try:
        rows, columns = cell_range(written)
    except BadValue as error:
        raise refusal(Code.CASE_FILE, error.problem, request.cell("range"), cure=error.cure) from None
    narrow = replace(sheet, columns=sheet.columns[columns.start : columns.stop])
    if len(narrow.columns) < len(sheet.columns):
        narrow = replace(narrow, widths=None)
    part = narrow.take(np.arange(len(sheet))[rows.start : rows.stop])
    if not part.columns or not len(part):
        cure = f"its cells are A1:{letter_of(max(len(sheet.columns) - 1, 0))}{len(sheet)}"
        raise refusal(
            Code.SHEET, f"{sheet.place()} has nothing in {written}", request.cell("range"), cure=cure
        )
    # A range that was right for last quarter's export may stop short of this one's.
    if rows.stop < len(sheet) and all(_is_full(narrow.row(at)) for at in (rows.stop - 1, rows.stop)):
        following = narrow.row(rows.stop)
        if any(re.fullmatch(r"[-$(]*[\d.,]+\)?", cell) for cell in following) and not speaks_of_total(
            following
        ):
            message = f"the table seems to go on below {written}"
            cure = "if it does, leave the last row's number out of `range`"
            request.log.warn(Code.STRAY_ROW, message, sheet.place(rows.stop), cure=cure)
    return part


def _is_full(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1


def _transposed(sheet: Sheet) -> Sheet:
    """Each row becomes a column. The new rows go by the numbers of the columns that they were."""
    check_size(sheet.place(), len(sheet.columns), len(sheet))
    if not sheet.columns:
        return sheet
    whole, count = stacked(sheet.columns, ""), len(sheet.columns)
    columns = tuple(
        replace(whole.take(np.arange(count) * len(sheet) + at), letter="") for at in range(len(sheet))
    )
    rows = np.array([index_of(column.letter) + 1 for column in sheet.columns], np.int32)
    return Sheet(sheet.file, columns, rows, sheet.name, delimiter=sheet.delimiter, epoch=sheet.epoch)


def blocks_of(sheet: Sheet) -> list[str]:
    """The ranges of the tables that a sheet seems to hold, with blank columns or rows between them."""
    if sheet.headed or not len(sheet) or not sheet.columns:
        return []
    filled = np.array([arrow.filled(column.cells) for column in sheet.columns])
    is_number = np.array(
        [arrow.matching(arrow.as_text(each.cells), r"^[-$(]*[\d.,]*\d[%)]?$") for each in sheet.columns]
    )
    blocks = []
    for left, right in _runs(filled.sum(axis=1) > 0):
        counts, starts, headers = filled[left:right].sum(axis=0), [], set()
        for top, bottom in _runs(counts > 0)[:_MOST_BLOCKS]:
            # A run of rows is a new table if it opens with a header that has not been seen.
            first = next((at for at in range(top, min(bottom, top + 5)) if counts[at] > 1), bottom)
            header = tuple(sheet.row(first)[left:right]) if first < bottom - 1 else ()
            is_years = sum(bool(re.fullmatch(r"20\d\d", cell)) for cell in header) > 1
            if header and header not in headers and (is_years or not is_number[left:right, first].any()):
                starts.append(top)
                headers.add(header)
        # Titles stay with the table below them, since they may give its units.
        for top, following in itertools.pairwise([0, *starts[1:], len(sheet)]) if starts else ():
            last = left + int(np.flatnonzero(filled[left:right, top:following].any(axis=1))[-1])
            blocks.append(
                f"{letter_of(left)}{top + 1}:{letter_of(last)}{following if following < len(sheet) else ''}"
            )
    return blocks


def _runs(flags: Mask) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
