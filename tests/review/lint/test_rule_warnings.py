import textwrap

import pytest

from support import cli, edit, program_of, rules_folder
from wellcited.review.lint.rule_warnings import lint

INPUTS = """
choice Kind: oil, gas
scale Grade: "A", "B", "C"
fact day: date
fact grade: Grade
table well
  id: text
  kind: Kind
  state: text
  cost: USD, at least $0
  price: USD
  share: percent, at least 0%, at most 100%
  count: number, whole
  lien: USD, optional
  fee: USD, default $0
paragraph 1
"""


def warnings(rules, about):
    found = lint(program_of(INPUTS + textwrap.indent(textwrap.dedent(rules), "  ")))
    return [each.message for each in found if about in each.message]


def rivals(first, second, more="", values=("$1", "$2")):
    pair = zip(("one", "two"), (first, second), values, strict=True)
    return more + "".join(f"\nrule {name}\n  when {when}\n  well.v = {value}" for name, when, value in pair)


@pytest.mark.parametrize(
    ("rules", "row"),
    [
        (rivals("well.cost >= $10", "well.cost <= $10"), "well.cost = $10"),
        (rivals("well.cost > $10", "well.cost < $10.50"), "well.cost = $10.25"),
        (rivals("well.cost > $3000 billion", "well.cost < $4000 billion"), "well.cost = $3000003000000"),
        (rivals("well.lien is not given", "well.kind is gas"), "well.kind = gas"),
        (rivals('well.state is "TX"', 'grade is above "B"'), 'well.state = "TX" and grade = A'),
        (rivals("day >= 2030-05-01", "day <= 2030-05-01"), "day = 2030-05-01"),
        (
            rivals("well.big", "well.cost < $8", "parameter p = 2 * $3\nwell.big = well.cost > p"),
            "well.cost = $7",
        ),
        (rivals("well.net < $0", "well.cost is $0", "well.net = well.price - well.cost"), None),
        (
            rivals("well.r > 70%", "well.r < 70.2%", "well.r: percent = well.price / well.cost"),
            "well.r = 70.1%",
        ),
    ],
)
def test_a_clash_comes_with_a_row_that_the_engine_rejects(rules, row, tmp_path):
    (message,) = warnings(rules, "disagree")
    shown = message.partition("both apply when ")[2]
    assert shown == (row or shown)
    example = f'\nexample "it"\n  given well.id = "1", {shown.replace(" and ", ", ")}\n  expect well.v = $1'
    folder = rules_folder(tmp_path, INPUTS + textwrap.indent(rules + example, "  "))
    assert "disagree on well.v" in cli("test", folder).out


@pytest.mark.parametrize(
    "rules",
    [
        rivals("well.cost > $10", "well.cost <= $10"),
        rivals("well.count > 1", "well.count < 2"),
        rivals("well.share >= 100%", "well.share is not 100%"),
        rivals("well.cost > well.price", "well.price > well.cost"),
        rivals("well.twice > $10", "well.cost < $5", "well.twice = well.cost * 2"),
        rivals("well.cost <= $0", "well.kind is gas", values=("well.cost", "$0")),
        rivals("well.cost > $5", "well.kind is gas", 'require well.fit: well.kind is oil\n  refuse "no"'),
        rivals(
            "well.cost > $5",
            "well.kind is gas",
            "rule top overrides one, two\n  when well.cost > $1\n  well.v = $3",
        ),
    ],
)
def test_no_clash_is_claimed_where_no_case_has_one(rules):
    assert warnings(rules, "disagree") == []


def beaten(when, by, more=""):
    return (
        f"{more}\nrule low\n  when {when}\n  well.v = 1\nrule high overrides low\n  when {by}\n  well.v = 2"
    )


