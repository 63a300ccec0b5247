"""What must hold of any issuer."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wellcited
from issuers import issuer, reported

CATEGORIES = st.sampled_from(["PDP", "PDNP", "PUD", "probable", "possible"])
RANKINGS = ["priority", "first_lien", "second_lien", "third_lien", "senior_unsecured", "subordinated"]


def percent(low, high):
    return st.integers(low, high).map(lambda points: points / 100)


@st.composite
def modelled_well(draw):
    interest = draw(percent(10, 100))
    return {
        "category": draw(CATEGORIES),
        "working_interest": interest,
        "net_revenue_interest": interest * draw(percent(70, 90)),
        "start_date": f"{draw(st.integers(2022, 2030))}-03-01",
        "oil_rate": draw(st.integers(0, 1500)),
        "oil_decline": draw(percent(0, 85)),
        "oil_b": draw(percent(0, 200)),
        "terminal_decline": draw(percent(0, 10)),
        "fixed_cost": draw(st.integers(1000, 20000)),
        "capex": draw(st.integers(0, 12)) * 1e6,
        "abandonment_cost": 1e5,
        "net_profits_share": draw(st.sampled_from([0, 0.2])),
        "minority_share": draw(st.sampled_from([0, 0.3])),
    } | draw(st.sampled_from([{}, {"take_or_pay_penalty": 2e6}]))


def numbered(rows):
    return [row | {"id": f"R{number}"} for number, row in enumerate(rows)]


wells = st.lists(modelled_well(), min_size=1, max_size=6).map(numbered)
values = st.lists(st.builds(reported, st.none(), CATEGORIES, st.integers(-50, 400)), min_size=1, max_size=6)
debts = st.lists(
    st.fixed_dictionaries(
        {"kind": st.just("term"), "ranking": st.sampled_from(RANKINGS), "principal": st.integers(1, 300)}
    ),
    min_size=1,
    max_size=6,
).map(numbered)


def by_id(table):
    return {row[0]: row for row in zip(*table.values(), strict=True)}


@given(wells, debts, st.randoms(use_true_random=False))
def test_row_order_changes_nothing(wells, debts, random):
    first = wellcited.run(issuer(*wells, instrument=debts))
    wells, debts = random.sample(wells, len(wells)), random.sample(debts, len(debts))
    second = wellcited.run(issuer(*wells, instrument=debts))
    assert second.figures == first.figures
    for table in ("property", "instrument"):
        assert by_id(second.tables[table]) == by_id(first.tables[table])


@given(wells, percent(5, 95))
def test_splitting_an_interest_changes_no_total(wells, share):
    def part(id, share):
        net = ("working_interest", "net_revenue_interest", "take_or_pay_penalty")
        return {key: value * share if key in net else value for key, value in wells[0].items()} | {"id": id}

    whole = wellcited.run(issuer(*wells)).figures
    split = wellcited.run(issuer(part("a", share), part("b", 1 - share), *wells[1:])).figures
    for name in ("developed_value", "pud_value", "reserve_value", "net_value"):
        assert split[name] == pytest.approx(whole[name], rel=1e-9, abs=1e-3)


@given(values.map(numbered), percent(0, 90))
def test_pud_never_exceeds_its_share_of_a_positive_total(rows, limit):
    figures = wellcited.run(issuer(*rows), set={"pud_share_limit": limit}).figures
    assert figures["pud_allowed"] <= figures["pud_value"]
    assert figures["pud_allowed"] <= limit * max(figures["reserve_value"], 0) + 1e-9


@given(values.map(numbered), debts, percent(0, 100))
def test_payouts_keep_within_the_value_and_to_the_ranking(rows, debts, unpledged):
    result = wellcited.run(issuer(*rows, instrument=debts, unpledged_share=unpledged))
    table = result.tables["instrument"]
    assert sum(table["paid"]) <= result.figures["net_value"] + 1e-9
    ranked = sorted(zip(map(RANKINGS.index, table["ranking"]), table["recovery"], strict=True))
    for rank, recovery in ranked:
        assert 0 <= recovery <= 1 + 1e-12
        assert all(recovery >= other - 1e-12 for other_rank, other in ranked if other_rank >= rank)
