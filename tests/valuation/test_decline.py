import csv
import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from valuation.plain_model import Well, as_wells, exact_hyperbolic

from wellcited.valuation import DECLINE_BASES, Calendar, Curve, project
from wellcited.valuation.decline import Arps, nominal_decline


@pytest.fixture(params=[1, 12], ids=["monthly", "yearly"])
def volume(request):
    """Gross oil in so many years, from a well with no costs."""

    def volume(rate, decline, b, years=5, basis="nominal", **more):
        well = Well(oil=(rate, decline, b), decline_basis=basis, **more)
        return project(as_wells([well]), Calendar(0, years * 12 // request.param, request.param)).gross_oil[0]

    return volume


def test_the_volume_that_whitson_publishes(volume):
    assert volume(5000 * 365.25, 0.7, 0.9, basis="secant") == pytest.approx(1_951_440, abs=10)


def test_the_volume_that_aries_publishes_on_years_of_365_days(volume):
    assert volume(5000 * 365, 0.7, 0.9, basis="secant") == pytest.approx(1_950_108.18, abs=0.2)


def test_the_volume_that_phdwin_publishes_on_1826_days(volume):
    stretch = 1826 / 1826.25
    nominal = (0.3**-0.9 - 1) / 0.9
    assert volume(5000 * 365.25 * stretch, nominal * stretch, 0.9) == pytest.approx(1_951_354.65, abs=0.01)


@pytest.mark.parametrize("basis", DECLINE_BASES)
@pytest.mark.parametrize("b", [0, 0.5, 1])
@pytest.mark.parametrize("terminal", [0, 0.06])
def test_no_decline_is_a_level_rate(volume, basis, b, terminal):
    assert volume(1000, 0, b, basis=basis, terminal_decline=terminal) == pytest.approx(5000, rel=1e-14)


@pytest.mark.parametrize("terminal", [0.06 - 1e-15, 0.06, 0.06 + 1e-15, 0.5])
def test_a_decline_at_or_below_the_terminal_one_is_exponential(volume, terminal):
    expected = 1000 * (1 - 0.94**5) / -math.log(0.94)
    assert volume(1000, 0.06, 1.2, basis="tangent", terminal_decline=terminal) == pytest.approx(
        expected, 1e-12
    )


@pytest.mark.parametrize("b", [1e-12, 1e-6, 1 - 1e-12, 1 + 1e-12, 1 - 1e-6, 2, 2.5, 10])
def test_no_exponent_loses_precision(volume, b):
    assert volume(1000, 0.8, b) == pytest.approx(exact_hyperbolic(1000, 0.8, b, 5), rel=1e-13)


def test_b_of_one_is_harmonic(volume):
    assert volume(1000, 0.8, 1) == pytest.approx(1000 / 0.8 * math.log(5), rel=1e-14)


@pytest.mark.parametrize("b", [0, 5e-324, 1e-300, 1e-29, 1e-17])
def test_a_vanishing_b_is_exponential(volume, b):
    expected = 1000 * (1 - 0.5**5) / math.log(2)
    assert volume(1000, 0.5, b, basis="secant", terminal_decline=0.06) == pytest.approx(expected, rel=1e-13)


def test_the_curve_turns_exponential_at_the_terminal_decline(volume):
    # A harmonic decline of 50% is down to 10%, and its rate to a fifth, after eight years.
    expected = 1000 / 0.5 * math.log(5) + 200 / 0.1 * (1 - math.exp(-0.1 * 12))
    assert volume(1000, 0.5, 1, years=20, terminal_decline=1 - math.exp(-0.1)) == pytest.approx(
        expected, 1e-13
    )


def test_a_well_started_a_century_ago_has_run_that_long(volume):
    expected = 1e6 / 0.5 * (math.exp(-50) - math.exp(-52.5))
    assert volume(1e6, 0.5, 0, start=-1200) == pytest.approx(expected, rel=1e-12, abs=0)


def test_conversions_match_the_published_table(shared):
    with (shared / "public" / "decline_conversions.csv").open() as file:
        rows = [{name: float(cell) / 100 for name, cell in row.items()} for row in csv.DictReader(file)]
    checked = 0
    for row in rows:
        nominal = row.pop("nominal_pct")
        for name, quoted in row.items():
            basis, _, b = name.removesuffix("_pct").partition("_b")
            if quoted < 0.999:  # nearer to 100%, the table's float32 no longer fixes the nominal decline
                found = nominal_decline(
                    np.array([quoted]), np.array([float(b or 0)]), DECLINE_BASES.index(basis)
                )
                assert found[0] == pytest.approx(nominal, rel=2e-5), (name, nominal)
                checked += 1
    assert checked > 150


@given(st.integers(0, 2**32))
@example(1)  # A rate below 0 over a long, steep stretch.
@pytest.mark.filterwarnings("ignore:invalid value")  # A nominal decline may pass 100%.
def test_a_discounted_volume_is_that_of_its_months_one_by_one(seed):
    draw, count = np.random.default_rng(seed), 200

    def spread(low, high):
        return np.exp(draw.uniform(math.log(low), math.log(high), count))

    b = np.where(draw.random(count) < 0.1, 1.0, spread(1e-4, 10))
    terminal, rate = draw.choice([0, 0.02, 0.06], count), draw.choice([-0.2, 0, 1e-9, 0.1, 0.3, 1, 9], count)
    curves = Arps.of(Curve(np.ones(count), spread(0.01, 200), b), np.full(count, 2), terminal)
    age, months = np.floor(spread(0.1, 300)), spread(1, 2400).astype(int)
    month = np.arange(2401)[:, None]
    stepped = curves.volumes(age + np.minimum(month, months)) * (1 + rate) ** (-(month[:-1] + 0.5) / 12)
    found = curves.discounted_volume(age, months, rate)
    assert found == pytest.approx(stepped.sum(axis=0), rel=2e-12, abs=1e-200)
