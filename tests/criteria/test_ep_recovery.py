"""The recovery criteria through whole cases. Expected values are worked out here, month by month."""

import pytest

import wellcited
from issuers import FLAT_WELL, issuer, judgment, monthly_factors, reported
from support import CASES, cli, edit

FLAT_MONTH = 100 * 365.25 / 12


def flat_pv(price=50, rate=0.1):
    return FLAT_MONTH * price * sum(monthly_factors(rate, 0, 600))


def refusal(case, kind=wellcited.InputError, **options):
    with pytest.raises(kind) as caught:
        wellcited.run(case, **options)
    return str(caught.value)


def test_the_published_arps_volume():
    well = {**FLAT_WELL, "oil_rate": 5000, "oil_decline": "70%", "oil_b": 0.9}
    result = wellcited.run(issuer(well), set={"horizon": "5 years"})
    assert result.tables["property"]["gross_oil"] == [pytest.approx(1_951_440, abs=10)]


def test_the_decline_basis_has_no_default():
    well = {**FLAT_WELL, "oil_rate": 5000, "oil_decline": "70%", "oil_b": 0.9}
    assert "decline_basis is missing" in refusal(issuer(well, decline_basis=None))


def test_gas_abroad_takes_its_regions_price():
    well = {**FLAT_WELL, "oil_rate": 0, "gas_rate": 100, "gas_decline": 0, "gas_b": 0}
    well |= {"region": "North Sea", "gas_differential": -1}
    regions = [{"id": "North Sea", "recovery_price": 5, "current_price": 10}]
    assert wellcited.run(issuer(well, gas_region=regions)).figures["reserve_value"] == pytest.approx(
        flat_pv(4.5)
    )

    message = refusal(issuer(well | {"abroad": True}))
    assert "W1" in message and "paragraph 11" in message and "North Sea" in message
    assert message.count("error:") == 1


def test_oil_abroad_needs_no_regional_price():
    result = wellcited.run(issuer({**FLAT_WELL, "region": "Ghana"}))
    assert result.figures["reserve_value"] == pytest.approx(flat_pv())


def test_a_judged_differential_replaces_the_one_in_the_table():
    case = issuer(
        {**FLAT_WELL, "oil_differential": 17}, judgment=[judgment("oil_differential", "-$6.80/bbl", id="W1")]
    )
    assert wellcited.run(case).figures["reserve_value"] == pytest.approx(flat_pv(45))


def test_a_contract_cost_holds_for_its_year_alone():
    case = issuer(contract_cost=[{"property": "W1", "year": 2027, "fixed_cost": 1000}])
    expected = flat_pv() - 1000 * sum(monthly_factors(0.1, 12, 12))
    assert wellcited.run(case).figures["reserve_value"] == pytest.approx(expected)


def test_a_collar_is_valued_against_each_year_of_the_general_deck():
    collar = {"id": "c", "kind": "collar", "oil_volume": 100, "oil_price": 40, "oil_ceiling": 55}
    deck = [{"year": year, "wti": wti, "henry_hub": 2} for year, wti in [(2026, 30), (2027, 45), (2028, 60)]]
    case = issuer(
        issuer_rating="CCC", general_deck=deck, hedge=[collar | {"start": "2026-07-01", "end": "2028-03-01"}]
    )
    expected = FLAT_MONTH * (10 * sum(monthly_factors(0.1, 6, 6)) - 5 * sum(monthly_factors(0.1, 24, 3)))
    figures = wellcited.run(case).figures
    assert (figures["hedge_value"], figures["hedge_value_counted"]) == (pytest.approx(expected), 0)


def test_a_gap_in_the_general_deck_is_an_error():
    deck = [{"year": year, "wti": 30, "henry_hub": 2} for year in (2026, 2028)]
    message = refusal(issuer(issuer_rating="CCC", general_deck=deck))
    assert "no general_deck where year is 2027" in message and "paragraph 12" in message


def test_a_rate_for_one_jurisdiction_is_reported_with_its_reason():
    wells = [FLAT_WELL, {**FLAT_WELL, "id": "W2", "region": "Elsewhere"}]
    result = wellcited.run(
        issuer(*wells, judgment=[judgment("discount_rate", "14%", where={"region": "Elsewhere"})])
    )
    assert result.tables["property"]["discount_rate"] == [0.1, 0.14]
    assert result.tables["property"]["pv"] == pytest.approx([flat_pv(), flat_pv(rate=0.14)])
    (said,) = result.to_dict()["judgments"]
    assert (said["ids"], said["because"], said["paragraph"]) == (["W2"], "The committee's view.", "13(e)")


def test_a_reported_value_is_neither_rediscounted_nor_repriced():
    deck = [{"year": 2026, "wti": 30, "henry_hub": 2}]
    case = issuer(reported("A", "PDP", 100), issuer_rating="CCC", general_deck=deck)
    result = wellcited.run(case | {"judgment": [judgment("discount_rate", "14%")]})
    assert result.figures["reserve_value"] == 100
    assert ["rediscounted" in result.warnings[0], "repriced" in result.warnings[1]] == [True, True]


def test_a_production_payment_comes_off_developed_value():
    payment = {"id": "vpp", "oil_volume": 40, "start": "2025-01-01", "end": "2027-12-01"}
    expected = flat_pv() - 0.4 * FLAT_MONTH * 50 * sum(monthly_factors(0.1, 0, 24))
    assert wellcited.run(issuer(production_payment=[payment])).figures["reserve_value"] == pytest.approx(
        expected
    )


