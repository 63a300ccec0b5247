"""What a user supplies and no result rests on is never passed over in silence."""

import pytest

import wellcited
from support import program_of

RULES = """
fact fee: USD, default $0
fact waived: yes/no, default no
fact resident: yes/no, default yes
table well
  id: text
  reported: USD, optional
  cost: USD, optional
  life: years, optional
paragraph 1
  parameter spare = 10%
  judgment factor = 2
  well.value: USD = well.reported otherwise well.cost * factor * well.life / 1 year
  total: USD = (sum of well.value) + (if waived then $0 else fee)
  require in_scope: resident
    out of scope "not a resident"
  require well.sound: well.cost is not given or well.cost >= $0
    refuse "the cost is below 0"
report
  lead total
"""
MODELLED = {"id": "M", "cost": 1, "life": 2}
BOTH = {"id": "B", "reported": 5, "cost": 1, "life": 2}


def warnings(case, more="", **options):
    return wellcited.run(case, criteria=program_of(RULES + more), **options).warnings


def test_a_case_whose_values_all_count_draws_none():
    assert warnings({"fee": 1, "resident": True, "well": [MODELLED, {"id": "R", "reported": 5}]}) == []


def test_columns_are_named_with_the_rows_in_which_they_go_unread():
    (warning,) = warnings({"well": [MODELLED, BOTH]})
    assert warning.startswith("cost and life are given for well B, but no rule reads them")


def test_a_fact_on_a_branch_not_taken():
    (warning,) = warnings({"fee": 7, "waived": True, "well": [MODELLED]})
    assert warning.startswith("fee is given, but no rule reads it")


def test_a_value_that_is_the_default_says_nothing_new():
    assert warnings({"fee": 0, "waived": True, "well": [MODELLED]}) == []


@pytest.mark.parametrize(
    ("waiver", "left"),
    [
        ("may ignore well", []),
        ("may ignore well.cost, well.life", []),
        ("may ignore well.cost", ["life is"]),
        ("may ignore well.cost, well.life\n  when well.reported > $4", []),
        ("may ignore well.cost, well.life when well.reported > $5", ["cost and"]),
    ],
)
def test_the_rules_may_declare_it_harmless(waiver, left):
    found = warnings({"well": [MODELLED, BOTH]}, f"{waiver}\n")
    assert [" ".join(each.split()[:2]) for each in found] == left


@pytest.mark.parametrize(("setting", "case"), [({"spare": "90%"}, {}), ({"fee": "$9"}, {"waived": True})])
def test_an_idle_what_if(setting, case):
    (warning,) = warnings({"well": [MODELLED], **case}, set=setting)
    assert warning.startswith(f"the what-if on {next(iter(setting))} changes nothing")


def test_a_what_if_that_is_read_draws_none():
    assert warnings({"fee": 1, "well": [MODELLED]}, set={"fee": "$9", "factor": 3}) == []


def test_an_idle_judgment():
    judged = {"judgment": [{"name": "factor", "value": 3, "because": "Why not."}]}
    assert warnings({"well": [MODELLED], **judged}) == []
    (warning,) = warnings({"well": [{"id": "R", "reported": 5}], **judged})
    assert warning.startswith("the judgment on factor changes nothing")


def test_a_fact_that_every_reader_replaces_is_unread():
    rules = "fact a: number\nparagraph 1\n  b = a + 1\n  c = b with a = 2\nreport\n  lead c\n"
    (warning,) = wellcited.run({"a": 5}, criteria=program_of(rules)).warnings
    assert warning.startswith("a is given")


@pytest.mark.parametrize(
    ("waiver", "said"),
    [
        ("may ignore total", "a case cannot give total"),
        ("may ignore fee when well.cost > $0", "varies by row"),
    ],
)
def test_a_waiver_is_checked(waiver, said):
    with pytest.raises(wellcited.RuleError, match=said):
        program_of(f"{RULES}{waiver}\n")


def test_its_words_are_still_free_to_be_names():
    rules = "paragraph 1\n  may = 1\n  ignore = may + 1\n"
    assert wellcited.run({}, criteria=program_of(rules)).figures["ignore"] == 2


def test_rows_that_a_where_turns_down_have_been_dealt_with():
    rules = "table t\n  kept: yes/no\n  v: USD\nparagraph 1\n  total = sum of t.v where t.kept\n"
    case = {"t": [{"kept": True, "v": 1}, {"kept": False, "v": 2}]}
    assert wellcited.run(case, criteria=program_of(rules)).warnings == []
