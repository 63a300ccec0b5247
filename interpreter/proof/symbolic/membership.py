"""What one row or year is to a total, as engine/evaluator/selection.py has it."""

from typing import NamedTuple

from ...language.program import Aggregate
from ..logic import FALSE, TRUE, Formula, all_of, some_of
from .exact_operators import ORDERS
from .scope import Scope
from .symbolic_cells import Cell, Place


class Member(NamedTuple):
    """`spoils` is where it makes the total a fault, short of its value's being unknown."""

    is_in: Formula
    spoils: Formula


def is_candidate(scope: Scope, term: Aggregate, place: Place) -> Formula:
    """Whether a row may be in the total of some row outside."""
    kept = scope.term(term.where, place) if term.where else Cell(TRUE)
    return ~kept.fails & ~_refers_to_none(scope, term, place, 0)


def lacks_key(scope: Scope, term: Aggregate, place: Place) -> Formula:
    """Whether the row outside cannot be matched."""
    unknown = some_of(scope.term(outer, place).unknown for _, outer in term.ties)
    return unknown & ~_refers_to_none(scope, term, place, 1)


def member(scope: Scope, term: Aggregate, place: Place) -> Member:
    kept, paired = (scope.term(it, place) if it else Cell(TRUE) for it in (term.where, term.paired))
    candidate = is_candidate(scope, term, place)
    unplaced = some_of(scope.term(inner, place).unknown for inner, _ in term.ties)
    tests = [*((inner, "is", outer) for inner, outer in term.keys), *term.bounds]
    tied = candidate & all_of(
        _meets(scope.term(inner, place), how, scope.term(outer, place)) for inner, how, outer in tests
    )
    unsure = tied & ~paired.fails & (kept.unknown | paired.unknown)
    return Member(tied & kept.holds & paired.holds, (candidate & unplaced) | unsure)


def _meets(inner: Cell, how: str, outer: Cell) -> Formula:
    if (known := ~inner.unknown & ~outer.unknown) is FALSE:
        return FALSE
    return known & ORDERS.get(how, Formula.equals)(inner.data, outer.data)


def _refers_to_none(scope: Scope, term: Aggregate, place: Place, side: int) -> Formula:
    references = (pair for pair in term.ties if any(each.type.link for each in pair))
    return some_of(scope.term(pair[side], place).blank for pair in references)
