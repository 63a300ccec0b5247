"""Both editions of the price deck through whole cases. Expected values are worked by hand."""

import re
import shutil
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import wellcited
from issuers import issuer, judgment
from support import CASES, ROOT, cli

OLD, NEW = "sp-price-deck@2011-11-16", "sp-price-deck@2013-11-19"
FOLDER = ROOT / "criteria" / "sp-price-deck"
both_editions = pytest.mark.parametrize("edition", [OLD, NEW])


def quote(month, wti, brent, henry_hub):
    return {"month": month, "wti": wti, "brent": brent, "henry_hub": henry_hub}


# Yearly means: WTI 80, 70, 60; Brent 90, 80, 70; Henry Hub 4, 5, 6. March has closed.
STRIP = [
    quote("2026-03-01", 999, 999, 99),
    quote("2026-04-01", 82, 92, 3),
    quote("2026-12-15", 78, 88, 5),
    quote("2027-06-01", 70, 80, 5),
    quote("2028-12-01", 60, 70, 6),
]


def case(edition=NEW, **changes):
    prices = {"long_term_wti": 50, "long_term_brent": 60, "long_term_henry_hub": 3}
    return {"criteria": edition, "as_of": "2026-04-10", "futures": STRIP, **prices, **changes}


def refusal(case, kind=wellcited.InputError):
    with pytest.raises(kind) as caught:
        wellcited.run(case)
    return str(caught.value)


def example(edition):
    return FOLDER / edition.partition("@")[2] / "example" / "case.toml"


def test_2011_discounts_two_years_of_futures():
    deck = wellcited.run(case(OLD)).tables["deck"]
    assert deck["year"] == [2026, 2027, 2028, 2029]
    assert deck["wti"] == approx([66, 57.75, 50, 50])
    assert deck["brent"] == approx([74.25, 66, 60, 60])
    assert deck["henry_hub"] == approx([3.3, 4.125, 3, 3])


def test_2013_blends_futures_into_the_long_term_price():
    deck = wellcited.run(case()).tables["deck"]
    assert deck["wti"] == approx([80, 70, 55, 50])
    assert deck["brent"] == approx([90, 80, 65, 60])
    assert deck["henry_hub"] == approx([4, 5, 4.5, 3])


def test_each_2011_price_cites_its_own_paragraph():
    rows = wellcited.run(case(OLD)).to_dict()["tables"]["deck"]["rows"]
    assert [row["cites"]["wti"] for row in rows] == [["10"], ["10"], ["11"], ["11"]]


def test_the_editions_differ_only_in_discount_and_weight():
    as_2011 = [judgment("forward_discount", "17.5%"), judgment("futures_weight", "0%", id=2028)]
    old, new = (wellcited.run(each).tables["deck"] for each in (case(OLD), case(judgment=as_2011)))
    assert all(new[name] == old[name] for name in ("wti", "brent", "henry_hub"))


@given(st.integers(0, 100), st.integers(1, 200))
def test_a_blended_price_lies_between_its_two_sources(weight, long_term):
    judged = [judgment("futures_weight", f"{weight}%", id=2028)]
    price = wellcited.run(case(long_term_wti=long_term, judgment=judged)).tables["deck"]["wti"][2]
    assert min(60, long_term) - 1e-9 <= price <= max(60, long_term) + 1e-9


def test_a_discount_outside_the_usual_range_is_pointed_out():
    result = wellcited.run(case(OLD, judgment=[judgment("forward_discount", "40%", id=2026)]))
    assert result.tables["deck"]["wti"][:2] == approx([48, 57.75])
    (warning,) = result.warnings
    assert "15% to 20%" in warning


def test_a_departure_needs_a_reason():
    assert "because" in refusal(case(OLD, judgment=[{"name": "forward_discount", "value": "40%"}]))


@pytest.mark.parametrize(("edition", "paragraph"), [(OLD, 10), (NEW, 14)])
def test_a_year_with_no_quote_names_the_paragraph(edition, paragraph):
    strip = [{**row, "brent": ""} if row["month"].startswith("2027") else row for row in STRIP]
    message = refusal(case(edition, futures=strip))
    assert "no brent quote for 2027" in message and f"paragraph {paragraph}" in message
    assert message.count("error:") == 1


