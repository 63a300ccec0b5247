"""Each convention of `project`, on a well simple enough to work by hand."""

import math
import threading
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from valuation.plain_model import Well, as_wells

from wellcited.valuation import Calendar, Spread, project, projection

LEVEL = Well(oil=(1200.0, 0.0, 0.0))  # 100 bbl and $5,000 a month
SHALE = Well(oil=(2e5, 0.7, 1.1), gas=(6e5, 0.6, 0.9), terminal_decline=0.06, fixed_cost=(6e4,))


def one(well, calendar=None, **changes):
    result = project(as_wells([replace(well, **changes)]), calendar or Calendar(0, 36, 1), yearly=True)
    return result._make(values[0] for values in result)


def copies(well, count):
    return replace(as_wells([well]), count=count)


def test_flows_are_discounted_from_the_middle_of_their_period():
    assert one(LEVEL, Calendar(0, 2, 1)).pv == approx(5000 / 1.1 ** (0.5 / 12) + 5000 / 1.1 ** (1.5 / 12))
    assert one(LEVEL, Calendar(0, 2, 12)).pv == approx(60_000 / 1.1**0.5 + 60_000 / 1.1**1.5)


def test_schedules_follow_calendar_years_and_the_last_column_holds():
    result = one(LEVEL, Calendar(9, 30, 1), oil_price=(10.0, 20.0, 30.0))
    assert result.cash_flow == approx([3 * 1000, 12 * 2000, 12 * 3000, 3 * 3000])


def test_a_start_within_a_yearly_period_bears_fixed_costs_from_then():
    result = one(LEVEL, Calendar(0, 2, 12), start=9, fixed_cost=(12_000.0,))
    assert (result.gross_oil, *result.cash_flow) == approx((1500, 3 * 4000, 12 * 4000))


def test_a_well_stops_after_its_last_paying_month():
    # The rate halves each year, so $60,000 a year falls to the $15,000 of costs after exactly two.
    result = one(LEVEL, oil=(1200.0, 0.5, 0.0), fixed_cost=(15_000.0,), abandonment_cost=700.0)
    assert (result.life, result.gross_oil, result.cash_flow[2]) == approx((2, 900 / math.log(2), 0))


@pytest.mark.parametrize(
    ("prices", "life"),
    [
        ((-36.98, 50.0), 3),
        ((50.0, -36.98, 50.0), 3),
        ((50.0, -60.0, 50.0), 1),
        ((-36.98, 10.0), 0),
        ((-1.0,), 0),
    ],
)
def test_a_well_runs_through_losses_only_if_it_wins_them_back(prices, life):
    assert one(LEVEL, oil_price=prices).life == life


def test_a_well_runs_through_losses_on_gas_that_fades_before_its_oil():
    result = one(LEVEL, gas=(1e5, 0.9, 0.0), gas_price=(-1.0,))
    assert (result.life, result.undiscounted) == approx((3, 180_000 - 1e5 * 0.999 / math.log(10)))


def test_of_equal_peaks_the_first_is_the_limit():
    assert one(LEVEL, oil_price=(50.0, 0.0)).life == 1


@pytest.mark.parametrize("share", [0.0, 0.1])
def test_a_well_without_costs_runs_to_the_horizon_however_little_is_left(share):
    assert one(LEVEL, Calendar(0, 600, 1), oil=(1200.0, 0.9, 0.0), net_profits_share=share).life == 50


def test_a_royalty_ends_with_the_lease_and_bears_no_costs():
    lease = {"oil": (1200.0, 0.5, 0.0), "fixed_cost": (12_000.0,), "lease_nri": 0.8, "abandonment_cost": 1e5}
    result = one(LEVEL, working_interest=0.0, net_revenue_interest=0.05, capex=1e6, **lease)
    assert (result.life, result.undiscounted) == approx((2, 0.05 * 50 * 900 / math.log(2)))


def test_net_profits_take_no_share_of_losses():
    assert one(LEVEL, oil_price=(-10.0, 50.0), net_profits_share=0.25).cash_flow == approx(
        [-12e3, 45e3, 45e3]
    )


@pytest.mark.parametrize(
    ("start", "pv"), [(-1, 0), (0, -500 / 1.1 ** (0.5 / 12)), (12, -500 / 1.1 ** (12.5 / 12))]
)
def test_capex_falls_in_the_start_month_unless_it_is_sunk(start, pv):
    assert one(Well(), start=start, capex=1000.0, working_interest=0.5).pv == approx(pv)


@pytest.mark.parametrize(("start", "years"), [(-30, 0), (24, 2), (120, 10)])
def test_a_well_that_never_produces_is_abandoned_at_once_or_at_its_start(start, years):
    result = one(LEVEL, start=start, fixed_cost=(1e6,), abandonment_cost=1000.0, salvage=100.0)
    assert (result.life, result.gross_oil, result.pv) == approx((0, 0, -900 / 1.1**years))
    assert result.cash_flow[min(years, 2)] == -900


