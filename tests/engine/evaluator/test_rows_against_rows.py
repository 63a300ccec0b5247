"""A second name for a table: ranks, running totals, the previous row, and the median."""

import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wellcited
from support import program_of

RULES = """
table loan
  amount: USD
  made: date, optional
table rival is loan
paragraph 1
"""


def run(lines, **columns):
    return wellcited.run({}, criteria=program_of(RULES + lines), tables={"loan": columns})


@given(st.lists(st.integers(-5, 5), min_size=1, max_size=12))
def test_ranks_running_totals_and_medians(amounts):
    result = run(
        """
  loan.rank = 1 + (count of rival where rival.amount > loan.amount)
  loan.running: USD = sum of rival.amount where loan.amount >= rival.amount
  loan.near: USD = median of rival.amount
    where rival.amount >= loan.amount - $1 and rival.amount < loan.amount + $3
  loan.excess: USD = sum of (rival.amount - loan.amount) where rival.amount > loan.amount
  middle = median of loan.amount
""",
        amount=amounts,
    )
    assert result.figures["middle"] == statistics.median(amounts)
    assert result.tables["loan"] == {
        "rank": [1 + sum(other > own for other in amounts) for own in amounts],
        "running": [sum(other for other in amounts if other <= own) for own in amounts],
        "near": [statistics.median(it for it in amounts if own - 1 <= it < own + 3) for own in amounts],
        "excess": [sum(max(other - own, 0) for other in amounts) for own in amounts],
    }


def test_the_previous_row_and_its_trail():
    lines = """
  loan.last_made = highest of rival.made where rival.made < loan.made
  loan.previous: USD = if loan.last_made is given
    then the rival.amount where rival.made is loan.last_made else none
"""
    result = run(lines, amount=[1, 2, 3], made=["2026-03-01", "2026-01-01", "2026-02-01"])
    assert result.tables["loan"]["previous"] == [3, None, 2]
    assert "loan.amount [3] = $3" in str(result.explain("loan.previous", 1))


def test_a_hundred_thousand_rows_are_sorted_and_never_paired():
    amounts = np.random.default_rng(0).permutation(100_000).astype(float)
    lines = """
  loan.rank = 1 + (count of rival where rival.amount > loan.amount)
  loan.running: USD = sum of rival.amount where rival.amount <= loan.amount
"""
    table = run(lines, amount=amounts).tables["loan"]
    assert table["rank"] == (100_000 - amounts).tolist()
    assert table["running"] == (amounts * (amounts + 1) / 2).tolist()
    with pytest.raises(
        wellcited.InputError, match="10,000,000,000 pairs of rows, and the limit is 10,000,000"
    ):
        run("  loan.n = count of rival where rival.amount + loan.amount > $5\n", amount=amounts)


def test_a_fault_in_one_pair_names_both_rows():
    with pytest.raises(wellcited.InputError, match=r"division by zero.* for loan 1 with loan 1"):
        run("  loan.x = sum of ($1 / (rival.amount - loan.amount))\n", amount=[1, 2])


def test_a_band_of_another_table_is_looked_up():
    lines = """
  table tier
    low: USD
    high: USD
    rate: percent
  loan.rate = the tier.rate where tier.low <= loan.amount and loan.amount < tier.high
"""
    tables = {"loan": {"amount": [5, 10, 30]}, "tier": {"low": [0, 10], "high": [10, 20], "rate": [0.1, 0.2]}}
    assert wellcited.run({}, criteria=program_of(RULES + lines), tables=tables).tables["loan"]["rate"] == [
        0.1,
        0.2,
        None,
    ]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("rival.x = 1", "only a second name for loan"),
        ("loan.x = rival.amount", "is for each loan, but this is for each rival"),
        ("loan.x = rival.amount - loan.amount", "cannot be used together"),
        ("loan.x = count of rival where rival.amout > loan.amount", "did you mean rival.amount"),
        ("loan.x = count of rival where rival.amount > 5", "a bare number has no unit"),
        ("loan.x = sum of (if loan.amount > loan.amount then 1 else 0)", "table other is loan"),
        ("x = median of loan.made", "cannot take the median of date"),
    ],
)
def test_slips(line, said):
    with pytest.raises(wellcited.RuleError, match=said):
        program_of(f"{RULES}  {line}\n")


def test_two_columns_of_one_row_may_be_compared_but_a_constant_column_is_doubted():
    lines = "  loan.fee = $1 + loan.amount * 5%\n  dear = count of loan where loan.fee > loan.amount * 8%\n"
    result = run(lines, amount=[10, 100])
    assert (result.figures["dear"], result.warnings) == (1, [])
    (warning,) = run(lines.replace("dear", "loan.dear"), amount=[10, 100]).warnings
    assert warning.startswith("loan.dear is the same in every row")


def test_a_first_release_figure_may_be_called_by_any_new_word():
    words = "rank unit median always across cancels reaches which above up continued multiple may at".split()  # noqa: SIM905
    lines = "".join(f"  {word} = {before} + 1\n" for word, before in zip(words, ["0", *words], strict=False))
    lines += "  choice Way: high, low\n  way: Way = low\n"
    assert wellcited.run({}, criteria=program_of(f"paragraph 1\n{lines}")).figures["at"] == len(words)
    options = "choice Trend: up, above, down\nparagraph 1\n  t: Trend = above\n"
    options += "  v = by t\n    up: 1\n    above or down: 2\n"
    assert wellcited.run({}, criteria=program_of(options)).figures["v"] == 2
