"""Limits on totals, and rules that hold only for their own subject. Figures are worked out by hand."""

import pytest
from pytest import approx

import wellcited
from issuers import FLAT_GAS_WELL, FLAT_WELL, debt, issuer, judgment, monthly_factors, reported

MILLION = 1e6
RESERVES = reported("all", "PDP", 400 * MILLION)
FLAT_MONTH = 100 * 365.25 / 12
GENERAL_DECK = [{"year": 2026, "wti": 65, "henry_hub": 4}]


def column(case, name, **options):
    table, _, name = name.partition(".")
    return wellcited.run(case, **options).tables[table][name]


def facility(id, principal, commitment, kind="rbl", ranking="first_lien", **more):
    return debt(id, ranking, principal * MILLION, kind=kind, commitment=commitment * MILLION, **more)


def available(case):
    return [each and each / MILLION for each in column(case, "instrument.availability")]


@pytest.mark.parametrize(
    ("facilities", "expected"),
    [
        ([facility("A", 50, 300), facility("B", 50, 300)], [170, 170]),
        ([facility("A", 100, 400), facility("B", 40, 140)], [250, 90]),
        ([facility("A", 50, 100), facility("B", 50, 200)], [100, 200]),
        ([facility("A", 0, 400, projected_usage=350 * MILLION), facility("B", 10, 200)], [350, 10]),
        ([facility("A", 50, 500), facility("B", 50, 500, "revolver")], [340, 500]),
    ],
)
def test_rbls_share_one_ceiling(facilities, expected):
    assert available(issuer(RESERVES, instrument=facilities)) == approx(expected)


def test_the_acnta_limit_is_shared_by_secured_facilities_and_spares_the_unsecured():
    debts = [
        facility("A", 20, 220),
        facility("B", 10, 110, "revolver", "second_lien"),
        facility("C", 20, 300, "revolver", "senior_unsecured"),
        debt("loan", "first_lien", 60 * MILLION),
    ]
    case = issuer(RESERVES, instrument=debts, issuer_rating="CCC", acnta=500 * MILLION, acnta_share=0.3)
    case["judgment"] = [judgment("default_before_acnta_relief", True)]
    assert available(case) == approx([60, 30, 300, None])


@pytest.mark.parametrize(
    ("departure", "expected"),
    [
        (judgment("rbl_advance_limit", "80%"), 320),
        (judgment("limit", "$250 million", id="A"), 250),
        (judgment("availability", "$380 million", id="A"), 380),
    ],
)
def test_a_case_may_depart_from_what_is_generally_drawn(departure, expected):
    case = issuer(RESERVES, instrument=[facility("A", 100, 600)], judgment=[departure])
    assert available(case) == approx([expected])


@pytest.mark.parametrize(("judged", "other"), [(50, 290), (290, 50), (20, 300), (170, 170)])
def test_a_judged_rbl_comes_out_of_the_shared_ceiling(judged, other):
    loans = [facility("A", 50, 300, projected_usage=60 * MILLION), facility("B", 50, 300)]
    loans[1]["projected_usage"] = min(60, other) * MILLION
    case = issuer(RESERVES, instrument=loans, judgment=[judgment("availability", judged * MILLION, id="A")])
    for name in ("availability", "claim"):
        assert column(case, f"instrument.{name}") == approx([judged * MILLION, other * MILLION])


@pytest.mark.parametrize(("judged", "other"), [(20, 130), (120, 30), (200, 10)])
def test_a_judged_facility_comes_out_of_the_acnta_room(judged, other):
    debts = [facility("A", 20, 220), facility("B", 10, 210, "revolver")]
    case = issuer(RESERVES, instrument=debts, issuer_rating="CCC", acnta=500 * MILLION, acnta_share=0.3)
    case["judgment"] = [
        judgment("default_before_acnta_relief", True),
        judgment("availability", judged * MILLION, id="A"),
    ]
    assert column(case, "instrument.claim") == approx([judged * MILLION, other * MILLION])


