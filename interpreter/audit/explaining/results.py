"""A run as data: the JSON that `run` prints and a record keeps."""

from typing import Any

from ...diagnostics import Diagnostic
from ...engine.columns import expand
from ...engine.evaluator import Evaluation, row_id
from ...engine.runs import Run, results
from ...language.identity import identify
from ...language.program import Figure, Kind, Plain, Program, plain
from .caveats import approvals, departures, unverified
from .citations import citations_by_row, cited

RESULT_FORMAT = 1


def result_data(run: Run) -> dict[str, Any]:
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
        "tables": {table: table_data(run.evaluation, table) for table in reported_tables(program)},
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
    elif type.kind is Kind.TEXT:
        column = data.tolist()
    else:
        held = data.tolist()
        plains = {each: plain(each, type) for each in set(held)}
        column = [plains[each] for each in held]
    for row in unknown.nonzero()[0].tolist():
        column[row] = None
    return column  # type: ignore[no-any-return]


def figure_data(evaluation: Evaluation, figure: Figure) -> dict[str, Any]:
    cites = [paragraph.citation for paragraph in cited(evaluation, figure.name)]
    return {"value": plain_value(evaluation, figure.name), "unit": unit_name(figure), "cites": cites}


def table_data(evaluation: Evaluation, table: str) -> dict[str, Any]:
    figures = reported(evaluation.program, table)
    names = [figure.short_name for figure in figures]
    columns = [plain_column(evaluation, figure) for figure in figures]
    cites = {figure.short_name: citations_by_row(evaluation, figure.name) for figure in figures}
    kinds = list(zip(*(codes.tolist() for codes, _ in cites.values()), strict=True))
    by_kind = {
        kind: {
            name: meanings[code]
            for (name, (_, meanings)), code in zip(cites.items(), kind, strict=True)
            if code
        }
        for kind in set(kinds)
    }
    columns.append([by_kind[kind] for kind in kinds])
    units = {figure.short_name: unit for figure in figures if (unit := unit_name(figure))}
    names.append("cites")
    return {
        "units": units,
        "rows": [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)],
    }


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
