"""Rows or years that rest on each other in a circle, which only a case's data can show."""

import numpy as np

from ...diagnostics import Code, Diagnostic, fault
from ...language.program import Reference
from ..columns import anywhere, both
from ..evaluator import name_rows
from .tracing import Read, reads, reference

_MOST_SHOWN = 8

Place = tuple[str, int, int]


def follow_back(read: Read) -> Diagnostic | Read:
    """Follows one faulty cell back, to a circle or else to a term whose parts are all sound."""
    path: dict[Place, None] = {}
    while True:
        if isinstance(read.term, Reference):
            row, year = map(int, np.argwhere(read.cells)[0])
            if (place := (read.term.name, row, year)) in path:
                return _told(read, list(path)[list(path).index(place) :])
            path[place] = None
            read = _one_cell(read, place)
        unknown = (where_faulty(each) for each in reads(read))
        if not (behind := next((each for each in unknown if anywhere(each.cells)), None)):
            return read
        read = behind


def where_faulty(read: Read) -> Read:
    return Read(read.evaluation, read.term, both(read.cells, read.evaluation.term(read.term).faulty))


def _one_cell(read: Read, place: Place) -> Read:
    evaluation, (name, row, year) = read.evaluation, place
    cells = np.zeros((evaluation.rows(read.term.table), evaluation.years() if read.term.yearly else 1), bool)
    cells[row, year] = True
    return reference(evaluation, name, cells)


def _told(read: Read, circle: list[Place]) -> Diagnostic:
    evaluation, figure = read.evaluation, read.evaluation.program.figures[circle[0][0]]
    steps = []
    for name, row, year in circle:
        each = evaluation.program.figures[name]
        rows = [name_rows(evaluation, each.table, np.array([row]))] if each.table else []
        steps.append(" in ".join([*rows, *[str(evaluation.first_year() + year)] * each.yearly]) or name)
    steps = list(dict.fromkeys(steps))
    shown = (
        steps
        if len(steps) <= _MOST_SHOWN
        else [*steps[: _MOST_SHOWN - 1], f"{len(steps) - _MOST_SHOWN + 1:,} more"]
    )
    source = evaluation.table(figure.table) if figure.table else None
    return fault(
        Code.DATA_CIRCLE,
        f"{figure.name} rests on itself in a circle: {' -> '.join([*shown, steps[0]])}",
        source.place(circle[0][1]) if source and len(steps) > 1 else figure.span,
        cure="correct the column that ties these rows, or have the rule leave a row's own value out"
        if figure.table
        else "pick an earlier year, and give the first year a value of its own",
        paragraph=figure.paragraph,
    )
