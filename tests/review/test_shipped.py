"""What every shipped edition must meet."""

import pytest

from wellcited.language.library import load, shipped
from wellcited.review.examples.coverage import measure_coverage
from wellcited.review.examples.example_results import run_examples
from wellcited.review.examples.mutation import run_mutation
from wellcited.review.lint.rule_warnings import lint


@pytest.mark.parametrize(
    "criteria", [f"{name}@{each}" for name, editions in shipped().items() for each in editions]
)
def test_its_examples_pass_exercise_every_rule_and_notice_slips_and_nothing_is_warned_of(criteria):
    program = load(criteria)
    trials = run_examples(program)
    assert [complaint for trial in trials for complaint in trial.complaints()] == []

    rules = [item for each in measure_coverage(program, trials).values() for item in each.rules]
    assert rules
    assert [item.description for item in rules if not item.exercised] == []

    mutation = run_mutation(program, trials)
    assert mutation.noticed >= 0.9 * mutation.total > 0, [each.change for each in mutation.survivors]

    assert [str(warning) for warning in lint(program)] == []
