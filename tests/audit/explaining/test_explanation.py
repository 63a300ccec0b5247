import re

import pytest

import wellcited
from issuers import issuer, judgment
from support import CASES, cli


def explain(case, *arguments):
    return cli("explain", CASES / case / "case.toml", *arguments)


def line_of(text, start):
    return next(
        re.sub(r"\s+", " ", line).strip() for line in text.splitlines() if line.strip().startswith(start)
    )


def test_the_cap_with_its_values_filled_in():
    text = explain("pud-cap", "reserve_value").out
    assert line_of(text, "reserve_value") == (
        "reserve_value = $400.0 million = $300.0 million + $100.0 million 13(h) PUD cap"
    )
    assert line_of(text, "pud_ceiling") == (
        "pud_ceiling = $100.0 million = $300.0 million x 25% / (100% - 25%) <- binds 13(h) PUD cap"
    )
    assert "1 by 13, 1 by 13(i)" in line_of(text, "property.value in 2 properties")


def test_a_row_shows_the_rule_that_won_those_that_lost_and_its_cells():
    text = explain("take-or-pay", "property.value", "--id", "cheaper to pay").out
    assert "| rule take_or_pay, 13(f), decided: property.is_uneconomic is yes and" in text
    assert "| rule uneconomic, 13(f), is overridden" in text
    assert (
        "| rule unproved, 13(i), did not apply: property.category (PUD) is not probable or possible" in text
    )
    assert "wells.csv, row 7, column E (take_or_pay_penalty)" in line_of(text, "property.take_or_pay_penalty")
    assert "default" in line_of(text, "property.minority_share")


def test_the_trail_passes_through_the_core_to_a_judgment_and_the_deck():
    text = explain("near-term-default", "property.pv", "--id", "W3").out
    assert "because: The committee's view for this issuer." in text
    assert "$30/bbl in 2026, $38/bbl in 2027, $45/bbl in 2028, $48/bbl from 2029" in line_of(
        text, "oil_price"
    )
    assert "wells.csv, row 5" in line_of(text, "property.oil_rate")


def test_another_assumption_is_named():
    text = explain("near-term-default", "rbl_ceiling", "--depth", "2").out
    assert "with price_basis = recovery" in line_of(text, "reserve_value")


def test_depth_and_json():
    data = explain("pud-cap", "reserve_value", "--depth", "1", "--format", "json").json
    assert (data["format"], data["value"], data["cites"]) == (1, 400e6, ["13(h)"])
    children = [part["shown"][0] for part in data["from"]]
    assert [(each["figure"], each["cut"], each["from"]) for each in children] == [
        ("developed_value", "depth", []),
        ("pud_allowed", "depth", []),
    ]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["reserve_valeu"], "did you mean reserve_value?"),
        (["pv"], "did you mean reserve_class.pv or property.pv?"),
        (["property.value"], "choose one with --id: producing"),
        (["property.value", "--id", "upsid"], "did you mean upside?"),
        (["reserve_value", "--id", "x"], "leave out --id"),
        (["acnta_room"], "acnta_share is missing"),
    ],
)
def test_what_cannot_be_explained(arguments, said):
    outcome = explain("pud-cap", *arguments)
    assert outcome.status == 2 and said in outcome.err


@pytest.mark.parametrize("case", ["near-term-default", "yearly-forecast", "price-deck-2013", "texas-roll"])
def test_every_figure_is_explained_or_says_what_it_lacks(case):
    result = wellcited.run(CASES / case / "case.toml")
    explained = 0
    for name, figure in result._run.program.figures.items():
        rows = result.tables.get(figure.table)
        row = next(iter(next(iter(rows.values()))), None) if rows else None
        try:
            explanation = result.explain(name, row, depth=1)
        except wellcited.InputError:
            continue
        assert str(explanation).startswith(name) and explanation.to_dict()["figure"] == name
        explained += 1
    assert explained > 15


def test_a_reason_cannot_command_the_terminal():
    reason = judgment("discount_rate", "12%") | {"because": "Smith & <i>Sons</i> [red]\x1b[2J"}
    text = str(wellcited.run(issuer(judgment=[reason])).explain("discount_rate"))
    assert "Smith & <i>Sons</i> [red]\\x1b[2J" in text
