from support import cli, edit, rules_folder

RULES = """
table well
  id: text
  cost: USD
paragraph 1 "Value"
  parameter share = 80%
  well.value = well.cost * share
  total = sum of well.value
  example "two wells"
    given well.cost = [$100, $200]
    expect {}
"""


def run(tmp_path, expectation):
    return cli("test", rules_folder(tmp_path, RULES.format(expectation)))


def test_a_pass_is_one_line(tmp_path):
    outcome = run(tmp_path, "total = $240")
    assert (outcome.status, outcome.out, outcome.err) == (0, "1 passed, 0 failed\n", "")


def test_a_failure_shows_expected_got_and_the_derivation_of_the_wrong_row(tmp_path):
    outcome = run(tmp_path, "well.value = [$80, $170]")
    assert outcome.status == 1
    assert "expected $170, got $160 in row 2" in outcome.out
    lines = [" ".join(line.split()) for line in outcome.out.splitlines()]
    assert "well.value [2] = $160 = $200 x 80% 1 Value" in lines
    assert "well.cost [2] = $200 given" in lines
    assert lines[-1] == "0 passed, 1 failed"


def test_an_expression_is_derived_under_its_own_assumptions(tmp_path):
    outcome = run(tmp_path, "(total + total with share = 50%) = $1")
    assert "got $300" in outcome.out
    assert outcome.out.count("total = $150") == 1


def test_an_example_that_lacks_a_fact_says_which(tmp_path):
    folder = rules_folder(tmp_path, RULES.format("total = $1").replace("cost = [$100, $200]", 'id = "A"'))
    outcome = cli("test", folder, "--coverage", "--mutate")
    assert outcome.status == 1
    assert "cost is missing" in outcome.out
    assert outcome.out.endswith("0 passed, 1 failed\n")


def test_an_edit_to_a_used_set_is_caught_by_that_sets_examples(tmp_path):
    cli("criteria", "copy", "sp-ep-recovery", tmp_path / "copy")
    edit(tmp_path / "copy", '"5": -1 notch', '"5": -2 notches')
    outcome = cli("test", tmp_path / "copy")
    assert outcome.status == 1
    assert 'example "the whole scale" fails' in outcome.out
    assert outcome.out.endswith(" 1 failed\n")


def test_rules_with_no_examples_score_nothing(tmp_path):
    outcome = cli("test", rules_folder(tmp_path, "paragraph 1\n  a = 1"), "--coverage", "--mutate")
    assert "0 of 1 rule (0%) and 0 of 0 branches." in outcome.out
    assert outcome.out.endswith("0 of 0 mutants.\n\n0 passed, 0 failed\n")
