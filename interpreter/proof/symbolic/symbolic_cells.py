"""One cell of a value, as formulas, and the place at which it stands.

Every value but a yes or a no is a number: a step of a scale is its rank, and a word has a code of its own.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ...language.program import Figure, Kind, Scalar, Term, Type
from ..logic import FALSE, TRUE, ZERO, Formula, Sort, choose, exact, named, some_of

# A table's name, or None for the years.
Axis = str | None
# A year, or a row of a table that the rules make, goes by its key. Any other row has a number.
Place = dict[Axis, Formula]

_CODES: dict[str, int] = {}


class Cell(NamedTuple):
    """As the engine's `Value`: `data` means nothing where `unknown`, and what is `blank` is unknown too."""

    data: Formula
    unknown: Formula = FALSE
    blank: Formula = FALSE

    @property
    def faulty(self) -> Formula:
        return self.unknown & ~self.blank

    @property
    def holds(self) -> Formula:
        return FALSE if self.unknown is TRUE else self.data & ~self.unknown

    @property
    def fails(self) -> Formula:
        return FALSE if self.unknown is TRUE else ~self.data & ~self.unknown

    def named(self) -> "Cell":
        return Cell(*map(named, self))

    def where(self, condition: Formula = TRUE) -> "Cell":
        """With nothing left of what does not count, so that equal cells have equal parts."""
        data = choose(condition & ~self.unknown, self.data, FALSE if self.data.is_truth else ZERO)
        return Cell(data, condition & self.unknown, condition & self.blank)


def axes_of(it: Term | Figure) -> list[Axis]:
    return [*([it.table] if it.table else []), *([None] if it.yearly else [])]


def sort_of(type: Type) -> Sort:
    if type.kind is Kind.BOOLEAN:
        return Sort.TRUTH
    return Sort.WHOLE if type.kind in (Kind.DATE, Kind.PERIOD) or type.is_scale else Sort.NUMBER


def code_of(word: str) -> Formula:
    """The same in every edition, however its options are ordered."""
    return exact(_CODES.setdefault(word, -1 - len(_CODES)))


def word_for(code: object) -> str | None:
    return next((word for word, each in _CODES.items() if each == code), None)


def constant(value: Scalar | None, type: Type) -> Cell:
    if value is None:
        return missing(type, blank=TRUE)
    if isinstance(value, str):
        return Cell(code_of(value))
    if type.choice and not type.is_scale:
        return Cell(code_of(type.options[int(value)]))
    return Cell(exact(bool(value) if type.kind is Kind.BOOLEAN else float(value)))


def options_of(type: Type) -> list[Formula]:
    return [constant(index, type).data for index in range(len(type.options))]


def is_option(data: Formula, type: Type) -> Formula:
    return some_of(map(data.equals, options_of(type))) if type.choice else TRUE


def missing(type: Type, blank: Formula = FALSE) -> Cell:
    return Cell(FALSE if type.kind is Kind.BOOLEAN else ZERO, TRUE, blank)


def first_of(parts: Sequence[tuple[Formula, Cell]], type: Type, faulty: Formula = FALSE) -> Cell:
    """The first part whose condition holds, as the engine's `combine`."""
    known = [(when, cell.data) for when, cell in parts if cell.unknown is not TRUE and when is not FALSE]
    data = known.pop()[1] if known else missing(type).data
    for when, each in reversed(known):
        data = choose(when, each, data)
    unknown = faulty | some_of(when & cell.unknown for when, cell in parts)
    faulty |= some_of(when & cell.faulty for when, cell in parts)
    return Cell(data, unknown, some_of(when & cell.blank for when, cell in parts) & ~faulty)
