import csv
import math
from statistics import mean

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import CASES, cli
from wellcited import valuation
from wellcited.regression import diff
from wellcited.regression.movement.attribution import ROUNDING, attribute
from wellcited.regression.movement.moves import find_moves
from wellcited.regression.movement.snapshots import Series

JOINT = "joint effect"


def moves(case):
    return {(it["figure"], it["id"]): it for it in case["moved"]}


def compared(editions, case):
    found = diff(*editions, case).to_dict()
    assert not found["cases"][0]["errors"]
    return found, {key: it["by"] for key, it in moves(found["cases"][0]).items()}


def test_the_cap_and_the_advance_limit_are_split_between_their_paragraphs(tighter):
    outcome = cli("diff", "sp-ep-recovery", tighter, CASES / "pud-cap" / "case.toml", "--format", "json")
    assert outcome.status == 1
    assert [(it["name"], it["paragraph"]) for it in outcome.json["changes"]] == [
        ("pud_share_limit", "13(h)"),
        ("rbl_advance_limit", "18"),
    ]
    moved = moves(outcome.json["cases"][0])
    # $300 million developed allows $100 million of PUD at 25%, and $75 million at 20%.
    assert moved["reserve_value", None]["by"] == pytest.approx({"pud_share_limit": -25e6})
    available = moved["instrument.availability", "rbl"]
    assert (available["old"], available["new"]) == pytest.approx((0.85 * 400e6, 0.80 * 375e6))
    assert available["by"] == pytest.approx(
        {"pud_share_limit": 0.85 * -25e6, "rbl_advance_limit": -0.05 * 400e6, JOINT: 0.05 * 25e6}
    )
    for it in moved.values():
        if isinstance(it["old"], float):
            assert sum(it["by"].values()) == it["new"] - it["old"]


def test_the_price_deck_editions_on_one_strip():
    folder = CASES / "price-deck-2013"
    found = diff("sp-price-deck@2011-11-16", "sp-price-deck@2013-11-19", folder).to_dict()
    with (folder / "futures.csv").open() as file:
        quotes = [row for row in csv.DictReader(file) if row["wti"] and row["month"] >= "2026-04"]
    strip = {y: mean(float(it["wti"]) for it in quotes if it["month"][:4] == y) for y in ("2027", "2028")}

    def by(year):
        return {name.split()[0]: it for name, it in moves(found["cases"][0])["deck.wti", year]["by"].items()}

    assert by("2027") == pytest.approx({"deck.forward_discount": 0.175 * strip["2027"]})
    # The third year goes from the long-term price of $55 to halfway between that and futures.
    assert by("2028") == pytest.approx({"deck.futures_weight": (strip["2028"] - 55) / 2})
    assert ("deck.wti", "2029") not in moves(found["cases"][0])
    assert found["verdict"] == "figures moved"
    assert "review_threshold" in found["moved_nothing"]


def test_cash_flows_are_projected_again_only_for_a_change_that_reaches_them(republished, monkeypatch):
    projected, project = [], valuation.project
    monkeypatch.setattr(valuation, "project", lambda *it, **how: projected.append(1) or project(*it, **how))
    new = republished(
        ("pud_share_limit = 25%", "pud_share_limit = 5%"),
        ("  fact acnta: USD", "  fact rebate: USD, default $1 million\n  fact acnta: USD"),
        ("= developed_value + pud_allowed", "= developed_value + pud_allowed + rebate"),
    )
    assert diff("sp-ep-recovery", new, CASES / "well-by-well").verdict != "nonmaterial"
    assert len(projected) == 1


RULES = """
scale Grade: A, B, C
choice Kind: oil, gas
fact size: USD
fact kind: Kind, default oil
paragraph 1 "Value"
  parameter rate = 50%
  parameter bonus = $0
  parameter unused = 1
  weight = by kind
    oil: 1
    gas: 2
  rule plain
    value: USD = size * rate * weight + bonus
paragraph 2 "Grade"
  parameter pass_mark = $40
  grade: Grade = if value >= pass_mark then A else B
  require covered: size < $1000
    out of scope "too large"
report
  lead value, grade
"""
VALUE, GRADE = ("value", None), ("grade", None)


