"""The engine over made-up rows, in which chosen figures and terms take chosen values, all as one table."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ...engine.columns import NOWHERE, Cells, Value, missing, simplest
from ...engine.evaluator import Assumed, Evaluation
from ...frozen import frozen
from ...inputs import Case
from ...language.program import Aggregate, Figure, Kind, Operation, Program, Role, Scalar, Term, Type, terms

MAX_ROWS = 20_000


@dataclass(eq=False)
class Unknown:
    """What is varied: a figure, or else all the `places` where some term stands."""

    type: Type
    figure: Figure | None = None
    places: list[Term] = field(default_factory=list)
    thresholds: set[Scalar] = field(default_factory=set)
    may_be_blank: bool = False

    @property
    def name(self) -> str:
        if self.figure:
            return self.figure.name
        written = self.places[0].span.on_one_line
        return written if written.startswith("(") else f"({written})"

    def candidates(self) -> list[Scalar | None]:
        """A value from each stretch that its thresholds mark off, and each threshold itself."""
        values: Sequence[Scalar]
        if self.type.kind is Kind.BOOLEAN:
            values = [False, True]
        elif self.type.choice:
            values = range(len(self.type.options))[:: -1 if self.type.is_scale else 1]
        elif self.type.kind is Kind.TEXT:
            named = sorted(map(str, self.thresholds))
            values = [
                *named,
                "other" + "'" * max((len(each) for each in named if "other" in each), default=0),
            ]
        else:
            values = self._amounts()
        return [*values, *[None] * self.may_be_blank]

    def _amounts(self) -> list[float]:
        """Those nearest to zero come first, as the plainest to show."""
        limits = self.figure.limits if self.figure else ()
        marks = sorted({*map(float, self.thresholds), *(limit.bound for limit in limits)} or {0.0})
        unit = self.type.unit
        if self._is_count():
            found = {each for each in _wholes_about([0.0, *marks], 1.0) if each >= 0}
        elif self.type.kind is Kind.PERIOD:
            found = {*marks, marks[-1] + 100}
        elif self._is_whole():
            found = _wholes_about(marks, unit.factor)
        else:
            found = _amounts_about(marks, 0.01 if unit.is_percent else unit.factor)
        allowed = (each for each in found if all(limit.allows(each) for limit in limits))
        return sorted(allowed, key=lambda each: (abs(each), -each))

    def _is_count(self) -> bool:
        is_derived = self.figure and self.figure.role is Role.DERIVED and not self.figure.judgment
        values = [rule.value for rule in self.figure.rules] if self.figure and is_derived else self.places
        return bool(values) and all(
            isinstance(each, Aggregate) and each.function == "count" for each in values
        )

    def _is_whole(self) -> bool:
        declared = self.figure and (self.figure.whole or self.figure.role is Role.KEY)
        return self.type.kind is Kind.DATE or self.type.unit.is_calendar_year or bool(declared)


def _wholes_about(marks: list[float], step: float) -> set[float]:
    wholes = {whole(mark / step) for mark in marks for whole in (math.floor, math.ceil)}
    return {(each + way) * step for each in wholes for way in (-1, 0, 1)}


def _amounts_about(marks: list[float], step: float) -> set[float]:
    def beside(mark: float) -> float:
        # Large numbers that differ by a single unit compare as equal.
        return max(step, abs(mark) / 1e6)

    above = (min(low + beside(low), (low + high) / 2) for low, high in pairwise([*marks, math.inf]))
    return {marks[0] - beside(marks[0]), *marks, *above}


@frozen
class Rows:
    """For each unknown, its candidates and which of them each row has. `complete` if no mix is left out."""

    columns: dict[Unknown, tuple[list[Scalar | None], Cells]]
    count: int
    complete: bool

    def only(self, kept: Cells) -> "Rows":
        columns = {each: (values, picks[kept]) for each, (values, picks) in self.columns.items()}
        return Rows(columns, len(kept), False)

    def without(self, unknown: Unknown) -> "Rows":
        return Rows({each: it for each, it in self.columns.items() if each is not unknown}, self.count, False)


def make_rows(unknowns: Sequence[Unknown]) -> Rows:
    """Every mix of the candidates or, if those are too many, a sample that is the same each time."""
    candidates = [unknown.candidates() or [None] for unknown in unknowns]
    sizes = [len(values) for values in candidates]
    count = math.prod(sizes)
    if count <= MAX_ROWS:
        picks = [np.arange(count) // math.prod(sizes[:index]) % size for index, size in enumerate(sizes)]
    else:
        picks = [_throws(index, size) for index, size in enumerate(sizes)]
    columns = dict(zip(unknowns, zip(candidates, picks, strict=True), strict=True))
    return Rows(columns, min(count, MAX_ROWS), count <= MAX_ROWS)


@lru_cache(maxsize=256)
def _throws(die: int, sides: int) -> Cells:
    return np.asarray(np.frombuffer(random.Random(die).randbytes(2 * MAX_ROWS), "<u2") % sides, np.intp)


def spans_rows(term: Term) -> bool:
    """Whether a term needs more than its own row and year, and so cannot be worked out for a made-up one."""
    if isinstance(term, Operation):
        return term.operator in ("in", "judged")
    return isinstance(term, Aggregate | terms.Assuming | terms.Solved | terms.Calculated | terms.Enumerated)


class SampleEvaluation(Evaluation):
    """A fact that is not among the unknowns is absent, and a term that `spans_rows` is not known."""

    def __init__(self, program: Program, made_up: Rows) -> None:
        values = {each: _column(each, *column) for each, column in made_up.columns.items()}
        assumed = {each.name: Assumed(value, "") for each, value in values.items() if each.figure}
        super().__init__(program, Case("", ""), assumed=assumed)
        self._count = made_up.count
        self._fixed = {id(term): value for each, value in values.items() for term in each.places}

    def term(self, term: Term) -> Value:
        if id(term) in self._fixed:
            return self._fixed[id(term)]
        return missing(term.type) if spans_rows(term) else super().term(term)

    def rows(self, table: str | None) -> int:
        return self._count


def _column(unknown: Unknown, values: list[Scalar | None], picks: Cells) -> Value:
    data = np.array([unknown.type.filler if each is None else each for each in values], unknown.type.dtype)
    blank = simplest((picks == values.index(None))[:, None]) if None in values else NOWHERE
    return Value(data.take(picks)[:, None], blank, blank)
