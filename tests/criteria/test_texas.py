"""The Texas rules against a year-by-year model of one lease, with the sheet's figures written out."""

import json
import math
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wellcited
from support import cli, edit
from wellcited.diagnostics import InputError, OutOfScope

RULES = "tx-mineral-appraisal@2021"
SHEET = {"reference": 38.40, "oil_factor": 1.15377, "oil_rise": 0.00062, "oil_costs": 1.05}
OIL = {
    "id": "A",
    "kind": "oil",
    "working_interest": 1.0,
    "net_revenue_interest": 0.8,
    "oil_rate": 30.0,
    "oil_decline": 0.15,
    "oil_b": 0,
    "fixed_cost": 4000.0,
    "salvage_value": 20000.0,
    "discount_rate": 0.14,
}
GAS = {key: value for key, value in OIL.items() if not key.startswith("oil")} | {
    "kind": "gas",
    "gas_rate": 500.0,
    "gas_decline": 0.2,
    "gas_b": 0,
    "prior_gas_price": 1.9,
}
PRICES_OF_2020 = [57.0, 50.0, 29.0, 16.0, 28.0, 38.0, 40.0, 42.0, 39.0, 39.5, 41.0, 47.0]


def by_hand(lease, sheet=SHEET, tax_relief=lambda year: 0, costs_follow=False):
    """Life and value, for exponential declines."""
    get, pause = lease.get, lease.get("curtailment", 0) / 12
    oil_price = get("prior_oil_price", sheet["reference"] * (0.97 if get("sour") else 1))
    costs = get("fixed_cost") * 12 * (sheet["oil_costs"] if get("kind") == "oil" else 1.15)
    revenues, expenses = [], []
    for year in range(28):
        start, end = max(year - pause, 0), max(year + 1 - pause, 0)
        oil, gas = (
            volume(get(f"{it}_rate", 0), get(f"{it}_decline", 0.5), start, end) for it in ("oil", "gas")
        )
        steps = min(year, 5)
        oil_path, gas_path = (1 + sheet["oil_rise"]) ** steps, (1 - 0.01048) ** steps
        ngl_path = (1 - 0.683 * 0.01048 + 0.317 * sheet["oil_rise"]) ** steps
        ngl_price = get("prior_ngl_price", 0) * (0.683 * 1.51208 + 0.317 * sheet["oil_factor"]) * ngl_path
        per_mcf = get("prior_gas_price", 0) * 1.51208 * gas_path + get("ngl_yield", 0) / 1000 * ngl_price
        oil_tax = 0.023 if get("eor") and year < get("eor_years", 99) else 0.046
        gas_tax = 0 if year < get("high_cost_gas_years", 0) else 0.075
        taxed = 1 - tax_relief(year)
        revenues.append(
            oil * oil_price * sheet["oil_factor"] * oil_path * (0.95 - oil_tax * taxed)
            + gas * per_mcf * (0.95 - gas_tax * taxed)
        )
        growth = (oil_path if get("kind") == "oil" else gas_path) if costs_follow else 1
        expenses.append(costs * growth * (end - start))

    working, net, rate = get("working_interest"), get("net_revenue_interest"), get("discount_rate")
    share = get("lease_nri") or net / working
    life = max(range(29), key=lambda years: share * sum(revenues[:years]) - sum(expenses[:years]))
    income = sum((net * revenues[n] - working * expenses[n]) / (1 + rate) ** (n + 0.5) for n in range(life))
    capital = get("capex", 0) / (1 + rate) ** 0.5 + get("abandonment_cost", 0) / (1 + rate) ** life
    salvage = get("salvage_value") / 1.05 ** (life + 0.5)
    return life, max(income + working * (salvage - capital), 0) * get("end_factor", 1)


def volume(rate, decline, start, end):
    return rate * 365.25 * ((1 - decline) ** start - (1 - decline) ** end) / -math.log(1 - decline)


def case(*leases, **more):
    return {"criteria": RULES, "tax_year": 2021, "decline_basis": "secant", "lease": list(leases), **more}


def appraise(*leases, set=None, **more):
    return wellcited.run(case(*leases, **more), set=set)


def assert_valued(result, expected):
    leases = result.tables["lease"]
    assert (leases["life"][0], leases["value"][0]) == pytest.approx(expected, rel=1e-9)


