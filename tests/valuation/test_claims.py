import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wellcited.valuation import pay_claims

claims = st.lists(st.tuples(st.just(0.0) | st.floats(0.01, 1e9), st.integers(0, 3)))
amounts = st.floats(-1e9, 5e9)


def pay(available, listed):
    return pay_claims(available, *np.array(listed).reshape(-1, 2).T)


@pytest.mark.parametrize(
    ("available", "paid"),
    [(-5, [0, 0, 0, 0]), (60, [0, 60, 0, 0]), (320, [165, 100, 0, 55]), (9999, [300, 100, 50, 100])],
)
def test_lower_ranks_come_first_and_equal_ranks_share(available, paid):
    assert pay(available, [(300, 2), (100, 1), (50, 7), (100, 2)]).tolist() == paid


@given(amounts, claims)
def test_each_claim_gets_its_share_of_what_its_seniors_leave(available, listed):
    for paid, (claim, rank) in zip(pay(available, listed), listed, strict=True):
        left = max(available - sum(other for other, its in listed if its < rank), 0)
        peers = sum(other for other, its in listed if its == rank)
        assert paid == pytest.approx(claim and claim * min(left / peers, 1), abs=1e-5)
        assert 0 <= paid <= claim


@given(amounts, claims, st.randoms())
def test_row_order_moves_no_bit(available, listed, rng):
    order = rng.sample(range(len(listed)), len(listed))
    assert pay(available, [listed[row] for row in order]).tolist() == pay(available, listed)[order].tolist()


def test_one_rank_serves_all_claims():
    assert pay_claims(10.0, np.array([30.0, 10.0]), np.array([1])).tolist() == [7.5, 2.5]
