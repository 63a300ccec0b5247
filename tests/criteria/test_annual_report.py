"""An annual report in place of wells. Expected values come from made-up wells, filings, or arithmetic."""

import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import wellcited
from issuers import FLAT_WELL, debt, issuer, judgment, monthly_factors, reported
from made_up_reports import Producer, back_test
from support import ROOT, cli

COMSTOCK = ROOT / "criteria" / "sp-ep-recovery" / "2021-11-10" / "example-annual-report" / "case.toml"
SAMPLES = ROOT / "tests" / "annual_reports"

DEVELOPED = {"id": "developed", "oil": 6e6, "gas": 25e6}
UNDEVELOPED = {"id": "undeveloped", "oil": 4e6, "gas": 25e6}

# 10 million barrels at $76 and 50 million mcf at $3.60.
REPORT = {
    "criteria": "sp-ep-recovery",
    "valuation_date": "2026-01-01",
    "issuer_rating": "B",
    "sec_equivalent_disclosure": True,
    "disclosed_wti": 80,
    "disclosed_henry_hub": 4,
    "disclosed_oil_price": 76,
    "disclosed_gas_price": 3.6,
    "future_inflows": 940e6,
    "future_production_costs": 300e6,
    "future_development_costs": 70e6,
    "disclosed_pv10": 300e6,
    "disclosed_reserves": [DEVELOPED, UNDEVELOPED],
}
OWN_PRICES = {"recovery_wti": 80, "recovery_henry_hub": 4}


def run(**changes):
    return wellcited.run({key: value for key, value in (REPORT | changes).items() if value is not None})


def uncapped(result):
    return result.figures["developed_value"] + result.figures["pud_value"]


def refusal(case):
    with pytest.raises(wellcited.InputError) as caught:
        wellcited.run({key: value for key, value in case.items() if value is not None})
    (said,) = caught.value.diagnostics
    return f"{said.message}; {said.cure}"


@pytest.mark.parametrize(("number", "wells"), [(1, 286_067_762), (2, 289_131_412), (3, 653_177_256)])
def test_a_sample_comes_near_its_wells(number, wells):
    figures = wellcited.run(SAMPLES / f"producer-{number}.toml").figures
    assert figures["reserve_value"] == approx(wells, rel=0.03)
    assert figures["reserve_value_low"] < wells < figures["reserve_value_high"]


def test_a_short_back_test_meets_the_target():
    errors = back_test(range(1000, 1020))
    assert errors["median"] < 0.03 and errors["nine in ten"] < 0.08
    assert errors["in range"] >= 0.9 and errors["width"] < 0.3


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.integers(0, 10_000), st.booleans(), st.sampled_from(["2026-01-01", "2026-08-01"]))
def test_at_its_own_prices_a_report_is_worth_its_pv10(seed, by_category, date):
    case = Producer(seed).case(by_category=by_category)
    case |= {"recovery_wti": case["disclosed_wti"], "recovery_henry_hub": case["disclosed_henry_hub"]}
    result = wellcited.run(case | {"valuation_date": date})
    assert uncapped(result) == approx(case["disclosed_pv10"], rel=1e-9)
    if by_category:
        assert result.figures["developed_value"] == approx(case["disclosed_reserves"][0]["pv10"], rel=1e-9)


def test_undeveloped_value_is_dropped_and_never_negative():
    figures = run(recovery_wti=20, recovery_henry_hub=1).figures
    assert figures["pud_value"] == 0
    assert figures["reserve_value"] == figures["developed_value"] < 10e6


def test_a_producer_may_have_nothing_undeveloped():
    rows = [{"id": "developed", "oil": 10e6, "gas": 50e6}, {"id": "undeveloped", "oil": 0}]
    result = run(disclosed_reserves=rows, **OWN_PRICES)
    assert [result.figures["developed_value"], result.figures["pud_value"]] == approx([300e6, 0])
    assert result.warnings == []


def test_a_second_price_is_reproduced():
    case = Producer(1001).case(second_price=True)
    case |= {"recovery_wti": case["second_wti"], "recovery_henry_hub": case["second_henry_hub"]}
    case["second_pv10"] *= 0.95
    assert uncapped(wellcited.run(case)) == approx(case["second_pv10"], rel=0.003)


def test_a_second_value_that_rises_as_prices_fall_is_not_used():
    result = run(second_wti=60, second_pv10=400e6)
    assert result.figures["reserve_value"] == run().figures["reserve_value"]
    assert "second_pv10 is not used" in result.warnings[0]


def test_values_at_other_rates_are_those_printed():
    rates = ("pv0", "pv5", "pv10", "pv15")
    rows = [
        DEVELOPED | dict(zip(rates, (340e6, 262e6, 210e6, 180e6), strict=True)),
        UNDEVELOPED | dict(zip(rates, (230e6, 140e6, 90e6, 60e6), strict=True)),
    ]
    result = run(disclosed_reserves=rows, judgment=[judgment("discount_rate", "15%")], **OWN_PRICES)
    assert [result.figures["developed_value"], result.figures["pud_value"]] == approx([180e6, 60e6])
    assert result.warnings == []


