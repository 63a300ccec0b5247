"""How rows are matched with each other, and what is said when they cannot be."""

import pytest

import wellcited
from support import cli, program_of, rules_folder

LOANS = """
table loan
  id: text
  age: months
  parent: loan, optional
table schedule
  age: months, key
  payment: USD
paragraph 1
"""
CASE = {
    "loan": [{"id": f"L{age}", "age": age} for age in range(1, 60)],
    "schedule": [{"age": age, "payment": age} for age in range(1, 61)],
}


def test_a_computed_number_finds_its_row():
    rules = LOANS + "  loan.due: USD = sum of schedule.payment where schedule.age is loan.age + 1 month\n"
    assert wellcited.run(CASE, criteria=program_of(rules)).tables["loan"]["due"] == list(range(2, 61))


def test_numbers_that_are_equal_make_one_group():
    rules = """
    table t
      a: number
      b: number
    paragraph 1
      t.total = t.a + t.b
      table g for each total in t.total
      g.size = count of t where t.total is g.total
    """
    case = {"t": [{"a": 0.1, "b": 0.2}, {"a": 0.3, "b": 0}]}
    assert wellcited.run(case, criteria=program_of(rules)).tables["g"]["size"] == [2]


def test_a_blank_reference_matches_no_row(tmp_path):
    rules = """
    paragraph 1
      table owner
        id: text
      table debt
        guarantor: owner, optional
        amount: USD
      owner.guaranteed = sum of debt.amount where debt.guarantor is owner.id
      debt.backer = the owner.id where owner.id is debt.guarantor
      example "one debt has no guarantor"
        given owner.id = ["A"], debt.guarantor = ["A", none], debt.amount = [$1, $2]
        expect owner.guaranteed = [$1], debt.backer = ["A", none]
    """
    assert cli("test", rules_folder(tmp_path, rules)).status == 0


@pytest.mark.parametrize(
    "rules",
    [
        "loan.rank = count of loan where loan.age > loan.age",
        "loan.n = count of loan where loan.age is loan.age + 1 month",
        "loan.mine = loan.age\n  loan.rank = count of loan where loan.age > loan.mine",
        "formula rank(x) = count of loan where loan.age > x\n  loan.r = rank(loan.age)",
        "loan.children = count of loan where loan.parent is loan.id",
        "timeline year from 2026 to 2030\n  so_far = sum of year over years where year <= year",
    ],
)
def test_a_row_held_against_itself_is_refused(rules):
    with pytest.raises(wellcited.RuleError, match="both sides mean the same"):
        program_of(f"{LOANS}  {rules}\n")


def test_a_row_may_be_held_against_a_total_or_its_own_rounding():
    rules = "  old = count of loan where loan.age > (mean of loan.age)\n"
    rules += "  even = count of loan where loan.age is (loan.age rounded to 2 months)\n"
    assert wellcited.run(CASE, criteria=program_of(LOANS + rules)).figures == {"old": 29, "even": 29}


def test_none_from_one_rule_does_not_hide_what_another_lacks():
    rules = """
    fact amount: USD
    paragraph 1
      rule first
        v: USD = none
      rule second
        v = amount
    """
    with pytest.raises(wellcited.InputError, match="amount is missing"):
        wellcited.run({}, criteria=program_of(rules))


def test_a_table_that_the_rules_make_is_not_told_to_add_a_row():
    rules = "paragraph 1\n  table deck for each year from 2026 to 2027\n"
    rules += "  v = 1 + (the deck.year where deck.year is 2030)\n"
    with pytest.raises(wellcited.InputError, match="the rules make them") as refusal:
        wellcited.run({}, criteria=program_of(rules))
    assert "add one" not in str(refusal.value)


@pytest.mark.parametrize(
    ("word", "said"), [("mode", "has no mode"), ("amount", "has no amount"), ("meen", "did you mean mean")]
)
def test_another_statistic_is_never_offered_in_place_of_the_one_asked_for(word, said):
    with pytest.raises(wellcited.RuleError, match=said):
        program_of(f"{LOANS}  v = {word} of loan.age\n")


def test_a_pinned_edition_is_not_met_by_another(tmp_path):
    rules_folder(tmp_path / "base", "paragraph 1\n  parameter fee = $10\n")
    assert cli("check", rules_folder(tmp_path, "use base@1\nparagraph 2\n  v = fee\n")).status == 0
    refused = cli("check", rules_folder(tmp_path, "use base@2\nparagraph 2\n  v = fee\n"))
    assert refused.status == 2 and "holds edition 1" in refused.err
