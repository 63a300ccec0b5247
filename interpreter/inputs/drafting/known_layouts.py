"""Mappings that a sheet may answer to: the vendors', which ship in criteria/mappings, and the user's own."""

import os
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from ...diagnostics import InputError
from ...frozen import frozen
from ...language import library
from ..case_file import Request, Settings, merged, read_case_file, read_mapping
from ..file_store import Files
from ..grid import Sheet
from ..headers import ROW_NUMBER, header_key, letter_in, without_unit
from ..layouts import written_numbers
from ..reading_log import ReadingLog
from ..tables import lay_out

_SAMPLE_ROWS = 60


@frozen
class KnownLayout:
    """A vendor's applies to a sheet that has all the headers of any list in `recognised_by`.

    `likely` are the facts that usually go with it. One with no tables says in its `caveat` why it has none.
    """

    title: str
    tables: Mapping[str, Settings]
    likely: Mapping[str, object]
    recognised_by: Sequence[Sequence[str]] = ()
    caveat: str = ""

    def rules_out(self, sheet: Sheet) -> bool:
        return not self.tables and bool(self.recognised_by) and self._recognises(_headers_in(sheet))

    def _recognises(self, headers: set[str]) -> bool:
        return any(all(header_key(each) in headers for each in whole) for whole in self.recognised_by)

    def settings_for(self, sheet: Sheet, request: Request) -> Settings | None:
        """The user's own is taken whole, so that a column which has gone missing is told of."""
        settings = self.tables.get(request.table)
        if settings is None:
            return None
        headers = _headers_in(sheet)
        columns = {
            name: theirs for name, theirs in settings.get("columns", {}).items() if _has(headers, theirs)
        }
        if not self.recognised_by:
            is_its_sheet = not sheet.name or header_key(str(settings.get("sheet", sheet.name))) == header_key(
                sheet.name
            )
            is_like = len(columns) * 2 >= len(settings.get("columns", {}))
            return settings if is_like and (columns or is_its_sheet) else None
        if not self._recognises(headers):
            return None
        columns = {name: theirs for name, theirs in columns.items() if name in request.figures}
        ignore = [theirs for theirs in settings.get("ignore", ()) if _has(headers, theirs)]
        keep = {theirs: kept for theirs, kept in settings.get("keep", {}).items() if _has(headers, theirs)}
        return (
            _fitted(
                {"columns": columns, "keep": keep, "ignore": ignore},
                settings.get("units", {}),
                sheet,
                request,
            )
            if columns
            else None
        )


def users_layout(path: Path) -> KnownLayout:
    """From a mapping, or from an earlier case, whose facts are then the likely ones."""
    files, log, name = Files(), ReadingLog(), os.fspath(path)
    tables = read_mapping(files, name, log)
    log.stop_on_errors()
    return KnownLayout(
        f"the file in {path.name}", tables, read_case_file(files.read(name), name, log).content
    )


@cache
def vendors_layouts() -> list[KnownLayout]:
    files, log, layouts = Files(library.shipped_root() / "mappings"), ReadingLog(), []
    for path in sorted(files.folder.glob("*.toml")):
        tables, content = read_mapping(files, path.name, log), tomllib.loads(path.read_text("utf-8"))
        for name, like in content.get("same_for", {}).items():
            tables[name] = merged(tables[like], tables.get(name, {}))
        layouts.append(
            KnownLayout(
                content["title"],
                tables,
                content.get("likely", {}),
                content["recognised_by"],
                content.get("caveat", ""),
            )
        )
    log.stop_on_errors()
    return layouts


def _headers_in(sheet: Sheet) -> set[str]:
    cells = [each.header for each in sheet.columns]
    cells += [
        cell for row in range(0 if sheet.headed else min(len(sheet), _SAMPLE_ROWS)) for cell in sheet.row(row)
    ]
    return {header_key(each) for cell in cells if cell for each in (cell, without_unit(cell))}


def _has(headers: set[str], theirs: str | list[str]) -> bool:
    """A header may have a product or a group in front, as `Oil Qi` has."""
    return all(
        each == ROW_NUMBER
        or letter_in(each)
        or {header_key(each), header_key(each.partition(" ")[2])} & headers - {""}
        for each in ([theirs] if isinstance(theirs, str) else theirs)
    )


def _fitted(settings: Settings, units: Mapping[str, str], sheet: Sheet, request: Request) -> Settings:
    """A vendor's mapping, less the columns that this export lacks and the units that it gives for itself."""
    trial = replace(request.having(**settings), log=ReadingLog())
    try:
        layout = lay_out(sheet, trial)
    except InputError:
        return {key: entries for key, entries in settings.items() if entries}
    fitted = {}
    for name, unit in units.items():
        if (match := layout.matches.get(name)) and not match.measure:
            numbers = written_numbers(match.column(layout.sheet), layout.decimal)
            is_fractions = "%" in unit and not (np.abs(numbers) > 1).any()
            fitted[name] = unit.replace("%", "fraction") if is_fractions else unit
    columns = {name: theirs for name, theirs in settings["columns"].items() if name in layout.matches}
    return {
        key: entries for key, entries in {**settings, "columns": columns, "units": fitted}.items() if entries
    }
