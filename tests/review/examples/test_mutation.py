import pytest

from support import cli, program_of, rules_folder
from wellcited.engine.runs.example_run import own_examples, run_example
from wellcited.language.library import load
from wellcited.review.examples.example_results import run_examples
from wellcited.review.examples.mutation import make_mutants, run_mutation

RULES = """
choice Kind: oil, gas
fact kind: Kind
fact cost: USD
fact lien: USD, optional
paragraph 1
  parameter limit = $100
  formula held(amount) = lesser of amount and limit
  rule counted
    value: USD = held(cost) + held(lien otherwise $0)
    fee: USD = $1
  rule dropped overrides counted
    when cost < $10 and kind is gas
    value = $0
    fee = $0
"""
# Each mutant of those rules, and the edit that a person would make to the same effect.
SLIPS = {
    "limit moved from $100 to $101": ("$100", "$101"),
    "greater taken for lesser": ("lesser", "greater"),
    "rule dropped dropped": (RULES[RULES.index("  rule dropped") :], ""),
    "`cost < $10` reversed": ("cost <", "cost >="),
    "`cost < $10` made true at the boundary": ("cost <", "cost <="),
    "`kind is gas` reversed": ("is gas", "is not gas"),
}


def changes(text):
    return [mutant.change for mutant in make_mutants(program_of(text))]


def test_each_mutant_is_the_program_of_one_edit_to_the_text():
    program = program_of(RULES)
    mutants = make_mutants(program)
    assert sorted(mutant.change for mutant in mutants) == sorted(SLIPS)
    for mutant in mutants:
        assert mutant.applied_to(program).figures == program_of(RULES.replace(*SLIPS[mutant.change])).figures
    assert program.figures == program_of(RULES).figures


@pytest.mark.parametrize(
    ("written", "moved"),
    [
        ("parameter p = 0%", "0% to 1%"),
        ("parameter p = -$200", "-$200 to -$198"),
        ("parameter p = $0/bbl", "$0/bbl to $0.01/bbl"),
        ("parameter p = 100%\n    at most 100%", "100% to 99%"),
        ("parameter p = 6 months", "6 months to 7 months"),
        ("parameter p = 12\n    whole", "12 to 13"),
        ("parameter p: year = 2021", "2021 to 2022"),
        ("parameter p = 2021-12-31", "2021-12-31 to 2022-01-01"),
        ('scale Grade: "A", "B"\n  parameter p: Grade = "A"', "A to B"),
        ("judgment p = no", "no to yes"),
    ],
)
def test_a_nudge_fits_the_type(written, moved):
    assert changes(f"paragraph 1\n  {written}") == [f"p moved from {moved}"]


def test_each_branch_and_each_edge_of_a_table_is_changed():
    text = """
    fact day: date
    paragraph 1
      parameter p = by day
        from 2020-01-01: 10%
        from 2021-01-01: 10%
    """
    assert changes(text) == [
        "2020-01-01 itself left out of its band",
        "p moved from 10% to 10.1%",
        "2021-01-01 itself left out of its band",
        "p moved from 10% to 10.1%",
    ]


def test_tests_of_presence_and_of_options_are_reversed():
    text = "choice K: a, b, c\nfact k: K, optional\nparagraph 1\n  x = k is not given or k is one of a, b"
    assert changes(text) == ["`k is not given` reversed", "`k is one of a, b` reversed"]


def test_the_command_lists_survivors_with_their_places_and_scores(tmp_path):
    example = '  example "cheap gas"\n    given cost = $5, kind = gas\n    expect value = $0\n'
    outcome = cli("test", rules_folder(tmp_path, RULES + example), "--mutate")
    lines = [line.strip() for line in outcome.out.splitlines()]
    assert [line for line in lines if line.startswith("not noticed")] == [
        "not noticed: limit moved from $100 to $101",
        "not noticed: greater taken for lesser",
        "not noticed: `cost < $10` made true at the boundary",
    ]
    assert lines[2].endswith("test.rules:9:21, in paragraph 1")
    assert lines[-3:] == ["The examples notice 3 of 6 mutants (50%).", "", "1 passed, 0 failed"]
    assert outcome.status == 0


@pytest.mark.parametrize("criteria", ["sp-recovery-ratings", "sp-ngl-prices"])
def test_skipping_the_examples_that_cannot_reach_a_change_loses_nothing(criteria):
    program = load(criteria)
    examples, trials = own_examples(program)[::3], run_examples(program)[::3]
    slowly = [
        (mutant.span, mutant.change)
        for mutant in make_mutants(program)
        if not any(run_example(mutant.applied_to(program), example).failures for example in examples)
    ]
    assert slowly
    assert [(mutant.span, mutant.change) for mutant in run_mutation(program, trials).survivors] == slowly
