"""Derives a figure once for all the rows that give it the same things to read."""

from dataclasses import replace

import numpy as np

from ..engine.cells import Cells
from ..engine.evaluation import Evaluation
from ..language import terms
from .derivation import Derivation, Part, Subject, derive, input_cell


class Deriver:
    """Gives what `derive` would."""

    def __init__(self) -> None:
        self._varying: dict[tuple[Evaluation, str], list[Cells] | None] = {}
        self._firsts: dict[object, Derivation] = {}

    def derive(self, subject: Subject) -> Derivation:
        figure = subject.evaluation, subject.name
        if figure not in self._varying:
            self._varying[figure] = _varying(*figure)
        if (arrays := self._varying[figure]) is None:
            return derive(subject)
        key = figure, *[each[subject.row].tobytes() for each in arrays]
        if first := self._firsts.get(key):
            return _moved(first, subject)
        return self._firsts.setdefault(key, derive(subject))


def _varying(evaluation: Evaluation, name: str) -> list[Cells] | None:
    """All that may differ between a figure's rows, or None if a row may read beyond itself."""
    figures = evaluation.program.figures
    table, names = figures[name].table, [name]
    if evaluation.decision(name).assumed or table in evaluation.shared.links:
        return None
    written = (it for rule in figures[name].rules for it in (rule.condition, rule.value) if it)
    for term in (each for it in written for each in terms.walk(it)):
        spans_rows = isinstance(term, terms.Aggregate) and term.over
        if spans_rows or isinstance(term, terms.Assuming | terms.Calculated):
            return None
        if isinstance(term, terms.Reference) and term.table:
            names.append(term.name)
    arrays: list[Cells] = []
    for decision in map(evaluation.decision, dict.fromkeys(names)):
        arrays += [decision.value.data, decision.value.unknown, decision.value.blank, decision.supplied]
        arrays += [mask for _, mask in decision.judged]
    return [each for each in arrays if len(each) > 1]


def _moved(first: Derivation, subject: Subject) -> Derivation:
    rows, figures = np.array([subject.row]), subject.evaluation.program.figures
    parts = tuple(
        Part(it.evaluation, it.name, rows, it.selects, it.binds) if figures[it.name].table else it
        for it in first.parts
    )
    return replace(first, subject=subject, parts=parts, cell=first.cell and input_cell(subject))
