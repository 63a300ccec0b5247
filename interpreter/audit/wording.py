"""A term as it came out for one row: its working with the values filled in, or the facts that settled it."""

from dataclasses import dataclass
from itertools import groupby, islice
from typing import Any

import numpy as np

from ..engine.cells import Mask, Value, both, cell, expand, only_row
from ..engine.evaluation import Evaluation
from ..engine.grouping import members
from ..engine.rows import count_rows
from ..engine.terms import branches, settled_by
from ..language import terms
from ..language.diagnostics import counted, listing
from ..language.program import Role
from ..language.terms import Branch, Operation, Reference, Term
from ..language.types import BOOLEAN, Type
from ..language.values import show

MOST_YEARS = 6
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


def years_of(value: Value, row: int, count: int) -> list[Any]:
    """One row's first `count` years, with None where it is unknown."""
    data, unknown = (it[row if len(it) > 1 else 0].tolist() for it in (value.data, value.unknown))
    data, unknown = (it + it[-1:] * (count - len(it)) for it in (data, unknown))
    return [None if unknown[year] else data[year] for year in range(count)]


def value_text(evaluation: Evaluation, value: Value, type: Type, row: int, *, exact: bool = False) -> str:
    """One value or, where it changes with the years, the first few."""
    width = max(value.data.shape[1], value.unknown.shape[1])
    if width == 1:
        return show(value.at(row), type, exact=exact)
    cells = years_of(value, row, width)
    alike = groupby(range(width), lambda year: show(cells[year], type, exact=exact))
    runs = [(text, next(years)) for text, years in islice(alike, MOST_YEARS + 1)]
    if len(runs) == 1:
        return runs[0][0]
    first = evaluation.first_year()
    ends = [start for _, start in runs[1:]] + [evaluation.years()]
    parts = [
        f"{text} {'in' if end == start + 1 else 'from'} {first + start}"
        for (text, start), end in zip(runs[:MOST_YEARS], ends, strict=False)
    ]
    return ", ".join(parts) + (", ..." if len(runs) > MOST_YEARS else "")


