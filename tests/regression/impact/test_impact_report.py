import json

import openpyxl
import pytest

from browser import browser, visit  # noqa: F401
from support import CASES, cli
from wellcited.regression import diff

HOSTILE = "=1+1 <img src=x onerror=alert(1)>"


@pytest.fixture
def report(tighter, portfolio, tmp_path):
    path = portfolio / "larkspur" / "case.toml"
    path.write_text(path.read_text("utf-8").replace("Larkspur Energy", HOSTILE), "utf-8")
    (portfolio / "caprock" / "reserves.csv").unlink()
    diff("sp-ep-recovery", tighter, portfolio).save(tmp_path / "impact")
    return tmp_path / "impact"


def rating_moves(report, figure):
    cases = json.loads((report / "impact.json").read_text("utf-8"))["cases"]
    return [it for case in cases for it in case["moved"] if it["figure"] == figure]


def test_the_page(report, visit):  # noqa: F811
    page = visit(report / "impact.html", viewport={"width": 390, "height": 800})
    assert "Ratings moved" in page.inner_text(".verdict")
    assert "1 case could not be run" in page.inner_text(".verdict")
    migration = page.locator("table.migration", has_text="Issue rating")
    off_the_diagonal = sum(map(int, migration.locator(".up, .down").all_inner_texts()))
    assert off_the_diagonal == len(rating_moves(report, "instrument.issue_rating")) > 0
    assert page.locator("#change-pud_share_limit del").all_inner_texts() == [
        "parameter pud_share_limit = 25%"
    ]
    assert page.locator("#change-pud_share_limit ins").all_inner_texts() == [
        "parameter pud_share_limit = 20%"
    ]
    page.get_by_role("link", name=HOSTILE).first.click()
    page.wait_for_selector("details:target[open]")
    assert "$675.0 million" in page.inner_text("details:target")  # $540 million developed, over 80%
    targets = set(page.eval_on_selector_all("a[href^='#']", "links => links.map(a => a.hash.slice(1))"))
    assert targets <= set(page.eval_on_selector_all("[id]", "found => found.map(each => each.id)"))
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_workbook(report):
    book = openpyxl.load_workbook(report / "impact.xlsx")
    assert book.sheetnames == ["Summary", "Changes", "Cases", "Migration", "Moves", "Causes"]
    (row,) = [it for it in book["Moves"].rows if (it[0].value, it[2].value) == (HOSTILE, "reserve_value")]
    assert row[0].data_type == "s"
    assert [cell.value for cell in row[6:9]] == pytest.approx([540e6 / 0.75, 540e6 / 0.8, -45e6])
    changes, parts = (
        [it[column] for it in book[sheet].values][1:] for sheet, column in (("Moves", 8), ("Causes", 7))
    )
    assert sum(filter(None, parts)) == pytest.approx(sum(filter(None, changes)))


def test_only_a_report_is_replaced(tighter, tmp_path):
    out = tmp_path / "out"
    for cases in ([], [CASES / "pud-cap"]):
        assert cli("diff", "sp-ep-recovery", tighter, *cases, "--out", out).status == 1
        assert len(json.loads((out / "impact.json").read_text("utf-8"))["cases"]) == len(cases)
    (out / "notes.txt").write_text("mine")
    outcome = cli("diff", "sp-ep-recovery", tighter, "--out", out)
    assert outcome.status == 2 and "already holds something else" in outcome.err
    assert (out / "notes.txt").read_text() == "mine"