def refusal(*leases, **more):
    with pytest.raises(InputError) as raised:
        appraise(*leases, **more)
    (diagnostic,) = raised.value.diagnostics
    return f"{diagnostic.paragraph}: {diagnostic.message}"


def months(column, prices, year=2020):
    return [{"lease": "A", "month": f"{year}-{n:02}", column: price} for n, price in enumerate(prices, 1)]


def without(row, *columns):
    return {key: value for key, value in row.items() if key not in columns}


@settings(max_examples=25)
@given(
    st.fixed_dictionaries(
        {
            "kind": st.sampled_from(["oil", "gas"]),
            "oil_rate": st.integers(0, 200),
            "gas_rate": st.integers(0, 2000),
            "fixed_cost": st.integers(100, 20000),
            "discount_rate": st.sampled_from([0.12, 0.135, 0.16]),
            "sour": st.booleans(),
            "eor": st.booleans(),
            "high_cost_gas_years": st.integers(0, 10),
            "curtailment": st.integers(0, 12),
            "ngl_yield": st.integers(0, 80),
            "prior_ngl_price": st.integers(5, 30),
            "end_factor": st.sampled_from([0.5, 1]),
        },
        optional={"prior_oil_price": st.integers(20, 60), "eor_years": st.integers(0, 10)},
    )
)
def test_any_lease_is_valued_as_by_hand(columns):
    lease = OIL | GAS | columns
    assert_valued(appraise(lease), by_hand(lease))


@pytest.mark.parametrize("lease", [OIL, GAS], ids=["oil", "gas"])
def test_costs_can_be_read_as_following_prices(lease):
    assert_valued(appraise(lease, set={"later_costs": "follow_prices"}), by_hand(lease, costs_follow=True))


def test_an_exemption_holds_for_its_years_alone():
    exemption = {"lease": "A", "kind": "inactive_well", "first_year": 2022, "last_year": 2024, "relief": 0.6}
    expected = by_hand(OIL, tax_relief=lambda year: 0.6 * (1 <= year <= 3))
    assert_valued(appraise(OIL, exemption=[exemption]), expected)


def test_capital_and_abandonment_are_deducted_only_for_cause():
    lease = OIL | {"capex": 90000, "abandonment_cost": 250000}
    counted = appraise(lease | {"capex_purpose": "eor_project", "abandonment_is_unusual": True})
    assert_valued(counted, by_hand(lease))
    left_out = appraise(lease | {"capex_purpose": "other", "abandonment_is_unusual": False})
    assert_valued(left_out, by_hand(OIL))
    assert (len(counted.warnings), len(left_out.warnings)) == (0, 2)


def test_a_leases_price_is_the_mean_of_twelve_months_with_a_comparable_for_a_gap():
    rows = months("oil_price", PRICES_OF_2020) + months("oil_price", [99.0], year=2019)
    rows[3] = without(rows[3], "oil_price") | {"comparable_oil_price": 22.0}
    mean = (sum(PRICES_OF_2020) - 16 + 22) / 12
    assert_valued(appraise(OIL, monthly_price=rows), by_hand(OIL | {"prior_oil_price": mean}))


@pytest.mark.parametrize(
    ("lease", "column", "heading"),
    [(OIL, "oil_price", "Oil Price"), (without(GAS, "prior_gas_price"), "gas_price", "Gas Price")],
)
def test_eleven_months_are_refused(lease, column, heading):
    message = refusal(lease, monthly_price=months(column, PRICES_OF_2020[:11]))
    assert f"{heading} (1st yr)" in message
    assert "priced in 11 of 2020's months" in message


def test_a_benchmark_series_gives_the_prior_years_mean():
    series = [
        {"month": f"{year}-{n:02}-15", "price": price + 10 * (year - 2020)}
        for year in (2019, 2020, 2021)
        for n, price in enumerate(PRICES_OF_2020, 1)
    ]
    result = appraise(OIL, wti=series, oil_wellhead_adjustment=-1.25)
    assert_valued(result, by_hand(OIL, SHEET | {"reference": sum(PRICES_OF_2020) / 12 - 1.25}))
    assert "$38.40/bbl" in result.warnings[0]
    assert "11 of the months of 2020" in refusal(OIL, wti=series[:23])


