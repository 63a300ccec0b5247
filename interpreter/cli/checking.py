"""The commands that hold rules to account before any case: `check` and `test`."""

import typer

from ..language.diagnostics import counted
from .app import Criteria, app
from .printing import say


@app.command()
def check(criteria: Criteria) -> None:
    """Find the errors in a rule set."""
    from ..language.library import load

    program = load(criteria)
    paragraphs = counted(len(program.rule_set.paragraphs), "paragraph")
    say(f"{program.name} {program.edition}: no errors in {paragraphs}")


@app.command()
def test(criteria: Criteria) -> None:
    """Run the examples that stand beside the rules."""
    from ..engine.examples import own_examples, run_example
    from ..language.library import load

    program = load(criteria)
    outcomes = [run_example(program, example) for example in own_examples(program)]
    for failure in (failure for outcome in outcomes for failure in outcome.failures):
        for diagnostic in failure.diagnostics:
            say(*str(diagnostic).split("\n"), "")
    failed = sum(bool(outcome.failures) for outcome in outcomes)
    say(f"{len(outcomes) - failed} passed, {failed} failed")
    raise typer.Exit(int(bool(failed)))
