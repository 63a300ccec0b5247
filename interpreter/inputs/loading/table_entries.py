"""The forms in which a case gives a table: a file, the long form, inline rows, a frame, or another case."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...diagnostics import BadValue, Code, listing, refusal, suggest
from ...language.program import Kind
from ..case_file import LinkForm, LongForm, Request, read_mapping, row_model, with_mapping
from ..cells import Measure, read_measure, read_value
from ..file_store import Files, name_from
from ..formats import is_frame, read_frame
from ..grid import RawColumn, Sheet, arrow, text_of
from ..headers import Match, Vocabulary, is_named
from ..loaded_case import InputTable, LinkedTable
from ..reading_log import quoted
from ..tables import Layout, lay_out, open_sheet, read_table


def read_form(written: Any, files: Files, request: Request) -> InputTable | LinkedTable | None:
    """None if faults, which are in the log, left nothing to read."""
    if isinstance(written, str | os.PathLike):
        written = {"case" if os.fspath(written).lower().endswith(".toml") else "file": written}
    if isinstance(written, list | tuple):
        return _inline(written, request)
    if isinstance(written, Mapping):
        written = {
            key: os.fspath(each) if isinstance(each, os.PathLike) else each for key, each in written.items()
        }
        if isinstance(written.get("case"), str):
            return _linked(written, files, request)
        if isinstance(written.get("file"), str) or request.case.line(request.table):
            return _from_file(written, files, request)
    elif not is_frame(written):
        cure = f'write {request.table} = "its file.csv", or begin each of its rows with [[{request.table}]]'
        raise refusal(
            Code.CASE_FILE,
            f"{request.table} is a table, so it cannot be {quoted(text_of(written))}",
            request.cell(),
            cure=cure,
        )
    return read_table(lay_out(read_frame(written, f"the table {request.table}"), request), request)


def _from_file(written: Mapping[str, Any], files: Files, request: Request) -> InputTable | None:
    if "file" not in written and not request.figures.keys().isdisjoint(written):
        cure = f"begin each row with [[{request.table}]], in double brackets"
        raise refusal(
            Code.CASE_FILE,
            f"[{request.table}] has the keys of a row, and names no file",
            request.cell(),
            cure=cure,
        )
    form = request.case.validate(LongForm, written, (request.table,), request.log, request.misplaced)
    if not form:
        return None
    if form.mapping:
        name = name_from(request.case.name, form.mapping)
        form = with_mapping(form, read_mapping(files, name, request.log).get(request.table), name, request)
    request = replace(request, form=checked_form(form, request))
    layout = lay_out(open_sheet(files, name_from(request.case.name, form.file), request), request)
    _check_settings(layout, request)
    return read_table(layout, request)


def checked_form(form: LongForm, request: Request) -> LongForm:
    """The form without the entries that are at fault, or that are only for other editions."""
    kept: dict[str, dict[str, Any]] = {}
    for key in ("columns", "units", "values", "fill"):
        for given, written in getattr(form, key).items():
            place, entries = request.cell(key, given), kept.setdefault(key, {})
            name = _our_name(given, form, request) if key in ("units", "values") else given
            if name != given and (name in entries or name in getattr(form, key)):
                request.log.error(Code.CASE_FILE, f"{name} is under `{key}` twice", place, cure="keep one")
                continue
            if name not in request.figures:
                _unknown_column(name, written, key, request)
                continue
            figure = request.figures[name]
            try:
                if key == "units" and figure.type.kind is not Kind.NUMBER:
                    raise BadValue("it is not a number, so it has no unit", "take it out")
                if key == "units":
                    read_measure(written, figure.type.unit)
                if key == "fill":
                    read_value(written, figure)
            except BadValue as error:
                if key == "units":
                    message = f"{name} cannot be in {quoted(written)}: {error.problem}"
                    request.log.error(Code.BAD_UNIT, message, place, cure=error.cure)
                else:
                    request.log.error(Code.BAD_CELL, error.problem, place, cure=error.cure)
            else:
                entries[name] = written
    negative = [_our_name(name, form, request) for name in form.negative]
    for name in negative:
        if name not in request.figures:
            _unknown_column(name, None, "negative", request)
        elif request.figures[name].type.kind is not Kind.NUMBER:
            request.log.error(
                Code.CASE_FILE,
                f"{name} is not a number, so it has no sign",
                request.cell("negative"),
                cure="take it out",
            )
    form = form.model_copy(update={"negative": negative} if negative else {})
    return form.model_copy(
        update={
            key: kept.get(key, {}) for key in form.model_fields_set & {"columns", "units", "values", "fill"}
        }
    )


def _our_name(name: str, form: LongForm, request: Request) -> str:
    """A column may go by its header, if `columns` or the rules say which it is."""
    if name in request.figures:
        return name
    ours = [ours for ours in form.columns if any(is_named(theirs, name) for theirs in form.headers_for(ours))]
    claimed = (claim.figure.short_name for claim in Vocabulary(request.figures.values()).claims(name))
    ours = ours or [each for each in claimed if each not in form.columns]
    return ours[0] if len(ours) == 1 else name


def _unknown_column(name: str, written: object, key: str, request: Request) -> None:
    if any(name == figure.short_name for figure in request.elsewhere):
        return
    if key == "columns" and isinstance(written, str) and written in request.figures:
        cure = f'our name comes first: {written} = "{name}"'
    else:
        cure = request.misplaced(name) or suggest(
            name, request.figures, f"its columns are {listing([*request.figures])}"
        )
    request.log.error(
        Code.CASE_FILE,
        f"{request.table} has no column called {quoted(name)}",
        request.cell(key, name),
        cure=cure,
    )


def _check_settings(layout: Layout, request: Request) -> None:
    form = request.form
    for key, names in (("units", form.units), ("values", form.values)):
        for name in names:
            if name not in layout.matches and name not in form.columns:
                cure = "name its header under `columns`, or take this out"
                request.log.error(
                    Code.CASE_FILE,
                    f"{form.file} has no column for {name}",
                    request.cell(key, name),
                    cure=cure,
                )
    for name, written in form.fill.items():
        measure = layout.matches[name].measure if name in layout.matches else None
        is_bare = not text_of(written).strip("-0123456789.")
        if (
            measure
            and measure != Measure()
            and is_bare
            and (measure.remainder or text_of(written).strip("0."))
        ):
            message = (
                f"the column is in {measure.name}, so a bare {text_of(written)} could be in that or in ours"
            )
            cure = "write it with its unit, as the value that is meant, in quotation marks"
            request.log.error(Code.CASE_FILE, message, request.cell("fill", name), cure=cure)


def _linked(written: Mapping[str, Any], files: Files, request: Request) -> LinkedTable | None:
    form = request.case.validate(LinkForm, written, (request.table,), request.log, request.misplaced)
    if not form:
        return None
    if not form.case.lower().endswith(".toml"):
        raise refusal(
            Code.CASE_FILE,
            f"{quoted(form.case)} is not a case file",
            request.cell("case"),
            cure="name a table's file with `file`",
        )
    name = name_from(request.case.name, form.case)
    files.read(name)
    for ours in [ours for ours in form.columns if ours not in request.figures]:
        _unknown_column(ours, form.columns[ours], "columns", request)
    columns = {ours: theirs for ours, theirs in form.columns.items() if ours in request.figures}
    return LinkedTable(name, form.table, columns, request.cell(written=form.case))


def _inline(rows: Sequence[Any], request: Request) -> InputTable:
    case, table = request.case, request.table
    if not all(isinstance(row, Mapping) for row in rows):
        cure = f"name one file, or begin each row with [[{table}]]"
        raise refusal(
            Code.CASE_FILE, f"{table} is a list of something other than rows", request.cell(), cure=cure
        )
    told: set[str] = set()

    def advise(key: str) -> str | None:
        """Each unknown key is told once, however many rows have it."""
        is_quiet = key in told or any(key == figure.short_name for figure in request.elsewhere)
        told.add(key)
        return None if is_quiet else request.misplaced(key)

    for index, row in enumerate(rows):
        if not row.keys() <= request.figures.keys():
            case.validate(row_model(request.program, table), row, (table, index), request.log, advise)

    def lines(*key: str) -> arrow.Indices:
        return np.array([case.line(table, index, *key) or index + 1 for index in range(len(rows))], np.int32)

    names = [name for name in request.figures if name in request.keys or any(name in row for row in rows)]
    columns = tuple(
        RawColumn(arrow.from_texts([text_of(row.get(name)) for row in rows]), lines(name), name)
        for name in names
    )
    file = case.name if case.line(table) else f"the table {table}"
    sheet = Sheet(file, columns, lines(), headed=True, is_inline=True)
    return read_table(Layout(sheet, {name: Match(index) for index, name in enumerate(names)}), request)