@pytest.mark.parametrize(
    ("rules", "never"),
    [
        (beaten("well.cost > $10", "well.cost > $5"), True),
        (beaten("well.cost >= $5", "well.cost > $5"), False),
        (beaten("well.lien > $0", "well.lien is given"), True),
        (beaten("well.fee < $1", "well.fee is given"), False),
        (beaten("well.price > well.cost and well.kind is gas", "well.price > well.cost"), True),
        (beaten("well.price > well.cost", "well.price > well.cost * 7777"), False),
        (beaten("well.cost * 3 > $10", "well.cost > $1000"), False),
        (beaten("well.share > 100%", "well.kind is gas"), True),
        (beaten('well.state is not "TX"', 'well.state is one of "other", "OK"'), False),
        (beaten("(count of well) < 0", "well.kind is gas"), True),
        (beaten("on", "well.kind is gas", "parameter on = no"), True),
        (beaten("on", "well.kind is gas", "judgment on = no"), False),
        (beaten("on", "well.kind is gas", "parameter on = no\nx = (sum of well.v) with on = yes"), False),
        (beaten("p is given and well.cost > p", "well.cost > $9", "parameter p = $5"), False),
        (beaten("well.kind is gas", "yes", "x = (sum of well.v) without high"), False),
    ],
)
def test_a_rule_is_said_never_to_win_only_if_it_cannot(rules, never):
    assert [each.split()[1] for each in warnings(rules, "never")] == ["low"] * never


def test_never_is_not_claimed_from_a_sample():
    facts = "\n".join(f"fact f{n}: yes/no" for n in range(20))
    assert (
        warnings(beaten(" and ".join(f"f{n}" for n in range(20)), "well.kind is gas", facts), "never") == []
    )


@pytest.mark.parametrize(
    ("rules", "gaps"),
    [
        ("well.v = by well.cost\n  below $5: 1\n  from $6: 2", ["well.cost from $5 below $6"]),
        ("well.v = by well.price\n  from $0 below $9: 1", ["well.price from $9", "well.price below $0"]),
        ("well.v = by well.cost\n  from $0: 1", []),
        ("well.v = by well.price\n  from $5: 1\n  otherwise: 2", []),
        ("well.v = by well.count\n  below 1.5: 1\n  from 2: 2", []),
        ('v = by grade\n  from "C" below "A": 1', ["grade from A"]),
        ("parameter p = by day\n  from 2020-01-01: 1", []),
        ("parameter p = by day\n  from 2020-01-01 below 2021-01-01: 1", ["day from 2021-01-01"]),
        ("rule r\n  when well.price > $5\n  well.v = by well.price\n    from $5: 1", []),
        ('require well.fit: well.price > $5\n  refuse "no"\nwell.v = by well.price\n  from $5: 1', []),
        ("well.v = by well.price\n  below $5: 1\n  from $5: by well.price\n    from $5: 2", []),
        ("n = count of well\nv = by n\n  from 0: 1", []),
    ],
)
def test_a_gap_is_one_that_a_case_can_fall_into(rules, gaps):
    assert sorted(warnings(rules, "no band")) == sorted(f"no band covers {gap}" for gap in gaps)


def test_what_nothing_uses_and_a_paragraph_with_no_example(tmp_path):
    text = """
    fact idle: USD
    fact named: USD
    table well
      id: text
      shown: USD
      spare: USD
    paragraph 1 "Words" narrative
    paragraph 2 "Rules"
      parameter forgotten = 5%
      reading unread: this, or that
      warn always when yes
        say "it is {named}"
    report
      show well.shown
    """
    outcome = cli("check", rules_folder(tmp_path, text))
    assert [line for line in outcome.err.splitlines() if line.startswith("warning")] == [
        "warning: no rule uses the input idle [rules/unused]",
        "warning: no rule uses the input well.spare [rules/unused]",
        'warning: paragraph 2 "Rules" has rules but no example [rules/untested]',
        "warning: no rule uses the parameter forgotten [rules/unused]",
        "warning: no rule uses the reading unread [rules/unused]",
    ]
    assert (outcome.status, outcome.out) == (0, "test 1: no errors in 2 paragraphs, but 5 warnings\n")


def test_a_used_set_in_a_subfolder_is_checked_too(tmp_path):
    cli("criteria", "copy", "sp-ep-recovery", tmp_path / "copy")
    edit(tmp_path / "copy", 'from 70%: "2"', 'from 70% below 80%: "2"')
    assert "no band covers instrument.recovery from 80% below 90%" in cli("check", tmp_path / "copy").err
