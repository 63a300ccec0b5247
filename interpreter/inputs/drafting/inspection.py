"""How a file would be read, without a case to go with it."""

import os
from pathlib import Path

import numpy as np

from ...diagnostics import Code, listing, refusal, suggest
from ...frozen import frozen
from ...language.program import Program, show
from ..case_file import Request, Settings, input_tables
from ..file_store import Files
from ..grid import arrow
from ..headers import header_key, name_of
from ..loaded_case import InputTable
from ..reading_log import ReadingLog
from ..tables import Layout, lay_out, open_sheet, read_table, sheets_of
from .known_layouts import vendors_layouts
from .questions import lines_of
from .table_finding import find_tables, request_for

_SAMPLES = 3


@frozen
class InspectedColumn:
    """`name` is ours, and empty for a column that is not used. `held` is empty too if it is at fault."""

    letter: str
    header: str
    name: str
    written: list[str]
    held: list[str]


@frozen
class Inspection:
    """`absent` are the inputs that have no column, no default, and are not optional."""

    table: str
    place: str
    count: int
    columns: list[InspectedColumn]
    absent: list[str]
    long_form: list[str]
    log: ReadingLog


def inspect_file(
    path: Path, program: Program, table: str | None = None, sheet: str | None = None
) -> Inspection:
    """Raises InputError if the file cannot be laid out. Other faults are in the log."""
    files, file = Files(), os.fspath(path)
    files.read(file)
    tables = input_tables(program)
    if table is not None and table not in tables:
        cure = suggest(table, tables, f"its tables are {listing(tables)}")
        raise refusal(Code.USAGE, f"{program.name} reads no table called {table}", "--table", cure=cure)
    if not tables:
        raise refusal(Code.USAGE, "these rules read no table", file)
    settings: Settings = {
        "file": path.name,
        **({"sheet": int(sheet) if sheet.isdecimal() else sheet} if sheet else {}),
    }
    table, settings = _likeliest(files, file, settings, program, table)
    request = request_for(program, table, settings)
    layout = lay_out(open_sheet(files, file, request), request)
    read = read_table(layout, request)
    absent = [
        name
        for name, figure in request.figures.items()
        if name not in layout.matches and not (figure.optional or figure.rules)
    ]
    columns = _columns(layout, read, request)
    long_form = _long_form(layout, request)
    return Inspection(table, str(layout.sheet.place()), read.count, columns, absent, long_form, request.log)


def _likeliest(
    files: Files, file: str, stated: Settings, program: Program, table: str | None
) -> tuple[str, Settings]:
    """The table that the file most looks like, or is named after, and the settings that are sure."""
    tables = input_tables(program)
    request = request_for(program, table or tables[0], stated)
    sheets = [open_sheet(files, file, request)] if "sheet" in stated else sheets_of(files, file, request)
    found = [
        each for sheet in sheets for each in find_tables(sheet, stated["file"], program, vendors_layouts())
    ]
    ranked = sorted(
        (each for could_be in found for each in could_be if table in (None, each.table)),
        key=lambda each: -each.points,
    )
    best = list(dict.fromkeys(each.table for each in ranked if each.points == ranked[0].points))
    if len(best) == 1:
        is_one = len(ranked) == 1 or ranked[1].points < ranked[0].points
        return best[0], ranked[0].settings if is_one else stated
    names = [header_key(each) for each in (Path(file).stem, str(stated.get("sheet", "")))]
    if table := table or next((each for each in tables if header_key(each) in names), None):
        return table, stated
    raise refusal(
        Code.HEADER,
        "cannot tell which table this is",
        file,
        cure=f"name it with --table: {listing(best or tables, 'or')}",
    )


def _columns(layout: Layout, read: InputTable, request: Request) -> list[InspectedColumn]:
    names = {index: name for name, match in layout.matches.items() for index in match.used}
    columns = []
    for index, raw in enumerate(layout.sheet.columns):
        name = names.get(index, "")
        column = read.columns.get(f"{request.table}.{name}")
        rows = np.flatnonzero(column.given if column else arrow.filled(raw.cells))[:_SAMPLES].tolist()
        written = [column.cell(row).written if column else raw.written(row) for row in rows]
        held = (
            [show(column.values[row], request.figures[name].type, exact=True) for row in rows]
            if column
            else []
        )
        if raw.header or written:
            columns.append(InspectedColumn(raw.letter, raw.header, name, written, held))
    return columns


def _long_form(layout: Layout, request: Request) -> list[str]:
    """It states what was found, so that it can be corrected. A header's own unit is left to the header."""
    settings = request.form.model_dump(exclude_unset=True)
    settings |= {"sheet": layout.sheet.name} if layout.sheet.name else {}
    settings |= {"decimal": ","} if layout.decimal == "," else {}
    if spare := [name_of(layout.sheet.columns[at], layout.sheet) for at in sorted(layout.spare)]:
        settings["ignore"] = spare
    # Naming a column settles a doubt about it, which is for the user to do.
    if not (
        layout.is_reshaped
        or request.log.errors
        or any(request.log.offered_by(each) for each in request.log.warnings)
    ):
        plain = {
            name: match.column(layout.sheet) for name, match in layout.matches.items() if not match.sources
        }
        named = {
            name: name_of(each, layout.sheet)
            for name, each in plain.items()
            if each.header != name and not each.group
        }
        settings["columns"] = named | settings.get("columns", {})
    return [f"[{request.table}]", *lines_of(settings)]