def test_permian_resources_in_boe_and_with_no_pv10():
    lines = {
        "inflows": 38611.5,
        "production_costs": 18026.3,
        "development_costs": 4253.8,
        "income_taxes": 1787.5,
    }
    result = run(
        **{f"future_{name}": amount * 1e6 for name, amount in lines.items()},
        standardized_measure=8365.5e6,
        disclosed_pv10=None,
        disclosed_wti=66.01,
        disclosed_henry_hub=3.39,
        disclosed_oil_price=64.69,
        disclosed_gas_price=0.75,
        disclosed_ngl_price=20.58,
        produced_oil="66,364 mbbl",
        produced_gas="247,045 mmcf",
        produced_ngl="35,773 mbbl",
        disclosed_reserves=[{"id": "Proved developed", "boe": 794.1e6}, {"id": "PUD", "boe": 322.2e6}],
    )
    assert result.figures["pv10_repriced"] == approx(9439.3e6, rel=0.005)
    # A quarter off $38.6 billion of sales is $9.4 billion, and between a third and two thirds of that today.
    assert 9439.3e6 - 9.4e9 * 2 / 3 < uncapped(result) < 9439.3e6 - 9.4e9 / 3
    assert result.warnings == []


def test_each_rating_is_given_at_both_ends():
    figures = run().figures
    principal = figures["reserve_value"] * 0.95 / 0.7
    result = run(instrument=[debt("notes", "senior_unsecured", principal)])
    ends = {name: column[0] for name, column in result.tables["rating_range"].items()}
    assert ends["recovery_low"] == approx(figures["reserve_value_low"] * 0.95 / principal)
    assert ends["recovery_high"] == approx(figures["reserve_value_high"] * 0.95 / principal)
    assert (ends["recovery_rating_low"], ends["recovery_rating_high"]) == ("3", "2")
    assert (ends["issue_rating_low"], ends["issue_rating_high"], ends["differs"]) == ("B", "B+", True)
    assert "DOES NOT SETTLE ITS RATING" in result.warnings[0]


def test_near_default_the_general_deck_is_used_and_the_loan_is_tested_on_the_recovery_deck():
    loan = {"id": "RBL", "kind": "rbl", "ranking": "first_lien", "commitment": 1e9, "coupon": 0}
    deck = [{"year": 2026, "wti": 80, "henry_hub": 4}]
    result = run(
        issuer_rating="CCC", current_wti=80, current_henry_hub=4, general_deck=deck, instrument=[loan]
    )
    assert result.figures["prices_used"] == "general, estimated"
    assert uncapped(result) == approx(300e6)
    assert result.tables["instrument"]["availability"] == approx([0.85 * run().figures["reserve_value"]])
    assert "general_deck" in refusal(REPORT | {"issuer_rating": "CCC", "current_wti": 80})


def test_properties_at_sec_prices_are_repriced_by_the_report():
    rows = [reported("old", "Proved developed", 210e6), reported("new", "PUD", 90e6)]
    by_rows = run(property=rows, reported_price_basis="sec")
    by_category = run(disclosed_reserves=[DEVELOPED | {"pv10": 210e6}, UNDEVELOPED])
    for name in ("developed_value", "pud_value", "reserve_value_low"):
        assert by_rows.figures[name] == approx(by_category.figures[name])
    assert by_rows.warnings == []


def test_wells_come_before_the_report_and_have_no_range():
    result = wellcited.run(issuer(instrument=[debt("notes", "senior_unsecured", 1e6)]) | REPORT)
    assert result.figures["reserve_value"] == approx(1_826_250 / 12 * sum(monthly_factors(0.1, 0, 600)))
    assert result.figures["reserve_value_low"] is None and result.tables["rating_range"]["id"] == []
    (warning,) = result.warnings
    assert "annual report is not repriced" in warning


