"""Values that a band table leaves without a branch."""

import math
from collections.abc import Iterator
from itertools import pairwise

from ...diagnostics import Code, Diagnostic, Mark, warning
from ...language.checker import operation
from ...language.program import Branching, Constant, Edge, Figure, Kind, Rule, Term, show
from .reachability import Reachability

# The conditions that hold, and those that fail, on the way to a term.
Path = tuple[tuple[Term, ...], tuple[Term, ...]]


def find_gaps(reachability: Reachability, figure: Figure, rule: Rule) -> Iterator[Diagnostic]:
    """Not where a limit, a `require`, the rule's `when`, an exception or an outer branch keeps values out."""
    cancelled = {name for each in figure.rules for name in each.cancels}
    exceptions = (
        each.condition
        for each in figure.rules
        if rule.name in each.overrides | each.cancels and each.condition and each.name not in cancelled
    )
    path = (rule.condition,) if rule.condition else (), tuple(exceptions)
    tables = [*_tables(rule.value, path), *(_tables(rule.condition, ((), ())) if rule.condition else ())]
    for table, subject, (holding, failing) in tables:
        lowest, highest = Edge(-math.inf), Edge(math.inf)
        for (_, low), (high, _) in pairwise([(lowest, lowest), *sorted(table.bands), (highest, highest)]):
            # A dated table begins when its figures do.
            is_dated = subject.type.kind is Kind.DATE or subject.type.unit.is_calendar_year
            if low >= high or (low == lowest and is_dated):
                continue
            if not reachability.rules_out([*holding, *_within(subject, low, high)], failing):
                yield _warning(rule, table, subject, low, high)


def _tables(term: Term, path: Path) -> Iterator[tuple[Branching, Term, Path]]:
    """Each band table that has no `otherwise`, with its subject."""
    if not isinstance(term, Branching):
        for part in term.parts:
            yield from _tables(part, path)
        return
    if term.bands and term.subject and term.branches[-1].condition:
        yield term, term.subject, path
    holding, failing = path
    for branch in term.branches:
        condition = (branch.condition,) if branch.condition else ()
        yield from _tables(branch.value, (holding + condition, failing))
        failing += condition


def _within(subject: Term, low: Edge, high: Edge) -> Iterator[Term]:
    for operator, bound in ((">" if low.is_past else ">=", low.at), ("<=" if high.is_past else "<", high.at)):
        if math.isfinite(bound):
            edge = Constant(subject.span, subject.type, None, False, bound)
            yield operation(subject.span, operator, [subject, edge])


def _warning(rule: Rule, table: Branching, subject: Term, low: Edge, high: Edge) -> Diagnostic:
    bounds = (("above" if low.is_past else "from", low.at), ("up to" if high.is_past else "below", high.at))
    gap = " ".join(f"{word} {show(at, subject.type, exact=True)}" for word, at in bounds if math.isfinite(at))
    marks = tuple(
        Mark(branch.span, "the gap is above this band" if end == low else "the gap is below this band")
        for branch, (start, end) in zip(table.branches, table.bands, strict=True)
        if end == low or start == high
    )
    return warning(
        Code.BRANCHES,
        f"no band covers {subject.span.on_one_line} {gap}",
        *marks,
        cure=f"add a band `{gap.replace(',', '')}: ...`, or a last branch `otherwise: ...`",
        paragraph=rule.paragraph,
    )