def test_a_year_needs_no_quote_if_its_futures_have_no_weight():
    short = STRIP[:-1]
    assert wellcited.run(case(OLD, futures=short)).tables["deck"]["wti"][2] == 50
    assert "2028" in refusal(case(futures=short))
    judged = [judgment("futures_weight", "0%", id=2028)]
    assert wellcited.run(case(futures=short, judgment=judged)).tables["deck"]["wti"][2] == 50


BENCHMARKS = ["wti", "brent", "henry_hub"]
DECKS = {
    OLD: {"wti": [66, 57.75, 50, 50], "brent": [74.25, 66, 60, 60], "henry_hub": [3.3, 4.125, 3, 3]},
    NEW: {"wti": [80, 70, 55, 50], "brent": [90, 80, 65, 60], "henry_hub": [4, 5, 4.5, 3]},
}
DECEMBER = [quote("2027-02-01", 66, 70, 4), quote("2027-08-01", 62, 68, 3), quote("2028-01-01", 60, 66, 3)]


def without(row, *names):
    return {key: value for key, value in row.items() if key.removeprefix("long_term_") not in names}


def lacking(*benchmarks, edition=NEW, **changes):
    strip = [without(row, *benchmarks) for row in STRIP]
    return without(case(edition, futures=strip, **changes), *benchmarks)


def warned(case, words):
    return any(words in warning for warning in wellcited.run(case).warnings)


@both_editions
@pytest.mark.parametrize("left_out", [*combinations(BENCHMARKS, 1), *combinations(BENCHMARKS, 2)])
def test_any_benchmark_may_be_left_out(edition, left_out):
    result = wellcited.run(lacking(*left_out, edition=edition))
    for name, prices in DECKS[edition].items():
        assert result.tables["deck"][name] == ([None] * 4 if name in left_out else approx(prices))
    assert not result.warnings


@both_editions
@pytest.mark.parametrize("name", BENCHMARKS)
def test_half_a_benchmark_is_pointed_out(edition, name):
    unquoted = case(edition, futures=[without(row, name) for row in STRIP])
    prices = wellcited.run(unquoted).tables["deck"][name]
    assert (prices[:2], prices[3]) == ([None, None], DECKS[edition][name][3])
    assert warned(unquoted, f"no {name} quotes")
    assert f"give long_term_{name}" in refusal(without(case(edition), name))


@both_editions
def test_a_deck_of_nothing_is_refused(edition):
    assert "no futures quotes" in refusal(without(case(edition), "futures"))
    unweighted = lacking(*BENCHMARKS, edition=edition, judgment=[judgment("futures_weight", "0%")])
    assert "no long-term price" in refusal(unweighted)


BUDGET = [{"year": 2026, "cash_costs": 0}]


@pytest.mark.parametrize(
    "tables",
    [
        {"producer": BUDGET, "production": [{"year": 2026, "oil": 1}]},
        {"producer": BUDGET, "hedge": [{"id": "a", "year": 2026, "oil": 1, "oil_price": 50}]},
        {"fuel": [{"year": 2026, "oil": 1}]},
        {"sovereign": [{"year": 2026, "gdp": 1, "oil_imports": 1}]},
    ],
)
def test_a_volume_is_never_valued_without_its_benchmark(tables):
    message = refusal(lacking("wti", "brent", **tables))
    assert "no price for its benchmark" in message and message.count("error:") == 1


def test_gas_is_valued_on_a_deck_with_no_oil():
    gas = [{"year": 2026, "gas": 10}]
    state = [{"year": 2026, "gdp": 1, "gas_exports": 10}]
    tables = wellcited.run(
        lacking("wti", "brent", producer=BUDGET, production=gas, fuel=gas, sovereign=state)
    ).tables
    assert tables["producer"]["sales"] == tables["consumer"]["fuel_cost"] == approx([40])
    assert tables["sovereign"]["exports"] == approx([40])


@pytest.mark.parametrize(("edition", "kept"), [(OLD, 0.825), (NEW, 1)])
def test_once_the_years_contracts_have_expired_the_nearest_stands_in(edition, kept):
    result = wellcited.run(case(edition, as_of="2026-12-21", futures=DECEMBER))
    assert result.tables["deck"]["wti"][:2] == approx([66 * kept, 64 * kept])
    assert result.tables["deck"]["wti_futures"][0] is None
    assert ["stands in" in warning for warning in result.warnings] == [True]


