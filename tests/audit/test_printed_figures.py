"""What is printed reads as what was worked out."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wellcited
from support import program_of
from wellcited.audit.analyses.headroom import headroom
from wellcited.audit.analyses.readings import other_readings
from wellcited.engine.runs.file_run import run_file


def first_lines(rules, name="v"):
    return str(wellcited.run({}, criteria=program_of(f"paragraph 1\n{rules}")).explain(name))


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        ("(-a) ^ 2", "4 = (-2) ^ 2"),
        ("(a ^ 3) ^ 3", "512 = (2 ^ 3) ^ 3"),
        ("-(a ^ 2)", "-4 = -(2 ^ 2)"),
        ("$11722.043 rounded to $0.01", "v = $11,722.04 "),
        ("$1150042.734 rounded to $0.01", "v = $1,150,042.73 "),
        ("big - near", "$10,000 = $400,000,000 - $399,990,000"),
        ("big + big", "$800.0 million = $400.0 million + $400.0 million"),
        ("if share >= 90% then 1 else 2", "share (89.99996%) is below 90%"),
        ("by share\n    from 90%: 1\n    otherwise: 2", "share is 89.99996%"),
        ("60% * a + 40% * a", "v = 2 "),
        ("2 * share / 2", "v = 89.99996% "),
        ("mean of deck.year", "v = 2026.5"),
        ("2026-01-01 + term", "2026-02-02 = 2026-01-01 + (1 month + 1 day)"),
    ],
)
def test_a_working_reads_true(expression, printed):
    rules = """  parameter a = 2
  share: percent = 89.99996% * a / a
  big = $200 million * a
  term = 1 month + 1 day
  near = big - $10000
  table deck for each year from 2026 to 2027
"""
    assert printed in first_lines(f"{rules}  v = {expression}\n")


@pytest.mark.parametrize("score", ["60% * a + 40% * b", "weight * 3 + 2", "a / 50% - 2.2"])
def test_a_share_of_a_number_is_compared_as_a_number(score):
    rules = "paragraph 1\n  a = 3\n  b = 5\n  parameter weight = 60%\n"
    result = wellcited.run(
        {}, criteria=program_of(f"{rules}  score = {score}\n  weak = score > 4\n")
    ).to_dict()
    assert result["figures"]["score"] == {"value": pytest.approx(3.8), "unit": "number", "cites": ["1"]}
    assert result["figures"]["weak"]["value"] is False


def test_headroom_follows_a_figure_into_an_assumption():
    rules = """
    scale Grade: "A", "B"
    fact price: USD/bbl
    paragraph 1
      value: USD = 2 bbl * price
      grade: Grade = if (value with price = price * 50%) >= $80 then "A" else "B"
    report
      lead grade
      headroom "Value" in value
    """
    (margin,) = headroom(run_file({"price": 100}, program_of(rules)))[0].margins
    assert (margin.fall, margin.level, margin.becomes) == (0.2, "$160", "B")


@pytest.mark.parametrize(
    ("line", "fall", "becomes"),
    [
        ('require big: v >= $70\n    out of scope "too small"', 0.3, "out of scope"),
        ('rule gap overrides grade\n    when v > $85 and v < $89.50\n    grade = "B"', 0.105, "B"),
    ],
)
def test_headroom_ends_at_the_first_change_of_any_kind(line, fall, becomes):
    rules = (
        'scale Grade: "A", "B"\nfact v: USD\nparagraph 1\n  grade: Grade = if v >= $50 then "A" else "B"\n'
    )
    rules += f'  {line}\nreport\n  lead grade\n  headroom "Value" in v\n'
    (margin,) = headroom(run_file({"v": 100}, program_of(rules)))[0].margins
    assert (margin.fall, margin.becomes) == (fall, becomes)


def test_another_reading_pairs_rows_by_their_keys():
    rules = """
    choice Kind: truck, van
    table t
      kind: Kind
      x: number
    paragraph 1
      reading pooling: merged, or apart
      t.pool: Kind = if pooling is merged then van else t.kind
      table g for each pool in t.pool
      g.total = sum of t.x where t.pool is g.pool
      g.is_large = g.total >= 2
    report
      lead g.total, g.is_large
    """
    case = {"t": [{"kind": "truck", "x": 1}, {"kind": "van", "x": 2}]}
    (other,) = other_readings(run_file(case, program_of(rules)))
    assert [(it.label, it.subject.row_id, it.old, it.new) for it in other.changes] == [
        ("Total", "van", "3", "2"),
        ("Total", "truck", "no such row", "1"),
        ("Is large", "truck", "no such row", "no"),
    ]


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        ("82.8224% * a / a", "82.8%"),
        ("9.375% * a / a", "9.375%"),
        ("69.9812% * a / a", "69.98%"),
        ("33.2987% * a / a", "33.299%"),
        ("33.3124% * a / a", "33.31%"),
    ],
)
def test_a_figure_is_short_but_never_on_the_wrong_side_of_a_threshold(expression, printed):
    rules = f"  a = 2\n  parameter limit = 33.3%\n  v: percent = {expression}\n  w = v\n  high = w >= limit\n"
    assert first_lines(rules).startswith(f"v = {printed} ")


@given(st.floats(399e6, 401e6))
def test_an_amount_is_printed_on_its_own_side_of_its_threshold(amount):
    rules = "fact a: USD\nparagraph 1\n  v = a * 1\n  large = v > $400 million\n"
    result = wellcited.run({"a": amount}, criteria=program_of(rules))
    digits, million = re.match(r"v = \$([\d,.]+)( million)?", str(result.explain("v"))).groups()
    printed = float(digits.replace(",", "")) * (1e6 if million else 1)
    assert (printed > 400e6, printed < 400e6) == (amount > 400e6 + 1e-3, amount < 400e6 - 1e-3) or abs(
        amount - 400e6
    ) < 1e-3
