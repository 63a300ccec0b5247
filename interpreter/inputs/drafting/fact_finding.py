"""Likely answers for the facts that a case lacks, and where each was found."""

import contextlib
import datetime
import re
from collections.abc import Sequence

import numpy as np

from ...diagnostics import BadValue
from ...language.program import Figure, Kind, Program, Scalar, days_to_date, plain, show
from ..cells import read_value
from ..grid import Sheet
from ..headers import header_key, usual_words
from ..loaded_case import Case, InputTable

_ROWS, _COLUMNS = 60, 200
_AS_OF = "asof"
_DATED = re.compile(r"(?i)\b(?:as (?:of|at)|effective)(?: date)?:? (.{6,20})$")


def likely_facts(sheets: Sequence[Sheet], program: Program) -> dict[str, tuple[object, str]]:
    """Those that stand beside or under a label, or in a title, with their places."""
    labels = _by_label(program)
    found: dict[str, tuple[object, str]] = {}
    for sheet in sheets:
        rows = [sheet.row(index)[:_COLUMNS] for index in range(min(len(sheet), _ROWS))]
        for index, row in enumerate(rows):
            for at, cell in enumerate(row):
                beside = [*row[at + 1 : at + 2], *(each[at] for each in rows[index + 1 : index + 2])]
                fact = labels.get(header_key(cell.rpartition(".")[2]))
                if not fact and (dated := _DATED.search(cell)):
                    fact, beside = labels.get(_AS_OF), [dated[1]]
                if not fact:
                    continue
                for written in beside:
                    with contextlib.suppress(BadValue):
                        found.setdefault(
                            fact.name, (as_written(read_value(written, fact), fact), str(sheet.place(index)))
                        )
    return found


def first_period(tables: Sequence[InputTable], program: Program) -> dict[str, tuple[object, str]]:
    """A forecast is likely to be as of the day on which it begins."""
    fact = _by_label(program).get(_AS_OF)
    for name, column in ((name, each) for table in tables for name, each in table.columns.items()):
        if fact and program.figures[name].type.kind is Kind.PERIOD and column.given.any():
            first, *later = np.unique(column.values[column.given]).astype(int).tolist()[:2]
            year, month = divmod(first, 100)
            ends_a_year = month == 12 and later == [first + 100]
            start = datetime.date(year, 1 if ends_a_year else month or 1, 1)
            return {fact.name: (start, f"the first period in {column.cell(0).file}")}
    return {}


def _by_label(program: Program) -> dict[str, Figure]:
    return {
        header_key(label): fact
        for fact in program.facts()
        for label in (fact.name, *usual_words("headers").get(fact.name, ()))
    }


def as_written(value: Scalar, figure: Figure) -> object:
    """A held value as a case file would give it."""
    if figure.type.kind is Kind.DATE:
        return days_to_date(float(value))
    is_quantity = figure.type.kind is Kind.NUMBER and (
        figure.type.unit.dimensions or figure.type.unit.is_percent
    )
    return show(value, figure.type, exact=True) if is_quantity else plain(value, figure.type)


def example_of(figure: Figure, example: Case | None) -> object:
    """The first value in the rules' example case, or else one of the right kind."""
    table = example.tables.get(figure.table or "") if example else None
    columns = table.columns if isinstance(table, InputTable) else example.facts if example else {}
    if (column := columns.get(figure.name)) and column.given.any():
        return as_written(column.values[column.given].tolist()[0], figure)
    if figure.type.choice:
        return figure.type.choice.as_written[0]
    return False if figure.type.kind is Kind.BOOLEAN else "?"
