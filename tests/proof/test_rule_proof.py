"""What `prove` says of small rule sets, each worked out by hand."""

import sys

import pytest

from proofs import compared, unproved
from support import cli, program_of, rules_folder
from wellcited.proof import prove_rules

INPUTS = """
choice Kind: auto, home
scale Grade: "A", "B", "C"
fact x: number
fact share: percent, at least 0%, at most 100%
fact seats: number, whole, at least 1
fact fee: USD, optional, at least $0
fact grade: Grade
fact signed: date
fact month: period
table loan
  id: text
  kind: Kind
  amount: USD, at least $0
  rate: USD/bbl, default $1/bbl
  parent: loan, optional
table other is loan
table pool for each kind in loan.kind
timeline year from 2026 to 2028
paragraph 1
"""


def standings(*lines):
    return [(it.topic, it.standing) for it in unproved(INPUTS + "".join(f"  {line}\n" for line in lines))]


FIGURES = (
    "judgment haircut: percent = 10%",
    "  at least 0%, at most 50%",
    "parameter limit = 5",
    "book: USD = sum of loan.amount",
    "pool.total: USD = sum of loan.amount where loan.kind is pool.kind",
    "loan.rank = 1 + (count of other where other.amount > loan.amount)",
    "loan.tree: USD = loan.amount + (sum of other.tree where other.parent is loan.id)",
    "balance: number = if year is 2026 then size of x else greater of (balance in (year - 1)) - 1 and 0",
    "root = the x from 0 to 10 at which x * 2 reaches seats",
    "loan.sale = calculate waterfall",
    "  available = $100",
    "  claim = loan.amount",
    "rule plain",
    "  capped: number = x",
    "rule cap overrides plain",
    "  when x > limit",
    "  capped = limit",
)


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("c: share * share <= share", "c: share * share < share"),
        ("c: haircut <= 50%", "c: haircut is 10%"),
        ("c: haircut is 10% or haircut is judged", "c: haircut is not judged"),
        ("c: seats < 2 or seats >= 2", "c: seats is 1 or seats >= 3"),
        ("c: seats is 1 or seats >= 2", "c: x <= 1 or x >= 2"),
        ("c: (fee otherwise $1) >= $0", "c: (fee otherwise -$1) >= $0"),
        ("c: capped <= 5", "c: (capped without cap) <= 5"),
        ("c: (capped with limit = 7) <= 7", "c: (capped with limit = 7) <= 5"),
        ("c: (share with share = 200%) > 100%", "c: (share with share = 200%) <= 100%"),
        ("c: (x rounded down to 0.1) <= x", "c: (x rounded to 0.1) <= x"),
        ("c: ((-x) rounded to 1) is -(x rounded to 1)", "c: ((x + 1) rounded to 1) is 1 + (x rounded to 1)"),
        ('c: grade + 1 notch is at least "B"', "c: grade + 1 notch is above grade"),
        ("c: (1 + share) ^ seats >= 1", "c: x ^ 2 >= x"),
        ("c: signed + 1 month > signed", "c: signed + 1 month - 1 month is signed"),
        ("c: signed + 30 days - 30 days is signed", "c: signed + 1 year is signed + 365 days"),
        ("c: month of signed <= 12", "c: month of signed <= 11"),
        ("c: first_day of (year of signed) <= signed", "c: last_day of month - first_day of month < 40 days"),
        ("c: year - 2026 <= 2", "c: year - 2026 < 2"),
        ("c: book >= $0", "c: book > $0"),
        ("loan.c: loan.amount <= book", "loan.c: loan.amount is book"),
        ("loan.c: loan.amount <= highest of other.amount", "loan.c: loan.amount <= mean of other.amount"),
        (
            "c: (lowest of loan.amount) <= median of loan.amount",
            "c: (mean of loan.amount) is median of loan.amount",
        ),
        ("c: (sum of loan.amount where loan.kind is auto) <= book", "c: (count of loan) <= 2"),
        ("pool.c: pool.total >= $0", "pool.c: pool.total is book"),
        ("loan.c: loan.rank >= 1", "loan.c: loan.rank is 1"),
        ("loan.c: (the other.amount where other.id is loan.id) is loan.amount", "loan.c: loan.rate > $0/bbl"),
        ("loan.c: (loan.parent is not given) or (loan.parent is given)", "loan.c: loan.tree is loan.amount"),
        ("c: balance >= 0", "c: balance in 2028 < 5"),
        ("c: root <= 10", "c: root <= 2"),
        (
            "loan.c: loan.sale.paid <= loan.amount",
            "loan.c: loan.sale.paid is (lesser of loan.amount and $100)",
        ),
    ],
)
def test_a_true_claim_is_proved_and_its_false_neighbour_is_refuted(true, false):
    assert standings(*FIGURES, f"always {true}") == []
    assert standings(*FIGURES, f"always {false}") == [("claim", "refuted")]