def test_each_benchmark_expires_on_its_own_day():
    strip = [quote("2026-12-01", 68, "", 5), quote("2027-01-01", 67, "", 6), *DECEMBER]
    deck = wellcited.run(case(as_of="2026-11-02", futures=strip)).tables["deck"]
    assert [deck[name][0] for name in BENCHMARKS] == approx([68, 70, 5])


@both_editions
def test_earlier_in_the_year_nothing_stands_in(edition):
    assert "no wti quote for 2026" in refusal(case(edition, as_of="2026-10-30", futures=DECEMBER))


def test_a_real_strip_with_no_brent(shared):
    columns = {"month": "Date", "wti": "OilPrice", "henry_hub": "GasPrice"}
    strip = {"file": str(shared / "public" / "strip_2021-07-15.csv"), "columns": columns}
    deck = wellcited.run(without(case(as_of="2021-07-15", futures=strip), "brent")).tables["deck"]
    rest_of_2021 = (73.03 + 71.65 + 71.38 + 70.64 + 69.86 + 69.16) / 6
    assert [deck["wti"][n] for n in (0, 2, 3)] == approx([rest_of_2021, (60.845 + 50) / 2, 50])


@both_editions
def test_one_benchmarks_price_can_be_judged(edition):
    capped = case(edition, judgment=[judgment("wti", "$45/bbl", id=2026)])
    deck = wellcited.run(capped).tables["deck"]
    assert deck["wti"] == approx([45, *DECKS[edition]["wti"][1:]])
    assert deck["henry_hub"] == approx(DECKS[edition]["henry_hub"])
    assert "above $0/bbl" in refusal(case(edition, judgment=[judgment("wti", "-$1/bbl")]))


@both_editions
@pytest.mark.parametrize("prefix", ["", "long_term_"])
def test_a_stress_on_one_crude_alone_is_pointed_out(edition, prefix):
    both = [judgment(prefix + name, "$30/bbl") for name in ("wti", "brent")]
    found = [warned(case(edition, judgment=each), "does not follow") for each in (both[:1], both[1:], both)]
    assert found == [True, True, False]
    assert not warned(lacking("brent", edition=edition, judgment=both[:1]), "does not follow")


def test_in_2011_futures_taken_with_no_discount_are_pointed_out():
    assert warned(case(OLD, judgment=[judgment("futures_weight", "50%", id=2028)]), "15% to 20%")


@both_editions
def test_a_discount_for_a_year_without_futures_is_pointed_out(edition):
    assert warned(case(edition, judgment=[judgment("forward_discount", "18%", id=2029)]), "changes nothing")
    assert not wellcited.run(case(edition, judgment=[judgment("forward_discount", "18%")])).warnings


@both_editions
@pytest.mark.parametrize(("volume", "too_much"), [(5, False), (6, True)])
def test_hedges_are_held_against_production_in_total(edition, volume, too_much):
    hedges = [{"id": name, "year": 2026, "gas": volume, "gas_price": 5} for name in "ab"]
    hedged = case(edition, producer=BUDGET, production=[{"year": 2026, "gas": 10}], hedge=hedges)
    assert warned(hedged, "more oil or gas than it produces") == too_much


@pytest.mark.parametrize(
    ("sold", "stated", "doubtful"), [("Brent", "", True), ("Brent", "WTI", False), ("WTI", "", False)]
)
def test_a_hedge_is_not_put_on_wti_in_silence_where_the_oil_follows_brent(sold, stated, doubtful):
    tables = {
        "grade": [{"id": "own", "benchmark": sold}],
        "production": [{"year": 2026, "oil": 10, "grade": "own"}, {"year": 2026, "oil": 1}],
        "hedge": [{"id": "a", "year": 2026, "oil": 5, "oil_price": 90, "benchmark": stated}],
    }
    assert warned(case(producer=BUDGET, **tables), "give its benchmark") == doubtful


def test_a_rating_whose_years_are_not_projected_is_pointed_out():
    assert warned(case(OLD, issuer_rating="A", producer=BUDGET), "long_term years")


@pytest.mark.parametrize("rating", ["SD", "D"])
def test_a_defaulted_issuer_is_speculative_grade(rating):
    assert wellcited.run(case(OLD, issuer_rating=rating)).figures["rating_horizon"] == "short_term"


@both_editions
def test_a_long_strip_and_a_cash_cost_alone_draw_no_warning(edition):
    long = case(edition, futures=[*STRIP, quote("2035-01-01", 1, 1, 1)], oil_cash_cost=10)
    assert not wellcited.run(long).warnings