def test_term_debt_has_no_availability_to_judge():
    case = issuer(instrument=[debt("loan", "first_lien", MILLION)], judgment=[judgment("availability", 5)])
    with pytest.raises(wellcited.InputError, match="only a facility"):
        wellcited.run(case)


@pytest.mark.parametrize(
    ("wells", "wti", "henry_hub", "expected"),
    [
        ([FLAT_GAS_WELL], 68, 2.5, "recovery"),
        ([FLAT_GAS_WELL], None, 2.5, "recovery"),
        ([FLAT_GAS_WELL], 50, 4, "general"),
        ([FLAT_WELL], 50, 4, "recovery"),
        ([FLAT_WELL, FLAT_GAS_WELL | {"gas_rate": 138}], 50, 4, "recovery"),  # $552 a day of $5,552
        ([FLAT_WELL, FLAT_GAS_WELL | {"gas_rate": 139}], 50, 4, "general"),
        ([FLAT_WELL, FLAT_GAS_WELL | {"gas_rate": 4000}], -37, 2.5, "general"),
        ([FLAT_GAS_WELL | {"ngl_yield": 60, "ngl_realization": 0.4}], 68, 2.5, "general"),
        ([FLAT_GAS_WELL, FLAT_WELL | {"category": "possible"}], 68, 2.5, "recovery"),
        ([FLAT_GAS_WELL, FLAT_WELL | {"category": "PUD", "capex": 9e9}], 68, 2.5, "recovery"),
        ([FLAT_GAS_WELL, FLAT_WELL | {"category": "PUD", "capex": 22e6}], 68, 2.5, "general"),  # pays at $68
        ([FLAT_GAS_WELL, FLAT_WELL | {"fixed_cost": 1e6}], 68, 2.5, "recovery"),
        ([FLAT_GAS_WELL, FLAT_WELL | {"rights_lost_on_default": True}], 68, 2.5, "recovery"),
        ([FLAT_GAS_WELL, FLAT_WELL | {"category": "PDNP", "start_date": "2027-01-01"}], 25, 2.5, "general"),
        ([FLAT_GAS_WELL, FLAT_WELL | {"category": "PDNP", "start_date": "2036-01-01"}], 25, 2.5, "general"),
        ([FLAT_GAS_WELL | {"category": "PDNP", "start_date": "2028-01-01"}], 25, 2.5, "recovery"),
        ([FLAT_GAS_WELL, RESERVES], 68, 2.5, "general"),
    ],
)
def test_only_a_benchmark_that_the_issuer_lives_on_moves_it(wells, wti, henry_hub, expected):
    prices = {"current_wti": wti, "current_henry_hub": henry_hub, "general_deck": GENERAL_DECK}
    assert wellcited.run(issuer(*wells, issuer_rating="CCC", **prices)).figures["price_basis"] == expected


def test_henry_hub_does_not_move_a_producer_in_another_market():
    regions = [{"id": "Peru", "recovery_price": 5, "current_price": 5}]
    case = issuer(FLAT_GAS_WELL | {"region": "Peru"}, issuer_rating="CCC", gas_region=regions)
    assert wellcited.run(case).figures["price_basis"] == "recovery"


def test_a_basin_is_not_abroad():
    value = column(issuer(FLAT_GAS_WELL | {"region": "Appalachia"}), "property.pv")
    assert value == approx([FLAT_MONTH * 2.5 * sum(monthly_factors(0.1, 0, 600))])


@pytest.mark.parametrize("rating", ["SD", "D"])
def test_a_defaulted_issuer_has_recovery_ratings_and_no_issue_ratings(rating):
    case = issuer(RESERVES, issuer_rating=rating, current_wti=None, current_henry_hub=None)
    result = wellcited.run(case | {"instrument": [facility("A", 100, 600)]})
    assert result.figures["near_term_default"]
    assert result.tables["instrument"]["recovery_rating"] == ["1"]
    assert result.tables["instrument"]["issue_rating"] == [None]
    assert "current_wti" in str(result.warnings)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, -100_000),
        ({"take_or_pay_penalty": MILLION}, -1_100_000),
        ({"minority_share": 0.25}, -75_000),
        ({"rights_lost_on_default": True}, 0),
    ],
)
def test_a_losing_project_costs_what_it_takes_to_drop_it(changes, expected):
    project = {"category": "PDNP", "working_interest": 0.5, "capex": 900 * MILLION, "abandonment_cost": 2e5}
    case = issuer(FLAT_WELL | project | {"net_revenue_interest": 0.4} | changes)
    assert column(case, "property.value") == approx([expected])


