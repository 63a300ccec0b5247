"""How a case reads one of its tables: the first rows, what each column is, and what is in doubt."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ...frozen import frozen
from ...language.program import Program, show
from ..case_file import CaseFile, LongForm, Request, read_mapping, read_rates, with_mapping
from ..cells import option_named
from ..file_store import Files, name_from
from ..grid import Sheet
from ..headers import name_of
from ..loaded_case import InputTable
from ..loading import checked_form
from ..reading_log import ReadingLog
from ..tables import Layout, lay_out, open_sheet, read_table
from .case_editing import with_settings, with_value

_ROWS, _COLUMNS = 8, 200


@frozen
class ViewedColumn:
    """A case can call it `address`. If it is read, `name` is ours and `held` is each cell as read.

    `codes` are those of its texts that name none of our options.
    """

    letter: str
    header: str
    address: str
    written: list[str]
    name: str = ""
    held: list[str] = field(default_factory=list)
    codes: list[str] = field(default_factory=list)


@dataclass
class TableView:
    """Where it `is_raw`, no header was found, and the sheet is shown as it was saved."""

    table: str
    log: ReadingLog
    place: str = ""
    count: int = 0
    rows: list[int] = field(default_factory=list)
    columns: list[ViewedColumn] = field(default_factory=list)
    is_raw: bool = True
    is_reshaped: bool = False


def view_table(files: Files, case: CaseFile, program: Program, table: str) -> TableView | None:
    """None for a table that is not in a file of its own. Its faults are in the log."""
    written = case.content.get(table)
    if isinstance(written, str) and not written.lower().endswith(".toml"):
        written = {"file": written}
    if not isinstance(written, Mapping) or "file" not in written:
        return None
    log = ReadingLog()
    view = TableView(table, log, str(written["file"]))
    request = Request(
        program, table, LongForm(file=""), case, log, rates=read_rates(case, program, ReadingLog())
    )
    with log.catching(case.cell(table)):
        if form := case.validate(LongForm, written, (table,), log, request.misplaced):
            if form.mapping:
                name = name_from(case.name, form.mapping)
                form = with_mapping(form, read_mapping(files, name, log).get(table), name, request)
            request = replace(request, form=checked_form(form, request))
            sheet = open_sheet(files, name_from(case.name, form.file), request)
            _fill(view, sheet)
            layout = lay_out(sheet, request)
            _fill(view, layout.sheet)
            view.is_raw, view.is_reshaped = False, layout.is_reshaped
            _name(view, layout, request, None)
            _name(view, layout, request, read_table(layout, request))
    return view


def reading_column_as(text: str, table: str, column: str, was: str, name: str) -> str:
    """The case's text, with their `column` read as our `name` in place of `was`, or with none, ignored."""
    stated = tomllib.loads(text)[table]
    form: Mapping[str, Any] = stated if isinstance(stated, Mapping) else {}
    for key in ("columns", "units", "values"):
        if was in form.get(key, {}):
            text = with_value(text, (table, key, was), None)
    for key in ("ignore", "negative", "fill_down"):
        if column in form.get(key, ()) or (key != "ignore" and was in form.get(key, ())):
            rest = [each for each in form[key] if each not in (column, was)]
            text = with_value(text, (table, key), rest or None)
    return with_settings(text, table, {"columns": {name: column}} if name else {"ignore": [column]})


def _fill(view: TableView, sheet: Sheet) -> None:
    rows = range(min(len(sheet), _ROWS))
    view.place, view.count, view.rows = str(sheet.place()), len(sheet), sheet.rows[:_ROWS].tolist()
    view.columns = [
        ViewedColumn(each.letter, each.header, name_of(each, sheet), [each.written(row) for row in rows])
        for each in sheet.columns[:_COLUMNS]
    ]


def _name(view: TableView, layout: Layout, request: Request, read: InputTable | None) -> None:
    for name, match in layout.matches.items():
        column = read.columns.get(f"{request.table}.{name}") if read and read.count == view.count else None
        held = [
            show(column.values[row], request.figures[name].type, exact=True) if column.given[row] else ""
            for row in range(len(view.rows))
            if column
        ]
        choice, known = request.figures[name].type.choice, request.form.values.get(name, {})
        texts = match.column(layout.sheet).texts()[0] if choice else []
        codes = [it for it in texts if it and choice and it not in known and option_named(it, choice) is None]
        for index in (each for each in match.used if each < len(view.columns)):
            view.columns[index] = replace(view.columns[index], name=name, held=held, codes=codes)
