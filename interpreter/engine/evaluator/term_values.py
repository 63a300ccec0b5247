"""The value of each kind of term that has parts. A branch that no cell takes is never worked out."""

from collections.abc import Iterable, Iterator
from typing import Protocol, Self

import numpy as np

from ...language.program import (
    Branch,
    Branching,
    Enumerated,
    Kind,
    Listed,
    Operation,
    Reference,
    Role,
    Term,
    terms,
)
from ..columns import (
    EVERYWHERE,
    NOWHERE,
    Cells,
    Mask,
    Value,
    align,
    any_of,
    anywhere,
    both,
    but_not,
    combine,
    either,
    expand,
    is_whole,
    known,
    missing,
    operate,
    simplest,
    typed,
)
from . import aggregation, calculations
from .decisions import Decision
from .interfaces import Values
from .matching import distinct
from .solving import Solution

MAX_INTERVAL = 200


class Scope(aggregation.Selecting, calculations.Calling, Protocol):
    """All that a term can draw on."""

    def decision(self, name: str) -> Decision: ...

    def assuming(self, assumptions: Iterable[terms.Assumption]) -> Self: ...

    def solution(self, term: terms.Solved) -> Solution: ...

    def part_in_days(self, term: Term) -> Cells: ...


def evaluate(evaluation: Scope, term: Term) -> Value:
    match term:
        case Operation():
            return _operation(evaluation, term)
        case Branching():
            taken = [(mask, branch) for branch, _, mask in branches(evaluation, term) if anywhere(mask)]
            parts = [(mask, evaluation.term(branch.value)) for mask, branch in taken]
            return combine(parts, term.type, ~any_of(mask for mask, _ in taken))
        case terms.Aggregate():
            return aggregation.aggregate(evaluation, term)
        case terms.Assuming():
            return evaluation.assuming(term.assumptions).term(term.body)
        case terms.Solved():
            return evaluation.solution(term).value
        case terms.Calculated():
            return calculations.output(evaluation, term)
        case Enumerated():
            return _enumerated(evaluation, term)
        case Listed():
            return _listed(evaluation, term)
    raise TypeError(term)


def branches(evaluation: Values, term: Branching) -> Iterator[tuple[Branch, Mask, Mask]]:
    """Each branch, where it is asked, and where it is taken."""
    remaining = simplest(evaluation.term(term.in_order).holds) if term.in_order else EVERYWHERE
    for branch in term.branches:
        if not anywhere(remaining):
            return
        condition = evaluation.term(branch.condition) if branch.condition else known(EVERYWHERE)
        yield branch, remaining, simplest(both(remaining, condition.holds))
        remaining = simplest(both(remaining, condition.fails))


def settled_by(term: Operation, operand: Value) -> Mask:
    """Where one side of `and` or `or` gives the answer, whatever the other is."""
    return operand.fails if term.operator == "and" else operand.holds


def year_places(evaluation: Values, year: Value) -> tuple[Cells, Mask]:
    """Where calendar years stand on the timeline, and which are off it."""
    place = np.rint(year.data - evaluation.first_year())
    outside = (place < 0) | (place >= evaluation.years()) | ~is_whole(year.data)
    return np.where(outside, 0, place).astype(int), either(outside, year.unknown)


def _operation(evaluation: Scope, term: Operation) -> Value:
    first = term.operands[0]
    match term.operator:
        case "formula":
            return evaluation.term(first)
        case "and" | "or":
            return _logic(evaluation, term)
        case "given":
            if isinstance(first, Reference) and evaluation.program.figures[first.name].role is Role.FACT:
                decision = evaluation.decision(first.name)
                given = any_of([decision.supplied, decision.judged.rows])
                return Value(
                    given, both(given, decision.value.faulty) if decision.assumed else NOWHERE, NOWHERE
                )
            value = evaluation.term(first)
            return Value(~value.blank, value.faulty, NOWHERE)
        case "judged":
            assert isinstance(first, Reference)
            decision = evaluation.decision(first.name)
            # A what-if stands for a judgment, unless it only supplies a fact.
            assumed = decision.assumed and evaluation.program.figures[first.name].role is not Role.FACT
            return known(EVERYWHERE if assumed else decision.judged.rows)
        case "in":
            return in_year(evaluation, term, evaluation.term(first))
        case "+" | "-" if term.type.kind is Kind.DATE:
            date, length = map(evaluation.term, term.operands)
            return operate(term, [date, length, known(evaluation.part_in_days(term.operands[1]))])
    return operate(term, [evaluation.term(operand) for operand in term.operands])


def _logic(evaluation: Scope, term: Operation) -> Value:
    """Either side can settle it, so the other may be unknown without harm."""
    left, is_and = evaluation.term(term.operands[0]), term.operator == "and"
    # `and` goes by where each side may hold, and `or` by where it surely does.
    mask = simplest(either(left.data, left.unknown) if is_and else left.holds)
    if mask is (NOWHERE if is_and else EVERYWHERE):
        return known(mask)
    right = evaluation.term(term.operands[1])
    data = both(mask, either(right.data, right.unknown)) if is_and else either(mask, right.holds)
    unknown = either(left.unknown, right.unknown)
    return Value(data, simplest(both(unknown, data) if is_and else but_not(unknown, data)), NOWHERE)


def in_year(evaluation: Values, term: Operation, series: Value) -> Value:
    if not evaluation.knows_extent(None):
        return missing(term.type)
    place, faulty = year_places(evaluation, evaluation.term(term.operands[1]))

    def pick(array: Cells) -> Cells:
        return np.asarray(array[np.arange(len(array))[:, None], np.minimum(place, array.shape[1] - 1)])

    return Value(pick(series.data), either(pick(series.unknown), faulty), but_not(pick(series.blank), faulty))


def _enumerated(evaluation: Scope, term: Enumerated) -> Value:
    operands = [evaluation.term(operand) for operand in term.operands]
    if term.how == "options":
        codes = np.arange(len(term.type.options), dtype=term.type.dtype)
        return known((codes[::-1] if term.type.is_scale else codes)[:, None])
    if term.how == "distinct":
        column, count = operands[0], evaluation.rows(term.operands[0].table)
        if count and anywhere(column.faulty):
            return missing(term.type)
        data, unknown = (expand(array, count) for array in align(column.data, column.unknown))
        return known(distinct(data[~unknown])[:, None])
    first, last = (operand.at() for operand in operands)
    if first is None or last is None or not 0 <= round(last) - round(first) < MAX_INTERVAL:
        return missing(term.type)
    if not is_whole(np.array([first, last])).all():
        return missing(term.type)
    keys = np.arange(round(first), round(last) + 1, dtype=float)
    return known(keys[:, None] if term.table else keys[None, :])


def _listed(evaluation: Scope, term: Listed) -> Value:
    items = [typed(evaluation.term(item), term.type) for item in term.items]
    axis = 0 if term.table else 1
    return Value(
        np.concatenate([item.data for item in items], axis),
        np.concatenate([item.unknown for item in items], axis),
        np.concatenate([item.blank for item in items], axis),
    )