@pytest.mark.parametrize(
    ("name", "expected"), [("excluded_if_uneconomic", [-9, -9]), ("may_pay_penalty", [0, -9])]
)
def test_a_case_may_keep_an_uneconomic_loss(name, expected):
    rows = reported("free", "PUD", -9), reported("bound", "PUD", -9, take_or_pay_penalty=2)
    assert column(issuer(*rows, judgment=[judgment(name, False)]), "property.value") == expected


def test_a_case_may_carry_a_differential_over_in_dollars():
    case = issuer(FLAT_WELL | {"oil_differential": -5}, judgment=[judgment("differentials_as_share", False)])
    assert column(case, "property.undiscounted") == approx([FLAT_MONTH * 600 * 45])


@pytest.mark.parametrize(("reading", "expected"), [("inside_cap", 400), ("outside_cap", 320)])
def test_a_commitment_inside_or_outside_the_cap(reading, expected):
    bound = reported("C", "PUD", -90, take_or_pay_penalty=80)
    case = issuer(reported("A", "PDP", 300), reported("B", "PUD", 200), bound)
    result = wellcited.run(case, set={"take_or_pay_netting": reading})
    assert result.figures["reserve_value"] == approx(expected)


def dated(name, amounts):
    return [{"property": "W1", "date": date, name: amount} for date, amount in amounts.items()]


def test_hedges_and_salvage_come_out_of_reported_cash_flows():
    row = {"id": "W1", "category": "PDP", "reported_hedge_pv": 30, "reported_salvage_pv": 10}
    case = issuer(row, reported_cash_flow=dated("amount", {"2026-01": 100}))
    assert column(case, "property.pv") == approx([100 / 1.1 ** (1 / 24) - 40])


@pytest.mark.parametrize("end", ["2030-12-01", "2030-12-31"])
def test_a_curve_stops_at_its_end_date_and_is_abandoned_there(end):
    case = issuer(FLAT_WELL | {"end_date": end, "abandonment_cost": MILLION})
    expected = FLAT_MONTH * 50 * sum(monthly_factors(0.1, 0, 60)) - MILLION / 1.1**5
    assert column(case, "property.pv") == approx([expected])


def test_a_forecast_stops_at_its_end_date():
    case = issuer(
        FLAT_WELL | {"end_date": "2027-03-31"}, forecast=dated("oil", {2026: 12, 2027: 12, 2028: 9})
    )
    assert column(case, "property.pv") == approx([50 * sum(monthly_factors(0.1, 0, 15))])


def test_reported_income_stops_at_the_end_date_and_outlays_do_not():
    flows = dated("amount", {2026: 12, 2027: 12, 2028: 9, "2029-01": -5})
    case = issuer({"id": "W1", "category": "PDP", "end_date": "2027-03-31"}, reported_cash_flow=flows)
    expected = sum(monthly_factors(0.1, 0, 15)) - 5 * monthly_factors(0.1, 36, 1)[0]
    assert column(case, "property.pv") == approx([expected])


@pytest.mark.parametrize(("whole", "expected"), [(True, 3 + 6), (False, 12 + 6), (None, 12 + 6)])
@pytest.mark.parametrize(
    ("table", "name", "result"),
    [("forecast", "oil", "gross_oil"), ("reported_cash_flow", "amount", "undiscounted")],
)
def test_a_year_already_begun(whole, expected, table, name, result):
    rows = {table: dated(name, {2026: 12, 2027: 6})}
    run = wellcited.run(issuer(valuation_date="2026-10-01", whole_year_amounts=whole, **rows))
    assert run.tables["property"][result] == approx([expected])
    assert ("whole_year_amounts = true" in str(run.warnings)) == (whole is None)
