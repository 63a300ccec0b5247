"""A figure's rules, or a total's `where`, restated as one term that means the same."""

from collections.abc import Sequence
from functools import reduce

from ...diagnostics import Span
from ...language.program import (
    BOOLEAN,
    PAIR,
    Aggregate,
    Branch,
    Branching,
    Constant,
    Figure,
    Operation,
    Rule,
    Term,
    Type,
)


def operation(operator: str, *operands: Term, type: Type = BOOLEAN) -> Term:
    return Operation(operands[0].span, type, *_extent(operands), operator, operands)


def all_of(tests: Sequence[Term]) -> Term | None:
    return reduce(lambda a, b: operation("and", a, b), tests) if tests else None


def branching(span: Span, type: Type, arms: Sequence[tuple[Term | None, Term]]) -> Term:
    """With no arms, it cannot be worked out."""
    extent = _extent([part for arm in arms for part in arm if part])
    return Branching(span, type, *extent, tuple(Branch(span, *arm) for arm in arms))


def has_value(term: Term) -> Term:
    """Unlike a fact's `is given`, this holds of a default too."""
    return operation("given", operation("formula", term, type=term.type))


def by_rules(figure: Figure, set_aside: frozenset[str]) -> Term:
    """The first rule that applies, unless one that it does not override applies too, and disagrees."""
    standing = [rule for rule in figure.rules if rule.name not in set_aside]
    giving = [rule for rule in standing if not rule.cancels]
    always = Constant(figure.span, BOOLEAN, None, False, True)

    def holds(rule: Rule) -> Term | None:
        cancelled = (operation("not", holds(it) or always) for it in standing if rule.name in it.cancels)
        return all_of([*filter(None, [rule.condition]), *cancelled])

    arms: list[tuple[Term | None, Term]] = []
    for place, rule in enumerate(giving):
        later, clashes = giving[place + 1 :], []
        for rival in (each for each in later if each.name not in rule.overrides):
            free = [operation("not", holds(it) or always) for it in later if rival.name in it.overrides]
            applies = all_of([*free, *filter(None, [holds(rival)])])
            differs = _differ(rule.value, rival.value)
            clash = branching(rule.span, BOOLEAN, [(applies, differs), (None, operation("not", always))])
            clashes.append((clash, branching(rule.span, figure.type, [])))
        value = branching(rule.span, figure.type, [*clashes, (None, rule.value)]) if clashes else rule.value
        arms.append((holds(rule), value))
        if not arms[-1][0]:
            break
    return arms[0][1] if arms and not arms[0][0] else branching(figure.span, figure.type, arms)


def tests_of(total: Aggregate) -> list[Term]:
    """All that a row must meet to count. A blank reference to a row matches none."""
    links = (side for pair in total.ties if any(it.type.link for it in pair) for side in pair)
    return [
        *conjuncts(total.where),
        *map(has_value, links),
        *(
            outer if isinstance(inner, Constant) else operation("is", inner, outer)
            for inner, outer in total.keys
        ),
        *(operation(operator, inner, outer) for inner, operator, outer in total.bounds),
        *conjuncts(total.paired),
    ]


def conjuncts(test: Term | None) -> list[Term]:
    if isinstance(test, Operation) and test.operator in ("and", "formula"):
        return [part for operand in test.operands for part in conjuncts(operand)]
    return [test] if test else []


def _differ(first: Term, second: Term) -> Term:
    given = has_value(first), has_value(second)
    arms: list[tuple[Term | None, Term]] = [(None, operation("is not", *given))]
    if not any(isinstance(it, Constant) and it.value is None for it in (first, second)):
        arms.insert(0, (operation("and", *given), operation("is not", first, second)))
    return branching(first.span, BOOLEAN, arms)


def _extent(terms: Sequence[Term]) -> tuple[str | None, bool]:
    tables = sorted({table for term in terms if term.table for table in term.table.split(PAIR)})
    return PAIR.join(tables) or None, any(term.yearly for term in terms)
