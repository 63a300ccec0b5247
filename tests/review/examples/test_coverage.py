import pytest

from support import cli, program_of, rules_folder
from wellcited.review.examples.coverage import measure_coverage
from wellcited.review.examples.example_results import run_examples

RULES = """
table well
  id: text
  cost: USD
paragraph 1 "Base"
  parameter limit = $100
  rule counted
    well.value: USD = well.cost
    well.fee: USD = if well.cost > $10 then $2 else $1
paragraph 2 "Cap"
  rule capped overrides counted
    when well.cost > limit
    well.value = limit
  example "it"
    {}
"""
VALUE, FEE = "rule counted, for well.value", "rule counted, for well.fee"
CAPPED = "rule capped, for well.value"


def exercised(text):
    program = program_of(text)
    found = measure_coverage(program, run_examples(program)).values()
    return {item.description for each in found for item in (*each.rules, *each.branches) if item.exercised}


@pytest.mark.parametrize(
    ("given", "expect", "wanted"),
    [
        ("well.cost = $5", "well.value = $5", {VALUE, "limit"}),
        ("well.cost = $500", "well.value = $100", {CAPPED, "limit"}),
        ("well.cost = $500, limit = $7", "well.value = $7", {CAPPED}),
        ("well.value = $5", "well.value = $5", set()),
        ("well.cost = $5", "well.value = $6", set()),
        ("well.cost = $5", "well.fee = $1", {FEE, "the branch `$1` of well.fee"}),
        ("well.cost = [$5, $500]", "(sum of well.value where well.cost < $9) = $5", {VALUE, "limit"}),
    ],
)
def test_only_what_a_passing_expectation_rested_on_counts(given, expect, wanted):
    assert exercised(RULES.format(f"given {given}\n    expect {expect}")) == wanted


def test_what_sets_the_years_is_exercised_with_them():
    text = """
    paragraph 1
      parameter last: year = 2022
      timeline year from 2020 to last
      example "years"
        expect (count of years) = 3
    """
    assert exercised(text) == {"last", "year"}


def test_a_formulas_branch_is_one_place_whoever_takes_it(tmp_path):
    text = """
    paragraph 1
      formula sign(n) = if n < 0 then -1 else 1
      a = sign(5)
      b = sign(-5)
      example "both"
        expect a = 1, b = -1
    """
    assert "2 of 2 branches (100%)" in cli("test", rules_folder(tmp_path, text), "--coverage").out


def test_the_command_counts_by_paragraph_and_places_what_was_missed(tmp_path):
    folder = rules_folder(tmp_path, RULES.format("given well.cost = $5\n    expect well.fee = $1"))
    lines = [" ".join(line.split()) for line in cli("test", folder, "--coverage").out.splitlines()]
    assert lines[2:4] == ['1 "Base" 1 of 3 1 of 2', '2 "Cap" 0 of 1 -']
    place = lines[lines.index(f"not exercised: {CAPPED}") + 1]
    assert place.endswith('test.rules:13:3, in paragraph 2 "Cap"')
    assert lines[-3:] == [
        "The examples exercise 1 of 4 rules (25%) and 1 of 2 branches (50%).",
        "",
        "1 passed, 0 failed",
    ]