def test_a_month_given_twice_does_not_make_up_for_a_missing_one():
    days = [*(f"2020-{n:02}-15" for n in range(1, 12)), "2020-11-30"]
    with pytest.raises(InputError, match="more than one wti"):
        appraise(OIL, wti=[{"month": day, "price": 40} for day in days])


def test_revenue_with_no_volume_is_not_taken_for_a_month_without_production():
    rows = [row | {"comparable_gas_price": 2} for row in months("gas_revenue", [9000] * 12)]
    assert "gas_volume is missing" in refusal(without(GAS, "prior_gas_price"), monthly_price=rows)


def test_gas_with_no_price_is_refused():
    assert "Gas Price (1st yr)" in refusal(without(GAS, "prior_gas_price"))


@pytest.mark.parametrize(
    ("lease", "name", "value", "heading"),
    [
        (OIL, "discount_rate", 0.25, "Discount Rate"),
        (GAS, "discount_rate", 0.11, "Discount Rate"),
        (OIL, "curtailment", 18, "Production Curtailment"),
    ],
)
def test_going_outside_the_sheets_limits_needs_a_reason(lease, name, value, heading):
    message = refusal(lease | {name: value})
    assert heading in message
    assert "needs a reason" in message

    judgment = {"name": name, "value": value, "id": "A", "because": "A stated reason."}
    assert_valued(appraise(lease, judgment=[judgment]), by_hand(lease | {name: value}))
    assert "lease B" in refusal(lease, lease | {"id": "B", name: value}, judgment=[judgment])


def test_the_rise_in_costs_can_be_judged():
    judgment = {"name": "cost_rise", "value": "12%", "id": "A", "because": "A new contract for power."}
    assert_valued(appraise(OIL, judgment=[judgment]), by_hand(OIL, SHEET | {"oil_costs": 1.12}))


PROJECT = {"capex": 9e6, "capex_purpose": "eor_project"}
EXPIRED = {"lease": "A", "kind": "inactive_well", "first_year": 2015, "last_year": 2020, "relief": 1}


@pytest.mark.parametrize(
    ("lease", "more", "words"),
    [
        (GAS | {"oil_decline": 0.3, "oil_b": 1}, {}, "no oil_rate"),
        (GAS | {"kind": "oil"}, {}, "no oil_rate"),
        (OIL | {"gas_decline": 0.3, "gas_b": 1}, {}, "no gas_rate"),
        (OIL | {"kind": "gas"}, {}, "no gas_rate"),
        (OIL | {"ngl_yield": 40, "prior_ngl_price": 15}, {}, "no gas_rate"),
        (OIL | {"prior_oil_price": 0}, {}, "a price of 0"),
        (GAS | {"prior_gas_price": 0}, {}, "a price of 0"),
        (OIL | {"oil_rate": 0, "curtailment": 6}, {}, "if it is shut in"),
        (OIL | {"prior_oil_price": 30, "oil_differential": -2}, {}, "oil_differential is given"),
        (OIL | {"prior_gas_price": 2}, {}, "prior_gas_price is given"),
        (OIL | {"abandonment_is_unusual": True}, {}, "abandonment_is_unusual is given"),
        (GAS | {"btu_factor": 1.2}, {}, "btu_factor is given"),
        (OIL, {"oil_wellhead_adjustment": -1}, "oil_wellhead_adjustment is given"),
        (GAS | {"eor": True}, {}, "only the tax on oil"),
        (GAS | OIL | {"high_cost_gas_years": 3}, {}, "not a gas lease"),
        (OIL | {"working_interest": 0.5}, {}, "80% of revenue and bears 50% of costs"),
        (OIL | PROJECT, {}, "does not earn back its capex"),
        (OIL | PROJECT | {"start_date": "2019-01-01"}, {}, "January 1's curve"),
        (OIL, {"exemption": [EXPIRED]}, "ended in 2020"),
        (OIL, {"monthly_price": months("oil_price", [0, *PRICES_OF_2020[1:]])}, "a price of 0"),
    ],
)
def test_a_doubtful_lease_is_pointed_out(lease, more, words):
    assert any(words in warning for warning in appraise(lease, **more).warnings)


