"""Checked expressions: every name resolved, every formula written out, every part typed.

A term has one value, or one for each row of its `table`, and if it is `yearly`, one of those for each year.
Terms are equal when they mean the same.
"""

from collections.abc import Container, Iterator
from dataclasses import field
from functools import cached_property
from typing import NamedTuple

from ...diagnostics import Span
from ...frozen import frozen
from ..syntax import Notes
from .types import Scalar, Type

PAIR = " with "
COMPARISONS = ("<", "<=", ">", ">=")
ROUNDINGS = ("rounded to", "rounded down to", "rounded up to")


@frozen
class Term:
    span: Span = field(compare=False, repr=False)
    type: Type
    table: str | None
    yearly: bool

    def names_any(self, figures: Container[str]) -> bool:
        return any(isinstance(it, Reference) and it.name in figures for it in walk(self))

    @cached_property
    def values_read(self) -> frozenset[str]:
        """The figures whose values it reads. To ask whether one is judged is not to read it."""
        if isinstance(self, Reference):
            return frozenset([self.name])
        is_test = isinstance(self, Operation) and self.operator == "judged"
        return frozenset().union(*(each.values_read for each in self.parts if not is_test))

    @property
    def is_paired(self) -> bool:
        """Whether it has a value for each pair of rows of two tables, as it may within a total."""
        return PAIR in (self.table or "")

    @property
    def parts(self) -> tuple["Term", ...]:
        return ()


@frozen
class Constant(Term):
    value: Scalar | None


@frozen
class Listed(Term):
    """In an example: a value for each row or, outside a table, for each year."""

    items: tuple[Term, ...]

    @property
    def parts(self) -> tuple[Term, ...]:
        return self.items


@frozen
class Reference(Term):
    name: str


@frozen
class Operation(Term):
    """Works cell by cell. All operands are needed, except by `and`, `or`, `given` and `judged`."""

    operator: str
    operands: tuple[Term, ...]

    @property
    def parts(self) -> tuple[Term, ...]:
        return self.operands


@frozen
class Branch:
    span: Span = field(compare=False, repr=False)
    condition: Term | None
    value: Term
    notes: Notes = field(default=Notes())


class Edge(NamedTuple):
    """A place between two bands: just below `at` or, with `is_past`, just above it."""

    at: float
    is_past: bool = False


@frozen
class Branching(Term):
    """The first branch whose condition holds: what `if`, `by` and `otherwise` all come to.

    `bands` are the ends of a band table's branches, as the rules stand. Where a case could move them,
    `in_order` must hold.
    """

    branches: tuple[Branch, ...]
    subject: Term | None = None
    bands: tuple[tuple[Edge, Edge], ...] = ()
    in_order: Term | None = None

    @property
    def parts(self) -> tuple[Term, ...]:
        return tuple(part for branch in self.branches for part in (branch.condition, branch.value) if part)


@frozen
class Aggregate(Term):
    """A sum, count or look-up over the rows of `over` or, where that is None, over the years.

    Each pair of `keys` is a column of `over`, and the value from outside that it must match. Each of the
    `bounds` holds one and the same column above or below such a value. `paired` is what is left of the
    condition, which must be tried on each pair of a row inside and a row outside.
    """

    function: str
    over: str | None
    operand: Term
    where: Term | None
    keys: tuple[tuple[Term, Term], ...] = ()
    bounds: tuple[tuple[Term, str, Term], ...] = ()
    paired: Term | None = None

    @property
    def ties(self) -> list[tuple[Term, Term]]:
        """The inner and the outer side of each key and bound."""
        return [*self.keys, *((inner, outer) for inner, _, outer in self.bounds)]

    @property
    def parts(self) -> tuple[Term, ...]:
        ties = (term for pair in self.ties for term in pair)
        return (self.operand, *ties, *filter(None, (self.where, self.paired)))


@frozen
class Assumption:
    """A figure takes another value or, where there is no value, the rule of that name is set aside."""

    span: Span = field(compare=False, repr=False)
    name: str
    value: Term | None


@frozen
class Assuming(Term):
    body: Term
    assumptions: tuple[Assumption, ...]

    @property
    def parts(self) -> tuple[Term, ...]:
        return (*(each.value for each in self.assumptions if each.value), self.body)


@frozen
class Solved(Term):
    """The value of the figure `unknown`, from `low` to `high`, at which `figure` reaches `target`."""

    unknown: str
    low: Term
    high: Term
    figure: Term
    target: Term

    @property
    def parts(self) -> tuple[Term, ...]:
        return self.low, self.high, self.figure, self.target


@frozen
class Calculated(Term):
    """One output of a built-in. The outputs of one `calculation` are worked out together."""

    calculation: str
    function: str
    output: str
    arguments: tuple[tuple[str, Term], ...]

    @property
    def parts(self) -> tuple[Term, ...]:
        return tuple(term for _, term in self.arguments)


@frozen
class Enumerated(Term):
    """The keys of a derived table or the timeline: an `interval`, `options`, or `distinct` values."""

    how: str
    operands: tuple[Term, ...]

    @property
    def parts(self) -> tuple[Term, ...]:
        return self.operands


def walk(term: Term) -> Iterator[Term]:
    """A term and every term within it, parents first."""
    pending = [term]
    while pending:
        yield (current := pending.pop())
        if parts := current.parts:
            pending += parts[::-1]
