"""Makes small slips in a rule set, one to a mutant, and finds those that no example would notice.

A mutant changes one place in the text, and so every term that was written out from that place.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, replace
from functools import partial
from typing import Any

from ...diagnostics import Span
from ...engine.runs import run_example
from ...frozen import frozen
from ...language.program import (
    Aggregate,
    Assumption,
    Branch,
    Branching,
    Constant,
    Figure,
    Kind,
    Operation,
    Paragraph,
    Program,
    Role,
    Rule,
    Scalar,
    Term,
    Type,
    show,
    types,
    walk,
)
from ..own_rules import own_rules, terms_of
from .example_results import ExampleResult

NUDGE = 0.01

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "is": "is not", "is not": "is"}
_OTHER_EDGE = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
_OTHER_EXTREME = {"lesser": "greater", "greater": "lesser"}


@frozen
class Mutant:
    """`figures` are those that it defines otherwise."""

    span: Span
    paragraph: Paragraph | None
    change: str
    figures: dict[str, Figure]

    def applied_to(self, program: Program) -> Program:
        return replace(program, figures=program.figures | self.figures)


@frozen
class _Edit:
    term: Term
    change: str
    make: Callable[[Any], Term]


def make_mutants(program: Program) -> list[Mutant]:
    """Those of the rule set's own text, in its order."""
    edits: dict[tuple[Span, str], tuple[_Edit, Rule, dict[str, Figure]]] = {}
    exceptions: dict[str, Rule] = {}
    for figure, rule in own_rules(program):
        for edit in (*_nudges(figure, rule), *_flips(rule)):
            edits.setdefault((edit.term.span, edit.change), (edit, rule, {}))[2][figure.name] = figure
        if rule.overrides or rule.cancels:
            exceptions.setdefault(rule.name, rule)
    mutants = [
        Mutant(edit.term.span, rule.paragraph, edit.change, _rewritten(figures, edit))
        for edit, rule, figures in edits.values()
    ]
    mutants += [_dropped(program, rule) for rule in exceptions.values()]
    return sorted(mutants, key=lambda mutant: (mutant.span.source.path, mutant.span.start))


def _dropped(program: Program, exception: Rule) -> Mutant:
    figures = {
        figure.name: replace(
            figure, rules=tuple(rule for rule in figure.rules if rule.name != exception.name)
        )
        for figure in map(program.figures.__getitem__, program.decided_by(exception.name))
    }
    return Mutant(exception.span, exception.paragraph, f"rule {exception.name} dropped", figures)


# ---- Parameters


def _nudges(figure: Figure, rule: Rule) -> Iterator[_Edit]:
    """A judgment's normal value is as much a parameter as any."""
    if figure.role is not Role.PARAMETER and not (figure.judgment and _is_tabled(rule.value)):
        return
    for constant in _amounts(rule.value):
        # A year is written as a bare number, and only its figure says what it is.
        type = (
            figure.type
            if constant.type.unit.name == "number" and constant.type == figure.type
            else constant.type
        )
        nudged = _nudged(figure, constant.value, type)
        if nudged is not None:
            old, new = (show(value, type, exact=True) for value in (constant.value, nudged))
            yield _Edit(constant, f"{figure.name} moved from {old} to {new}", partial(replace, value=nudged))


def _is_tabled(term: Term) -> bool:
    if isinstance(term, Branching):
        return any(_is_tabled(branch.value) for branch in term.branches)
    return isinstance(term, Constant)


def _amounts(term: Term) -> Iterator[Constant]:
    """The constants that make up a value, and not those that choose its branch."""
    if isinstance(term, Constant):
        yield term
    for part in [branch.value for branch in term.branches] if isinstance(term, Branching) else term.parts:
        yield from _amounts(part)


def _nudged(figure: Figure, value: Scalar | None, type: Type) -> Scalar | None:
    """Up by a hundredth, or by one if it is a count; down where the figure's limits leave no room."""
    if value is None or isinstance(value, str):
        return None
    if type.kind is Kind.BOOLEAN:
        return not value
    if type.choice:
        return (value + 1 if value + 1 < len(type.options) else value - 1) if type.options[1:] else None
    if type.kind is not Kind.NUMBER:
        step = 100.0 if type.kind is Kind.PERIOD else 1.0
    elif figure.whole or type.unit.is_calendar_year or type in (types.NOTCHES, types.DURATION):
        step = type.unit.factor
    else:
        step = NUDGE * (abs(value) or (1 if type.unit.is_percent else type.unit.factor))
    return value + step if all(limit.allows(value + step) for limit in figure.limits) else value - step


