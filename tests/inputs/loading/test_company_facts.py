"""A made-up filer's company facts, laid out as the SEC lays them out."""

import json

import pytest

import wellcited
from support import cli, rules_folder

RULES = """
fact assets: USD, at least $0, also called "us-gaap:Assets" or "ifrs-full:Assets"
fact debts: USD, also called "us-gaap:Liabilities"
paragraph 1
  equity: USD = assets - debts
"""


def entry(value, end="2019-12-31", filing="first"):
    filed = {"first": "2020-03-01", "later": "2021-03-01"}[filing]
    return {"end": end, "val": value, "accn": filing, "fy": 2019, "fp": "FY", "form": "10-K", "filed": filed}


def facts(assets, debts, unit="USD"):
    concepts = {"Assets": {"units": {unit: assets}}, "Liabilities": {"units": {"USD": debts}}}
    return json.dumps({"cik": 1, "entityName": "Made Up Oil", "facts": {"us-gaap": concepts}})


RESTATED = facts(
    [entry(900, filing="later"), entry(900), entry(950, "2020-12-31", "later")],
    [entry(700, filing="later"), entry(300), entry(10, "2020-12-31", "later")],
)


@pytest.fixture
def case(tmp_path):
    def write(content, form='{ file = "facts.json", period_end = 2019-12-31 }', more=""):
        rules_folder(tmp_path / "rules", RULES)
        (tmp_path / "facts.json").write_text(content)
        (tmp_path / "case.toml").write_text(f'criteria = "rules"\ncompany_facts = {form}\n{more}')
        return tmp_path / "case.toml"

    return write


def test_one_date_needs_no_naming_and_each_figure_cites_its_tag(case):
    result = wellcited.run(case(facts([entry(13_078_155_000)], [entry(1)]), '"facts.json"'))
    assert (result.figures["equity"], result.warnings) == (13_078_154_999, [])
    assert "facts.json, us-gaap:Assets at 2019-12-31" in str(result.explain("equity"))


def test_the_first_filing_is_read_and_a_restatement_is_pointed_out(case):
    result = wellcited.run(case(RESTATED))
    assert result.figures["equity"] == 600
    (warning,) = result.warnings
    assert "debts is read as `300 USD`" in warning and "`700 USD` in `later`" in warning


def test_a_filing_may_be_chosen(case):
    result = wellcited.run(
        case(RESTATED, '{ file = "facts.json", period_end = 2019-12-31, filing = "later" }')
    )
    assert (result.figures["equity"], result.warnings) == (200, [])


def test_the_case_comes_before_the_file(case):
    result = wellcited.run(case(RESTATED, more="debts = 50"))
    assert (result.figures["equity"], result.warnings) == (850, [])


@pytest.mark.parametrize(
    ("content", "form", "said"),
    [
        (RESTATED, '"facts.json"', "2020-12-31 or 2019-12-31"),
        (RESTATED, '{ file = "facts.json", period_end = 2018-12-31 }', "no figures at `2018-12-31`"),
        (RESTATED, '{ file = "facts.json", period_end = 2020-12-31, filing = "first" }', "name `later`"),
        (RESTATED, '{ file = "facts.json", year = 2019 }', "no key called `year`"),
        (RESTATED, "5", "company_facts cannot be"),
        (RESTATED, '"other.json"', "there is no file other.json"),
        (RESTATED[:80], '"facts.json"', "is not JSON"),
        ("[1]", '"facts.json"', "not a file of company facts"),
        ('{"facts": {}}', '"facts.json"', "none of the tags"),
        (facts([{"val": 1}], []), '"facts.json"', "us-gaap:Assets is not laid out"),
        (facts([entry(-5)], [entry(1)]), '"facts.json"', "assets cannot be"),
        (facts([entry(5)], [entry(1)], "CAD"), '"facts.json"', "assets cannot be `5 CAD`"),
        (facts([entry(5), entry(6)], [entry(1)]), '"facts.json"', "one filing gives assets as"),
        (facts([entry(5)], [entry(1, filing="later")]), '"facts.json"', "debts is missing"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_input_is_refused(case, content, form, said):
    outcome = cli("run", case(content, form))
    assert outcome.status == 2 and said in outcome.err, outcome.err


def test_a_record_verifies_without_the_original(case, tmp_path):
    assert cli("run", case(RESTATED), "--out", tmp_path / "trail").status == 0
    (tmp_path / "facts.json").unlink()
    assert cli("verify", tmp_path / "trail").status == 0
    (kept,) = (tmp_path / "trail").rglob("facts.json")
    kept.write_text(RESTATED.replace("300", "301"))
    assert cli("verify", tmp_path / "trail").status == 1


def test_the_shipped_tags_give_comstock_its_lines(tmp_path):
    lines = {
        "CashInflows": 13_078_155,
        "ProductionCosts": 3_562_042,
        "DevelopmentCosts": 3_171_351,
        "IncomeTaxExpense": 676_759,
        "NetCashFlows": 5_668_003,
        "TenPercentAnnualDiscountForEstimatedTimingOfCashFlows": 2_754_792,
    }
    stem = "FutureNetCashFlowsRelatingToProvedOilAndGasReserves"
    concepts = {stem + name: {"units": {"USD": [entry(value * 1000)]}} for name, value in lines.items()}
    (tmp_path / "facts.json").write_text(json.dumps({"facts": {"srt": concepts}}))
    case = {"criteria": "sp-ep-recovery", "valuation_date": "2019-12-31", "issuer_rating": "B"}
    case |= {"sec_equivalent_disclosure": True, "disclosed_wti": 55.69, "disclosed_henry_hub": 2.58}
    case["disclosed_reserves"] = [
        {"id": "proved", "oil": 16_747e3, "gas": 5_341_497e3},
        {"id": "PDP", "pv10": 2.1e9},
    ]
    result = wellcited.run(case | {"company_facts": str(tmp_path / "facts.json")})
    assert result.figures["pv10_repriced"] == pytest.approx(3.3e9, abs=0.05e9)
    assert [each for each in result.warnings if "is in force from" not in each] == []