def test_a_claim_that_only_a_large_case_breaks_is_undecided():
    assert standings("always few: (count of loan) < 50") == [("claim", "undecided")]


def test_a_case_that_the_rules_refuse_breaks_no_claim():
    claim = "always c: (sum of loan.amount) <= $0 or (highest of loan.amount) <= $9"
    assert standings(claim) == [("claim", "refuted")]
    assert standings(claim, "require loan.small: loan.amount <= $9", '  refuse "too large"') == []


TWO_RULES = ("rule base", "  y: number = 0", "rule low overrides base", "  when x <= 1", "  y = 1")


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        (["rule high overrides base", "  when x > 1", "  y = 2"], []),
        (["rule high overrides base", "  when x >= 1", "  y = 2"], [("clash", "refuted")]),
        (["rule high overrides base", "  when x >= 1", "  y = x"], []),
        (["rule high overrides base", "  when x >= 1", "  y = none"], [("clash", "refuted")]),
        (["rule high overrides low", "  when x >= 1", "  y = 2"], []),
        (
            [
                "rule high overrides base",
                "  when x >= 1",
                "  y = 2",
                "rule lift cancels low",
                "  when x is 1",
            ],
            [],
        ),
        (["rule lift cancels base", "  when x > 9"], [("gap", "refuted")]),
        (["z = y without base"], [("gap", "refuted")]),
        (["z = if x < 0 then (y without base) else 0"], []),
        (["rule high overrides base", "  when seats < 1", "  y = 2"], []),
        (
            ["rule high overrides base", "  when seats < 1", "  y = 2", "z = y with seats = 0"],
            [("clash", "refuted")],
        ),
    ],
)
def test_clashes_and_gaps_between_rules(more, expected):
    assert standings(*TWO_RULES, *more) == expected


def test_bands_must_cover_all_that_can_reach_them():
    bands = ("y = by x", "  from 0 below 1: 5", "  from 1: 6")
    assert standings(*bands) == [("gap", "refuted")]
    assert standings(*bands, "require positive: x > 0", '  refuse "no"') == []
    assert standings(*bands, "require positive: y > 0", '  refuse "no"') == [("gap", "refuted")]
    assert standings("y = by x", "  below 0: 1", "  from 0 below share: 2", "  from share: 3") == []
    assert ("gap", "refuted") in standings(
        "y = by x", "  below 2: 1", "  from 2 below seats: 2", "  from seats: 3"
    )


def test_two_gaps_do_not_excuse_each_other():
    lines = [
        f'{name} = by x\n    from 0: 1\n  require has_{name}: {name} > 0\n    refuse "no"' for name in "yz"
    ]
    assert standings(*lines) == [("gap", "refuted")] * 2


def test_a_figure_that_is_not_reported_need_have_a_value_only_where_it_is_read():
    rules = (
        INPUTS + "  rule some\n    when x > 0\n    y = 1\n  z = if x > {} then y else 0\nreport\n  lead z\n"
    )
    assert unproved(rules.format(0)) == []
    assert [it.statement for it in unproved(rules.format(-1))] == ["some rule gives y"]


