"""How rules decide, and what is said when they cannot."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wellcited
from support import program_of

TABLE = "table t\n  id: text\n  x: number\n  y: number, optional\n"


def run(rules, rows=({"x": 1},), **facts):
    rows = [{"id": f"r{number}", **row} for number, row in enumerate(rows)]
    return wellcited.run({"t": rows, **facts}, criteria=program_of(TABLE + rules))


def refusal(*arguments, **facts):
    with pytest.raises(wellcited.InputError) as caught:
        run(*arguments, **facts)
    return str(caught.value)


def rule(number, name, when, value, overrides=""):
    head = f"paragraph {number}\n  rule {name} {overrides and 'overrides'} {overrides}\n"
    return head + (f"    when {when}\n" if when else "") + f"    t.v = {value}\n"


def cites(result):
    return [row["cites"]["v"] for row in result.to_dict()["tables"]["t"]["rows"]]


CHAIN = [rule(1, "a", "", 1), rule(2, "b", "t.x is 2", 2, "a"), rule(3, "c", "t.x > 2", 3, "b")]


@given(st.permutations(CHAIN))
def test_a_rule_wins_through_others_whatever_the_order(rules):
    result = run("".join(rules), [{"x": 1}, {"x": 2}, {"x": 3}])
    assert result.tables["t"]["v"] == [1, 2, 3]
    assert cites(result) == [["1"], ["2"], ["3"]]


def test_rules_that_agree_are_both_cited():
    assert cites(run(rule(1, "a", "t.x > 0", 5) + rule(2, "b", "t.x > 1", "t.x"), [{"x": 1}, {"x": 5}])) == [
        ["1"],
        ["1", "2"],
    ]


def test_rules_that_disagree_show_both_and_the_row():
    message = refusal(rule(1, "a", "t.x > 0", 5) + rule(2, "b", "t.x > 1", 6), [{"x": 1}, {"x": 2}])
    assert "rules a and b disagree on t.v, for t r1" in message
    assert "rule a, in paragraph 1, gives 5" in message and "rule b, in paragraph 2, gives 6" in message


def test_no_rule_is_an_error():
    assert "no rule gives t.v, for t r1" in refusal(rule(1, "a", "t.x > 0", 5), [{"x": 1}, {"x": 0}])


def test_a_row_on_another_branch_does_not_need_the_fact():
    rules = (
        rule(1, "a", "", "t.y") + rule(2, "b", "t.y > 1", "t.y + 1", "a") + rule(3, "c", "t.x > 1", 0, "b")
    )
    assert run(rules, [{"x": 2}, {"x": 0, "y": 4}]).tables["t"]["v"] == [0, 5]
    assert "y is missing, for t r1, and paragraph 2 needs it" in refusal(rules, [{"x": 2}, {"x": 0}])


def test_a_condition_that_divides_by_zero_is_not_taken_for_no_match():
    rules = rule(1, "a", "", 0) + rule(2, "b", "1 / t.x > 1", 1, "a")
    assert "division by zero: t.x is 0, for t r1" in refusal(rules, [{"x": 2}, {"x": 0}])


@pytest.mark.parametrize("value", ["t.x ^ 400", "(-t.x) ^ 0.5", "t.x ^ 200 * t.x ^ 200"])
def test_what_is_not_finite_is_never_a_figure(value):
    assert "no finite result, for t r1" in refusal(rule(1, "a", "", value), [{"x": 0}, {"x": 10}])


def test_division_by_zero_on_a_branch_not_taken_is_harmless():
    assert run(rule(1, "a", "", "if t.x is 0 then 0 else 1 / t.x"), [{"x": 0}, {"x": 4}]).tables["t"][
        "v"
    ] == [0, 0.25]


@pytest.mark.parametrize(
    ("condition", "holds"),
    [("t.y > 0 and t.x > 1", False), ("t.x > 1 and t.y > 0", False), ("t.y > 0 or t.x > 0", True)],
)
def test_either_side_can_settle_and_or(condition, holds):
    assert run(rule(1, "a", "", condition)).tables["t"]["v"] == [holds]


def test_an_optional_fact_passes_through_as_none_but_is_never_zero():
    assert run(rule(1, "a", "", "t.y")).tables["t"]["v"] == [None]
    assert "y is missing" in refusal("paragraph 1\n  total = sum of t.y\n")
    assert "x is missing" in refusal(rule(1, "a", "", "t.x"), [{}])


def test_none_cannot_be_calculated_with():
    message = refusal("paragraph 1\n  t.w = if t.x > 1 then 1 else none\n  total = sum of t.w\n")
    assert "this is `none`, but its value is needed" in message


def test_a_gap_between_bands_is_an_error_when_a_value_falls_in_it():
    rules = "paragraph 1\n  t.v = by t.x\n    from 0 below 1: 1\n    from 2: 2\n"
    assert "t.x is 1.5, and no branch covers that, for t r1" in refusal(rules, [{"x": 0}, {"x": 1.5}])


def test_many_bad_rows_make_one_short_message():
    message = refusal(rule(1, "a", "", "t.y + 1"), [{"x": 1}] * 2000)
    assert "r0, r1, r2, r3, r4 and 1,995 more" in message and len(message) < 400


JUDGED = "paragraph 7\n  judgment t.v = t.x\n"


def departure(value, **rows):
    return {"name": "v", "value": value, "because": "Why not.", **rows}


def test_a_judgment_for_chosen_rows_comes_before_one_for_all():
    result = run(JUDGED, [{"x": 1}, {"x": 2}, {}], judgment=[departure(8, id=["r0"]), departure(9)])
    assert result.tables["t"]["v"] == [8, 9, 9]


@pytest.mark.parametrize(
    ("judgments", "said"),
    [
        ([departure(8, id="r0"), departure(9, id=["r0"])], "judged twice"),
        ([departure(8), departure(9)], "judged twice"),
        ([departure(8, id="r00")], "did you mean r0?"),
        ([departure(8, where={"x": 5})], "fits no t"),
    ],
)
def test_a_judgment_must_reach_its_rows_and_each_once(judgments, said):
    assert said in refusal(JUDGED, judgment=judgments)


def test_a_long_chain_of_figures_is_worked_out_and_explained():
    chain = "".join(f"  f{n + 1} = f{n} + 1\n" for n in range(450))
    result = run(f"paragraph 1\n  f0 = 0\n{chain}report\n  lead f450\n")
    assert result.figures == {"f450": 450}
    assert str(result.explain("f450")).count("\n") == 450


def test_a_judgment_may_choose_rows_by_the_column_that_it_replaces():
    chosen = {"name": "x", "value": 0, "where": {"x": 5}, "because": "Too high."}
    result = run("paragraph 7\n  judgment t.x\n  t.v = t.x\n", [{"x": 1}, {"x": 5}], judgment=[chosen])
    assert result.tables["t"]["v"] == [1, 0]
