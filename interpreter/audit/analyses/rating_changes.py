"""A run's ratings, and the cells in which another evaluation of the same case differs from it."""

import numpy as np

from ...engine.columns import EVERYWHERE, Cells, align, any_of, but_not, either, equal, rows_of
from ...engine.evaluator import Evaluation, aligned_by_key, places
from ...language.program import Program, Role, Shown
from ..explaining import Subject, subject_of


def ratings(program: Program) -> list[Shown]:
    """The reported figures that the rules place on a scale."""
    figures = ((each, program.figures[each.figure]) for each in program.report.shown)
    return [each for each, figure in figures if figure.type.is_scale and figure.role is Role.DERIVED]


def counterpart(subject: Subject, ours: Evaluation, theirs: Evaluation) -> Subject | None:
    """The same figure for the row with the same key, if the other evaluation has one."""
    moved = places(subject.figure.table, theirs, ours) if subject.figure.table else None
    row = subject.row if moved is None else int(moved[subject.row])
    return subject_of(theirs, subject.name, row) if row >= 0 else None


def changed_rows(ours: Evaluation, theirs: Evaluation, name: str) -> Cells:
    """Our rows whose value differs in the other evaluation, or that it lacks."""
    figure, old = ours.program.figures[name], ours.value(name)
    new = aligned_by_key(theirs.value(name), figure.table, figure.yearly, theirs, ours)
    unequal = but_not(~equal(old.data, new.data, figure.type), either(old.unknown, new.unknown))
    changed = any_of([unequal, np.logical_xor(*align(old.unknown, new.unknown)), new.faulty])
    longer = figure.yearly and theirs.years() != ours.years()
    return rows_of(EVERYWHERE if longer else changed, ours.rows(figure.table))


def added_rows(ours: Evaluation, theirs: Evaluation, name: str) -> Cells:
    """The other evaluation's rows that ours lacks."""
    table = ours.program.figures[name].table
    moved = places(table, ours, theirs) if table else None
    return np.zeros(0, int) if moved is None else np.flatnonzero(moved < 0)
