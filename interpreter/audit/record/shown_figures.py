"""Holds the figures in the page and the workbook against the results.

Neither is drawn again, so the templates are free to change. The page marks each result where it prints it,
and the manifest says in which cells the workbook has them.
"""

import datetime
import hashlib
import html
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from ...diagnostics import printable
from ...engine.runs import Run
from ...frozen import frozen
from ...inputs.grid import letter_of
from ..explaining import plain_column, unit_name
from ..manifest import PAGE, WORKBOOK, Marked
from .agreement import canonical, same_value, shows
from .mismatches import noise_in, quoted
from .sheet_cells import DAMAGE, Stored, stored_cells

_MARK = re.compile(r'<data value="([^"<>]*)">([^<]*)</data>')
_CELL = re.compile(r"(.+)!([A-Z]{1,3})(\d{1,7})")
# Facts of the format, which the writer's own constants need not go on matching.
_LAST_ROW, _LONGEST_TEXT, _DAY_ZERO = 1_048_576, 32_767, datetime.date(1899, 12, 30)
# Yearly figures that are not results have no recorded size to measure a processor's noise by.
_WORKING_NOISE = 1e-5


@frozen
class Column:
    """A figure's value in each row of its `table`, or its one value."""

    values: list[Any]
    unit: str | None
    table: str | None = None
    noise: float = 0.0

    def named(self, address: str, row: int) -> str:
        name = address.replace("@", " in ")
        return f"{name} of row {row + 1}" if self.table else name


def marked_in(page: bytes, places: Iterable[tuple[str, str, int, int]]) -> Marked:
    cells: dict[str, list[str]] = {}
    for address, sheet, row, column in places:
        cells.setdefault(address, []).append(f"{sheet}!{letter_of(column)}{row + 1}")
    return Marked(page=_digest(_marks(page)), workbook=cells)


def result_columns(result: Any) -> dict[str, Column]:
    """By address: a figure's name, with `@YEAR` if it changes with the years. Empty if it is malformed."""
    found: dict[str, Column] = {}
    noise = noise_in(result)
    try:
        for name, figure in result["figures"].items():
            unit = figure["unit"] and str(figure["unit"])
            found |= _by_year(name, Column([figure["value"]], unit, None, noise(unit)))
        for table, data in result["tables"].items():
            for name in (it for row in data["rows"][:1] for it in row if it != "cites"):
                values, unit = [row[name] for row in data["rows"]], data["units"].get(name)
                found |= _by_year(f"{table}.{name}", Column(values, unit and str(unit), table, noise(unit)))
    except (LookupError, TypeError, AttributeError):
        return {}
    return found


def working_columns(run: Run, addresses: Iterable[str]) -> dict[str, Column]:
    """The same from a replay, for figures that the workbook gives though the rules do not report them."""
    found: dict[str, Column] = {}
    for name in dict.fromkeys(address.partition("@")[0] for address in addresses):
        if figure := run.program.figures.get(name):
            values = plain_column(run.evaluation, figure)
            found |= _by_year(name, Column(values, unit_name(figure), figure.table, _WORKING_NOISE))
    return found


def page_faults(page: bytes, marked: Marked | None, columns: dict[str, Column]) -> Iterator[str]:
    """Marks are checked even where the manifest is silent about them."""
    marks, seen = _marks(page), set()
    for mark, text in dict.fromkeys(marks):
        address, _, number = mark.partition(":")
        column, row = columns.get(address), int(number) if re.fullmatch(r"[0-9]{1,9}", number) else 0
        if not column or row >= len(column.values):
            yield f"{PAGE} shows {quoted(text)} for {mark}, which is not among the results"
            continue
        seen.add(column.table or address)
        value = column.values[row]
        if not (shows(text, value, column.unit, column.noise) or _is_spelt_out(text, value)):
            yield f"{PAGE} shows {quoted(text)} for {column.named(address, row)}, which is {quoted(value)}"
    if marked:
        wanted = (column.table or address for address, column in columns.items() if "@" not in address)
        lost = [f"{PAGE} no longer shows {name}" for name in dict.fromkeys(wanted) if name not in seen]
        is_rearranged = _digest(marks) != marked.page
        yield from lost or [f"{PAGE} has had figures added, moved or taken out"] * is_rearranged


def workbook_faults(path: Path, marked: Marked, columns: dict[str, Column]) -> Iterator[str]:
    starts = {
        address: [(it[1], it[2], int(it[3])) for it in map(_CELL.fullmatch, places) if it]
        for address, places in marked.workbook.items()
    }
    wanted: dict[str, set[str]] = {}
    for sheet, letters, _ in (place for address in columns for place in starts.get(address, ())):
        wanted.setdefault(sheet, set()).add(letters)
    try:
        cells = stored_cells(path, wanted)
    except DAMAGE:
        yield f"{WORKBOOK} cannot be read as a workbook"
        return
    for address, column in columns.items():
        if not starts.get(address) and "@" not in address:
            yield f"{WORKBOOK} no longer shows {address}"
        for sheet, letters, line, row in _places(starts.get(address, []), len(column.values)):
            stored, value = cells.get((sheet, letters), {}).get(line), column.values[row]
            if not _holds(stored, value, column.noise):
                shown = "nothing" if stored is None else quoted(stored)
                place, name = f"{sheet}!{letters}{line}", column.named(address, row)
                yield f"{WORKBOOK} has {shown} at {place} for {name}, which is {quoted(value)}"


def _places(starts: list[tuple[str, str, int]], count: int) -> Iterator[tuple[str, str, int, int]]:
    """A column that fills its sheet goes on from the next start. Any other start shows it all again."""
    first = 0
    for sheet, letters, top in starts:
        end = min(count, first + max(_LAST_ROW - top + 1, 0))
        yield from ((sheet, letters, top + row - first, row) for row in range(first, end))
        first = end % count if count else 0


def _by_year(name: str, column: Column) -> dict[str, Column]:
    if not column.values:
        return {}
    if not isinstance(years := column.values[0], dict):
        return {name: column}
    return {
        f"{name}@{year}": Column([it[year] for it in column.values], column.unit, column.table, column.noise)
        for year in years
    }


def _marks(page: bytes) -> list[tuple[str, str]]:
    return [(mark, html.unescape(text)) for mark, text in _MARK.findall(page.decode(errors="replace"))]


def _digest(marks: list[tuple[str, str]]) -> str:
    return hashlib.sha256(" ".join(mark for mark, _ in marks).encode()).hexdigest()


def _is_spelt_out(text: str, value: Any) -> bool:
    """The page spells out control characters, a carriage return among them."""
    return isinstance(value, str) and printable(canonical(text)) in (
        printable(canonical(_encodable(value))),
        printable(_encodable(value)),
    )


def _holds(stored: Stored, value: Any, noise: float) -> bool:
    if isinstance(value, str) and isinstance(stored, float):
        is_date = stored.is_integer() and 0 < stored < 2_958_466
        return is_date and (_DAY_ZERO + datetime.timedelta(stored)).isoformat() == value
    if isinstance(value, str):
        return same_value(stored or "", _encodable(value)[:_LONGEST_TEXT])
    return same_value(stored, value, noise)


def _encodable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()
