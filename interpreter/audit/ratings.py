"""A run's ratings, and the cells in which another evaluation of the same case differs from it."""

import numpy as np

from ..engine.arithmetic import equal
from ..engine.cells import Cells, align, but_not, either, rows_of
from ..engine.evaluation import Evaluation
from ..language.program import Program, Role, Shown


def ratings(program: Program) -> list[Shown]:
    """The reported figures that the rules place on a scale."""
    figures = ((each, program.figures[each.figure]) for each in program.report.shown)
    return [each for each, figure in figures if figure.type.is_scale and figure.role is Role.DERIVED]


def changed_rows(ours: Evaluation, theirs: Evaluation, name: str) -> Cells:
    figure = ours.program.figures[name]
    old, new, count = ours.value(name), theirs.value(name), ours.rows(figure.table)
    if theirs.rows(figure.table) != count:
        return np.arange(min(count, theirs.rows(figure.table)))
    unequal = but_not(~equal(old.data, new.data, figure.type), either(old.unknown, new.unknown))
    return rows_of(either(unequal, np.logical_xor(*align(old.unknown, new.unknown))), count)
