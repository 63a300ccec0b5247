import pytest
from audit.orchard import CASE, PLOTS, RULES, run_of, write_case
from hypothesis import given
from hypothesis import strategies as st

from support import CASES
from wellcited.audit.analyses.bridge import cross
from wellcited.audit.analyses.charts import Axis, plot
from wellcited.audit.analyses.headroom import headroom
from wellcited.audit.analyses.paragraph_use import paragraph_uses
from wellcited.audit.analyses.readings import other_readings
from wellcited.engine.runs.case_run import run_case
from wellcited.inputs.loading import open_case
from wellcited.language.program.types import NUMBER


def crossing_of(run):
    return cross(run, run.program.report.bridges[0])


def test_a_bridge_drops_one_assumption_at_a_time(tmp_path):
    moves = crossing_of(run_of(write_case(tmp_path))).moves
    assert moves[0].before == pytest.approx(120 * 12 - 400)
    assert [move.amount for move in moves] == pytest.approx([-240, 100, -90])
    assert [move.paragraph and move.paragraph.citation for move in moves] == [None, "3(a)", "4"]


def test_a_step_that_the_case_cannot_give_is_said_to_be_so(tmp_path):
    moves = crossing_of(run_of(write_case(tmp_path, CASE.replace("peak_price", "# ")))).moves
    assert "peak_price" in moves[0].obstacle
    assert [moves[0].before, *(move.amount for move in moves)] == pytest.approx([800, 0, 100, -90])


def test_the_recovery_bridge_names_each_steps_paragraph():
    moves = crossing_of(run_of(CASES / "pud-cap" / "case.toml")).moves
    moved = {move.paragraph.citation: move.amount for move in moves if move.amount}
    assert moves[0].before == pytest.approx(610e6)
    assert moved == pytest.approx({"13(c)": -2e6, "13(d)": -18e6, "13(i)": -90e6, "13(h)": -100e6})


def test_the_deck_step_cites_the_paragraph_that_chose_the_deck():
    assert crossing_of(run_of(CASES / "near-term-default" / "case.toml")).moves[0].paragraph.citation == "12"


@given(st.lists(st.tuples(st.floats(0, 1e8), st.floats(0, 1e9)), min_size=1, max_size=6))
def test_the_printed_steps_add_up(tmp_path_factory, plots):
    rows = "".join(f"p{n},{harvest:.3f},{cost:.2f}\n" for n, (harvest, cost) in enumerate(plots))
    run = run_of(
        write_case(tmp_path_factory.getbasetemp() / "sums", plots=f"id,harvest,cost\nbig,9999.7,0\n{rows}")
    )
    moves = crossing_of(run).rounded
    if max(abs(level) for move in moves for level in (move.before, move.after)) >= 10_000:
        assert moves[0].before + sum(round(move.amount) for move in moves) == moves[-1].after
    assert moves[-1].after == pytest.approx(run.evaluation.value("total").at(), abs=0.5)


def test_headroom_is_the_last_fall_at_which_a_rating_holds(tmp_path):
    total, price, peak = headroom(run_of(write_case(tmp_path)))
    # A needs $750: 60/810 is 7.41%. For the price, 0.9 x (110 x p - 200) = 750 gives $9.394.
    assert [(each.fall, each.becomes) for each in total.margins] == [(0.074, "B")]
    assert [(each.fall, each.level) for each in price.margins] == [(0.06, "$9.40/bbl")]
    assert peak.margins == ()


def test_no_fall_changes_the_lowest_rating(tmp_path):
    assert headroom(run_of(write_case(tmp_path), loan="$5000"))[0].margins == (None,)


def test_the_oil_price_does_not_reach_ratings_that_rest_on_reported_values():
    value, oil = headroom(run_of(CASES / "pud-cap" / "case.toml"))
    assert any(value.margins)
    assert oil.margins == ()


def test_a_figure_that_is_also_asked_for_under_assumptions_falls_in_both_places(tmp_path):
    rules = RULES.replace("total / loan", "(total + (total with price = peak_price)) / 2 / loan")
    # $810 and $1,008 average $909, so A holds for a fall of 159/909. One value in both would give 60/810.
    (margin,) = headroom(run_of(write_case(tmp_path, rules=rules)))[0].margins
    assert margin.fall == 0.174


def test_another_reading_puts_the_ratings_that_change_first(tmp_path):
    (reading,) = other_readings(run_of(write_case(tmp_path)))
    assert (reading.chosen, reading.option, reading.changes_a_rating) == ("once", "thrice", True)
    assert [(each.old, each.new) for each in reading.changes] == [("A", "B"), ("$810", "$630")]


def test_a_what_if_on_a_reading_makes_the_rules_own_the_other(tmp_path):
    (reading,) = other_readings(run_of(write_case(tmp_path), haircut_taken="thrice"))
    assert (reading.chosen, reading.option, reading.changes[0].new) == ("thrice", "once", "A")


def test_each_paragraph_says_what_it_did(tmp_path):
    run = run_of(write_case(tmp_path))
    found = {each.paragraph.citation: each for each in paragraph_uses(run, [crossing_of(run)])}
    assert {citation: each.status for citation, each in found.items()} == {
        "1": "narrative",
        "2": "applied",
        "3(a)": "applied",
        "3(b)": "did not apply",
        "4": "applied",
        "5": "deleted",
        "6": "applied",
    }
    assert found["3(a)"].rows["plot"].tolist() == [2]
    assert [amount for _, amount in found["3(a)"].moved] == pytest.approx([100])


def test_a_paragraph_has_not_applied_because_its_condition_was_looked_at():
    found = {
        each.paragraph.citation: each.status
        for each in paragraph_uses(run_of(CASES / "pud-cap" / "case.toml"))
    }
    assert [found[each] for each in ("2", "12", "13(f)", "13(i)")] == [
        "checked",
        "did not apply",
        "did not apply",
        "applied",
    ]


def test_a_chart_adds_up_its_groups(tmp_path):
    plots = "id,harvest,cost,crop\nnorth,70,100,apple\nsouth,40,100,pear\neast,5,0,apple\n"
    run = run_of(write_case(tmp_path, plots=plots))
    drawn = plot(run, run.program.report.charts[0])
    assert dict(zip(drawn.places, drawn.series[0].values, strict=True)) == pytest.approx(
        {"apple": 650, "pear": 150}
    )


def test_a_chart_of_many_rows_loses_none(tmp_path):
    plots = PLOTS + "".join(f"p{n},{n},0\n" for n in range(1, 41))
    run = run_of(write_case(tmp_path, plots=plots, rules=RULES.replace(" by plot.crop", "")))
    drawn = plot(run, run.program.report.charts[0])
    assert (drawn.places[0], drawn.places[-1]) == ("north", "29 others together")
    assert sum(drawn.series[0].values) == pytest.approx(900 + 10 * 820)


def test_yearly_cash_flow_adds_up_to_the_undiscounted_total():
    run = run_case(*open_case(CASES / "well-by-well" / "case.toml"))
    drawn = plot(run, run.program.report.charts[1])
    total = run.evaluation.value("property.undiscounted").data.sum()
    assert sum(sum(each.values) for each in drawn.series) == pytest.approx(total)


@given(st.lists(st.floats(-1e12, 1e12).filter(lambda value: not 0 < abs(value) < 1e-9), min_size=1))
def test_an_axis_takes_in_every_value_and_zero(values):
    axis, labels, _, _ = Axis.over(values).ticks(NUMBER)
    assert all(0 <= axis.at(value) <= 100 for value in values)
    assert labels[0] == "0"
    assert 2 <= len(labels) <= 8
