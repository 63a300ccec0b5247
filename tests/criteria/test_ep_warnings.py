"""Doubtful cases keep their result and draw a warning. Sound ones draw none."""

import re

import pytest

import wellcited
from issuers import FLAT_GAS_WELL, FLAT_WELL, debt, issuer, judgment, reported
from support import ROOT, cli

BARE = {"id": "W1", "category": "PDP"}
VALUED = reported("W1", "PDP", 4e8)
ECONOMICS = {key: value for key, value in FLAT_WELL.items() if not key.startswith("oil")}
RBL = debt("RBL", "first_lien", 2e8, kind="rbl", commitment=3e8)
NEAR_DEFAULT = {"issuer_rating": "CCC", "general_deck": [{"year": 2026, "wti": 65, "henry_hub": 4}]}
SHIPPED = [
    *sorted((ROOT / "examples" / "portfolio").glob("*/case.toml")),
    *sorted((ROOT / "criteria").glob("sp-*recovery*/*/example/case.toml")),
]


def yearly(name, years, decline=0.1):
    return [{"property": "W1", "date": 2026 + n, name: 1e6 * (1 - decline) ** n} for n in range(years)]


def monthly(name, months):
    dates = (f"{2026 + n // 12}-{n % 12 + 1:02}" for n in range(months))
    return [{"property": "W1", "date": date, name: 1e5 * 0.99**n} for n, date in enumerate(dates)]


DOUBTFUL = {
    "cash flows stop on 2030-12-31": issuer(BARE, reported_cash_flow=yearly("amount", 5)),
    "cash flows stop on 2028-06-30": issuer(BARE, reported_cash_flow=monthly("amount", 30)),
    "forecast stops on 2030-12-31": issuer(ECONOMICS, forecast=yearly("oil", 5)),
    "forecast stops on 2028-02-29": issuer(ECONOMICS, forecast=monthly("gas", 26)),
    "cash flows stop on 2028-12-31": issuer(
        BARE, reported_cash_flow=[*yearly("amount", 3), {"property": "W1", "date": 2029}]
    ),
    "forecast stops on 2028-12-31": issuer(ECONOMICS, forecast=yearly("oil", 3) + yearly("oil", 30, 1)[3:]),
    "gas stops on 2027-12-31": issuer(
        ECONOMICS, forecast=[row | {"gas": 5e7 * (row["date"] < 2028)} for row in yearly("oil", 30)]
    ),
    "cash flows skip": issuer(BARE, reported_cash_flow=yearly("amount", 1) + yearly("amount", 30)[3:]),
    "forecast skips": issuer(ECONOMICS, forecast=monthly("oil", 11) + yearly("oil", 30)[1:]),
    "nothing for the first year": issuer(BARE, reported_cash_flow=yearly("amount", 30)[1:]),
    "capex is not charged": issuer(FLAT_WELL | {"category": "PDNP", "capex": 1, "start_date": "2025-12-01"}),
    "discount_rate of 15% changes nothing": issuer(
        BARE | {"reserves": 1e6}, reserve_multiple=6, judgment=[judgment("discount_rate", 0.15)]
    ),
    "below its usage": issuer(instrument=[RBL], judgment=[judgment("availability", 5e7)]),
    "contradicts itself": issuer(VALUED, **NEAR_DEFAULT, reported_price_basis="general", reported_wti=95),
    "deck on 2019-09-30": issuer(VALUED, valuation_date="2020-04-01", reported_date="2019-09-30"),
    "forecast has no gas": issuer(FLAT_GAS_WELL | {"id": "W1"}, forecast=yearly("oil", 30)),
    "forecast has no oil": issuer(FLAT_WELL, forecast=yearly("gas", 30)),
    "forecast has no gas and replaces both": issuer(
        FLAT_GAS_WELL | {"id": "W1"}, forecast=[row | {"gas": 0} for row in yearly("oil", 30)]
    ),
    "no oil_rate": issuer(FLAT_GAS_WELL | {"oil_decline": 0.5, "oil_b": 1}),
    "no gas_rate": issuer(FLAT_WELL | {"gas_decline": 0.5, "gas_b": 1}),
    "no haircut": issuer(asset=[{"id": "rigs", "appraised_value": 2e8}]),
    "no coupon": issuer(instrument=[debt("notes", "senior_unsecured", 1e8) | {"coupon": None}]),
    "no capex": issuer(FLAT_WELL | {"category": "PUD"}),
    "above its commitment": issuer(instrument=[debt("RBL", "first_lien", 3e8, kind="rbl", commitment=2e8)]),
    "no gas_region is called Peru": issuer(FLAT_GAS_WELL | {"region": "Peru"}),
    "end_date": issuer(VALUED | {"end_date": "2030-12-31"}),
    "abandonment_cost": issuer(VALUED | {"abandonment_cost": 1.5e8}),
    "reported_hedge_pv": issuer(FLAT_WELL | {"reported_hedge_pv": 1e6}),
    "net_profits_share": issuer(VALUED | {"net_profits_share": 0.2}),
    "commitment": issuer(instrument=[debt("loan", "first_lien", 1e8, commitment=2e8)]),
    "reserve_multiple|reserves": issuer(VALUED | {"reserves": 1e6}, reserve_multiple=6),
}