def test_a_gap_in_a_value_that_is_assumed_is_not_proved_away():
    lines = "parameter a = 1", "gapped = by x", "  from 0: 1", "y = a * 2", "z = y with a = gapped"
    rules = INPUTS + "".join(f"  {line}\n" for line in lines) + "report\n  lead z\n"
    assert [(it.statement, it.standing) for it in unproved(rules)] == [
        ("some branch gives gapped", "refuted")
    ]


def test_a_gap_that_one_break_even_meets_within_another_is_not_proved_away():
    """The inner search tries values from 6 to 7, whatever the outer one is trying."""
    text = """
    paragraph 1
      parameter x = 0
      parameter y = 5
      gapped = by y
        below 6: y
        from 7: y
      inner = the y from 5 to 10 at which gapped reaches 8
      outer = the x from 0 to 1 at which x * 16 reaches inner
    report
      lead outer
    """
    assert [it.statement for it in unproved(text)] == ["some branch gives gapped"]


def test_a_date_that_a_built_in_may_leave_out_is_not_proved_to_be_there():
    """A well with no rates never produces."""
    text = """
    timeline year from 2026 to 2027
    table well
      id: text
    paragraph 1
      well.flow = calculate well_cash_flows
        valuation_date = 2026-01-01
        start_date = 2026-01-01
        horizon = 2 years
        period = 1 month
        discount_rate = 10%
        decline_basis = "nominal"
        working_interest = 100%
        net_revenue_interest = 80%
        lease_nri = 80%
      well.last: date = well.flow.last_production otherwise 2026-01-01
      always well.produces: well.flow.last_production is given
    """
    assert [it.statement for it in unproved(text)] == ["always well.produces"]
    assert not compared(text, text.replace("otherwise 2026", "otherwise 2027")).is_proved


def test_a_judgment_may_reach_other_rows_under_an_assumption():
    """A case may judge the rows `where` the kind is auto, and the assumption moves that default."""
    text = """
    choice Kind: auto, home
    fact usual: Kind
    table loan
      kind: Kind, default usual
    paragraph 1
      judgment loan.weight: number = if loan.kind is auto then 1 else 1
      always loan.steady: loan.weight is (loan.weight with usual = home)
    """
    assert "always loan.steady" in [it.statement for it in unproved(text)]


def test_a_division_that_can_be_by_zero_is_pointed_out_and_fails_nothing():
    assert standings("y = x / seats", "z = if share > 0% then x / share else 0") == []
    assert standings("y = x / share") == [("division", "refuted")]
    assert prove_rules(program_of(INPUTS + "  y = x / share\n")).is_proved


def test_what_has_no_model_is_not_said_to_be_free_of_clashes(tmp_path):
    text = """
    table loan
      is_late: yes/no
    paragraph 1
      table group for each is_late in loan.is_late
      rule many
        when (count of group) > 0
        level: number = 1
      rule any
        level = 2
    """
    outcome = cli("prove", rules_folder(tmp_path, text))
    assert (outcome.status, "Proved" in outcome.out) == (1, False)


def test_the_command(tmp_path):
    folder = rules_folder(tmp_path, INPUTS + "  y = x / share\n  always small: share <= 100%\n")
    proved = cli("prove", folder)
    assert proved.status == 0
    assert "Proved: always small" in proved.out and "exact numbers" in proved.out
    assert "this divisor is 0 given" in proved.err and "share = 0%" in proved.err

    late = cli("prove", folder, "--seconds", 0)
    assert late.status == 1 and "Undecided: always small" in late.out and "Proved: always" not in late.out

    rules_folder(folder, INPUTS + "  always small: share < 100%\n")
    refuted = cli("prove", folder)
    assert refuted.status == 1
    assert '  example "always small"\n    given share = 100%\n    expect small = yes\n' in refuted.out
    assert cli("prove", folder, "--format", "json").json["standing"] == "refuted"


def test_without_z3_the_commands_say_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    for command in (["prove", "sp-ngl-prices"], ["diff", "sp-ngl-prices", "sp-ngl-prices", "--prove"]):
        outcome = cli(*command)
        assert outcome.status == 2 and 'pip install "wellcited[prove]"' in outcome.err
    assert cli("diff", "sp-ngl-prices", "sp-ngl-prices").status == 0