# ---- Comparisons, and lesser and greater


def _flips(rule: Rule) -> Iterator[_Edit]:
    terms = list(terms_of(rule))
    tables = [term for term in terms if isinstance(term, Branching) and term.subject]
    arms = {branch.span for table in tables for branch in table.branches}
    for term in terms:
        if isinstance(term, Aggregate) and term.bounds:
            yield from _bound_flips(term)
        if not isinstance(term, Operation):
            continue
        operator = term.operator
        if term.span in arms:
            # A table's arms have no comparison written out, but each band has an edge to get wrong.
            if operator in (">=", "<="):
                change = f"{term.operands[1].span.text} itself left out of its band"
                yield _Edit(term, change, partial(replace, operator=_OTHER_EDGE[operator]))
        elif operator in _OTHER_EXTREME:
            other = _OTHER_EXTREME[operator]
            yield _Edit(term, f"{other} taken for {operator}", partial(replace, operator=other))
        elif operator in _OPPOSITE:
            yield _Edit(term, f"{_quoted(term)} reversed", partial(replace, operator=_OPPOSITE[operator]))
            if other_edge := _OTHER_EDGE.get(operator):
                change = f"{_quoted(term)} made {'true' if '=' in other_edge else 'false'} at the boundary"
                yield _Edit(term, change, partial(replace, operator=other_edge))
        elif operator in ("one of", "given", "judged") and term.span != term.operands[0].span:
            yield _Edit(term, f"{_quoted(term)} reversed", _negated)


def _bound_flips(total: Aggregate) -> Iterator[_Edit]:
    for index, (inner, operator, outer) in enumerate(total.bounds):
        for other, how in ((_OPPOSITE[operator], "reversed"), (_OTHER_EDGE[operator], "changed for ties")):
            change = f"{_quoted(inner)} against {_quoted(outer)} {how}"
            yield _Edit(total, change, partial(_with_bound, index, other))


def _with_bound(index: int, operator: str, total: Aggregate) -> Aggregate:
    bounds = ((it[0], operator, it[2]) if at == index else it for at, it in enumerate(total.bounds))
    return replace(total, bounds=tuple(bounds))


def _negated(term: Operation) -> Operation:
    return replace(term, operator="not", operands=(term,))


def _quoted(term: Term) -> str:
    return f"`{term.span.on_one_line}`"


# ---- Making the change


def _rewritten(figures: dict[str, Figure], edit: _Edit) -> dict[str, Figure]:
    def is_target(term: Term) -> bool:
        same = type(term) is type(edit.term) and term.span == edit.term.span
        return same and getattr(term, "operator", "") == getattr(edit.term, "operator", "")

    def rewrite(node: Any) -> Any:
        if isinstance(node, Term) and not any(map(is_target, walk(node))):
            return node
        if isinstance(node, Term) and is_target(node):
            return edit.make(node)
        if isinstance(node, Rule | Term | Branch | Assumption):
            return replace(node, **{part.name: rewrite(getattr(node, part.name)) for part in fields(node)})
        return tuple(map(rewrite, node)) if type(node) is tuple else node

    return {name: replace(figure, rules=rewrite(figure.rules)) for name, figure in figures.items()}


@frozen
class Mutation:
    total: int
    survivors: list[Mutant]

    @property
    def noticed(self) -> int:
        return self.total - len(self.survivors)


def run_mutation(
    program: Program, results: Iterable[ExampleResult], progress: Callable[[int, int], None] | None = None
) -> Mutation:
    """An example that fails already can notice nothing."""
    passing = [result for result in results if result.passed]
    mutants = make_mutants(program)
    survivors = []
    for done, mutant in enumerate(mutants, 1):
        if not _is_noticed(mutant, program, passing):
            survivors.append(mutant)
        if progress:
            progress(done, len(mutants))
    return Mutation(len(mutants), survivors)


def _is_noticed(mutant: Mutant, program: Program, results: list[ExampleResult]) -> bool:
    """Only an example that read a changed figure can tell, and those beside the change are likeliest to."""
    mutated = mutant.applied_to(program)
    examples = [
        result.outcome.example for result in results if not result.figures_read.isdisjoint(mutant.figures)
    ]
    examples.sort(key=lambda example: example.paragraph != mutant.paragraph)
    return any(run_example(mutated, example).failures for example in examples)