@dataclass
class Wording:
    """`taken` gathers the branches that the worded terms went down, with the reason for each."""

    evaluation: Evaluation
    row: int
    taken: list[tuple[Branch, str]]

    def value(self, term: Term) -> str:
        if isinstance(term, terms.Constant) and term.span.text.isdigit():
            return term.span.text  # It may be a year, which takes no comma.
        exact = isinstance(term, terms.Constant) or (
            isinstance(term, Reference)
            and self.evaluation.program.figures[term.name].role is not Role.DERIVED
        )
        return value_text(self.evaluation, self.evaluation.term(term), term.type, self.row, exact=exact)

    def working(self, term: Term, within: int = 0) -> str:
        """`within` is how tightly the surrounding operator binds, or 0 at the top."""
        match term:
            case Operation(operator="formula"):
                return self.working(term.operands[0], within)
            case Operation() if term.type == BOOLEAN:
                return self.facts(term)
            case Operation():
                return self._operation(term, within)
            case terms.Branching() if branch := self._branch(term):
                return self.working(branch.value, within)
            case terms.Aggregate() if not within:
                return self._aggregate(term)
            case terms.Assuming() if not within:
                return term.span.on_one_line
            case terms.Calculated():
                return f"the {term.output.replace('_', ' ')} from {term.function}"
        text = self.value(term)
        if within and term.yearly and ", " in text:
            return term.span.on_one_line  # Its years are listed on a line of their own.
        return f"({text})" if within > 1 and text.startswith("-") else text

    def facts(self, term: Term) -> str:
        """A true statement of what made a condition come out as it did."""
        holds = self.evaluation.term(term).at(self.row)
        match term:
            case Operation(operator="formula" | "not"):
                return self.facts(term.operands[0])
            case Operation(operator="and" | "or") if not term.yearly:
                sides = (
                    each
                    for each in term.operands
                    if self._holds(settled_by(term, self.evaluation.term(each)))
                )
                settling = next(sides, None)
                return self.facts(settling) if settling else " and ".join(map(self.facts, term.operands))
            case Operation(operator="given" | "judged"):
                return f"{term.operands[0].span.on_one_line} is {'' if holds else 'not '}{term.operator}"
            case Operation() if term.operator in _CLAIMS and holds is not None and not term.yearly:
                first, *others = term.operands
                if holds and term.operator in ("is", "one of") and isinstance(others[0], terms.Constant):
                    return f"{first.span.on_one_line} is {self.value(first)}"
                claim = _CLAIMS[term.operator][not holds]
                return f"{self._named(first)} {claim} {listing([self._named(each) for each in others], 'or')}"
            case terms.Branching() if branch := self._branch(term):
                return self.facts(branch.value)
        return f"{term.span.on_one_line}{' is' if isinstance(term, Reference) else ':'} {self.value(term)}"

    def binding(self, term: Term) -> list[str]:
        """The figure that a `lesser of` or `greater of` came down to, if any."""
        if isinstance(term, Operation) and term.operator in ("lesser", "greater") and not term.yearly:
            result = self.evaluation.term(term).at(self.row)
            chosen = next(
                (each for each in term.operands if self.evaluation.term(each).at(self.row) == result), None
            )
            return [chosen.name] if isinstance(chosen, Reference) else self.binding(chosen) if chosen else []
        return []

    def _holds(self, mask: Mask) -> bool:
        return bool(cell(mask, self.row))

    def _named(self, term: Term) -> str:
        return (
            self.value(term)
            if isinstance(term, terms.Constant)
            else f"{term.span.on_one_line} ({self.value(term)})"
        )

    def _branch(self, term: terms.Branching) -> Branch | None:
        """The one branch that this row took in every year."""
        passed: list[Term] = []
        for branch, _, taken in branches(self.evaluation, term):
            if taken[self.row if len(taken) > 1 else 0].all():
                reasons = [branch.condition] if branch.condition else passed
                if term.subject and not branch.condition:
                    self.taken.append(
                        (branch, f"{term.subject.span.on_one_line} is {self.value(term.subject)}")
                    )
                else:
                    self.taken.append((branch, " and ".join(map(self.facts, reasons))))
                return branch
            passed += [branch.condition] if branch.condition else []
        return None

    def _operation(self, term: Operation, within: int) -> str:
        operator, operands = term.operator, term.operands
        strength = _STRENGTH.get(operator, 1)
        if operator in _STRENGTH:
            left, right = self.working(operands[0], strength), self.working(operands[1], strength + 1)
            text = f"{left} {'x' if operator == '*' else operator} {right}"
        elif operator in ("lesser", "greater"):
            text = f"the {operator} of {listing([self.working(each, 2) for each in operands])}"
        elif operator == "negative":
            return f"-{self.working(operands[0], 5)}"
        elif len(operands) == 1:
            text = f"the {operator.replace('_', ' ')} of {self.working(operands[0], 5)}"
        else:
            text = f"{self.working(operands[0], 2)} {operator} {self.working(operands[1], 2)}"
        return f"({text})" if strength < within else text

    def _aggregate(self, term: terms.Aggregate) -> str:
        selection = self.evaluation.selection(term)
        wanted = only_row(self.row, self.evaluation.rows(term.table)) if term.table else np.ones((1, 1), bool)
        cells = both(members(term, selection, wanted), selection.chosen)
        if term.over:
            count = int(expand(cells, selection.length).any(axis=1).sum())
            over = count_rows(self.evaluation.program, term.over, count)
        else:
            over = counted(int(expand(cells, len(cells), selection.length).any(axis=0).sum()), "year")
        return f"looked up in {over}" if term.function == "the" else f"the {term.function} over {over}"
