"""An engineer's table by line, and what the trail and the warnings make of a well's related tables."""

import csv
import random
import re

import pytest
from pytest import approx

import wellcited
from issuers import FLAT_WELL, issuer, judgment, monthly_factors
from support import CASES, cli

FIELD = {"id": "Field", "category": "PDP"}


def first_row(result):
    return result.to_dict()["tables"]["property"]["rows"][0]


@pytest.mark.parametrize("columns", [{}, {"net_cash_flow": "Net revenue"}])
def test_a_filed_reserve_report_comes_to_its_own_present_worth(columns, shared):
    report = shared / "public" / "pinnacle_2009.csv"
    published = 1000 * float(list(csv.reader(report.read_text().splitlines()))[-1][-1])
    table = {"file": str(report), "columns": columns}
    case = issuer(FIELD, valuation_date="2009-12-31", recovery_wti=50, recovery_henry_hub=3.5)
    result = wellcited.run(case | {"engineer_table": table})
    assert first_row(result)["pv"] == approx(published, rel=0.005)
    warnings = " ".join(result.warnings)
    assert "cut short" in warnings and "total proved" in warnings and "lines come to" not in warnings


@pytest.mark.parametrize("seed", range(8))
def test_a_table_drawn_from_a_well_at_other_prices_is_worth_what_the_well_is(seed):
    """The well is exponential, so its lines are worked out here. At $50 it stops paying within the table."""
    draw = random.Random(seed)
    wti, henry_hub, fixed, rate = draw.uniform(60, 95), draw.uniform(2.6, 4.6), 9000, draw.uniform(0.05, 0.2)
    lines, expected = [], 0
    for month, factor in enumerate(monthly_factors(rate, 0, 96)):
        oil, gas = 900 * 0.97**month, 4000 * 0.96**month
        revenue = {"oil_revenue": oil * wti * 0.95, "ngl_revenue": gas * 0.01 * wti}
        revenue["gas_revenue"] = gas * henry_hub * 0.8
        costs = {
            "taxes": 0.07 * sum(revenue.values()),
            "operating_cost": fixed,
            "capital": 5e4 * (month == 3),
        }
        lines.append({"date": f"{2026 + month // 12}-{month % 12 + 1:02}", **revenue, **costs})
        on_deck = 0.93 * (oil * 50 * 0.95 + gas * 0.01 * 50 + gas * 2.5 * 0.8) - fixed
        expected += factor * (max(on_deck, 0) - costs["capital"])
    draw.shuffle(lines)
    stated = {"reported_price_basis": "sec", "reported_wti": wti, "reported_henry_hub": henry_hub}
    case = issuer(FIELD, **stated, engineer_table=lines, judgment=[judgment("discount_rate", rate)])
    assert on_deck < 0
    assert first_row(wellcited.run(case))["pv"] == approx(expected, rel=1e-9)


def test_years_dated_by_their_ends_are_bare_years():
    def value(date_of):
        lines = [{"date": date_of(2026 + n), "revenue": 1e6 * 0.5**n} for n in range(4)]
        return first_row(wellcited.run(issuer(FIELD, engineer_table=lines)))["pv"]

    expected = sum(1e6 * 0.5**n * sum(monthly_factors(0.1, 12 * n, 12)) / 12 for n in range(4))
    assert [value(int), value("{}-12-31".format)] == approx([expected] * 2)


def test_a_sound_table_draws_no_warning():
    row = {"oil": 1e4, "gas": 0, "revenue": 7e5, "taxes": 5e4, "operating_cost": 1e5, "net_cash_flow": 5.5e5}
    lines = [{"date": 2026 + n, "abandonment": 0} | {k: v * 0.4**n for k, v in row.items()} for n in range(6)]
    case = issuer(FIELD, reported_price_basis=None, reported_wti=75, engineer_table=lines)
    assert wellcited.run(case).warnings == []


SEGMENT = {"property": "W1", "start_date": "2028-01-01", "oil_decline": 0.2, "oil_b": 0}
REVERSION = {"property": "W1", "working_interest": 0.5, "net_revenue_interest": 0.4}
CAPITAL = {"property": "W1", "date": "2027-01-01", "amount": 1e6}
EVENTS = {"segment": [SEGMENT], "reversion": [REVERSION | {"payout_balance": 1e6}], "capital": [CAPITAL]}


def test_a_sound_engineered_well_draws_no_warning():
    assert wellcited.run(issuer(**EVENTS)).warnings == []


def test_entries_beside_a_reported_value_are_said_to_go_unread():
    warnings = " ".join(wellcited.run(issuer(FLAT_WELL | {"reported_pv": 1e6}, **EVENTS)).warnings)
    for column in ("payout_balance", "amount", "oil_decline"):
        assert re.search(f"{column}[^.]* no rule reads", warnings)


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"segment": [SEGMENT | {"start_date": "2025-01-01"}]}, "before its property starts"),
        ({"reversion": [REVERSION]}, "give one of them"),
        ({"reversion": [REVERSION | {"date": "2030-01-01"}] * 2}, "same month or balance"),
        ({"engineer_table": [{"date": 2026, "revenue": 1}] * 2}, "some of the same time"),
    ],
)
def test_what_cannot_be_meant_is_refused(tables, said):
    with pytest.raises(wellcited.InputError, match=said):
        wellcited.run(issuer(**tables))


def test_the_trail_follows_each_table_to_this_wells_cells():
    def trail(well):
        case = CASES / "engineered-wells" / "case.toml"
        outcome = cli("explain", case, "property.model.pv", "--id", well)
        assert outcome.status == 0, outcome.err
        return outcome.out

    assert set(re.findall(r"segments.csv, row (\d+)", trail("W4"))) == {"4", "5"}
    assert "payout_balance" in trail("W6") and "capital.amount" not in trail("W6")
    assert "capital.amount" in trail("W7") and "segments.csv" not in trail("W7")
