"""An example that has been run: what it rested on if it passed, and how it went wrong if not."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ...audit.explaining import follow
from ...engine.columns import EVERYWHERE, only_row, rows_of
from ...engine.evaluator import Evaluation
from ...engine.runs import Failure, Outcome, own_examples, run_example
from ...engine.trace import Read, Usage, find_usage, reads, reference
from ...language.program import Aggregate, Program, Reference, Role, walk

DERIVATION_DEPTH = 3


@dataclass
class ExampleResult:
    outcome: Outcome

    @property
    def passed(self) -> bool:
        return not self.outcome.failures

    @cached_property
    def usage(self) -> Usage:
        """What the expectations rested on, with the rules that set their rows and years."""
        evaluation = self.outcome.evaluation
        figures = evaluation.program.figures
        sides = [side for each in self.outcome.example.expectations for side in (each.actual, each.expected)]
        starts = [Read(evaluation, side, EVERYWHERE) for side in sides]
        usage = find_usage(starts)
        keys = {
            (owner, name): None
            for owner, figure, _, _ in usage.rules()
            for name in sorted(figure.needs)
            if figures[name].role is Role.KEY
        }
        for term in (part for side in sides for part in walk(side)):
            if isinstance(term, Aggregate) and (key := evaluation.extent_key(term.over)):
                keys[evaluation, key] = None
        return find_usage([*starts, *(reference(*key) for key in keys)]) if keys else usage

    @cached_property
    def figures_read(self) -> frozenset[str]:
        return frozenset(name for _, name in self.usage.figures)

    def complaints(self) -> Iterator[str]:
        """For each expectation that was not met: what was expected, what came out, and how."""
        for failure in self.outcome.failures:
            parts = [str(diagnostic) for diagnostic in failure.diagnostics]
            if derivation := [f"  {line}" for text in self._derive(failure) for line in text.split("\n")]:
                parts.append("\n".join(["It was worked out like this:", *derivation]))
            yield "\n\n".join(parts)

    def _derive(self, failure: Failure) -> Iterator[str]:
        if not failure.expectation or failure.row is None:
            return
        evaluation, actual = _as_given(self.outcome.evaluation), failure.expectation.actual
        pending = [Read(evaluation, actual, only_row(failure.row, evaluation.rows(actual.table)))]
        shown = set()
        while pending:
            read = pending.pop()
            if not isinstance(read.term, Reference):
                pending += reversed(reads(read))
            elif (read.evaluation, read.term.name) not in shown:
                shown.add((read.evaluation, read.term.name))
                for row in rows_of(read.cells, read.evaluation.rows(read.term.table))[:1]:
                    yield str(follow(read.evaluation, read.term.name, int(row), DERIVATION_DEPTH))


def _as_given(evaluation: Evaluation) -> Evaluation:
    """The same values, which a derivation then calls given, and does not list as assumptions."""
    plain = Evaluation(evaluation.program, evaluation.case)
    for name, assumed in evaluation.assumed.items():
        plain = plain.setting(name, assumed.value, "given")
    return plain


def run_examples(program: Program) -> list[ExampleResult]:
    return [ExampleResult(run_example(program, example)) for example in own_examples(program)]
