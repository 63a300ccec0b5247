"""All that some results rest on: the cells of each figure that were read, and the branches taken."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ...inputs import Case
from ...language.program import (
    DURATION,
    Aggregate,
    Branch,
    Branching,
    Constant,
    Figure,
    Operation,
    Reference,
    Rule,
)
from ..columns import NOWHERE, Mask, any_of, anywhere, both, either, same_cells
from ..evaluator import Assumed, Evaluation, branches
from .tracing import Read, reads, walk_back

_TESTS = ("<", "<=", ">", ">=", "is", "is not", "one of", "rounded down to", "rounded up to", "/")


@dataclass
class Usage:
    """`figures` go by the evaluation that owns each. `branches` go by their `id`, with their rule.

    `length_tests` are the comparisons of one length of time with another, and `filters` the totals that
    have a `where`.
    """

    figures: dict[tuple[Evaluation, str], Mask] = field(default_factory=dict)
    branches: dict[int, tuple[Branch, Rule | None]] = field(default_factory=dict)
    length_tests: list[Read] = field(default_factory=list)
    filters: list[Read] = field(default_factory=list)

    def cells(self, case: Case, name: str, *, assumed: Assumed | None = None) -> Mask:
        """Where a figure of a case was read as the case has it or, with `assumed`, as that puts it."""
        return any_of(
            cells
            for evaluation, cells in self._by_name.get(name, ())
            if evaluation.case is case and evaluation.decision(name).assumed is assumed
        )

    @cached_property
    def _by_name(self) -> dict[str, list[tuple[Evaluation, Mask]]]:
        found: dict[str, list[tuple[Evaluation, Mask]]] = {}
        for (evaluation, name), cells in self.figures.items():
            found.setdefault(name, []).append((evaluation, cells))
        return found

    def rules(self) -> Iterator[tuple[Evaluation, Figure, Rule, Mask]]:
        """Each rule that decided a cell that was read, with those cells."""
        for (evaluation, name), cells in self.figures.items():
            figure, applied = evaluation.program.figures[name], evaluation.decision(name).applied
            for rule in figure.rules:
                if rule.name in applied and anywhere(used := both(cells, applied[rule.name])):
                    yield evaluation, figure, rule, used


def _tests_lengths(term: Operation) -> bool:
    first, last = term.operands[0], term.operands[-1]
    return term.operator in _TESTS and not term.is_paired and first.type == DURATION == last.type


def find_usage(starts: Iterable[Read]) -> Usage:
    usage = Usage()

    def step(read: Read) -> list[Read]:
        if isinstance(read.term, Reference):
            key = read.evaluation, read.term.name
            usage.figures[key] = either(usage.figures.get(key, NOWHERE), read.cells)
        inner, figures = _remembered(read)
        usage.branches |= inner.branches
        usage.length_tests += inner.length_tests
        usage.filters += inner.filters
        return figures

    walk_back(starts, step)
    return usage


def _remembered(read: Read) -> tuple[Usage, list[Read]]:
    """Two editions of a case share most figures, and mostly read the same cells of them."""
    kept = read.evaluation.shared.traces
    if kept is None or not isinstance(read.term, Reference):
        return _within(read)
    if (key := (read.evaluation, read.term.name)) not in kept or not same_cells(kept[key][0], read.cells):
        kept[key] = read.cells, _within(read)
    return kept[key][1]  # type: ignore[no-any-return]


def _within(whole: Read) -> tuple[Usage, list[Read]]:
    """What one figure or term uses, down to the figures that it reads, and those."""
    usage, figures, pending = Usage(), [], [whole]
    while pending:
        term = (read := pending.pop()).term
        if isinstance(term, Constant) or not read.evaluation.rows(term.table):
            continue
        if isinstance(term, Reference) and read is not whole:
            figures.append(read)
            continue
        if isinstance(term, Branching):
            for branch, _, taken in branches(read.evaluation, term):
                if anywhere(both(taken, read.cells)):
                    usage.branches[id(branch)] = branch, read.rule
        elif isinstance(term, Aggregate) and term.where:
            usage.filters.append(read)
        elif isinstance(term, Operation) and _tests_lengths(term):
            usage.length_tests.append(read)
        pending += reads(read)[::-1]
    return usage, figures
