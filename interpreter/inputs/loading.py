"""A case file and its tables, read against the rules' declarations."""

import csv
import io
import os
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..language.diagnostics import Diagnostic, InputError, suggest
from ..language.program import Figure, Program
from .case import Case, Cell, Column, InputTable, Judgment, LinkedTable
from .cells import read_value
from .files import Files, name_from


def open_case(
    case: str | os.PathLike[str] | Mapping[str, Any],
    criteria: str | os.PathLike[str] | Program | None = None,
    *,
    tables: Mapping[str, Any] | None = None,
    also: Sequence[Program] = (),
) -> tuple[Program, Case]:
    from ..language import library

    program = criteria if criteria is None or isinstance(criteria, Program) else library.load(criteria)
    if isinstance(case, Mapping):
        return _read(Files(), "the case", {**case, **(tables or {})}, program, also)
    files, name = Files(Path(case).parent), Path(case).name
    return _read(files, name, {**tomllib.loads(files.read(name).decode()), **(tables or {})}, program, also)


def read_case(
    files: Files, name: str, program: Program | None = None, also: Sequence[Program] = ()
) -> tuple[Program, Case]:
    return _read(files, name, tomllib.loads(files.read(name).decode()), program, also)


def _read(
    files: Files, name: str, content: dict[str, Any], program: Program | None, also: Sequence[Program]
) -> tuple[Program, Case]:
    program = files.programs[name] = program or files.rules(name, content["criteria"])
    known = {figure.name: figure for figure in program.facts()}
    facts: dict[str, Column] = {}
    tables: dict[str, InputTable | LinkedTable] = {}
    for key, written in content.items():
        if key in known:
            facts[key] = _column([written], known[key], name, key, None)
        elif key in program.tables:
            tables[key] = _table(files, name, program, key, written)
        elif key not in ("criteria", "name", "judgment") and not also:
            raise InputError(Diagnostic(f"unknown key {key}", place=name, cure=suggest(key, known)))
    judgments = tuple(_judgment(program, name, each) for each in content.get("judgment", ()))
    return program, Case(content.get("name", Path(name).stem), name, facts, tables, judgments, files=files)


def _judgment(program: Program, file: str, written: dict[str, Any]) -> Judgment:
    ids = written.get("id", [])
    ids = ids if isinstance(ids, list) else [ids]
    named = [f for f in program.figures.values() if f.judgment and written["name"] in (f.name, f.short_name)]
    figure = min(named, key=lambda each: bool(each.table) != bool(ids or written.get("where")))
    where = {
        f"{figure.table}.{key}": tuple(
            read_value(each, program.figures[f"{figure.table}.{key}"])
            for each in (value if isinstance(value, list) else [value])
        )
        for key, value in written.get("where", {}).items()
    }
    cell = Cell(file, column=f"judgment {written['name']}", written=str(written["value"]))
    value = read_value(written["value"], figure)
    return Judgment(figure.name, value, written["because"], cell, tuple(map(str, ids)), where)


def _table(files: Files, case: str, program: Program, table: str, written: Any) -> InputTable | LinkedTable:
    file = case
    if isinstance(written, dict) and isinstance(written.get("case"), str):
        cell = Cell(case, column=table)
        return LinkedTable(
            name_from(case, written["case"]), written.get("table"), written.get("columns", {}), cell
        )
    if isinstance(written, str | os.PathLike):
        file = name_from(case, written)
        if file.endswith(".toml"):
            return LinkedTable(file, None, {}, Cell(case, column=table))
        rows: list[Any] = list(csv.DictReader(io.StringIO(files.read(file).decode("utf-8-sig"))))
    elif isinstance(written, list):
        rows = written
    else:
        import pyarrow

        rows = pyarrow.table(written).to_pylist()
    columns = {
        figure.name: _column([row.get(figure.short_name) for row in rows], figure, file, figure.short_name, 2)
        for figure in program.facts(table)
        if any(figure.short_name in row for row in rows)
    }
    return InputTable(len(rows), columns, lambda row: Cell(file, row=row + 2))


def _column(written: list[Any], figure: Figure, file: str, header: str, first: int | None) -> Column:
    def cell(row: int) -> Cell:
        return Cell(file, row=first and first + row, column=header, written=str(written[row]))

    given = np.array([each not in (None, "") for each in written], bool)
    values = np.full(len(written), figure.type.filler, figure.type.dtype)
    for row in np.flatnonzero(given).tolist():
        try:
            values[row] = read_value(written[row], figure)
        except ValueError as error:
            message = f"{figure.name} cannot be {written[row]}"
            raise InputError(Diagnostic(message, place=str(cell(row)), cure=str(error))) from None
    return Column(values, given, cell)
