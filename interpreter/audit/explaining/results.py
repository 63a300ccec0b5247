"""A run as data: the JSON that `run` prints and a record keeps."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...diagnostics import Diagnostic
from ...engine.columns import Cells, expand
from ...engine.evaluator import Evaluation, row_id
from ...engine.runs import Run, results
from ...language.identity import identify
from ...language.program import Figure, Kind, Plain, Program, Type, plain
from .caveats import approvals, departures, unverified
from .citations import citations_by_row, cited

RESULT_FORMAT = 1

_ROWS_AT_A_TIME = 10_000
_json = json.JSONEncoder(allow_nan=False).encode
_json_lines = json.JSONEncoder(allow_nan=False, separators=("\n", ": ")).encode


def result_data(run: Run) -> dict[str, Any]:
    tables = {table: _Table(run.evaluation, table) for table in reported_tables(run.program)}
    return _heading(run) | {"tables": {name: table.to_dict() for name, table in tables.items()}}


def result_json(run: Run) -> Iterator[str]:
    """The same as JSON, on one line, in pieces. A large table's rows are never all in memory."""
    yield f'{_json(_heading(run))[:-1]}, "tables": {{'
    for number, table in enumerate(reported_tables(run.program)):
        yield f"{', ' * bool(number)}{_json(table)}: "
        yield from _Table(run.evaluation, table).to_json()
    yield "}}\n"


def _heading(run: Run) -> dict[str, Any]:
    program = run.program
    return {
        "format": RESULT_FORMAT,
        "name": run.case.name,
        "criteria": criteria_data(program),
        "linked": [{"case": each.case.file, "criteria": criteria_data(each.program)} for each in run.linked],
        "approvals": [each.to_dict() for each in approvals(run)],
        "what_if": {each.figure.name: plain(each.value, each.figure.type) for each in run.what_ifs},
        "warnings": [warning_text(warning) for warning in run.warnings],
        "diagnostics": [warning.to_dict() for warning in run.warnings],
        "judgments": judgments_data(run),
        "unverified": [
            {"rule": each.rule, "paragraph": each.paragraph and each.paragraph.citation, "what": each.what}
            for each in unverified(run)
        ],
        "figures": {figure.name: figure_data(run.evaluation, figure) for figure in reported(program)},
    }


def reported(program: Program, table: str | None = None) -> list[Figure]:
    """The reported figures of a table, keys first, or those outside any table."""
    return [program.figures[name] for name in results(program) if program.figures[name].table == table]


def reported_tables(program: Program) -> list[str]:
    return list(dict.fromkeys(filter(None, (program.figures[name].table for name in results(program)))))


def criteria_data(program: Program) -> dict[str, Any]:
    superseded = program.rule_set.header.superseded_by
    return identify(program.rule_set).to_dict() | ({"superseded_by": superseded} if superseded else {})


def warning_text(warning: Diagnostic) -> str:
    cited_as = warning.paragraph and f" (paragraph {warning.paragraph})"
    return f"{warning.message}{warning.cure and f'; {warning.cure}'}{cited_as}"


def unit_name(figure: Figure) -> str | None:
    """Shares are given as fractions."""
    if figure.type.kind is not Kind.NUMBER:
        return None
    return "fraction" if figure.type.unit.is_percent else figure.type.unit.name


def plain_value(evaluation: Evaluation, name: str, row: int = 0) -> Plain | dict[str, Plain]:
    """A value that changes with the years comes as a mapping from each year."""
    value, type = evaluation.value(name), evaluation.program.figures[name].type
    if not evaluation.program.figures[name].yearly:
        return plain(value.at(row), type)
    first = evaluation.first_year()
    return {str(first + year): plain(value.at(row, year), type) for year in range(evaluation.years())}


def plain_column(evaluation: Evaluation, figure: Figure) -> list[Any]:
    count, value = evaluation.rows(figure.table), evaluation.value(figure.name)
    if figure.yearly:
        return [plain_value(evaluation, figure.name, row) for row in range(count)]
    data, unknown = (expand(array, count)[:, 0] for array in (value.data, value.unknown))
    type = figure.type
    if type.kind is Kind.NUMBER and type.unit.factor == 1 and not type.unit.is_calendar_year:
        column = (data + 0.0).tolist()
    else:
        column = plain_cells(data, type).tolist()
    for row in unknown.nonzero()[0].tolist():
        column[row] = None
    return column  # type: ignore[no-any-return]


def plain_cells(data: Cells, type: Type) -> Cells:
    """As objects. Each different value is worked out once."""
    if type.kind is Kind.TEXT:
        return data
    held, places = np.unique(data, return_inverse=True)
    return np.array([plain(each, type) for each in held.tolist()], object)[places].reshape(data.shape)


def figure_data(evaluation: Evaluation, figure: Figure) -> dict[str, Any]:
    cites = [paragraph.citation for paragraph in cited(evaluation, figure.name)]
    return {"value": plain_value(evaluation, figure.name), "unit": unit_name(figure), "cites": cites}


class _Table:
    """Rows that cite the same paragraphs are of one kind."""

    def __init__(self, evaluation: Evaluation, table: str) -> None:
        figures = reported(evaluation.program, table)
        self.names = [*(figure.short_name for figure in figures), "cites"]
        self.units = {figure.short_name: unit for figure in figures if (unit := unit_name(figure))}
        self.columns = [plain_column(evaluation, figure) for figure in figures]
        cites = {figure.short_name: citations_by_row(evaluation, figure.name) for figure in figures}
        self.kinds = list(zip(*(codes.tolist() for codes, _ in cites.values()), strict=True))
        self.cites = {
            kind: {
                name: meanings[code]
                for (name, (_, meanings)), code in zip(cites.items(), kind, strict=True)
                if code
            }
            for kind in set(self.kinds)
        }

    def to_dict(self) -> dict[str, Any]:
        rows = zip(*self.columns, map(self.cites.get, self.kinds), strict=True)
        return {"units": self.units, "rows": [dict(zip(self.names, row, strict=True)) for row in rows]}

    def to_json(self) -> Iterator[str]:
        yield f'{{"units": {_json(self.units)}, "rows": ['
        form = "{{" + ", ".join(f"{_json(name)}: {{}}" for name in self.names) + "}}"
        cites = {kind: _json(it) for kind, it in self.cites.items()}
        for first in range(0, len(self.kinds), _ROWS_AT_A_TIME):
            part = slice(first, first + _ROWS_AT_A_TIME)
            texts = (_each_json(column[part]) for column in self.columns)
            yield ", " * bool(first) + ", ".join(map(form.format, *texts, map(cites.get, self.kinds[part])))
        yield "]}"


def _each_json(values: list[Any]) -> Iterable[str]:
    # JSON spells out a line end within a text, so one can part the values.
    return map(_json, values) if isinstance(values[0], dict) else _json_lines(values)[1:-1].split("\n")


def judgments_data(run: Run) -> list[dict[str, Any]]:
    return [
        {
            "name": each.figure.name,
            "value": plain(each.judgment.value, each.figure.type),
            "ids": [row_id(each.run.evaluation, each.figure.table or "", int(row)) for row in each.rows]
            if each.scope
            else None,
            "because": each.judgment.because,
            "paragraph": each.figure.judgment and each.figure.judgment.citation,
        }
        for each in departures(run)
    ]
