"""The `always` statement everywhere but in the prover."""

import re

import pytest

import wellcited
from support import cli, edit, program_of, rules_folder

RULES = """
fact cost: USD
fact spare: USD
table loan
  id: text
  amount: USD

paragraph 1 "Advance"
  advance: USD = cost * 80%

  always within_cost: advance <= cost
    | No more is lent than was paid.
  always loan.covered: loan.amount <= advance
  always spare_is_small: spare < cost

  example "four fifths"
    given cost = $100
    expect advance = $80
"""


def broken(case, rules=RULES):
    warnings = wellcited.run(case, criteria=program_of(rules)).warnings
    return re.findall(r"the claim \S+ does not hold for (?:this case|loan \w+)", "\n".join(warnings))


def test_a_claim_that_holds_or_cannot_be_worked_out_is_silent():
    assert broken({"cost": 100}) == []


def test_a_run_that_breaks_a_claim_says_so_and_keeps_its_result():
    assert broken({"cost": -100}) == ["the claim within_cost does not hold for this case"]
    loans = [{"id": "A", "amount": 80}, {"id": "B", "amount": 81}]
    assert broken({"cost": 100, "loan": loans}) == ["the claim loan.covered does not hold for loan B"]


def test_a_claim_may_be_about_every_year():
    rules = "fact n: number\ntimeline year from 2026 to 2028\nparagraph 1\n  m = n\n"
    rules += "  always early: year - 2026 < n\n"
    assert (len(broken({"n": 3}, rules)), len(broken({"n": 2}, rules))) == (0, 1)


@pytest.mark.parametrize("line", ["always = 3", "always: number = 3", "parameter always = 3"])
def test_always_is_still_free_to_be_a_name(line):
    program = program_of(f"paragraph 1\n  {line}\n  twice = always * 2\n  always more: twice > always\n")
    assert wellcited.run({}, criteria=program).figures["twice"] == 6


def test_a_claim_must_be_a_condition():
    with pytest.raises(wellcited.RuleError, match="a condition"):
        program_of("paragraph 1\n  always three: 3\n")


def test_fmt_the_book_and_diff_know_a_claim(tmp_path):
    old = rules_folder(tmp_path / "old", RULES)
    new = rules_folder(tmp_path / "new", RULES.replace("always within_cost: ", "always   within_cost :"))
    assert cli("fmt", new).status == 0
    assert "  always within_cost: advance <= cost\n" in (new / "test.rules").read_text("utf-8")
    assert cli("book", new, "--out", tmp_path / "book").status == 0
    assert "No more is lent" in "".join(it.read_text("utf-8") for it in (tmp_path / "book").glob("*.html"))
    edit(new, "advance <= cost", "advance < cost")
    assert cli("diff", old, new).status == 0, "a claim decides nothing, so to change one is nonmaterial"