def test_an_old_company_valuation_is_pointed_out():
    (warning,) = wellcited.run(issuer(reported("A", "PDP", 100), reported_date="2024-12-01")).warnings
    assert "more than 1 year old" in warning and "paragraph 15" in warning


def test_multiples_per_mcfe():
    case = issuer({"id": "A", "category": "PDP", "reserves": "6000 mcfe"}, reserve_multiple="$1.10/mcfe")
    assert wellcited.run(case).figures["reserve_value"] == pytest.approx(6600)


@pytest.mark.parametrize(
    ("case", "paragraph"),
    [
        (issuer(issuer_rating="BBB-"), "paragraph 2"),
        (issuer(issuer_rating="A", current_wti=None, decline_basis=None), "paragraph 2"),
        (issuer(sec_equivalent_disclosure=False), "paragraph 9"),
        (issuer({"id": "A", "category": "PDP"}), "paragraph 16"),
    ],
)
def test_out_of_scope(case, paragraph):
    assert paragraph in refusal(case, wellcited.OutOfScope)


def test_every_missing_fact_is_reported_at_once_with_its_row_and_paragraph():
    lacking = {key: value for key, value in FLAT_WELL.items() if key not in ("oil_b", "fixed_cost")}
    message = refusal(issuer(FLAT_WELL, lacking | {"id": "W2", "oil_differential": -2}, current_wti=None))
    assert "oil_b is missing, for property W2, and paragraph 13 " in message
    assert "fixed_cost is missing, for property W2" in message
    assert "current_wti is missing, and paragraph 13(a)" in message
    assert "W1" not in message


def test_a_royalty_with_costs_needs_the_leases_share():
    royalty = {**FLAT_WELL, "working_interest": 0, "net_revenue_interest": 0.05, "fixed_cost": 900}
    assert "lease_nri is missing, for property W1" in refusal(issuer(royalty))


def test_the_deck_is_picked_by_date_and_marked_where_unverified():
    for date, price, marked in [
        ("2019-12-09", 3.5, True),
        ("2019-12-10", 2.75, False),
        ("2020-03-13", 2.5, True),
    ]:
        result = wellcited.run(issuer(valuation_date=date)).to_dict()
        assert result["figures"]["recovery_henry_hub"]["value"] == price
        assert any(each["paragraph"] == "9A" for each in result["unverified"]) == marked
    assert "recovery_wti" in refusal(issuer(valuation_date="2012-09-13"))


def test_in_the_example_the_cap_the_hedges_a_commitment_and_the_advance_limit_all_bite(tmp_path):
    cli("new", "sp-ep-recovery", tmp_path)
    result = wellcited.run(tmp_path / "case.toml")
    figures, wells = result.figures, result.tables["property"]
    assert result.warnings == []
    assert figures["pud_allowed"] < figures["pud_value"]
    assert figures["hedge_value"] > figures["hedge_value_counted"] == 0
    assert -1_500_000 in wells["value"]
    assert result.tables["instrument"]["availability"][0] == pytest.approx(0.85 * figures["reserve_value"])


@pytest.fixture
def rules(tmp_path):
    assert cli("criteria", "copy", "sp-ep-recovery", tmp_path / "rules").status == 0
    return tmp_path / "rules"


def test_an_officer_changes_the_cap(rules):
    edit(rules, "pud_share_limit = 25%", "pud_share_limit = 30%")
    result = wellcited.run(CASES / "pud-cap" / "case.toml", criteria=rules)
    assert result.figures["reserve_value"] == pytest.approx(300e6 / 0.7)
    assert "x 30% / (100% - 30%)" in str(result.explain("reserve_value"))


def test_an_officer_adds_a_column_and_an_exclusion(rules):
    (rules / "sanctions.rules").write_text(
        'paragraph 13(j) "Sanctions"\n'
        "  fact property.sanctioned: yes/no, default no\n"
        "  rule sanctioned overrides take_or_pay\n"
        "    when property.sanctioned\n"
        "    property.value = $0\n"
    )
    case = issuer(reported("A", "PDP", 70), reported("B", "PDP", 30, sanctioned=True))
    result = wellcited.run(case, criteria=rules)
    assert result.figures["reserve_value"] == 70
    assert [row["cites"]["value"] for row in result.to_dict()["tables"]["property"]["rows"]] == [
        ["13"],
        ["13(j)"],
    ]
    assert "13(j) Sanctions" in str(result.explain("property.value", "B"))


def test_faults_of_reading_and_missing_facts_come_together():
    bond = {"id": "notes", "kind": "term", "ranking": "senior_unsecured", "principal": 1e6, "coupon": 80}
    unreasoned = {"name": "discount_rate", "value": "12%"}
    case = issuer(
        decline_basis=None, issuer_rating=None, isuer_rating="B", instrument=[bond], judgment=[unreasoned]
    )
    message = refusal(case)
    assert all(said in message for said in ("coupon", "because", "isuer_rating", "decline_basis is missing"))
    assert message.count("error:") == 4


def test_a_missing_deck_is_one_error_and_a_zero_price_names_its_line():
    assert refusal(issuer(issuer_rating="CCC")).count("error:") == 1
    message = refusal(issuer({**FLAT_WELL, "oil_differential": -2}, current_wti=0))
    assert "division by zero" in message and "correct it in the case, current_wti" in message
