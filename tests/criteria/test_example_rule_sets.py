"""The rule sets in examples/, against their policies worked out again in plain Python."""

import csv
import math
import re
from itertools import accumulate

import numpy as np
import pytest

import wellcited
from support import ROOT, cli

BANK = ROOT / "examples" / "borrowing-base"
SCORECARD = ROOT / "examples" / "corporate-scorecard"
WELLS = ROOT / "criteria" / "sp-ep-recovery" / "2021-11-10" / "example" / "wells.csv"
YEARS = range(2026, 2056)

each_rule_set = pytest.mark.parametrize("folder", [BANK, SCORECARD], ids=lambda folder: folder.name)


@each_rule_set
def test_the_rules_are_clean_and_laid_out(folder):
    checked = cli("check", folder)
    assert (checked.status, checked.err) == (0, "")
    assert "warning" not in checked.out
    assert cli("fmt", folder, "--check").status == 0


@each_rule_set
def test_the_examples_cover_the_rules_and_notice_slips(folder):
    tested = cli("test", folder, "--coverage", "--mutate")
    assert tested.status == 0, tested.err
    assert re.search(r"exercise (\d+) of \1 rules \(100%\) and (\d+) of \2 branches", tested.out)
    noticed, made = re.search(r"notice (\d+) of (\d+) mutants", tested.out).groups()
    assert int(noticed) >= 0.9 * int(made)


@each_rule_set
def test_the_publisher_is_marked_as_made_up(folder):
    text = "".join(path.read_text("utf-8") for path in folder.glob("*.rules"))
    assert re.search(r'publisher ".*made-up', text)


@each_rule_set
def test_the_case_leaves_a_record_that_verifies(folder, tmp_path):
    ran = cli("run", folder / "case.toml", "--format", "json", "--out", tmp_path / "run")
    assert (ran.status, ran.json["warnings"]) == (0, [])
    assert cli("verify", tmp_path / "run").status == 0


def produced(well, stream, age):
    """The volume by that age, on a hyperbolic curve that turns exponential."""
    rate, b = well[f"{stream}_rate"] * 365.25, well[f"{stream}_b"]
    decline = ((1 - well[f"{stream}_decline"]) ** -b - 1) / b
    terminal = min(-math.log(1 - well["terminal_decline"]), decline)
    switch = (decline / terminal - 1) / (b * decline)
    stretch = 1 + b * decline * min(age, switch)
    early = math.log(stretch) if b == 1 else (1 - stretch ** (1 - 1 / b)) / (1 - b)
    late = stretch ** (-1 / b) * (1 - math.exp(-terminal * max(age - switch, 0))) / terminal
    return rate * (early / decline + late)


def read_wells():
    with WELLS.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            year, month, _ = map(int, (row.pop("start_date") or "2026-01-01").split("-"))
            texts = {name: row.pop(name) for name in ("id", "category")}
            numbers = {name: float(cell or 0) for name, cell in row.items()}
            yield texts | numbers | {"start": year - 2026 + (month - 1) / 12}


def forecast(well, oil_price):
    """A well's present value, and its cash flow in each year."""
    share, start = well["working_interest"], well["start"]
    per_bbl = (oil_price + well["oil_differential"]) * (1 - well["oil_severance"] - well["ad_valorem"])
    gas_price = (3 + well["gas_differential"]) * well["btu_factor"] * (1 - well["shrink"])
    liquids = well["ngl_yield"] / 1000 * oil_price * well["ngl_realization"]
    per_mcf = (gas_price + liquids) * (1 - well["gas_severance"] - well["ad_valorem"])

    flows = []
    for year in range(len(YEARS)):
        young, old = max(year - start, 0), max(year + 1 - start, 0)
        oil, gas = (produced(well, each, old) - produced(well, each, young) for each in ("oil", "gas"))
        costs = well["fixed_cost"] * 12 * (old - young) + oil * well["oil_cost"] + gas * well["gas_cost"]
        flows.append((oil * per_bbl + gas * per_mcf) * well["net_revenue_interest"] - costs * share)

    totals = [0, *accumulate(flows)]
    life = totals.index(max(totals))
    flows[life:] = [0] * (len(YEARS) - life)
    flows[int(start)] -= well["capex"] * share
    closing = (well["abandonment_cost"] - well["salvage_value"]) * share
    value = sum(flow / 1.09 ** (year + 0.5) for year, flow in enumerate(flows))
    value -= closing / 1.09 ** (life or start)
    flows[life - 1 if life else int(start)] -= closing
    return value, flows


