"""How a file would be read, without a case to go with it."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...diagnostics import Code, InputError, listing, refusal, suggest
from ...language.program import Program, show
from ..case_file import CaseFile, LongForm, Request, input_tables, key_of, toml_of
from ..file_store import Files
from ..grid import arrow
from ..headers import find_heading, header_key
from ..loaded_case import InputTable
from ..reading_log import ReadingLog
from ..tables import Layout, lay_out, open_sheet, read_table

_SAMPLES = 3


@dataclass(frozen=True)
class InspectedColumn:
    """`name` is ours, and empty for a column that is not used. `held` is empty too if it is at fault."""

    letter: str
    header: str
    name: str
    written: list[str]
    held: list[str]


@dataclass(frozen=True)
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
    stated = {"sheet": int(sheet) if sheet.isdecimal() else sheet} if sheet else {}
    form = LongForm.model_validate({"file": path.name, **stated})
    tables = input_tables(program)
    if table is not None and table not in tables:
        cure = suggest(table, tables, f"its tables are {listing(tables)}")
        raise refusal(Code.USAGE, f"{program.name} reads no table called {table}", "--table", cure=cure)
    table = table or _likeliest(files, file, form, program)
    request = _request(program, table, form)
    layout = lay_out(open_sheet(files, file, request), request)
    read = read_table(layout, request)
    absent = [
        name
        for name, figure in request.figures.items()
        if name not in layout.matches and not (figure.optional or figure.rules)
    ]
    columns = _columns(layout, read, request)
    long_form = _long_form(layout, columns, request)
    return Inspection(table, str(layout.sheet.place()), read.count, columns, absent, long_form, request.log)


def _request(program: Program, table: str, form: LongForm) -> Request:
    # The advice is to add to the long form, which is printed.
    return Request(program, table, form, CaseFile("", {}, {(table, "file"): 1}), ReadingLog())


def _likeliest(files: Files, file: str, form: LongForm, program: Program) -> str:
    """The table that the file is named after, or else that with most of its headers. A name breaks a tie."""
    ranks, refusals = {}, []
    for table in input_tables(program):
        if header_key(table) in (header_key(Path(file).stem), header_key(str(form.sheet or ""))):
            return table
        request = _request(program, table, form)
        try:
            heading = find_heading(open_sheet(files, file, request), request)
        except InputError as error:
            refusals.append(error)
        else:
            is_hinted = bool(heading.known) and header_key(table) in header_key(Path(file).stem)
            ranks[table] = (heading.is_whole, len(heading.known), is_hinted)
    best = [table for table, rank in ranks.items() if rank == max(ranks.values()) and (rank[0] or rank[2])]
    if refusals and not best:
        raise refusals[0]
    if len(best) != 1:
        cure = (
            f"name it with --table: {listing(best or list(ranks), 'or')}"
            if ranks
            else "these rules read no table"
        )
        raise refusal(Code.HEADER, "cannot tell which table this is", file, cure=cure)
    return best[0]


def _columns(layout: Layout, read: InputTable, request: Request) -> list[InspectedColumn]:
    names = {index: name for name, match in layout.matches.items() for index in match.columns}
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


def _long_form(layout: Layout, columns: list[InspectedColumn], request: Request) -> list[str]:
    """It states what was found, so that it can be corrected."""
    lines = [f"[{request.table}]", f"file = {toml_of(request.form.file)}"]
    lines += [f"sheet = {toml_of(layout.sheet.name)}"] if layout.sheet.name else []
    lines += ['decimal = ","'] if layout.decimal == "," else []
    doubted = {error.place for error in request.log.errors}
    unused = {column.header for column in columns if column.header and not column.name}
    harmless = (each for each in layout.sheet.columns if str(layout.sheet.heading(each)) not in doubted)
    if ignored := [each.header for each in harmless if each.header in unused]:
        lines.append(f"ignore = {toml_of(ignored)}")
    single = {name: match for name, match in layout.matches.items() if len(match.columns) == 1}
    headers = {name: layout.sheet.columns[match.columns[0]].header for name, match in single.items()}
    sections = {
        "columns": {
            name: header for name, header in headers.items() if header != name and not layout.is_pivoted
        },
        "units": {
            name: match.measure.name
            for name, match in single.items()
            if match.measure and match.measure.name != "%"
        },
    }
    for section, entries in sections.items():
        if entries:
            lines += ["", f"[{request.table}.{section}]"]
            lines += [f"{key_of(name)} = {toml_of(value)}" for name, value in entries.items()]
    return lines