@both_editions
def test_a_hedge_with_a_price_and_no_volume_is_pointed_out(edition):
    hedge = [{"id": "a", "year": 2026, "oil_price": 90}]
    assert warned(case(edition, producer=BUDGET, hedge=hedge), "oil_price is given")


def test_a_month_is_not_counted_twice():
    assert "more than one row" in refusal(case(futures=[*STRIP, quote("2027-06-15", 1, 1, 1)]))


@both_editions
def test_a_long_term_price_is_held_against_break_even(edition):
    result = wellcited.run(case(edition, oil_cash_cost=21, oil_finding_cost=30))
    assert result.figures["oil_break_even"] == 51
    assert ["break-even cost of $51/bbl" in warning for warning in result.warnings] == [True]


@both_editions
def test_half_a_break_even_is_not_taken_for_the_whole(edition):
    assert "oil_cash_cost" in refusal(case(edition, oil_finding_cost=30))


@both_editions
def test_recovery_ratings_are_out_of_scope(edition):
    assert "sp-ep-recovery" in refusal(case(edition, for_recovery_rating=True), wellcited.OutOfScope)


def current_deck(**next_year):
    prices = [(2026, 80, 90, 4), (2027, 70, 80, 5), (2028, 10, 10, 1)]
    rows = [dict(zip(("year", "wti", "brent", "henry_hub"), row, strict=True)) for row in prices]
    rows[1] |= next_year
    return rows


@pytest.mark.parametrize(
    ("next_year", "triggered"),
    [
        ({}, False),
        ({"wti": 87.5}, True),
        ({"wti": 87.4}, False),
        ({"brent": 100}, True),
        ({"henry_hub": 4}, True),
    ],
)
def test_a_gap_of_a_fifth_in_a_near_year_triggers_a_review(next_year, triggered):
    figures = wellcited.run(case(current_deck=current_deck(**next_year))).figures
    assert (figures["review_triggered"], figures["revision_due"]) == (triggered, False)


def test_a_revision_also_needs_the_gap_to_last():
    judged = [judgment("gap_will_last", True)]
    assert wellcited.run(case(current_deck=current_deck(wti=50), judgment=judged)).figures["revision_due"]


def test_the_threshold_for_a_review_can_be_judged():
    judged = [judgment("review_threshold", "10%")]
    assert wellcited.run(case(current_deck=current_deck(wti=62), judgment=judged)).figures["review_triggered"]


def test_a_review_goes_by_the_benchmarks_that_both_decks_have():
    in_force = current_deck(wti=50, brent=10)
    no_brent = [without(row, "brent") for row in in_force]
    cases = [lacking("brent", current_deck=no_brent), lacking("brent", current_deck=in_force)]
    cases.append(case(current_deck=no_brent))
    assert [wellcited.run(each).figures["widest_gap"] for each in cases] == approx([0.4] * 3)
    assert [warned(each, "cannot trigger a review") for each in cases] == [False, True, True]


def test_a_year_whose_contracts_have_expired_triggers_no_review():
    in_force = current_deck(wti=64, brent=69, henry_hub=3.5)
    in_force[0]["wti"] = 30
    late = case(as_of="2026-12-21", futures=DECEMBER, current_deck=in_force)
    assert wellcited.run(late).figures["review_triggered"] is False


def test_a_deck_in_force_may_not_skip_a_near_year():
    assert "skips this year" in refusal(case(current_deck=current_deck()[::2]))


def test_a_producer_with_a_differential_and_a_hedge():
    producer = wellcited.run(example(NEW)).tables["producer"]
    sales = 9.5e6 * (68 - 2) + 2e6 * 68 * 0.35 + 21e6 * (3.8 - 1)
    assert producer["revenue"][1] == approx(sales + 4e6 * (72 - 68))
    assert producer["ebitda"][1] == approx(sales + 16e6 - 270e6)


def test_free_cash_flow_needs_interest_and_tax():
    message = refusal(case(producer=[{"year": 2026, "cash_costs": 1, "capital_spending": 3}]))
    assert "give interest_and_tax" in message and message.count("error:") == 1


def test_a_consumer_and_a_sovereign():
    tables = wellcited.run(example(NEW)).tables
    assert tables["consumer"]["fuel_cost"][0] == approx(5e6 * (76 + 20))
    assert tables["sovereign"]["net_exports_to_gdp"][0] == approx((300e6 * 76 - 200e6 * 3.6) / 80e9)
    assert tables["sovereign"]["revenue_to_gdp"][3] == approx(300e6 * 60 * 0.6 / 78e9)


