"""Holds a table against its own totals, and says so whether or not they tie."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...diagnostics import Code
from ...language.program import Unit
from ..case_file import Request
from ..cells import Measure, fold, read_numbers
from ..grid import Floats, Indices, Mask, RawColumn, Sheet, arrow
from ..reading_log import rows_named

_MOST_OFF = 0.005  # however coarse the rounding seems
_MOST_GROUPS = 60  # that one total may cover, short of all
_MOST_SEARCHED = 20_000_000  # rows, over all the totals whose rows must be looked for
_MOST_TOLD = 5
_LEAST_TELLING = 1000  # times its rounding, for a sum to be no accident
_PLAIN = Unit((), "number")


def written_numbers(column: RawColumn, decimal: str, unit: Unit | None = None) -> Floats:
    """As they are written, with NaN for anything else."""
    cells = arrow.whole(column.cells)
    if not unit and cells.type == pa.string():
        cells = pc.replace_substring_regex(cells, "[$€£]", "")
    read = read_numbers(cells, unit or _PLAIN, Measure(), "." if column.is_typed else decimal)
    is_sound = np.logical_and.reduce(
        [read.given, np.abs(read.values) < 1e100, *(~rows for _, rows in read.faults)]
    )
    return np.where(is_sound, read.values, np.nan)


def last_digit(numbers: Floats) -> float:
    """The worth of the last digit to which they all seem to be rounded."""
    numbers = numbers[~np.isnan(numbers)][:10_000]
    steps = (10.0**power for power in range(6, -7, -1))
    return next((each for each in steps if _are_whole(numbers / each)), 0)


def _are_whole(numbers: Floats) -> bool:
    return bool(np.abs(numbers - np.rint(numbers)).max(initial=0) <= 1e-6)


def ties(sums: Floats, stated: Floats, count: Floats | int, digit: float) -> Mask:
    """To within what rounding each of `count` numbers, and their total, could explain."""
    allowed = np.minimum(digit / 2 * (count + 1), np.maximum(_MOST_OFF * np.abs(stated), min(digit, 1)))
    tied: Mask = np.abs(sums - stated) <= allowed + 1e-9 * np.abs(stated)
    return tied


def is_sum_of_the_rest(values: Floats, groups: Indices, digit: float) -> Mask:
    """Of two or more in its group, and to so many digits that chance is unlikely."""
    count = np.bincount(groups, values != 0)[groups].astype(float) - 1
    rest = np.bincount(groups, values)[groups] - values
    is_close = np.abs(rest - values) <= digit / 2 * np.sqrt(count.clip(0) + 2) + 1e-9 * np.abs(values)
    is_telling = np.abs(values) > _LEAST_TELLING * digit * np.sqrt(count.clip(0))
    found: Mask = is_close & is_telling & (count > 1)
    return found


def as_amount(number: float) -> str:
    return f"{number:,.4f}".rstrip("0").rstrip(".")


def tie_out(
    sheet: Sheet,
    totals: Mask,
    labels: Mapping[int, str],
    amounts: Mapping[int, Unit],
    words: list[int],
    decimal: str,
    request: Request,
) -> None:
    """`totals` are rows. `amounts` are the columns that add up, and `words` those that group the rows."""
    at, checked, failed = np.flatnonzero(totals), set[int](), set[int]()
    for index, unit in amounts.items():
        column = sheet.columns[index]
        written = written_numbers(column, decimal, unit)
        values, stated, digit = np.where(totals, 0, np.nan_to_num(written)), written[at], last_digit(written)
        sums, counts = _neighbours(values, at), _neighbours((~totals).astype(float), at)
        is_open = ~np.isnan(stated) & ~(ties(sums, stated, counts, digit) & (counts > 0)).any(axis=0)
        checked |= {*at[~np.isnan(stated)].tolist()}
        for tried, position in enumerate(np.flatnonzero(is_open).tolist()):
            row, total = int(at[position]), stated[position]
            if tried * len(sheet) > _MOST_SEARCHED:
                checked -= {*at[is_open][tried:].tolist()}
                break
            group = _group_of(row, labels.get(row, ""), sheet, words) & ~totals
            found = values[group].sum()
            if ties(np.array([found, found / max(group.sum(), 1)]), total, int(group.sum()), digit).any():
                continue  # an average may stand in a row of totals
            failed.add(row)
            if group.sum() == (~totals).sum():
                found = min(sums[:, position][counts[:, position] > 0], key=lambda each: abs(each - total))
            if len(failed) <= _MOST_TOLD:
                shown = values[group & ~sheet.is_hidden].sum()
                is_hidden = ties(shown, total, int(group.sum()), digit)
                cure = "look for a row that is missing, repeated or left out of the file's formula"
                cure = (
                    f"it leaves out the hidden rows; to do the same, {request.setting('hidden', 'skip')}"
                    if is_hidden
                    else cure
                )
                message = f"the file's total is {as_amount(total)}, but its rows come to {as_amount(found)}"
                request.log.warn(Code.TOTAL, message, sheet.cell(column, row), cure=cure)
    if len(failed) > _MOST_TOLD:
        request.log.warn(Code.TOTAL, f"{len(failed):,} of its totals do not tie in all", sheet.place())
    if tied := sorted(checked - failed):
        request.log.note(
            sheet.place(),
            f"the rows tie to the file's own totals, in {rows_named(np.unique(sheet.rows[tied]))}",
        )
    if unchecked := sorted({*at.tolist()} - checked - failed):
        request.log.note(
            sheet.place(),
            f"nothing that is read was held against {rows_named(np.unique(sheet.rows[unchecked]))}",
        )


def sums_its_group(
    row: int,
    label: str,
    sheet: Sheet,
    totals: Mask,
    amounts: Mapping[int, Unit],
    words: list[int],
    decimal: str,
) -> bool:
    """Whether a row such as `Total PDP` adds up the PDP rows, wherever they stand."""
    group, tied = _group_of(row, label, sheet, words) & ~totals, []
    for index, unit in amounts.items():
        written = written_numbers(sheet.columns[index], decimal, unit)
        if not np.isnan(written[row]):
            tied.append(
                ties(
                    np.nansum(written[group], keepdims=True),
                    written[row],
                    int(group.sum()),
                    last_digit(written),
                )
            )
    return bool(tied) and all(tied)


def _neighbours(values: Floats, at: Indices) -> Floats:
    """For each total, the sums of all rows, of all above it, and of the groups just above it and below."""
    running = np.cumsum(values)
    edges, own = np.concatenate([[0], running[at], running[-1:]]), np.arange(1, len(at) + 1)
    steps = np.arange(1, min(len(at), _MOST_GROUPS) + 1)[:, None]
    above = edges[own] - edges[np.maximum(own - steps, 0)]
    below = edges[np.minimum(own + steps, len(at) + 1)] - edges[own]
    return np.vstack([np.full(len(at), running[-1]), edges[own], above, below])


def _group_of(row: int, label: str, sheet: Sheet, words: list[int]) -> Mask:
    """The rows that a total names: by its label, as in `Total PDP`, or by its other cells."""
    group = np.ones(len(sheet), bool)
    name = fold(re.sub(r"(?i)(grand |sub-?)?totals?|:", "", label).strip(" -"))
    for column in (sheet.columns[at] for at in words):
        texts, codes = column.texts()
        if len(texts) > _MOST_GROUPS * 100:
            continue
        named = np.array([bool(name) and text != label and fold(text) == name for text in texts])[codes]
        if named.any():
            group &= named
        elif column.written(row) not in ("", label):
            group &= codes == codes[row]
    return group