SERIES = [{"month": f"{year}-{n:02}-15", "price": 38.4} for year in (2019, 2020) for n in range(1, 13)]
TWO_YEARS = months("oil_price", PRICES_OF_2020) + months("oil_price", PRICES_OF_2020, year=2019)
SOLE_OWNER = {"id": "1", "lease": "A", "owner": "Alder", "working_interest": 1, "net_revenue_interest": 0.8}


@pytest.mark.parametrize(
    ("lease", "more"),
    [
        (OIL | {"prior_oil_price": 30, "sour": True, "abandonment_is_unusual": False}, {}),
        (GAS | {"oil_rate": 0, "oil_decline": 0, "oil_b": 0, "prior_oil_price": 30}, {}),
        (GAS | {"county": "Ector"}, {"county": [{"id": "Ward", "oil_price": 37}]}),
        (OIL, {"wti": SERIES, "henry_hub": SERIES}),
        (OIL, {"monthly_price": [row | {"comparable_oil_price": 30} for row in TWO_YEARS]}),
        (OIL, {"interest": [SOLE_OWNER]}),
    ],
)
def test_what_a_roll_harmlessly_carries_draws_no_warning(lease, more):
    assert not appraise(lease, **more).warnings


def test_interests_that_take_all_the_revenue_and_leave_costs_unborne_are_pointed_out():
    held = [("1", 0.6, 0.48), ("2", "", 0.32), ("3", "", 0.2)]
    rows = [
        {"id": id, "lease": "A", "owner": id, "working_interest": costs, "net_revenue_interest": revenue}
        for id, costs, revenue in held
    ]
    (warning,) = appraise(without(OIL, "working_interest", "net_revenue_interest"), interest=rows).warnings
    assert "100% of revenue and bears 60% of costs" in warning


def test_a_royalty_alone_needs_the_operators_share():
    assert "does not show when the lease stops paying" in refusal(OIL | {"working_interest": 0})


def test_each_interest_is_worth_what_it_would_be_alone_and_adds_up_by_lease_and_owner():
    leases = {"A": OIL, "B": GAS | {"id": "B", "end_factor": 0.9}}
    held = [
        ("A", "Alder Oil", 0.75, 0.6),
        ("A", "Birch Gas", 0.25, 0.2),
        ("A", "Birch Gas", 0, 0.2),
        ("B", "Birch Gas", 1, 0.8),
        ("B", "Cedar Royalties", 0, 0.2),
    ]
    shares = "working_interest", "net_revenue_interest"
    rows = [
        dict(zip(("id", "lease", "owner", *shares), (str(n), *it), strict=True)) for n, it in enumerate(held)
    ]
    alone = [by_hand(leases[row["lease"]] | row | {"lease_nri": 0.8})[1] for row in rows]
    unlisted = OIL | {"id": "C"}

    result = appraise(*(without(lease, *shares) for lease in leases.values()), unlisted, interest=rows)
    tables, rest = result.tables, by_hand(unlisted)[1]
    assert tables["interest"]["value"] == pytest.approx(alone)
    assert tables["lease"]["value"] == pytest.approx([sum(alone[:3]), sum(alone[3:]), rest])
    assert tables["owner"]["id"] == ["Alder Oil", "Birch Gas", "Cedar Royalties"]
    assert tables["owner"]["value"] == pytest.approx([alone[0], sum(alone[1:4]), alone[4]])
    assert tables["owner"]["royalty_value"] == pytest.approx([0, alone[2], alone[4]])
    assert result.figures["value_without_owner"] == pytest.approx(rest)
    assert result.figures["appraised_value"] == pytest.approx(sum(alone) + rest)


def test_another_tax_year_is_out_of_scope():
    with pytest.raises(OutOfScope, match="for 2021, not 2022"):
        appraise(OIL, tax_year=2022)


