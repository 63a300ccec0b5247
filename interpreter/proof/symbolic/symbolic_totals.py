"""A sum, count or look-up with its blanks and faults, as engine/evaluator/aggregation.py has it."""

from collections.abc import Sequence

from ...language.program import Aggregate
from ..logic import FALSE, Formula, named
from .membership import is_candidate, lacks_key, member
from .opaque_totals import AtPlace, OpaqueRows
from .scope import Scope
from .symbolic_cells import Axis, Cell, Place, axes_of
from .unknown_cases import SmallCase
from .written_totals import WrittenRows


def rows_where(scope: Scope, over: Axis, outer: Sequence[Axis], test: AtPlace) -> OpaqueRows | WrittenRows:
    return (
        WrittenRows(scope, over, test)
        if isinstance(scope.case, SmallCase)
        else OpaqueRows(scope, over, outer, test)
    )


def aggregate(scope: Scope, term: Aggregate, place: Place) -> Cell:
    function = term.function

    def rows(test: AtPlace) -> OpaqueRows | WrittenRows:
        return rows_where(scope, term.over, axes_of(term), test)

    def is_in(at: Place) -> Formula:
        return member(scope, term, at).is_in

    def operand(at: Place) -> Cell:
        return scope.term(term.operand, at)

    def spoils(at: Place) -> Formula:
        unknown = operand(at).faulty if function == "the" else operand(at).unknown
        return member(scope, term, at).spoils | (is_in(at) & unknown)

    members = rows(is_in)
    faulty = ~scope.knows_extent(term.over) | rows(spoils).any(place)
    if (unmatched := lacks_key(scope, term, place)) is not FALSE:
        faulty |= unmatched & _has_candidates(scope, term)
    blank = FALSE if function in ("sum", "count") else ~members.any(place)
    if function == "the":
        faulty |= members.count(place) > 1
        blank |= rows(lambda at: is_in(at) & operand(at).blank).any(place)
    if function == "count":
        return Cell(members.count(place), named(faulty))
    data = members.reduce(function, lambda at: operand(at).where().data, place)
    return Cell(data, named(faulty) | blank, blank & ~named(faulty))


def _has_candidates(scope: Scope, term: Aggregate) -> Formula:
    """The engine asks for the key of a row outside only if some row, in some year, passes the filter."""
    by_year: list[Axis] = [None] if term.where and term.where.yearly else []
    rows = rows_where(scope, term.over, by_year, lambda at: is_candidate(scope, term, at))
    return rows_where(scope, None, [], rows.any).any({}) if by_year else rows.any({})