SOUND = {
    "flows to the end of a licence": issuer(
        BARE | {"end_date": "2030-12-31"}, reported_cash_flow=yearly("amount", 5)
    ),
    "flows that fade away": issuer(BARE, reported_cash_flow=yearly("amount", 15)),
    "a forecast that passes its limit": issuer(ECONOMICS | {"fixed_cost": 3e6}, forecast=yearly("oil", 5)),
    "a decline beside a rate of 0": issuer(FLAT_WELL | {"gas_rate": 0, "gas_decline": 0.5, "gas_b": 1}),
    "a basin at home": issuer(FLAT_GAS_WELL | {"region": "Appalachia", "abroad": False}),
    "a state": issuer(FLAT_GAS_WELL | {"region": "Texas"}),
    "a judged availability": issuer(instrument=[RBL], judgment=[judgment("availability", 2.5e8)]),
    "the general deck's own prices": issuer(
        VALUED, **NEAR_DEFAULT, reported_price_basis=None, reported_wti=65, reported_henry_hub=4
    ),
    "months, then years": issuer(ECONOMICS, forecast=monthly("oil", 12) + yearly("oil", 30)[1:]),
    "unstated prices in what counts for nothing": issuer(
        FLAT_WELL, reported("hope", "possible", 1e8), reported_price_basis=None
    ),
    "a haircut of 0": issuer(asset=[{"id": "cash", "appraised_value": 2e8, "haircut": 0}]),
    "a judged asset": issuer(asset=[{"id": "rigs"}], judgment=[judgment("asset.value", 1e6, id="rigs")]),
    "a general deck in reserve": issuer(general_deck=[{"year": 2026, "wti": 65, "henry_hub": 4}]),
    "an ACNTA limit that will be eased": issuer(acnta=6e8, acnta_share=0.3, acnta_floor=1e8),
    "a penalty that need not be paid": issuer(VALUED | {"take_or_pay_penalty": 1e6}),
}


@pytest.mark.parametrize("said", DOUBTFUL)
def test_a_doubtful_case(said):
    assert re.search(said, " ".join(wellcited.run(DOUBTFUL[said]).warnings))


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_case(name):
    assert wellcited.run(SOUND[name]).warnings == []


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.parent.name)
def test_a_shipped_case(path):
    assert wellcited.run(path).warnings == []


@pytest.mark.parametrize(
    ("stated", "shown"),
    [
        ("", "NOT KNOWN"),
        ("reported_wti = 50", "NOT KNOWN"),
        ("reported_wti = 75.48", "NOT THE DECK"),
        ('reported_price_basis = "general"', "NOT THE DECK"),
        ('reported_price_basis = "recovery"', "recovery"),
        ("reported_wti = 50\nreported_henry_hub = 2.5", "recovery"),
    ],
)
def test_the_summary_names_the_deck_only_of_a_value_known_to_be_on_it(tmp_path, stated, shown):
    case = tmp_path / "case.toml"
    case.write_text(
        'criteria = "sp-ep-recovery"\nvaluation_date = 2025-01-01\nissuer_rating = "B"\n'
        f"sec_equivalent_disclosure = true\n{stated}\n"
        'property = [{ id = "proved", category = "PDP", reported_pv = "$4.2 billion" }]\n'
    )
    outcome = cli("run", case)
    assert re.search(rf"Price deck +{shown} ", outcome.out)
    assert ("cannot be repriced" in " ".join(outcome.err.split())) == (shown != "recovery")
    assert wellcited.run(case).figures["price_basis"] == "recovery"


def test_a_value_at_sec_prices_is_out_of_scope():
    with pytest.raises(wellcited.OutOfScope, match="paragraph 9"):
        wellcited.run(issuer(VALUED, reported_price_basis="sec"))
