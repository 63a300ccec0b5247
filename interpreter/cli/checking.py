"""The commands that hold rules to account before any case: `check` and `test`."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from ..diagnostics import counted
from .app import Criteria, app
from .printing import aligned, progress_bar, say, tell

if TYPE_CHECKING:
    from ..language.program import Paragraph, Program
    from ..review.examples import Coverage, Item, Mutation


@app.command()
def check(criteria: Criteria) -> None:
    """Find the errors in a rule set, and warn of what could go wrong with a case."""
    from ..language import load
    from ..review.lint import lint

    program = load(criteria)
    tell(warnings := lint(program))
    paragraphs = counted(len(program.rule_set.paragraphs), "paragraph")
    but = f", but {counted(len(warnings), 'warning')}" if warnings else ""
    say(f"{program.name} {program.edition}: no errors in {paragraphs}{but}")


@app.command()
def test(
    criteria: Criteria,
    coverage: Annotated[
        bool, typer.Option("--coverage", help="Show which rules and branches the examples exercise.")
    ] = False,
    mutate: Annotated[
        bool,
        typer.Option("--mutate", help="Make small slips in the rules, and list those that go unnoticed."),
    ] = False,
) -> None:
    """Run the examples that stand beside the rules, and those of the rule sets that they use."""
    from ..language import load
    from ..review import programs
    from ..review.examples import measure_coverage, run_mutation, run_trials

    runs = [(program, run_trials(program)) for program in programs(load(criteria))]
    for program, trials in runs:
        if coverage:
            say(*_coverage_lines(program, measure_coverage(program, trials)), "")
        if mutate:
            with progress_bar(f"Mutating {program.name}") as progress:
                mutation = run_mutation(program, trials, progress)
            say(*_mutation_lines(program, mutation), "")
    every = [trial for _, trials in runs for trial in trials]
    for complaint in (complaint for trial in every for complaint in trial.complaints()):
        say(*complaint.split("\n"), "")
    failed = sum(not trial.passed for trial in every)
    say(f"{len(every) - failed} passed, {failed} failed")
    raise typer.Exit(int(bool(failed)))


def _coverage_lines(program: "Program", found: "dict[Paragraph, Coverage]") -> Iterator[str]:
    rules = [item for each in found.values() for item in each.rules]
    branches = [item for each in found.values() for item in each.branches]
    rows = [[str(paragraph), _tally(each.rules), _tally(each.branches)] for paragraph, each in found.items()]
    yield f"Coverage of {program.name} {program.edition}"
    yield from (f"  {line}" for line in aligned([["Paragraph", "Rules", "Branches"], *rows], right=[1, 2]))
    for paragraph, each in found.items():
        for item in (item for item in (*each.rules, *each.branches) if not item.exercised):
            yield f"  not exercised: {item.description}"
            yield f"    {item.span}, in paragraph {paragraph}"
    shares = [
        _share(sum(item.exercised for item in items), len(items), noun)
        for items, noun in ((rules, "rule"), (branches, "branch"))
    ]
    yield f"  The examples exercise {shares[0]} and {shares[1]}."


def _mutation_lines(program: "Program", mutation: "Mutation") -> Iterator[str]:
    yield f"Mutants of {program.name} {program.edition}"
    for mutant in mutation.survivors:
        yield f"  not noticed: {mutant.change}"
        yield f"    {mutant.span}{f', in paragraph {mutant.paragraph}' if mutant.paragraph else ''}"
    yield f"  The examples notice {_share(mutation.noticed, mutation.total, 'mutant')}."


def _tally(items: "Sequence[Item]") -> str:
    return f"{sum(item.exercised for item in items)} of {len(items)}" if items else "-"


def _share(part: int, whole: int, noun: str) -> str:
    """Rounded down, so that 100% means all."""
    plural = noun if whole == 1 else f"{noun}es" if noun.endswith("ch") else f"{noun}s"
    return f"{part:,} of {whole:,} {plural}" + (f" ({100 * part // whole}%)" if whole else "")
