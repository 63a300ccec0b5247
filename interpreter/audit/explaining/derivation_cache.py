"""Derives a figure once for all the rows that give it the same things to read."""

from dataclasses import replace

import numpy as np

from ...engine.columns import EVERYWHERE, Cells
from ...engine.evaluator import Evaluation
from ...engine.trace import Read, reads, reference
from ...language.program import terms
from .derivation import Derivation, Part, Subject, derive, figures_in, input_cell


class DerivationCache:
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
    figure = evaluation.program.figures[name]
    if evaluation.decision(name).assumed or figure.table in evaluation.links:
        return None
    conditions = [rule.condition for rule in figure.rules if rule.condition]
    if any(_reaches_out(evaluation, it) for it in figure.terms()):
        return None
    # Only what some row read: to ask for any other figure might project wells or open a linked case.
    starts = [*reads(reference(evaluation, name)), *(Read(evaluation, it, EVERYWHERE) for it in conditions)]
    names = [name, *(each for each, read in figures_in(starts) if read.term.table)]
    arrays: list[Cells] = []
    for decision in map(evaluation.decision, dict.fromkeys(names)):
        arrays += [decision.value.data, decision.value.unknown, decision.value.blank, decision.supplied]
        arrays.append(decision.judged.places)
    return [each for each in arrays if len(each) > 1]


def _reaches_out(evaluation: Evaluation, term: terms.Term) -> bool:
    if not isinstance(term, terms.Aggregate) or not term.over:
        return isinstance(term, terms.Assuming | terms.Solved | terms.Calculated)
    # A total over a table that the case leaves out is the same for every row.
    table = evaluation.program.base(term.over)
    return evaluation.program.tables[table].derived or table in evaluation.case.tables


def _moved(first: Derivation, subject: Subject) -> Derivation:
    rows, figures = np.array([subject.row]), subject.evaluation.program.figures
    parts = tuple(
        Part(it.evaluation, it.name, rows, it.selects, it.binds) if figures[it.name].table else it
        for it in first.parts
    )
    return replace(first, subject=subject, parts=parts, cell=first.cell and input_cell(subject))
