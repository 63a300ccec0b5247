"""Solving for the value at which a figure reaches a target."""

import pytest

import wellcited
from support import program_of

RULES = """
scale Grade: "A", "B", "C"
table deal
  id: text
  payoff: USD
paragraph 1
  parameter price = $60/bbl
  parameter rate = 10%
  profit: USD = price * 100 bbl - $4250
  npv: USD = -$100 + $60 / (100% + rate) + $60 / (100% + rate) ^ 2
  grade: Grade = if profit >= $1000 then "A" else if profit >= $0 then "B" else "C"
  deal.rate: percent = rate
  deal.npv: USD = deal.payoff / (100% + deal.rate) ^ 2 - $100
"""
DEALS = {"deal": {"id": ["A", "B"], "payoff": [121, 144]}}


def run(line):
    return wellcited.run({}, criteria=program_of(f"{RULES}  {line}\n"), tables=DEALS)


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        ("price from $0/bbl to $200/bbl at which profit reaches $0", 42.5),
        ("price from $200/bbl to $0/bbl at which profit reaches $750", 50),
        ("price from $42.50/bbl to $50/bbl at which profit reaches $0", 42.5),
        ('price from $0/bbl to $200/bbl\n    at which grade reaches "A"', 52.5),
        (
            "rate from 0% to 100% at which npv reaches $0",
            pytest.approx((60 + 27_600**0.5) / 200 - 1, rel=1e-9),
        ),
    ],
)
def test_solutions(asked, expected):
    assert run(f"v = the {asked}").figures["v"] == expected


def test_each_row_is_solved_on_its_own():
    result = run("deal.irr = the deal.rate from 0% to 50% at which deal.npv reaches $0")
    assert result.tables["deal"]["irr"] == [0.1, 0.2]


def test_the_trail_shows_the_figure_at_the_solution():
    told = str(run("v = the price from $0/bbl to $200/bbl at which profit reaches $0").explain("v"))
    assert "profit = $0 = $42.50/bbl x 100 bbl - $4,250, with price = $42.50/bbl" in told


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        (
            "price from $50/bbl to $90/bbl at which profit reaches $0",
            r"never reaches \$0: it goes from \$750 to \$4,750",
        ),
        ("rate from 0% to 90% at which (rate - 20%) * (rate - 70%) reaches 0", "more than once"),
        ("rate from 0% to 90% at which (if rate > 30% then 1 else -1) reaches 0", "jumps past 0, at 30%"),
        ("rate from 0% to 90% at which 1 / (rate - 33.3%) reaches 0", "jumps past 0|division by zero"),
        ("rate from -100% to 90% at which npv reaches $0", "division by zero"),
    ],
)
def test_no_single_solution_is_an_error_and_never_a_figure(asked, said):
    with pytest.raises(wellcited.InputError, match=said):
        run(f"v = the {asked}")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("v = the rate from 0% to 1% at which profit reaches $0", "does not rest on rate"),
        ("v = the price from $0 to $9 at which profit reaches $0", "must be USD/bbl"),
        ("v = the price from $0/bbl to $9/bbl at which profit reaches 1 bbl", "cannot compare USD with bbl"),
        ("deal.v = the rate from 0% to 1% at which deal.npv reaches $0", "varies by row"),
        (
            "deal.v = the deal.rate from 0% to 1% at which deal.npv reaches (mean of deal.npv)",
            "bears on another",
        ),
    ],
)
def test_slips(line, said):
    with pytest.raises(wellcited.RuleError, match=said):
        run(line)


def test_a_figure_that_starts_on_its_target_and_stays_there_has_no_one_solution():
    rules = "paragraph 1\n  parameter p = 2\n  over_50 = greater of p - 50 and 0\n"
    rules += "  s = the p from 0 to 100 at which over_50 reaches 0\n"
    with pytest.raises(wellcited.InputError, match="more than once"):
        wellcited.run({}, criteria=program_of(rules))
