import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from wellcited.valuation import Spread, discount_entries, level_flow

rates = st.sampled_from([0.0, 1e-300, 0.1, -0.02]) | st.floats(0, 1)
first_months = st.integers(0, 11)
entries = st.tuples(
    st.integers(0, 2), st.integers(0, 14) | st.just(900), st.integers(1, 30), st.floats(-1e6, 1e6)
)


def discount(listed, rate, first_month):
    *when, amount = np.array(listed).reshape(-1, 4).T
    when = Spread(*(column.astype(int) for column in when))
    return discount_entries(when, amount, np.array(rate), 3, first_month, yearly=True)


@given(st.lists(entries), st.tuples(rates, rates, rates), first_months)
def test_entries_match_a_month_by_month_sum(listed, rate, first_month):
    years = max([(first_month + first + months - 1) // 12 + 1 for _, first, months, _ in listed], default=1)
    pv, cash_flow = np.zeros(3), np.zeros((3, years))
    for row, first, months, amount in listed:
        for month in range(first, first + months):
            pv[row] += amount / months / (1 + rate[row]) ** ((month + 0.5) / 12)
            cash_flow[row, (first_month + month) // 12] += amount / months
    result = discount(listed, rate, first_month)
    assert result.pv == approx(pv, rel=1e-11, abs=1e-6)
    assert result.cash_flow == approx(cash_flow, rel=1e-11, abs=1e-6)
    assert result.undiscounted == approx(cash_flow.sum(axis=1), rel=1e-11, abs=1e-6)


@given(st.lists(entries, min_size=8), st.randoms())
def test_the_order_of_entries_moves_no_bit(listed, rng):
    shuffled = rng.sample(listed, len(listed))
    for before, after in zip(discount(listed, [0.1], 4), discount(shuffled, [0.1], 4), strict=True):
        assert before.tobytes() == after.tobytes()


def test_rows_without_entries_are_worth_nothing():
    result = discount([], [0.1], 0)
    assert (result.pv.tolist(), result.pv.dtype) == ([0, 0, 0], np.float64)


@given(st.lists(st.tuples(st.integers(-30, 60), st.integers(-30, 60), rates), min_size=1), first_months)
def test_a_level_flow_matches_a_month_by_month_sum(flows, first_month):
    time, discounted_time = np.zeros((2, len(flows), 4))
    for row, (first, last, rate) in enumerate(flows):
        for month in range(max(first, 0), min(last + 1, 48 - first_month)):
            time[row, (first_month + month) // 12] += 1 / 12
            discounted_time[row, (first_month + month) // 12] += 1 / 12 / (1 + rate) ** ((month + 0.5) / 12)
    result = level_flow(*map(np.array, zip(*flows, strict=True)), first_month, 4)
    assert result.time == approx(time, rel=1e-12)
    assert result.discounted_time == approx(discounted_time, rel=1e-12)


def test_no_level_flows():
    none = np.zeros(0, int)
    assert level_flow(none, none, np.array([0.1]), 0, 3).discounted_time.shape == (0, 3)
