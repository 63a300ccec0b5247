"""Runs the examples against each mutant, to find the slips that none would notice."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ...engine.runs import run_example
from ...language.program import Program
from .example_results import Trial
from .mutants import Mutant, make_mutants


@dataclass(frozen=True)
class Mutation:
    total: int
    survivors: list[Mutant]

    @property
    def noticed(self) -> int:
        return self.total - len(self.survivors)


def run_mutation(
    program: Program, trials: Iterable[Trial], progress: Callable[[int, int], None] | None = None
) -> Mutation:
    """An example that fails already can notice nothing."""
    passing = [trial for trial in trials if trial.passed]
    mutants = make_mutants(program)
    survivors = []
    for done, mutant in enumerate(mutants, 1):
        if not _is_noticed(mutant, program, passing):
            survivors.append(mutant)
        if progress:
            progress(done, len(mutants))
    return Mutation(len(mutants), survivors)


def _is_noticed(mutant: Mutant, program: Program, trials: list[Trial]) -> bool:
    """Only an example that read a changed figure can tell, and those beside the change are likeliest to."""
    mutated = mutant.applied_to(program)
    examples = [
        trial.outcome.example for trial in trials if not trial.figures_read.isdisjoint(mutant.figures)
    ]
    examples.sort(key=lambda example: example.paragraph != mutant.paragraph)
    return any(run_example(mutated, example).failures for example in examples)
