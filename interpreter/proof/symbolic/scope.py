"""What the parts of a symbolic evaluation may ask of the whole."""

from collections.abc import Callable, Iterable
from typing import Protocol, Self

from ...language.program import Assumption, Figure, Program, Term
from ..logic import Formula
from .symbolic_cells import Axis, Cell, Place
from .unknown_cases import UnknownCase

# A figure's value at any place.
Column = Callable[[Place], Cell]


class Unprovable(Exception):
    """The rules do something of which the prover has no model."""


class Scope(Protocol):
    program: Program
    case: UnknownCase
    set_aside: frozenset[str]
    trail: tuple[Assumption, ...]

    def term(self, term: Term, place: Place) -> Cell: ...

    def value(self, name: str, place: Place) -> Cell: ...

    def decide(self, figure: Figure, place: Place) -> Cell: ...

    def has(self, axis: Axis, row: Formula) -> Formula: ...

    def knows_extent(self, axis: Axis) -> Formula: ...

    def rows(self, axis: Axis, number: int = 0) -> list[tuple[Formula, Formula]]: ...

    def base(self, axis: Axis) -> Axis: ...

    def anywhere(self, axes: Iterable[Axis], number: int = 0) -> Place: ...

    def holding(self, columns: dict[str, Column]) -> Self: ...

    def putting(self, assumption: Assumption, column: Column) -> Self: ...
