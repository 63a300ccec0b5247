"""Every path through `project` gives what the plain model gives, and the same bits in any company."""

import random
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from valuation.plain_model import Well, as_wells, value

from wellcited.valuation import DECLINE_BASES, Calendar, Forecast, grids, project, statements
from wellcited.valuation.gentle import gentle_years
from wellcited.valuation.leases import Leases
from wellcited.valuation.steady import steady_from

CALENDARS = [
    Calendar(0, 600, 1),
    Calendar(7, 131, 1),
    Calendar(11, 1, 1),
    Calendar(0, 28, 12),
    Calendar(4, 3, 12),
]


def random_well(rng):
    """Mostly ordinary, with each oddity often enough that they meet."""

    def often(usual, *odd):
        return usual if rng.random() < 0.75 else rng.choice(odd)

    def curve(most):
        b = often(rng.uniform(0.1, 1.9), 0.0, 1.0, 2.0, 3.5)
        return often(
            (most * 10 ** rng.uniform(-3, 0), often(rng.uniform(0.02, 0.9), 0.0, 0.06), b), (0.0,) * 3
        )

    def schedule(low, high):
        years = 1 if rng.random() < 0.9 else rng.choice([2, 4, 4, 9, 60])
        return tuple(rng.uniform(low, high) for _ in range(years))

    def entry():
        first = often(rng.randrange(60), 11, 12, 595, 700)
        return first, rng.choice([1, 1, 5, 12]), often(rng.uniform(0, 9e3), 0.0), rng.uniform(0, 2e4)

    def segment(month):
        def changed(most):
            rate, decline, b = curve(most)
            return often((rng.choice([rate, None]), often(decline, 0.0, -0.03), b), None)

        return month, changed(5e5), changed(2e6)

    def reversion(month):
        trigger = rng.choice([(month, None), (None, 10 ** rng.uniform(3, 7.5))])
        return *trigger, often(rng.random(), 0.0), rng.random()

    def months(first):
        span = rng.choice([20, 90, 700])
        return rng.sample(range(first, first + span), rng.choice([0, 1, 1, 2, 3, 6]))

    well = Well(
        start=often(rng.choice([0, rng.randrange(-90, 70)]), -900, 130, 599, 600, 800),
        end=often(10_000, rng.randrange(-3, 80), rng.randrange(700), 0, 12),
        oil=curve(5e5),
        gas=curve(2e6),
        decline_basis=rng.choice(DECLINE_BASES),
        terminal_decline=often(rng.uniform(0.03, 0.12), 0.0, 0.06),
        working_interest=often(rng.random(), 0.0, 1.0),
        net_revenue_interest=rng.random(),
        lease_nri=rng.uniform(0.6, 1),
        shrink=rng.uniform(0, 0.4),
        ngl_yield=often(0.0, rng.uniform(0, 0.12)),
        net_profits_share=often(0.0, 0.0, rng.random()),
        capex=rng.uniform(0, 1e6),
        abandonment_cost=rng.uniform(0, 2e5),
        salvage=rng.uniform(0, 5e4),
        discount_rate=often(0.1, 0.0, -0.02, rng.random()),
        oil_price=schedule(*often((20, 90), (-40, 60))),
        gas_price=schedule(*often((1.5, 5), (-3, 3))),
        ngl_price=schedule(5, 40),
        oil_severance=schedule(0, 0.1),
        gas_severance=schedule(0, 0.1),
        ad_valorem=schedule(0, 0.05),
        fixed_cost=often(schedule(1e3, 1e5), (0.0,), (0.0,), (-100.0,)),
        oil_cost=schedule(0, 8),
        gas_cost=schedule(0, 0.6),
        forecast=often(None, None, tuple(entry() for _ in range(rng.randrange(25)))),
    )
    if rng.random() < 0.4:
        return well
    return replace(
        well,
        gas_terminal_decline=often(None, 0.0, 0.1),
        keeps_oil_curve=often(False, True),
        keeps_gas_curve=often(False, True),
        volume_factor=often(1.0, rng.random(), 0.0),
        segments=tuple(map(segment, months(well.start))),
        reversions=tuple(map(reversion, months(-5))),
        capital=tuple((month // 3, rng.uniform(0, 1e6)) for month in months(-9)),
    )


def random_wells(seed, count):
    rng = random.Random(seed)
    return [random_well(rng) for _ in range(count)]


def bits(projection, rows=slice(None)):
    return [None if values is None else values[rows].tobytes() for values in projection]


def assert_as_the_plain_model(result, wells, calendar, rel):
    for row, well in enumerate(wells):
        for name, expected in value(well, calendar).items():
            assert getattr(result, name)[row] == pytest.approx(expected, rel=rel, abs=1e-4), (name, well)


@settings(max_examples=120)
@given(st.integers(0, 2**32), st.sampled_from(CALENDARS))
def test_every_figure_matches_the_plain_model(seed, calendar):
    wells = random_wells(seed, 8)
    result = project(as_wells(wells), calendar, yearly=True)
    assert_as_the_plain_model(result, wells, calendar, rel=1e-9)


def on_a_long_deck(seed, count):
    """Wells with no events, which mostly pay for decades. Some years of the deck may be lean."""
    rng = random.Random(seed)
    deck = tuple(rng.uniform(40, 90) if rng.random() < 0.98 else 12.0 for _ in range(rng.randrange(4, 55)))
    plain = {"segments": (), "reversions": (), "oil_price": deck, "fixed_cost": (300.0, 500.0, 100.0)}
    return [replace(well, **plain) for well in random_wells(seed, count)]


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.sampled_from([Calendar(0, 600, 1), Calendar(7, 450, 1)]))
def test_years_taken_whole_match_the_plain_model_and_keep_their_bits(seed, calendar):
    wells = on_a_long_deck(seed, 6)
    result = project(as_wells(wells), calendar, yearly=True)
    assert_as_the_plain_model(result, wells, calendar, rel=1e-10)
    assert bits(project(as_wells(wells[:1]), calendar, yearly=True)) == bits(result, [0])


def test_many_of_those_wells_have_years_that_are_taken_whole():
    wells, calendar = as_wells(on_a_long_deck(3, 200)).in_order().take(np.arange(200)), CALENDARS[0]
    with np.errstate(all="ignore"):
        leases = Leases.of(wells, calendar)
        until = steady_from(leases, calendar)
        assert (gentle_years(leases, calendar, until, False).first < until).sum() > 40


@given(st.integers(0, 2**32), st.sampled_from(CALENDARS))
@settings(max_examples=12)
def test_a_well_alone_has_the_bits_it_has_among_others(seed, calendar):
    wells = random_wells(seed, 10)
    together = project(as_wells(wells), calendar, yearly=True)
    for row, well in enumerate(wells):
        assert bits(project(as_wells([well]), calendar, yearly=True)) == bits(together, [row]), well


@pytest.mark.parametrize("calendar", CALENDARS)
def test_blocks_threads_grids_and_order_move_no_bit(calendar, monkeypatch):
    wells = random_wells(1, 120)
    table = as_wells(wells)
    expected = project(table, calendar, yearly=True)
    for block, threads in [(7, 1), (33, 3), (119, 2)]:
        assert bits(project(table, calendar, yearly=True, block=block, threads=threads)) == bits(expected)
    assert bits(project(table, calendar)) == [*bits(expected)[:-1], None]

    order = np.random.default_rng(2).permutation(len(wells))
    assert bits(project(as_wells([wells[row] for row in order]), calendar, yearly=True)) == bits(
        expected, order
    )

    forecast = table.forecast
    order = np.random.default_rng(3).permutation(len(forecast.oil))
    shuffled = Forecast(
        forecast.when.take(order), forecast.oil[order], forecast.gas[order], forecast.replaces
    )
    backwards = {
        name: type(events)(*(column[::-1] for column in vars(events).values()))
        for name in ("segments", "reversions", "capital")
        for events in [getattr(table, name)]
    }
    reordered = replace(table, forecast=shuffled, **backwards)
    assert bits(project(reordered, calendar, yearly=True)) == bits(expected)

    monkeypatch.setattr(grids, "GRID_CELLS", 1000)
    assert bits(project(table, calendar, yearly=True)) == bits(expected)


def test_a_shared_value_has_the_bits_of_a_column_of_it():
    shared = {"start": 3, "discount_rate": 0.08, "oil_price": (40.0, 55.0), "fixed_cost": (9e3,)}
    table = as_wells([replace(well, **shared) for well in random_wells(4, 50)])
    short = replace(table, **{name: getattr(table, name)[:1] for name in shared})
    assert bits(project(short, CALENDARS[0], block=16)) == bits(project(table, CALENDARS[0]))


@given(st.integers(0, 2**32), st.sampled_from(CALENDARS))
def test_yearly_flows_add_up_to_the_total(seed, calendar):
    result = project(as_wells(random_wells(seed, 20)), calendar, yearly=True)
    assert result.cash_flow.sum(axis=1) == pytest.approx(result.undiscounted, rel=1e-11, abs=1e-4)


@given(st.integers(0, 2**32), st.sampled_from(CALENDARS))
def test_a_statement_adds_up_across_and_down_to_the_plain_model(seed, calendar):
    wells = random_wells(seed, 5)
    grouped = statements(as_wells(wells), calendar, np.array([1, 0, 1, 1, 0]))
    lines = defaultdict(lambda: np.zeros(1), {name: line[:, 1] for name, line in grouped.items()})
    expected = [value(wells[row], calendar) for row in (0, 2, 3)]
    for line, name in [
        ("pv", "pv"),
        ("net_cash_flow", "undiscounted"),
        *[("gross_oil",) * 2, ("gross_gas",) * 2],
    ]:
        assert lines[line].sum() == pytest.approx(sum(it[name] for it in expected), rel=1e-9, abs=1e-3), name
    costs = ("severance", "ad_valorem", "operating_costs", "net_profits", "capital", "abandonment")
    left = sum(lines[f"{it}_revenue"] for it in ("oil", "gas", "ngl")) - sum(lines[it] for it in costs)
    assert left == pytest.approx(lines["net_cash_flow"], rel=1e-9, abs=1e-3)
    years = calendar.year_of(calendar.months_per_period * np.arange(calendar.periods))
    yearly = np.sum([it["cash_flow"] for it in expected], axis=0)
    assert np.bincount(years, left) == pytest.approx(yearly, rel=1e-9, abs=1e-3)