def test_a_rating_says_which_changes_move_it_alone(editions, case):
    found, by = compared(
        editions(RULES, ("50%", "30%"), ("$40", "$45"), ("d = 1", "d = 2")), case("size = 100")
    )
    assert by[GRADE] == {"rate": "B"}
    assert (found["verdict"], found["moved_nothing"]) == ("ratings moved", ["unused", "pass_mark"])


def test_changes_that_move_a_rating_only_together_are_not_called_idle(editions, case):
    found, by = compared(
        editions(RULES, ("50%", "44%"), ("$40", "$45"), ("d = 1", "d = 2")), case("size = 100")
    )
    assert by[GRADE] == {JOINT: "B"}
    assert moves(found["cases"][0])[GRADE]["together"] == ["rate", "pass_mark"]
    assert found["moved_nothing"] == ["unused"]


def test_changes_that_cancel_are_nonmaterial_but_not_idle(editions, case):
    found, by = compared(editions(RULES, ("50%", "40%"), ("= $0", "= $10")), case("size = 100"))
    assert (found["verdict"], by, found["moved_nothing"]) == ("nonmaterial", {}, [])


def test_the_same_sum_in_another_order_moves_nothing(editions, case):
    edit = ("size * rate * weight + bonus", "(size / 3 + bonus) * rate * 3 * weight")
    found, by = compared(editions(RULES, edit), case("size = 100.1"))
    assert (found["verdict"], by, found["moved_nothing"]) == ("nonmaterial", {}, ["plain"])


def test_a_new_name_goes_with_each_rule_that_uses_it(editions, case):
    edits = (
        ("parameter unused = 1", "parameter uplift = 3"),
        ("oil: 1", "oil: uplift"),
        ("weight + bonus", "weight + uplift * $1"),
        ("  parameter bonus = $0\n", ""),
    )
    found, by = compared(editions(RULES, *edits), case("size = 100"))
    assert by[VALUE] == {"weight + uplift": 100, "plain + uplift + bonus": 3}
    assert found["moved_nothing"] == ["unused"]


def test_a_new_option_goes_with_the_branch_for_it(editions, case):
    edits = ("oil, gas", "coal, oil, gas"), ("gas: 2", "gas: 3\n    coal: 0"), ("= $0", "= $7")
    _, by = compared(editions(RULES, *edits), case('size = 100\nkind = "gas"'))
    assert by[VALUE] == {"Kind + weight": 50, "bonus": 7}


def test_a_change_of_unit_goes_with_those_that_it_forces(editions, case):
    edits = ("bonus = $0", "bonus = 10%"), ("+ bonus", "+ bonus * size"), ("oil: 1", "oil: 2")
    _, by = compared(editions(RULES, *edits), case("size = 100"))
    assert by[VALUE] == pytest.approx({"bonus + plain": 10, "weight": 50})


def test_a_rule_that_takes_the_place_of_another(editions, case):
    _, by = compared(editions(RULES, ("rule plain", "rule simple"), ("+ bonus", "+ $9")), case("size = 100"))
    assert by[VALUE] == {"simple + plain": 9}


def test_rules_that_leave_a_gap_or_clash_until_both_change(editions, case):
    rules = """
    fact size: USD
    paragraph 1
      rule low
        when size < $10
        value: USD = $1
      rule high
        when size >= $10
        value = $5
    """
    _, by = compared(editions(rules, ("$10", "$20")), case("size = 15"))
    assert by[VALUE] == {"low + high": -4}


def test_a_change_that_fails_alone_on_one_case_does_not_lose_it(editions, case):
    rules = """
    fact size: number
    paragraph 1
      parameter top = 5
      parameter bottom = 1
      parameter extra = 0
      value = size / (top - bottom) + extra
    """
    edits = ("top = 5", "top = 1"), ("bottom = 1", "bottom = 0"), ("extra = 0", "extra = 2")
    found, by = compared(editions(rules, *edits), case("size = 20"))
    assert by[VALUE] == {"bottom": -1, "extra": 2, JOINT: 16}
    assert (found["cases"][0]["not_alone"], found["moved_nothing"]) == (["top"], [])


