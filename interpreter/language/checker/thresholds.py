"""The values that the rules hold each figure against, so that it is never printed on their wrong side."""

from collections.abc import Iterator
from dataclasses import replace

from ..program import COMPARISONS, Branching, Figure, Kind, Operation, Reference, Term
from .operator_types import written_values


def with_thresholds(figures: dict[str, Figure]) -> dict[str, Figure]:
    """A figure that only passes another on hands its thresholds down to that one."""
    found: dict[str, set[float]] = {name: set() for name in figures}
    for test in (it for figure in figures.values() for it in figure.terms() if _is_test(it)):
        for side, other in (test.parts, test.parts[::-1]):
            for name in _passed_on(side):
                found.get(name, set()).update(_fixed_values(other, figures))
    for figure in (each for each in reversed(figures.values()) if found[each.name]):
        for name in (name for rule in figure.rules for name in _passed_on(rule.value)):
            found.get(name, set()).update(found[figure.name])
    return {
        name: replace(it, type=replace(it.type, thresholds=tuple(sorted(found[name])))) if found[name] else it
        for name, it in figures.items()
    }


def _is_test(term: Term) -> bool:
    is_comparison = isinstance(term, Operation) and term.operator in (*COMPARISONS, "is", "is not")
    return is_comparison and term.parts[0].type.kind is Kind.NUMBER


def _passed_on(term: Term) -> Iterator[str]:
    """The figures whose value a term may be, unchanged."""
    if isinstance(term, Reference):
        yield term.name
    elif isinstance(term, Branching):
        yield from (name for branch in term.branches for name in _passed_on(branch.value))
    elif isinstance(term, Operation) and term.operator in ("formula", "lesser", "greater", "in"):
        yield from (name for operand in term.operands for name in _passed_on(operand))


def _fixed_values(term: Term, figures: dict[str, Figure]) -> Iterator[float]:
    rules = figures[term.name].rules if isinstance(term, Reference) and term.name in figures else ()
    for whole in (term, *(rule.value for rule in rules)):
        yield from (it.value for it in written_values(whole) if isinstance(it.value, float))