def test_a_forecast_replaces_the_curve_adds_up_and_is_cut_at_the_horizon():
    result = one(LEVEL, forecast=((30, 12, 120.0, 0.0), (0, 12, 12.0, 0.0), (5, 1, 7.0, 0.0)))
    assert result.cash_flow == approx([19 * 50, 0, 60 * 50])


@pytest.mark.parametrize(("start", "months_of_cost"), [(0, 24), (12, 12), (18, 12)])
def test_a_forecast_well_bears_fixed_costs_from_its_start_or_its_first_volume(start, months_of_cost):
    result = one(LEVEL, start=start, forecast=((12, 12, 1200.0, 0.0),), fixed_cost=(1200.0,))
    assert (result.life, result.undiscounted) == approx((2, 60_000 - 100 * months_of_cost))


def test_entries_count_only_for_a_well_that_they_replace():
    wells = as_wells([replace(LEVEL, forecast=((0, 1, 5.0, 0.0),))] * 2)
    wells = replace(wells, forecast=replace(wells.forecast, replaces=np.array([True, False])))
    assert project(wells, Calendar(0, 12, 1)).gross_oil == approx([5, 1200])


@pytest.mark.parametrize(
    "fault",
    [
        {"oil": (1200.0, -0.1, 0.5)},
        {"oil": (1200.0, 1.0, 0.5)},
        {"oil": (1200.0, 0.5, -1.0)},
        {"gas": (-1.0, 0.5, 1.0)},
        {"terminal_decline": -0.1},
        {"oil_price": (math.nan,)},
        {"oil_price": (50.0, math.inf, 50.0)},
        {"lease_nri": math.inf},
        {"net_revenue_interest": math.nan},
        {"discount_rate": -1.0},
        {"forecast": ((0, 1, math.nan, 0.0),)},
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_meaningless_input_gives_nan_in_its_own_row(fault):
    result = project(as_wells([replace(LEVEL, **fault), LEVEL]), Calendar(0, 36, 1), yearly=True)
    assert all(np.isnan(values[0]).all() for values in result)
    assert result.undiscounted[1] == approx(180_000)


def test_no_wells():
    result = project(as_wells([]), Calendar(3, 600, 1), yearly=True)
    assert (result.pv.shape, result.cash_flow.shape) == ((0,), (0, 51))


@pytest.mark.parametrize(
    "wrong", [{"capex": np.zeros(2)}, {"oil_price": np.zeros(3)}, {"gas_cost": np.zeros((3, 0))}]
)
def test_an_array_of_the_wrong_shape_is_named(wrong):
    with pytest.raises(ValueError, match=f"{next(iter(wrong))} has shape"):
        replace(copies(LEVEL, 3), **wrong)


@pytest.mark.parametrize("calendar", [(12, 600, 1), (0, 0, 1), (0, 200, 3)])
def test_an_impossible_calendar_is_refused(calendar):
    with pytest.raises(ValueError, match=", not "):
        Calendar(*calendar)


@pytest.mark.parametrize("entries", [([0], [-1], [3]), ([0], [0], [0]), ([0, 1], [0], [1])])
def test_an_impossible_entry_is_refused(entries):
    with pytest.raises(ValueError, match="month"):
        Spread(*map(np.array, entries))


@pytest.mark.parametrize("threads", [1, 2])
def test_progress_counts_every_well_in_the_calling_thread(threads):
    calls = []

    def progress(done):
        calls.append((done, threading.current_thread()))

    project(copies(SHALE, 25), Calendar(0, 600, 1), block=10, threads=threads, progress=progress)
    assert calls == [(done, threading.current_thread()) for done in (10, 10, 5)]


def test_an_interrupt_drops_the_blocks_not_yet_begun(monkeypatch):
    begun, project_block, threads = [], projection._project_block, threading.active_count()

    def counted(*arguments):
        begun.append(1)
        return project_block(*arguments)

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(projection, "_project_block", counted)
    with pytest.raises(KeyboardInterrupt):
        project(copies(SHALE, 500_000), Calendar(0, 600, 1), block=1000, threads=2, progress=interrupt)
    assert len(begun) < 250
    assert threading.active_count() == threads


def test_memory_grows_with_wells_and_not_with_their_months():
    def peak(count):
        tracemalloc.start()
        try:
            project(
                copies(replace(SHALE, net_profits_share=0.1), count),
                Calendar(0, 600, 1),
                block=1000,
                threads=1,
            )
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert (peak(6000) - peak(1000)) / 5000 < 100  # bytes a well; one row of months would be 4,800