def test_a_fact_that_only_the_new_edition_knows(editions, case):
    both = editions(RULES, ("fact size", "fact debt: USD\nfact size"), ("+ bonus", "+ bonus - debt"))
    assert compared(both, case("size = 100\ndebt = 4"))[1][VALUE] == {"plain + debt": -4}
    outcome = cli("diff", *both, case("size = 100"))
    assert outcome.status == 2 and "under the new edition" in outcome.err and "debt" in outcome.err


def test_a_bare_number_is_read_again_in_a_new_unit(editions, case):
    rules = "fact flow: bbl/month\nparagraph 1\n  value: bbl/month = flow\n"
    _, by = compared(editions(rules, ("flow: bbl/month", "flow: bbl/year")), case("flow = 24"))
    assert by[VALUE] == pytest.approx({"flow": -22})


def test_a_judgment_follows_the_column_that_chooses_its_rows(editions, case):
    rules = """
    table well
      id: text
      area: text, default "north"
    paragraph 1
      judgment well.worth = $1
      value = sum of well.worth
    """
    judged = """
    well = [{id = "a"}, {id = "b", area = "north"}]
    judgment = [{name = "worth", value = 10, where = {area = "north"}, because = "Nearer the pipeline."}]
    """
    _, by = compared(editions(rules, ('"north"', '"south"')), case(judged))
    assert by[VALUE] == {"well.area": -9}


def test_a_case_that_leaves_or_enters_the_scope(editions, case):
    old, new = editions(RULES, ("$1000", "$50"), ("50%", "51%"))
    found, by = compared((old, new), case("size = 100"))
    assert (found["verdict"], found["cases"][0]["status"]) == ("ratings moved", "left scope")
    assert found["cases"][0]["out_of_scope"] == {"new": "too large"}
    assert by[GRADE] == {"covered": None}
    found, by = compared((new, old), case("size = 100"))
    assert (found["cases"][0]["status"], by[GRADE]) == ("entered scope", {"covered": "A"})
    outside = cli("diff", old, new, case("size = 5000"))
    assert outside.status == 0 and "Neither edition covers 1" in outside.out


def test_rows_years_and_figures_under_one_edition_only(editions, case):
    rules = """
    paragraph 1
      parameter first = 2026
      parameter last = 2027
      table deck for each year from first to last
      timeline year from first to last
      deck.price = deck.year - 2000
      price = year - 2000
      count = 2
    report
      show deck.price, price, count
    """
    edits = ("= 2026", "= 2027"), ("last = 2027", "last = 2028"), ("count", "size")
    found, _ = compared(editions(rules.replace("count", "count_"), *edits), case())
    assert {
        (it["figure"], it["id"], it["year"], it["old"], it["new"], it["only"], *it["by"])
        for it in found["cases"][0]["moved"]
        if it["figure"] != "deck.year"
    } == {
        ("deck.price", "2026", None, 26, None, "old", "first"),
        ("deck.price", "2028", None, None, 28, "new", "last"),
        ("price", None, 2026, 26, None, "old", "first"),
        ("price", None, 2028, None, 28, "new", "last"),
        ("count_", None, None, 2, None, "old", "count_"),
        ("size_", None, None, None, 2, "new", "size_"),
    }


def test_reporting_another_figure_moves_nothing(editions, case):
    found, by = compared(editions(RULES, ("lead value", "lead weight, value")), case("size = 100"))
    assert (found["verdict"], by) == ("nonmaterial", {})


amounts = st.floats(-1e12, 1e12)


@given(amounts, amounts, st.lists(amounts, max_size=5))
def test_the_parts_add_up_to_the_move(old, new, singly):
    def snapshot(value):
        return {VALUE: Series([None], np.array([value]), "USD")}

    alone = {f"change {number}": snapshot(value) for number, value in enumerate(singly)}
    for moved in find_moves(snapshot(old), snapshot(new), ROUNDING):
        (move,) = attribute(moved, alone)
        size = sum(map(abs, move.by.values()))
        # Parts that dwarf the move cannot hold its last digits.
        margin = 0 if math.ulp(size) <= math.ulp(new - old) else 8 * math.ulp(size)
        assert abs(sum(move.by.values()) - (new - old)) <= margin
        for name, value in zip(alone, singly, strict=True):
            noise = 1e-10 * max(abs(old), abs(new), size) + 1e-6
            assert move.by.get(name, 0) == pytest.approx(value - old, abs=noise)
