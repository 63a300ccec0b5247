"""A term as it came out for one row: its working with the values filled in, or the facts that settled it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...diagnostics import counted, listing
from ...engine.columns import Mask, cell, expand, on_numbers, only_row, order
from ...engine.evaluator import Evaluation, branches, count_rows, settled_by
from ...engine.trace import counted_cells
from ...language.program import (
    BOOLEAN,
    DATE,
    EXACT_DIGITS,
    FINE_DIGITS,
    Branch,
    Kind,
    Operation,
    Reference,
    Role,
    Term,
    number,
    read_back,
    show,
    terms,
)
from .value_texts import value_text

_DIGITS = (FINE_DIGITS, 6, EXACT_DIGITS, 16)
_NEAR = 0.002
_KEEP_PRECISION = ("*", "/", "lesser", "greater", "negative", "size", "formula")
_STRENGTH = {"+": 2, "-": 2, "*": 3, "/": 3, "^": 4}
_CLAIMS = {
    "is": ("is", "is not"),
    "is not": ("is not", "is"),
    "one of": ("is", "is not"),
    "<": ("is below", "is not below"),
    ">": ("is above", "is not above"),
    "<=": ("is at most", "is above"),
    ">=": ("is at least", "is below"),
}


def _edges(branch: Branch) -> list[Term]:
    """The values that a branch of `by` holds its subject against."""
    tests = terms.walk(branch.condition) if branch.condition else ()
    own = (it for it in tests if isinstance(it, Operation) and it.span == branch.span)
    return [each for it in own for each in it.operands[1:] if each.type != BOOLEAN]


@dataclass
class WorkingWriter:
    """`taken` gathers the branches that the worded terms went down, with the reason for each.

    `digits` is how many are shown, where the usual rounding would make a line read wrongly.
    With a `year`, counted from the first, it tells of that year alone.
    """

    evaluation: Evaluation
    row: int
    taken: list[tuple[Branch, str]]
    digits: int = FINE_DIGITS
    year: int | None = None

    def value(self, term: Term) -> str:
        if isinstance(term, terms.Constant) and term.span.text.isdigit():
            return term.span.text  # It may be a year, which takes no comma.
        exact = isinstance(term, terms.Constant) or (
            isinstance(term, Reference)
            and self.evaluation.program.figures[term.name].role is not Role.DERIVED
        )
        digits = max(self.digits, EXACT_DIGITS * (exact or term.type.is_rounded))
        if self.year is not None:
            return show(self._at(term), term.type, digits=digits)
        return value_text(self.evaluation, self.evaluation.term(term), term.type, self.row, digits=digits)

    def _at(self, term: Term) -> Any:
        return self.evaluation.term(term).at(self.row, self.year or 0)

    def _varies(self, term: Term) -> bool:
        return term.yearly and self.year is None

    def working(self, term: Term) -> str:
        """With as many digits as it takes for a reader who works it through to reach the result."""
        sums = (each for each in self._arithmetic(term) if each.operator not in _KEEP_PRECISION)
        if term.type == BOOLEAN or not next(sums, None):
            return self._working(term, 0)
        return self._with_digits(lambda it: it._comes_out(term))._working(term, 0)

    def _with_digits(self, are_enough: Callable[["WorkingWriter"], bool]) -> "WorkingWriter":
        *fewer, most = (replace(self, digits=digits) for digits in _DIGITS)
        return next(filter(are_enough, fewer), most)

    def _arithmetic(self, term: Term) -> Iterator[Operation]:
        """The operations that a working spells out."""
        if isinstance(term, terms.Branching) and (branch := self._taken(term)):
            yield from self._arithmetic(branch.value)
        elif isinstance(term, Operation) and term.type != BOOLEAN and term.operator != "in":
            yield term
            for operand in term.operands:
                yield from self._arithmetic(operand)

    def _comes_out(self, term: Term) -> bool:
        actual = self._at(term)
        is_stepped = any(each.type.is_rounded or each.type == DATE for each in self._arithmetic(term))
        if self._varies(term) or actual is None or term.type.kind is not Kind.NUMBER:
            return self.digits >= EXACT_DIGITS or not is_stepped
        with np.errstate(all="ignore"):
            gap = abs(self._as_printed(term) - actual)
        return bool(gap <= (1e-9 if is_stepped else _NEAR) * abs(actual))

    def _as_printed(self, term: Term) -> Any:
        """What the working comes to from its printed figures."""
        if isinstance(term, terms.Branching) and (branch := self._taken(term)):
            return self._as_printed(branch.value)
        if isinstance(term, Operation) and all(it.type.kind is Kind.NUMBER for it in term.operands):
            if term.operator == "formula":
                return self._as_printed(term.operands[0])
            if term.operator != "in":
                return on_numbers(term.operator, [self._as_printed(each) for each in term.operands])
        return np.float64(read_back(self.value(term), term.type))

    def _working(self, term: Term, within: int) -> str:
        """`within` is how tightly the surrounding operator binds, or 0 at the top."""
        match term:
            case Operation(operator="formula"):
                return self._working(term.operands[0], within)
            case Operation() if term.type == BOOLEAN:
                return self.facts(term)
            case Operation(operator="in") if self._varies(term) or (not within and self.year is None):
                return term.span.on_one_line
            case Operation() if term.operator != "in":
                return self._operation(term, within)
            case terms.Branching() if branch := self._branch(term):
                return self._working(branch.value, within)
            case terms.Aggregate() if not within:
                return self._aggregate(term)
            case terms.Assuming() | terms.Solved() if not within:
                return term.span.on_one_line
            case terms.Calculated(function="waterfall") if not within and not self._varies(term):
                given = dict(term.arguments)
                claim, available = (self.value(given[name]) for name in ("claim", "available"))
                return f"the part of its claim of {claim} that {available} meets, paid in order of rank"
            case terms.Calculated():
                return f"the {term.output.replace('_', ' ')} from {term.function}"
        text = self.value(term)
        if within and self._varies(term) and ", " in text:
            return term.span.on_one_line  # Its years are listed on a line of their own.
        return f"({text})" if within > 1 and text.startswith("-") else text

    def facts(self, term: Term) -> str:
        """A true statement of what made a condition come out as it did."""
        holds = self._at(term)
        match term:
            case Operation(operator="formula" | "not"):
                return self.facts(term.operands[0])
            case Operation(operator="and" | "or") if not self._varies(term):
                sides = (
                    each
                    for each in term.operands
                    if self._holds(settled_by(term, self.evaluation.term(each)))
                )
                settling = next(sides, None)
                return self.facts(settling) if settling else " and ".join(map(self.facts, term.operands))
            case Operation(operator="given" | "judged"):
                return f"{term.operands[0].span.on_one_line} is {'' if holds else 'not '}{term.operator}"
            case Operation() if term.operator in _CLAIMS and holds is not None and not self._varies(term):
                first, *others = term.operands
                if holds and term.operator in ("is", "one of") and isinstance(others[0], terms.Constant):
                    return f"{first.span.on_one_line} is {self.value(first)}"
                named = self._with_digits(lambda it: it._tells_apart(first, others))._named
                claim = _CLAIMS[term.operator][not holds]
                return f"{named(first)} {claim} {listing([named(each) for each in others], 'or')}"
            case terms.Branching() if branch := self._branch(term):
                return self.facts(branch.value)
        return f"{term.span.on_one_line}{' is' if isinstance(term, Reference) else ':'} {self.value(term)}"

    def binding(self, term: Term) -> list[str]:
        """The figure that a `lesser of` or `greater of` came down to, if any."""
        if isinstance(term, Operation) and term.operator in ("lesser", "greater") and not self._varies(term):
            result = self._at(term)
            chosen = next((each for each in term.operands if self._at(each) == result), None)
            return [chosen.name] if isinstance(chosen, Reference) else self.binding(chosen) if chosen else []
        return []

    def _tells_apart(self, first: Term, others: list[Term]) -> bool:
        """Whether the printed figures stand in the order in which the true ones do."""
        if first.type.kind is not Kind.NUMBER:
            return True
        actual = [self._at(each) for each in (first, *others)]
        printed = [read_back(self.value(each), each.type) for each in (first, *others)]
        return all(
            order(actual[0], value) == order(printed[0], shown)
            for value, shown in zip(actual[1:], printed[1:], strict=True)
        )

    def _holds(self, mask: Mask) -> bool:
        return bool(cell(mask, self.row, self.year or 0))

    def _named(self, term: Term) -> str:
        return (
            self.value(term)
            if isinstance(term, terms.Constant)
            else f"{term.span.on_one_line} ({self.value(term)})"
        )

    def _taken(self, term: terms.Branching) -> Branch | None:
        """The one branch that this row took in every year."""
        ways = ((branch, taken) for branch, _, taken in branches(self.evaluation, term))
        if self.year is not None:
            return next((branch for branch, taken in ways if self._holds(taken)), None)
        return next(
            (branch for branch, taken in ways if taken[self.row if len(taken) > 1 else 0].all()), None
        )

    def _branch(self, term: terms.Branching) -> Branch | None:
        """The branch that was taken, with the reason noted."""
        branch = self._taken(term)
        if branch and term.subject and not branch.condition:
            edges = [each for other in term.branches for each in _edges(other)]
            subject = self._with_digits(lambda it: it._tells_apart(term.subject or term, edges))
            self.taken.append((branch, f"{term.subject.span.on_one_line} is {subject.value(term.subject)}"))
        elif branch:
            reasons = [branch.condition] if branch.condition else [each.condition for each in term.branches]
            self.taken.append((branch, " and ".join(self.facts(each) for each in reasons if each)))
        return branch

    def _operation(self, term: Operation, within: int) -> str:
        operator, operands = term.operator, term.operands
        strength = _STRENGTH.get(operator, 1)
        if operator in _STRENGTH:
            # Even where the language needs no brackets, a tower of powers reads better with them.
            left = self._working(operands[0], strength + (operator == "^"))
            right = self._working(operands[1], strength + 1)
            if term.type == DATE and not isinstance(operands[1], terms.Constant):
                right = self._in_months_and_days(operands[1]) or right
            text = f"{left} {'x' if operator == '*' else operator} {right}"
        elif operator in ("lesser", "greater"):
            text = f"the {operator} of {listing([self._working(each, 2) for each in operands])}"
        elif operator == "negative":
            text = f"-{self._working(operands[0], 5)}"
        elif len(operands) == 1:
            text = f"the {operator.replace('_', ' ')} of {self._working(operands[0], 5)}"
        else:
            text = f"{self._working(operands[0], 2)} {operator} {self._working(operands[1], 2)}"
        return f"({text})" if strength < within else text

    def _in_months_and_days(self, length: Term) -> str:
        """A length as the calendar takes it, where its one number would hide that."""
        days = cell(self.evaluation.part_in_days(length), self.row, self.year or 0)
        if self._varies(length) or not days:
            return ""
        rest = round((self._at(length) - days) * 12, 9) / 12
        in_months, in_days = (
            show(part, number(length.type.unit.parse(unit)), exact=True)
            for part, unit in ((rest, "months"), (days, "days"))
        )
        return f"({in_months} + {in_days})".replace("+ -", "- ") if rest else in_days

    def _aggregate(self, term: terms.Aggregate) -> str:
        selection = self.evaluation.selection(term)
        wanted = only_row(self.row, self.evaluation.rows(term.table)) if term.table else np.ones((1, 1), bool)
        cells = counted_cells(self.evaluation, term, wanted)
        if term.over and self.year is not None:
            cells = cells[:, [min(self.year, cells.shape[1] - 1)]]
        if term.over:
            count = int(expand(cells, selection.length).any(axis=1).sum())
            over = count_rows(self.evaluation.program, term.over, count)
        else:
            over = counted(int(expand(cells, len(cells), selection.length).any(axis=0).sum()), "year")
            over += f" where {term.where.span.on_one_line}" if term.where else ""
        return f"looked up in {over}" if term.function == "the" else f"the {term.function} over {over}"