@pytest.mark.parametrize(("rating", "ebitda"), [("BB+", (66 + 57.75) / 2 - 10), ("BBB-", 50 - 10)])
def test_the_rating_picks_the_horizon_in_2011(rating, ebitda):
    years = range(2026, 2030)
    tables = {
        "producer": [{"year": year, "cash_costs": 10} for year in years],
        "production": [{"year": year, "oil": 1} for year in years],
    }
    assert wellcited.run(case(OLD, issuer_rating=rating, **tables)).figures["rating_ebitda"] == approx(ebitda)


def test_each_move_between_the_editions_has_one_cause():
    outcome = cli("diff", OLD, NEW, CASES / "price-deck-2011", "--format", "json")
    (moved,) = [each["moved"] for each in outcome.json["cases"]]
    causes = {str(move["id"]): list(move["by"]) for move in moved if move["figure"] == "deck.wti"}
    discount, weight = ["deck.forward_discount"], ["deck.futures_weight"]
    assert causes == {"2026": discount, "2027": discount, "2028": weight}


def test_the_2011_example_runs_under_2013():
    assert wellcited.run(example(OLD), criteria=NEW).tables["deck"]["wti"] == approx([61.2, 68, 60, 55])


@pytest.mark.parametrize(("edition", "successor"), [(OLD, "2013-11-19"), (NEW, "Sept. 28, 2018")])
def test_the_summary_fits_a_screen_and_says_what_superseded_it(edition, successor):
    outcome = cli("run", example(edition))
    lines = outcome.out.splitlines()
    assert (outcome.status, outcome.err) == (0, "")
    assert len(lines) <= 35 and max(map(len, lines)) <= 110
    assert re.search(f"Archived: .* superseded by .*{successor}", outcome.out)


@pytest.mark.parametrize(("edition", "article"), [(OLD, "price-deck-2011.txt"), (NEW, "price-deck-2013.txt")])
def test_every_paragraph_of_the_article_is_there(edition, article, shared):
    assert cli("source", edition, shared / "sources" / article).status == 0


@pytest.fixture
def recovery(tmp_path, monkeypatch):
    """A recovery case whose general deck is the 2013 example: WTI at 72, 68, 60 and 55."""
    shutil.copytree(example(NEW).parent, tmp_path / "deck")
    monkeypatch.chdir(tmp_path)
    return lambda rating: wellcited.run(issuer(issuer_rating=rating, general_deck="deck/case.toml"))


YEARLY_BARRELS = 100 * 365.25


def test_near_default_the_trail_runs_on_into_the_deck(recovery):
    result = recovery("CCC")
    assert result.tables["property"]["undiscounted"] == approx([YEARLY_BARRELS * (72 + 68 + 60 + 55 * 47)])
    trail = str(result.explain("oil_price"))
    steps = ["12 Near-term default", "sp-price-deck 15", "sp-price-deck 14", "deck/futures.csv, row"]
    places = [trail.index(step) for step in steps]
    assert places == sorted(places)


@pytest.mark.parametrize("as_of", ["2025-12-21", "2026-01-02"])
def test_a_recovery_case_can_link_to_a_deck_with_no_brent(tmp_path, monkeypatch, as_of):
    monkeypatch.chdir(tmp_path)
    rows = [f"{year}-02,40,3" for year in (2026, 2027, 2028)]
    (tmp_path / "futures.csv").write_text("\n".join(["month,wti,henry_hub", *rows]))
    (tmp_path / "deck.toml").write_text(
        f'criteria = "{NEW}"\nas_of = {as_of}\nfutures = "futures.csv"\n'
        "long_term_wti = 40\nlong_term_henry_hub = 3\n"
    )
    result = wellcited.run(issuer(issuer_rating="CCC", general_deck="deck.toml"))
    assert result.tables["property"]["undiscounted"] == approx([YEARLY_BARRELS * 40 * 50])
    assert wellcited.run(lacking("brent", current_deck="deck.toml")).figures["widest_gap"] == approx(1)


def test_otherwise_the_deck_is_not_used(recovery):
    result = recovery("B")
    assert result.tables["property"]["undiscounted"] == approx([YEARLY_BARRELS * 50 * 50])
    assert "sp-price-deck" not in str(result.explain("oil_price"))
    assert result.to_dict()["linked"] == []