def test_a_copy_with_new_parameter_values_alone_values_another_year(tmp_path):
    rules = tmp_path / "rules"
    assert cli("criteria", "copy", RULES, rules).status == 0
    # These figures for 2022 are made up.
    edit(rules, "sheet_year: year = 2021", "sheet_year: year = 2022")
    edit(rules, "published_oil_price = $38.40/bbl", "published_oil_price = $66/bbl")
    edit(rules, "oil_adjustment_factor = 1.15377", "oil_adjustment_factor = 0.96")
    edit(rules, "parameter oil_escalation = 0.062%", "parameter oil_escalation = 1.5%")
    edit(rules, "parameter oil_cost_rise = 5%", "parameter oil_cost_rise = 8%")
    sheet = {"reference": 66, "oil_factor": 0.96, "oil_rise": 0.015, "oil_costs": 1.08}

    rows = months("oil_price", [99.0] * 12) + months("oil_price", [61.0] * 12, year=2021)
    result = wellcited.run(case(OIL, OIL | {"id": "B"}, tax_year=2022, monthly_price=rows), criteria=rules)
    expected = [by_hand(lease, sheet)[1] for lease in (OIL | {"prior_oil_price": 61}, OIL)]
    assert result.tables["lease"]["value"] == pytest.approx(expected)
    assert str(result.figures["appraisal_date"]) == "2022-01-01"
    with pytest.raises(OutOfScope):
        wellcited.run(case(OIL), criteria=rules)


def test_the_example_runs_without_warnings_and_every_dollar_has_an_owner(tmp_path):
    assert cli("new", RULES, tmp_path / "roll").status == 0
    outcome = cli("run", tmp_path / "roll" / "case.toml", "--format", "json")
    assert (outcome.status, outcome.err) == (0, "")
    owned = sum(row["value"] for row in outcome.json["tables"]["owner"]["rows"])
    assert owned == pytest.approx(outcome.json["figures"]["appraised_value"]["value"])


def test_the_examples_beside_the_rules_pass_and_nothing_is_warned_of():
    assert cli("test", RULES).status == 0
    outcome = cli("check", RULES)
    assert (outcome.status, outcome.err) == (0, "")


def test_the_rules_agree_with_the_sheet(shared):
    outcome = cli("source", RULES, shared / "sources" / "texas-appraisal-2021.txt")
    assert outcome.status == 0, outcome


def run_with_workbook(folder, table, workbook, header, *more, year=2021):
    lease = OIL | without(GAS, "prior_gas_price") if table == "henry_hub" else OIL
    lines = [
        *(f"{key} = {json.dumps(value)}" for key, value in without(case(tax_year=year), "lease").items()),
        "[[lease]]",
        *(f"{key} = {json.dumps(value)}" for key, value in lease.items()),
        f"[{table}]",
        f"file = {json.dumps(workbook.name)}",
        f"columns = {{ price = {json.dumps(header)} }}",
    ]
    shutil.copy(workbook, folder)
    (folder / "case.toml").write_text("\n".join(lines), "utf-8")
    return cli("run", folder / "case.toml", "--format", "json", *more)


def test_the_eias_henry_hub_workbook_prices_a_lease_that_has_no_price(shared, tmp_path):
    workbook = shared / "public" / "eia_henry_hub_monthly.xls"
    header = "Henry Hub Natural Gas Spot Price (Dollars per Million Btu)"
    outcome = run_with_workbook(tmp_path, "henry_hub", workbook, header)
    mean = sum([2.02, 1.91, 1.79, 1.74, 1.75, 1.63, 1.76, 2.3, 1.92, 2.39, 2.61, 2.58]) / 12
    assert "stands in" in outcome.err
    expected = by_hand(OIL | GAS | {"prior_gas_price": mean})[1]
    assert outcome.json["figures"]["appraised_value"]["value"] == pytest.approx(expected)


def test_the_eias_wti_workbook_serves_a_year_that_it_covers(shared, tmp_path):
    workbook = shared / "public" / "eia_wti_monthly.xls"
    header = "Cushing, OK WTI Spot Price FOB (Dollars per Barrel)"
    outcome = run_with_workbook(tmp_path, "wti", workbook, header, "--set", "sheet_year=2018", year=2018)
    mean = sum([52.5, 53.47, 49.33, 51.06, 48.48, 45.18, 46.63, 48.04, 49.82, 51.58, 56.64, 57.88]) / 12
    assert outcome.json["figures"]["reference_oil_price"]["value"] == pytest.approx(mean)
    # This copy ends in July 2018.
    assert "0 of the months of 2020" in run_with_workbook(tmp_path, "wti", workbook, header).err
