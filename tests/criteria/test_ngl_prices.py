"""The NGL prices through whole cases. Expected values are the article's tables, or worked by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import wellcited
from issuers import judgment
from support import ROOT, cli

EXAMPLE = ROOT / "criteria" / "sp-ngl-prices" / "2009" / "example" / "case.toml"
PRICES_2010 = {"ethane": 37, "propane": 72, "butane": 92, "isobutane": 98, "natural_gasoline": 105}
IDLE_YEAR = {"year": 2010, "operating_costs": 0}


def run(**facts):
    return wellcited.run({"criteria": "sp-ngl-prices", **facts})


def refusal(**facts):
    with pytest.raises(wellcited.InputError) as caught:
        run(**facts)
    return str(caught.value)


def mix(**shares):
    return [{"component": component, "share": f"{share}%"} for component, share in shares.items()]


def test_table_1_needs_no_facts():
    deck = run().tables["deck"]
    assert deck["year"] == [2010, 2011, 2012]
    assert deck["composite"] == approx([66.25, 72.15, 72.15])
    assert [round(ratio * 100) for ratio in deck["crude_ratio"]] == [51, 51, 51]


def test_the_ethane_clash_is_the_one_warning():
    (warning,) = run().warnings
    assert all(part in warning for part in ("ethane", "28.255%", "30% to 35%", "22"))


def test_a_date_and_a_rating_are_harmless_without_a_processor_but_a_basis_is_not():
    assert len(run(as_of="2011-01-01", issuer_rating="B").warnings) == 1
    assert any("basis_differential is given" in warning for warning in run(basis_differential=-3).warnings)


def test_later_years_follow_crude():
    deck = run(judgment=[judgment("wti", "$80/bbl", id=2012)]).tables["deck"]
    assert deck["composite"] == approx([66.25, 72.15, 72.15 * 80 / 60])


KEEP_WHOLE = {"year": 2010, "keep_whole_volume": 100e6, "operating_costs": 10e6}


def test_cheaper_crude_takes_the_liquids_down_with_the_gas():
    result = run(processor=[KEEP_WHOLE], judgment=[judgment("wti", "$35/bbl", id=2010)])
    assert result.tables["deck"]["composite"] == approx([66.25 * 35 / 55, 72.15, 72.15])
    assert result.tables["processor"]["margin"] == approx([27.816e6 * 35 / 55 - 10e6])


@given(
    st.sampled_from(["later_column", "first_year_column"]),
    st.sampled_from(["first_year_wti", "later_wti", "deck.wti"]),
    st.integers(10, 54),
)
def test_cheaper_crude_never_helps_an_unhedged_processor(reading, name, price):
    case = {"criteria": "sp-ngl-prices", "processor": [KEEP_WHOLE | {"year": year} for year in (2010, 2011)]}
    before, after = (
        wellcited.run(case, set={"later_prices_from": reading, **stress}).tables["processor"]["margin"]
        for stress in ({}, {name: price})
    )
    assert all(new <= old for new, old in zip(after, before, strict=True)) and sum(after) < sum(before)


@pytest.mark.parametrize(
    ("as_of", "barrel"), [("2009-10-15", 66.25), ("2011-02-01", 72.15), ("2015-02-01", 72.15)]
)
def test_the_spot_price_is_held_against_its_own_year(as_of, barrel):
    assert run(as_of=as_of, spot_composite=100).figures["discount_to_spot"] == approx(1 - barrel / 100)


def test_the_keep_whole_spread():
    heat = 0.4 * 0.066 + 0.3 * 0.092 + 0.1 * 0.104 + 0.05 * 0.099 + 0.15 * 0.120
    deck = run(judgment=[judgment("henry_hub", "$5/mmbtu")]).tables["deck"]
    assert deck["frac_spread"] == approx([66.25 - 500 * heat, 72.15 - 500 * heat, 72.15 - 500 * heat])
    assert deck["crude_to_gas"] == approx([11, 12, 12])


def test_dear_gas_passes_the_switching_point():
    result = run(judgment=[judgment("henry_hub", "$8/mmbtu")])
    assert result.tables["deck"]["light_feedstock_favoured"] == [False, True, True]
    assert any("6.875 times gas" in warning for warning in result.warnings)


@given(st.lists(st.integers(0, 100), min_size=4, max_size=4))
def test_any_whole_mix_is_priced_by_its_parts(cuts):
    edges = [0, *sorted(cuts), 100]
    shares = {name: edges[n + 1] - edges[n] for n, name in enumerate(PRICES_2010)}
    result = run(mix=mix(**shares), processor=[IDLE_YEAR])
    expected = sum(PRICES_2010[name] * share / 100 for name, share in shares.items())
    assert result.tables["processor"]["ngl_price"] == approx([expected])
    assert result.tables["deck"]["composite"][0] == approx(66.25)


def test_a_mix_must_add_up():
    message = refusal(mix=mix(ethane=40, propane=55))
    assert "95%" in message and "paragraph 10" in message


def test_the_example_processors_margin():
    barrel = 0.35 * 0.37 + 0.3 * 0.72 + 0.1 * 0.92 + 0.05 * 0.98 + 0.2 * 1.05
    heat = 0.35 * 0.066 + 0.3 * 0.092 + 0.1 * 0.104 + 0.05 * 0.099 + 0.2 * 0.120
    realized, gas = barrel - 0.04, 55 / 12.5
    margin = 100e6 * (realized - heat * gas) + 80e6 * realized + 40e6 - 45e6 + 60e6 * (0.85 - barrel)
    assert wellcited.run(EXAMPLE).tables["processor"]["margin"][0] == approx(margin)


SWAP = {"id": "swap", "year": 2010, "volume": 1000, "price": 76.25}


@pytest.mark.parametrize(("rating", "margin"), [("BB+", 100), ("BBB-", 50), ("SD", 100)])
def test_hedges_count_for_less_at_investment_grade(rating, margin):
    result = run(issuer_rating=rating, processor=[IDLE_YEAR], hedge=[SWAP])
    assert result.tables["processor"]["margin"] == approx([margin])


@pytest.mark.parametrize(
    ("as_of", "first"),
    [("2009-10-15", 2010), ("2010-12-31", 2010), ("2011-01-01", 2011), ("2026-06-30", 2026)],
)
def test_the_near_term_counts_from_as_of(as_of, first):
    years = [IDLE_YEAR | {"year": first + n} for n in range(3)]
    assert run(as_of=as_of, processor=years).tables["processor"]["hedge_credit"] == [1, 1, 0]


def test_a_hedge_that_loses_its_credit_for_want_of_a_date_is_pointed_out():
    late = {
        "issuer_rating": "B",
        "processor": [KEEP_WHOLE | {"year": 2012}],
        "hedge": [SWAP | {"year": 2012}],
    }
    assert any("give as_of" in warning for warning in run(**late).warnings)
    assert run(as_of="2012-01-15", **late).tables["processor"]["hedge_gain_counted"] == approx([41])


def test_hedges_need_a_rating():
    message = refusal(processor=[IDLE_YEAR], hedge=[SWAP])
    assert "issuer_rating" in message and "paragraph 4" in message


def test_the_summary_fits_a_screen_and_says_what_superseded_it():
    outcome = cli("run", EXAMPLE)
    lines = outcome.out.splitlines()
    assert outcome.status == 0 and len(lines) <= 35 and max(map(len, lines)) <= 110
    assert "Archived" in outcome.out and "Oct. 7, 2011" in outcome.out


def test_every_paragraph_of_the_article_is_there(shared):
    assert cli("source", "sp-ngl-prices", shared / "sources" / "ngl-prices-2009.txt").status == 0
