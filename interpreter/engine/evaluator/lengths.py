"""Which part of a length of time is counted in days, and which in calendar months.

A length is held as one number, in which 487 days and 16 months are the same. They take a date to different
days, so where it matters, the length is followed back to how it was written.
"""

import re
from collections.abc import Callable
from typing import Protocol, Self

import numpy as np

from ...inputs import Column
from ...language.program import DATE, DURATION, Figure, Operation, Role, Term, terms
from ..columns import (
    DAYS_A_YEAR,
    EVERYWHERE,
    Cells,
    Mask,
    Value,
    align,
    any_of,
    anywhere,
    combine,
    is_whole,
    known,
)
from .aggregation import aggregate
from .selection import needs_pairs
from .term_values import Scope, branches, in_year

_NO_DAYS = np.zeros((1, 1))
_TIME_WORD = re.compile(r"(?<![a-z])(?:(d|days?)|mos?|months?|yrs?|years?)(?![a-z])", re.IGNORECASE)


class Origins(Scope, Protocol):
    """Where each value came from."""

    def owner(self, name: str) -> Self: ...

    def assumed_in(self, name: str) -> Self: ...

    def column(self, figure: Figure) -> Column | None: ...


def part_in_days(evaluation: Origins, term: Term) -> Cells:
    """In years, as the length itself is."""
    return _Lengths().of(evaluation, term)


class _Lengths:
    def __init__(self) -> None:
        self._figures: dict[tuple[Origins, str], Cells] = {}

    def of(self, evaluation: Origins, term: Term) -> Cells:
        match term:
            case terms.Constant():
                return evaluation.term(term).data if _says_days(term.type.unit.name) else _NO_DAYS
            case terms.Reference():
                key = evaluation.owner(term.name), term.name
                if key not in self._figures:
                    # For a length that rests on itself, its size must do.
                    is_in_days = _says_days(term.type.unit.name)
                    self._figures[key] = _by_size(evaluation.value(term.name).data, lambda _: is_in_days)
                    self._figures[key] = self._of_figure(key[0], evaluation.program.figures[term.name])
                return self._figures[key]
            case terms.Assuming():
                return self.of(evaluation.assuming(term.assumptions), term.body)
            case terms.Branching():
                taken = [(mask, it.value) for it, _, mask in branches(evaluation, term) if anywhere(mask)]
                return _chosen([(mask, self.of(evaluation, value)) for mask, value in taken])
            case terms.Listed():
                return np.concatenate([self.of(evaluation, it) for it in term.items], 0 if term.table else 1)
            case terms.Aggregate(function="sum" | "mean" | "the") if not needs_pairs(term):
                return aggregate(evaluation, term, known(self.of(evaluation, term.operand))).data
            case terms.Aggregate():
                in_days = term.operand.is_paired or bool(self.of(evaluation, term.operand).any())
                return _by_size(evaluation.term(term).data, lambda _: in_days)
            case Operation():
                return self._of_operation(evaluation, term)
        return _NO_DAYS

    def _of_operation(self, evaluation: Origins, term: Operation) -> Cells:
        first, last, whole = term.operands[0], term.operands[-1], evaluation.term(term).data

        def part(operand: Term) -> Cells:
            return self.of(evaluation, operand)

        match term.operator:
            case "-" if first.type == DATE:
                return whole
            case "+" | "-":
                return (np.add if term.operator == "+" else np.subtract)(*align(part(first), part(last)))
            case "formula":
                return part(first)
            case "in":
                return in_year(evaluation, term, known(part(first))).data
            case "lesser" | "greater":
                values = ((evaluation.term(it).data, it) for it in term.operands)
                return _chosen([(np.equal(*align(value, whole)), part(it)) for value, it in values])
        # What is left scales one length, and keeps its proportions; a rounded one takes its step's.
        lengths = [each for each in term.operands if each.type == DURATION]
        if not lengths:
            return whole if any(_says_days(each.type.unit.name) for each in term.operands) else _NO_DAYS
        whole, days, length = align(whole, part(lengths[-1]), evaluation.term(lengths[-1]).data)
        return np.asarray(whole * (days / np.where(length == 0, 1, length)))

    def _of_figure(self, evaluation: Origins, figure: Figure) -> Cells:
        decision, data = evaluation.decision(figure.name), evaluation.value(figure.name).data
        declared = figure.type.unit.name

        def as_written(*texts: str) -> Cells:
            return _by_size(data, lambda _: _says_days(*texts, declared))

        def is_in_days(row: int) -> bool:
            cell = column.cell(row) if (column := evaluation.column(figure)) else None
            return _says_days(*((cell.written, cell.conversion, cell.column) if cell else ()), declared)

        parts = [(mask, as_written(judgment.cell.written)) for judgment, mask in decision.judged.each()]
        if assumed := decision.assumed:
            where = decision.supplied if figure.role is Role.FACT else EVERYWHERE
            term = assumed.assumption and assumed.assumption.value
            days = self.of(evaluation.assumed_in(figure.name), term) if term else None
            parts.append((where, as_written(assumed.written) if days is None else days))
        elif anywhere(decision.supplied):
            parts.append((decision.supplied, _by_size(data, is_in_days)))
        applied = ((decision.applied.get(rule.name), rule.value) for rule in figure.rules if not rule.cancels)
        parts += [(mask, self.of(evaluation, value)) for mask, value in applied if mask is not None]
        return _chosen(parts)


def _chosen(parts: list[tuple[Mask, Cells]]) -> Cells:
    values: list[tuple[Mask, Value]] = [(mask, known(days)) for mask, days in parts]
    return combine(values, DURATION, ~any_of(mask for mask, _ in parts)).data


def _by_size(years: Cells, is_in_days: Callable[[int], bool]) -> Cells:
    """A whole number of days is in days, unless it is whole months too. Then only its row can tell."""
    in_days = is_whole(years * DAYS_A_YEAR)
    for row in np.flatnonzero((in_days & is_whole(years * 12) & (years != 0)).any(axis=1)).tolist():
        in_days[row] &= is_in_days(row) | ~is_whole(years[row] * 12)
    return np.where(in_days, years, 0.0)


def _says_days(*texts: str) -> bool:
    """By the first of the texts that names a unit of time."""
    return bool((found := next(filter(None, map(_TIME_WORD.search, texts)), None)) and found[1])
