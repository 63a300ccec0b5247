"""One mechanism asks for figures under other assumptions, and recomputes only what they reach."""

import pytest

import wellcited
from issuers import issuer
from support import CASES, program_of
from wellcited import valuation

RULES = """
paragraph 1
  parameter a = 1
  parameter b = 10
  total = a + b
  rule doubled overrides total
    when a > 4
    total = 2 * (a + b)
  v = {}
"""


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("total with a = 2", 12),
        ("total with a = a + 1, b = a", 4),
        ("total with a = 5", 30),
        ("total with a = 5 without doubled", 15),
        ("(total with b = 0) with a = 3", 3),
        ("total with total = total, a = 3", 11),
        ("(total with a = 2) + total", 23),
    ],
)
def test_with_and_without(expression, expected):
    assert wellcited.run({}, criteria=program_of(RULES.format(expression))).figures["v"] == expected


@pytest.fixture
def projections(monkeypatch):
    calls, project = [], valuation.project
    monkeypatch.setattr(valuation, "project", lambda *args, **kw: calls.append(1) or project(*args, **kw))
    return calls


# Near default, a third projection of one year says which benchmarks the issuer lives on.
@pytest.mark.parametrize(("case", "count"), [("well-by-well", 1), ("near-term-default", 3), ("pud-cap", 0)])
def test_cash_flows_are_projected_once_for_each_deck_that_is_needed(projections, case, count):
    wellcited.run(CASES / case / "case.toml").to_dict()
    assert len(projections) == count


def test_a_what_if_is_marked():
    result = wellcited.run(
        CASES / "pud-cap" / "case.toml", set={"pud_cap_base": "before_cap", "issuer_rating": "B-"}
    )
    assert result.figures["reserve_value"] == 425e6
    assert result.to_dict()["what_if"] == {"pud_cap_base": "before_cap", "issuer_rating": "B-"}


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        ({"pud_share_limt": "30%"}, "did you mean pud_share_limit"),
        ({"pud_share_limit": "30"}, "30%"),
        ({"pud_share_limit": "100%"}, "below 100%"),
        ({"reserve_value": "$1"}, "worked out by the rules"),
        ({"pud_cap_base": "neither"}, "after_cap"),
    ],
)
def test_a_bad_what_if_is_refused(setting, said):
    with pytest.raises(wellcited.InputError, match=said):
        wellcited.run(issuer(), set=setting)


@pytest.mark.parametrize("report", ["margin, held", "held, margin"])
def test_assuming_a_figure_at_its_present_value_still_holds_it(report):
    rules = f"""
    paragraph 1
      parameter price = $100
      cost = price * 50%
      margin = 2 * price - cost
      stressed = margin with price = $50
      held = stressed with cost = $50
    report
      lead {report}
    """
    assert wellcited.run({}, criteria=program_of(rules)).figures == {"margin": 150, "held": 50}


def doubling(levels):
    steps = (f"  a{n + 1} = (a{n} with p = p + 1) + (a{n} with p = p * 2)\n" for n in range(levels))
    return f"paragraph 1\n  parameter p = 1\n  a0 = p\n{''.join(steps)}"


def test_work_that_doubles_with_each_level_has_a_limit():
    assert wellcited.run({}, criteria=program_of(doubling(2))).figures["a2"] == 14
    with pytest.raises(wellcited.RuleError, match="more than 10,000 sets of assumptions") as refusal:
        program_of(doubling(30))
    assert len(refusal.value.diagnostics) == 1


def test_a_chain_as_long_as_the_limit_runs_and_is_explained():
    steps = "".join(f"  a{n + 1} = a{n} * 1 + 1\n" for n in range(1000))
    result = wellcited.run({}, criteria=program_of(f"paragraph 1\n  a0 = 0\n{steps}report\n  lead a1000\n"))
    assert result.figures["a1000"] == 1000
    assert "a0 = 0" in str(result.explain("a1000"))


def test_an_assumed_column_keeps_to_its_keys_when_the_rows_change():
    rules = """
    paragraph 1
      parameter first = 2026
      table deck for each year from first to 2028
      deck.price = 1
      total = sum of deck.price
      later = total with first = 2027
      v = later with deck.price = deck.year - 2025
    """
    assert wellcited.run({}, criteria=program_of(rules)).figures["v"] == 2 + 3
    with pytest.raises(wellcited.InputError, match="gives no value, for deck 2025"):
        wellcited.run({}, criteria=program_of(rules.replace("first = 2027", "first = 2025")))
