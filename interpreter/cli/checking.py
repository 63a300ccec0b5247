"""The commands that hold rules to account before any case: `check` and `test`."""

from typing import Annotated

import typer

from ..diagnostics import counted
from .app import Criteria, app
from .printing import progress_bar, say, tell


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
    from ..review.examples import measure_coverage, run_examples, run_mutation
    from .checking_text import coverage_lines, mutation_lines

    runs = [(program, run_examples(program)) for program in programs(load(criteria))]
    for program, results in runs:
        if coverage:
            say(*coverage_lines(program, measure_coverage(program, results)), "")
        if mutate:
            with progress_bar(f"Mutating {program.name}") as progress:
                mutation = run_mutation(program, results, progress)
            say(*mutation_lines(program, mutation), "")
    every = [result for _, results in runs for result in results]
    for complaint in (complaint for result in every for complaint in result.complaints()):
        say(*complaint.split("\n"), "")
    failed = sum(not result.passed for result in every)
    say(f"{len(every) - failed} passed, {failed} failed")
    raise typer.Exit(int(bool(failed)))
