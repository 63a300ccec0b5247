"""A change is followed into every case that draws on it. The figures are small enough to work by hand."""

import json
import shutil
import tarfile

import pytest

import wellcited
from support import CASES, ROOT, cli, edit

DECK = """criteria deck "Deck"
  edition 1
fact futures: USD
paragraph 4 "Haircut"
  | Futures, less {haircut}.
  parameter haircut = 10%
paragraph 5 "Prices"
  parameter premium = $0
  table price for each year from 2026 to 2026
  price.oil: USD = futures * (100% - haircut) + premium
  warn low when futures * (100% - haircut) < $85
    say "the price is low"
  example "a tenth off"
    given futures = $20
    expect price.oil = $18
"""
SCALE = """criteria scale "Scale"
  edition 1
scale Grade: A, B
fact worth: USD
paragraph 2 "Grade"
  parameter floor = $850
  grade: Grade = if worth >= floor then A else B
"""
LENDER = """criteria lender "Lender"
  edition 1
use scale
table quote
  year: year, key
  oil: USD
paragraph 1 "Value"
  worth = 10 * (sum of quote.oil)
report
  lead worth, grade "Loan grade"
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = {
        "deck/a.rules": DECK,
        "lender/a.rules": LENDER,
        "lender/scale/a.rules": SCALE,
        "cases/issuer.toml": 'criteria = "../lender"\nquote = "prices.toml"',
        "cases/prices.toml": 'criteria = "../deck"\nfutures = 100',
    }
    for name, text in texts.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")


@pytest.fixture
def draft(tmp_path):
    def copy(source, *edits):
        folder = shutil.copytree(tmp_path / source, tmp_path / "draft")
        for old, new in (("edition 1", "edition 2"), *edits):
            edit(folder, old, new)
        return "draft"

    return copy


def moves(case):
    return {it["figure"]: (it["old"], it["new"], it.get("by")) for it in case["moved"]}


def test_a_new_deck_reaches_the_rating_and_each_change_has_its_part(draft, tmp_path):
    new = draft("deck", ("= 10%", "= 20%"), ("premium = $0", "premium = $1"))
    found = wellcited.diff("deck", new, "cases").to_dict()
    issuer = found["cases"][0]
    assert moves(issuer) == {
        "worth": (900, pytest.approx(810), pytest.approx({"haircut": -100, "premium": 10})),
        "grade": ("A", "B", {"haircut": "B"}),
    }
    assert issuer["warnings"] == {"added": ['the price is low (paragraph 5 "Prices")'], "removed": []}
    assert (found["verdict"], found["skipped"], found["not_compared"]) == ("ratings moved", [], [])
    assert found["failed_examples"] == ['deck 5: "a tenth off"']

    printed = cli("diff", "deck", new, "cases", "--out", "impact").out
    page = (tmp_path / "impact" / "impact.html").read_text("utf-8")
    for said in ("deck 4: haircut", "fails 1 of its examples", "the price is low"):
        assert said in printed and said in page
    assert "<caption>Loan grade</caption>" in page


def test_a_change_in_a_used_set_reaches_the_rules_that_use_it(draft):
    new = draft("lender/scale", ("$850", "$950"))
    (issuer,) = wellcited.diff("lender/scale", new, "cases").to_dict()["cases"]
    assert moves(issuer) == {"grade": ("A", "B", {"floor": "B"})} and issuer["through"] == "lender uses scale"
    assert "scale 2: floor" in cli("diff", "lender/scale", new, "cases").out


def test_rules_that_cannot_use_the_new_edition_fail_their_cases(draft):
    outcome = cli("diff", "lender/scale", draft("lender/scale", ("grade:", "mark:")), "cases")
    assert outcome.status == 2 and "lender cannot use scale@2" in outcome.err


def test_a_change_that_only_warns_is_told_and_is_not_idle(draft):
    impact = wellcited.diff("deck", draft("deck", ("< $85", "< $95")), "cases")
    assert (impact.verdict, impact.moved_nothing) == ("nonmaterial", [])
    assert "Warnings changed in 2" in cli("diff", "deck", "draft", "cases").out


def test_regress_follows_the_new_deck_and_says_that_its_examples_fail(draft):
    new = draft("deck", ("= 10%", "= 20%"))
    assert wellcited.regress("cases", accept=True).failed_examples == []
    issuer = wellcited.regress("cases", criteria=new).to_dict()["cases"][0]
    assert moves(issuer) == {"worth": (900, 800, None), "grade": ("A", "B", None)}
    assert issuer["succession"] == "republished" and len(issuer["warnings"]["added"]) == 1
    printed = cli("regress", "cases", "--criteria", new, "--accept").out
    assert "deck, for prices.toml: edition 1 -> 2" in printed and "fail 1 of their examples" in printed
    assert not any(case.changed for case in wellcited.regress("cases", criteria=new).cases)


def test_one_case_file_serves_both_editions(draft, tmp_path):
    new = draft("deck", ("fact futures: USD", "fact spot: USD\nfact futures: USD"))
    edit(tmp_path / "deck", "fact futures: USD", "fact retired: USD, optional\nfact futures: USD")
    with (tmp_path / "cases" / "prices.toml").open("a") as file:
        file.write("\nretired = 1")
    wellcited.regress("cases", accept=True)
    assert wellcited.regress("cases", criteria=new).passed
    with (tmp_path / "cases" / "prices.toml").open("a") as file:
        file.write("\nspot = 1")
    assert wellcited.regress("cases", criteria=new).passed
    assert [case.status for case in wellcited.diff("deck", new, "cases").cases] == ["same", "same"]


def test_the_shipped_scale_is_followed_into_a_recovery_case(tmp_path):
    cli("criteria", "copy", "sp-recovery-ratings", "ratings")
    edit(tmp_path / "ratings", "prepetition_interest = 6 months", "prepetition_interest = 12 months")
    (case,) = wellcited.diff("sp-recovery-ratings", "ratings", CASES / "pud-cap").cases
    claims = [move for move in case.moves() if move.figure == "instrument.claim"]
    assert claims and all(list(move.by) == ["prepetition_interest"] and move.change > 0 for move in claims)


def test_a_correction_is_told_from_a_republication(tmp_path):
    with tarfile.open(ROOT / "tests" / "promises" / "releases" / "5488d6a" / "stored.tar.xz") as archive:
        archive.extractall("stored", filter="data")
    folder = tmp_path / "stored" / "cases" / "caprock"
    (case,) = wellcited.regress(folder, accept=True).cases
    assert case.succession == "corrected" and "our reading of it corrected: revision 1 ->" in case.cause
    stored = json.loads((folder / "case.baseline.json").read_text("utf-8"))["criteria"]
    assert stored == wellcited.run(folder / "case.toml").to_dict()["criteria"]
    first = "stored/rules/sp-price-deck@2013-11-19"
    assert wellcited.diff(first, "sp-price-deck").succession.kind == "corrected"
    assert wellcited.diff("sp-price-deck@2011-11-16", "sp-price-deck").succession.kind == "republished"