def test_a_pv10_alone_is_out_of_scope():
    with pytest.raises(wellcited.OutOfScope, match="nothing to reprice it by"):
        run(future_inflows=None, future_production_costs=None, future_development_costs=None)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"future_income_taxes": 90e6, "future_net_cash_flows": 500e6}, "a gap of -$20.0 million"),
        (
            {"future_income_taxes": 90e6, "future_discount": 230e6, "standardized_measure": 260e6},
            "by -$10.0 m",
        ),
        ({"standardized_measure": 350e6}, "cannot be the present value of the income tax"),
        ({"future_production_costs": 900e6}, "take the whole of the inflows"),
        ({"disclosed_pv10": 600e6}, "a gap of $30.0 million"),
        ({"disclosed_pv10": 300e3}, "no timing of these lines"),
        ({"disclosed_pv10": None}, "present value is missing"),
        ({"disclosed_oil_price": 86}, "a gap of $100.0 million"),
        ({"disclosed_reserves": [DEVELOPED]}, "a gap of -$394.0 million"),
        ({"disclosed_reserves": [DEVELOPED | {"pv10": 2e8}, UNDEVELOPED | {"pv10": 5e7}]}, "gap of -$50.0 m"),
        ({"disclosed_reserves": [{"id": "Total proved", "oil": 10e6, "gas": 50e6}]}, "which 13(h) caps"),
        ({"disclosed_reserves": [{"id": "developed", "boe": 18e6}]}, "produced_oil"),
        ({"disclosed_reserves": None}, "volumes are missing"),
        ({"disclosed_wti": None}, "disclosed_wti is missing"),
        ({"future_development_costs": None}, "future_development_costs is missing"),
    ],
)
def test_one_slip_draws_one_refusal_that_names_it(changes, said):
    assert said in refusal(REPORT | changes)


@pytest.mark.parametrize("category", ["Total proved", "TOTAL PROVED", "1P"])
def test_total_proved_is_no_category(category):
    assert "which 13(h) caps" in refusal(issuer(reported("All", category, 4e9)))


def test_a_row_called_total_proved_does_not_pass_for_pdp_in_silence():
    assert "escapes the cap" in wellcited.run(issuer(reported("Total proved", "PDP", 4e9))).warnings[0]


def test_proved_developed_counts_as_developed():
    result = wellcited.run(issuer(reported("A", "Proved developed", 300), reported("B", "PUD", 200)))
    assert (result.figures["reserve_value"], result.warnings) == (approx(400), [])


def test_a_table_as_a_filing_prints_it(tmp_path):
    (tmp_path / "reserves.csv").write_text(
        "Category,Oil (Mbbl),Gas (MMcf)\nProved developed,6000,25000\n"
        "Proved undeveloped,4000,25000\nTotal proved,10000,50000\n"
    )
    result = run(disclosed_reserves=str(tmp_path / "reserves.csv"))
    assert result.figures["reserve_value"] == approx(run().figures["reserve_value"])


NEAR_DEFAULT = {
    "issuer_rating": "CCC",
    "acnta_share": 0.3,
    "instrument": [
        {"id": "loan", "kind": "revolver", "ranking": "first_lien", "commitment": 1e9, "coupon": 0}
    ],
    "judgment": [
        judgment("default_before_acnta_relief", True),
        judgment("prices_materially_different", False),
    ],
    "acnta_item": [
        {"id": "Acreage", "kind": "unproved_properties", "amount": 40e6},
        {"id": "Working capital", "kind": "working_capital", "amount": -5e6},
        {"id": "Rigs", "kind": "other_tangible_assets", "amount": 8e6, "appraised_value": 11e6},
        {"id": "Imbalances", "kind": "gas_imbalances", "amount": 1e6},
    ],
}


def test_acnta_from_a_report():
    result = run(**NEAR_DEFAULT)
    assert result.tables["instrument"]["availability"] == approx([0.3 * 345e6])
    assert any("usual form of ACNTA" in each["what"] for each in result.to_dict()["unverified"])
    assert result.warnings == []


def test_acnta_from_wells_is_at_sec_prices_and_has_no_cap():
    case = issuer(FLAT_WELL | {"category": "PUD", "capex": 0}, disclosed_wti=80, disclosed_henry_hub=4)
    result = wellcited.run(case | NEAR_DEFAULT)
    assert result.figures["reserve_value"] == 0
    assert result.figures["acnta_built"] == approx(
        36_525 * 80 / 12 * sum(monthly_factors(0.1, 0, 600)) + 45e6
    )
    assert result.warnings == []


def test_acnta_given_whole_comes_first():
    result = run(**NEAR_DEFAULT, acnta=100e6)
    assert result.tables["instrument"]["availability"] == approx([30e6])
    assert result.figures["acnta_built"] is None


def test_acnta_is_not_guessed_from_a_value_on_the_deck():
    assert "give acnta" in refusal(issuer(reported("A", "PDP", 1e8)) | NEAR_DEFAULT)


def test_new_offers_the_annual_report(tmp_path):
    assert cli("new", "sp-ep-recovery", tmp_path / "a", "--example", "annual-report").status == 0
    assert tomllib.loads(Path(tmp_path, "a", "case.toml").read_text("utf-8"))["future_inflows"]
    assert "--example annual-report" in cli("new", "sp-ep-recovery", tmp_path / "b").out
    unknown = cli("new", "sp-ep-recovery", tmp_path / "c", "--example", "../example")
    assert unknown.status == 2 and "annual-report" in unknown.err
    assert cli("criteria", "copy", "sp-ep-recovery", tmp_path / "rules").status == 0
    assert (tmp_path / "rules" / COMSTOCK.parent.name / "case.toml").is_file()