def risked_values(wells, oil_price):
    def factor(well):
        if well["category"] == "PUD":
            return 0.5 if well["start"] <= 3 else 0
        return {"PDP": 1, "PDNP": 0.75}.get(well["category"], 0)

    return [max(forecast(well, oil_price)[0], 0) * factor(well) for well in wells]


def limited(values):
    ceiling = 0.01 * sum(values)
    return sum(min(value, ceiling) for value in values)


def test_the_borrowing_base():
    wells = list(read_wells())
    risked = risked_values(wells, 55)
    lending_value = limited(risked)
    cash = np.sum([forecast(well, 55)[1] for well in wells if well["category"] == "PDP"], axis=0)
    half_life = next(count for count in range(1, 31) if cash[:count].sum() >= cash.sum() / 2)
    advance_rate = 0.5 if half_life <= 3 else 0.6 if half_life <= 6 else 0.65
    balance, years_to_repay = 210e6, 0
    while balance > 0:
        balance = balance * 1.075 - (cash[years_to_repay] - 12e6)
        years_to_repay += 1

    result = wellcited.run(BANK / "case.toml")

    assert result.tables["well"]["risked_value"] == pytest.approx(risked)
    assert lending_value < sum(risked)
    assert result.figures["lending_value"] == pytest.approx(lending_value)
    assert result.figures["largest_wells_share"] == pytest.approx(sum(sorted(risked)[-5:]) / sum(risked))
    assert result.figures["half_life"] == half_life
    assert result.figures["borrowing_base"] == lending_value * advance_rate // 5e6 * 5e6
    assert result.figures["asset_cover"] == pytest.approx(lending_value / 210e6)
    assert result.figures["repayment_year"] == YEARS[years_to_repay - 1]
    at_break_even = limited(risked_values(wells, result.figures["break_even_oil_price"]))
    assert at_break_even == pytest.approx(210e6)


def test_the_scorecard():
    leverage = 0.30 * 810 / 276 + 0.45 * 770 / 308 + 0.25 * 720 / 345
    cover = 0.30 * 276 / 46 + 0.45 * 308 / 44 + 0.25 * 345 / 42
    score = 0.6 * np.interp(leverage, [1, 3, 6], [1, 5, 10]) + 0.4 * np.interp(cover, [1, 4, 12], [10, 5, 1])

    figures = wellcited.run(SCORECARD / "case.toml").figures

    assert figures["leverage"] == pytest.approx(leverage)
    assert figures["interest_cover"] == pytest.approx(cover)
    assert figures["margin"] == pytest.approx(0.30 * 276 / 1840 + 0.45 * 308 / 1925 + 0.25 * 345 / 2050)
    assert figures["financial_score"] == pytest.approx(score)
    assert figures["size"] == 1925e6
    # Mid-sized at a margin of 16% is fair, and a score of 3.8 is in the second column.
    assert (figures["business"], figures["anchor"], figures["rating"]) == ("fair", "BBB", "BBB+")
    assert (figures["notches_earned"], figures["distance_from_anchor"]) == (2, 1)


def test_the_sovereign_caps_a_company_that_sells_at_home():
    figures = wellcited.run(SCORECARD / "case.toml", set={"revenue_abroad": "40%"}).figures
    assert (figures["rating"], figures["distance_from_anchor"]) == ("BBB", 0)
