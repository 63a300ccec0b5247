"""Each of the three jobs to its end in Chromium, and then the files that it leaves, from the command line."""

import base64

import pytest
import xlsxwriter

from bench import ARTICLE, CASE, POLICY, lender
from browser import browser  # noqa: F401
from support import cli

expect = pytest.importorskip("playwright.sync_api").expect

DROP = """([name, content]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(atob(content), (it) => it.charCodeAt(0))], name));
  return dataTransfer;
}"""


def drop(target, name, content):
    files = target.page.evaluate_handle(DROP, [name, base64.b64encode(content).decode()])
    target.dispatch_event("drop", {"dataTransfer": files})


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def follow(scope, name):
    scope.get_by_role("link", name=name).first.click()


def shows(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 360
    page.set_viewport_size({"width": 1400, "height": 900})


def test_rules(page, root):
    page.goto("./")
    fits_a_phone(page)
    press(page, "Open portfolio")
    follow(page, "13(h) PUD cap")
    shows(page, "Your first edit starts a draft")
    page.get_by_label("PUD share limit").fill("20%")

    # Larkspur's developed reserves are $540 million: a third of that was allowed, and now a quarter.
    larkspur = page.locator("#ratings table", has_text="Larkspur")
    expect(larkspur).to_contain_text("$180.0 million → $135.0 million")
    expect(larkspur).to_contain_text("B+ → B")
    expect(larkspur).to_contain_text("because of 13(h): pud_share_limit")
    assert "parameter pud_share_limit = 20%" in page.locator("textarea").first.input_value()
    fits_a_phone(page)

    page.locator("#examples-headline", has_text="fail").click()
    example = page.locator("#failures details.fault", has_text="“the cap binds”").first
    example.locator("summary").first.click()
    expect(example.get_by_label("Expect pud_allowed")).to_have_value("$75 million")
    example.get_by_label("Expect reserve_value").fill("$375 million")
    with page.expect_navigation():
        press(example, "Update the example")
    follow(page, "Review changes")
    shows(page, "Parameter: 25% → 20%")
    fits_a_phone(page)
    press(page, "Save")
    shows(page, ": saved.")

    draft = root / "drafts/sp-ep-recovery"
    text = (draft / "4-exclusions.rules").read_text("utf-8")
    assert "expect pud_allowed = $75 million, reserve_value = $375 million" in text
    assert "# A developed well that loses money" in text
    (case,) = cli("diff", "sp-ep-recovery", draft, root / "portfolio/larkspur", "--format", "json").json[
        "cases"
    ]
    moved = {each["figure"]: (each["old"], each["new"]) for each in case["moved"]}
    assert moved["instrument.issue_rating"] == ("B+", "B")
    assert moved["pud_allowed"] == pytest.approx((180e6, 135e6))


def test_cases(page, root, tmp_path):
    lender(root)
    with xlsxwriter.Workbook(tmp_path / "count.xlsx") as book:
        rows = [
            ["Stock count"],
            [],
            ["ID", "Kind", "Book", "Bay"],
            ["rope", "FG", 40, "A"],
            ["hemp", "raw", 50, "B"],
        ]
        sheet = book.add_worksheet("Count")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    page.goto("cases")
    fits_a_phone(page)
    page.get_by_label("Name of the case").fill("Ropery")
    drop(page.locator("h1"), "count.xlsx", (tmp_path / "count.xlsx").read_bytes())

    page.get_by_label("“FG” means").select_option("finished")
    fits_a_phone(page)
    press(page.locator(".doubt", has_text="“FG” means"), "Use this")
    expect(page.get_by_label("“FG” means")).to_have_count(0)
    press(page, "Book: not read")
    choice = page.locator(":popover-open")
    choice.get_by_label("Read it as").select_option("cost")
    choice.get_by_label("The unit").fill("thousand USD")
    press(choice, "Apply")
    expect(page.locator(".sheet")).to_contain_text("$40,000")
    page.get_by_role("button", name="Leave out “Bay”").click()
    shows(page, "Nothing about these files is in doubt")

    follow(page, "Next: facts and judgments")
    press(page, "Add loan")
    loan = page.get_by_role("group", name="New loan")
    loan.get_by_label("Id").fill("term")
    loan.get_by_label("Owed").fill("-$5")
    expect(loan).to_contain_text("In dollars; above $0")
    page.get_by_label("Depart from").select_option(index=1)
    press(page, "Add judgment")
    page.get_by_label("Value").fill("40%")
    press(page, "Save and run")
    shows(page, "A reason is required")
    expect(loan.locator(".field-fault")).to_contain_text("above $0")
    fits_a_phone(page)
    loan.get_by_label("Owed").fill("$40,000")
    page.get_by_label("Reason").fill("Hemp sells readily.")
    press(page, "Save and run")
    follow(page.locator(".fault"), "Audited")
    expect(page.get_by_label("Audited")).to_be_focused()
    page.get_by_label("Audited").select_option("yes")
    press(page, "Save and run")

    # $40,000 x 60% + $50,000 x 40%
    expect(page.get_by_role("row", name="term")).to_contain_text("110% good")
    press(page, "$44,000")
    page.locator("#trail summary", has_text="item.value [rope]").click()
    expect(page.locator("#trail")).to_contain_text("count.xlsx, sheet Count")
    fits_a_phone(page)
    page.get_by_label("What if").select_option("audited")
    page.get_by_label("were").fill("no")
    press(page, "Try it")
    expect(page.get_by_role("row", name="term")).to_contain_text("55%110% poorgood")
    follow(page, "Take it back")
    press(page, "Save the record")
    with page.context.expect_page() as opened:
        follow(page, "Open the report")
    expect(opened.value.locator("#s-attention")).to_contain_text("Hemp sells readily.")

    result = cli("run", root / "cases/Ropery/case.toml", "--format", "json").json
    assert (result["figures"]["base"]["value"], result["warnings"]) == (pytest.approx(44_000), [])
    (record,) = (root / "records").iterdir()
    assert cli("verify", record).status == 0


def test_republishing(page, root):
    lender(root)
    added = "1. This policy covers every loan that is secured on a borrower's stock in trade.\n\n"
    reprinted = added + ARTICLE.replace("3. A", "4. A").replace("2. W", "3. W").replace("1. T", "2. T")
    page.goto("republishing")
    drop(page.get_by_text("Drop the old printing"), "old.txt", ARTICLE.encode())
    shows(page, "✓ articles/stock-lending@2024-01-01.txt")
    page.wait_for_load_state()
    drop(page.locator("h1"), "new.txt", reprinted.replace("advances 60%", "advances 50%").encode())
    expect(page.locator(".item del")).to_have_text("60%")
    expect(page.locator(".item", has_text="reworded").locator("ins")).to_have_text("50%")
    fits_a_phone(page)
    press(page, "Start the review")
    shows(page, "finished_advance has 60%, which paragraph 2 does not print")

    press(page, "Accept the new edition")
    shows(page, "has 2 paragraphs still to review")
    press(page, "Add 1 to the rules")
    press(page, "Mark as reviewed, and go back")
    follow(page, "Open the rules of 2")
    page.get_by_label("Finished advance").fill("50%")
    page.locator("#examples-headline", has_text="1 example fails").click()
    page.get_by_text("2 “finished goods”").click()
    with page.expect_navigation():
        press(page, "Update the example")
    shows(page, "The one example passes")
    press(page, "Mark as reviewed, and go back")
    shows(page, "All are reviewed")
    press(page, "Save")

    # The base falls to $1,000 x 50% + $1,000 x 30% = $800, against $900.
    expect(page.locator(".impact")).to_contain_text("good → fair")
    expect(page.locator(".impact")).to_contain_text("because of 2: finished_advance")
    press(page, "Save the impact report")
    shows(page, "Open the report")
    press(page, "Run the proof")
    shows(page, "The editions differ")
    fits_a_phone(page)
    page.get_by_label("Date of the new edition").fill("2027-01-01")
    press(page, "Accept the new edition")
    shows(page, "stored as baselines for 1 of 1")

    edition, case = root / "editions/stock-lending-2027-01-01", root / "mill/case.toml"
    assert case.read_text("utf-8") == CASE.replace("../policy", f"../editions/{edition.name}")
    assert (root / "policy/policy.rules").read_text("utf-8") == POLICY
    result = cli("run", case, "--format", "json").json
    assert (result["criteria"]["edition"], result["figures"]["base"]["value"]) == ("2027-01-01", 800)
    assert 'paragraph 1 narrative\n\nparagraph 2 "Advance"' in (edition / "policy.rules").read_text("utf-8")
    assert cli("regress", root / "mill").status == cli("test", edition).status == 0
    assert cli("source", edition, root / "articles/stock-lending@2027-01-01.txt").status == 0


def test_the_editor_by_keyboard(page, root):
    lender(root)
    page.goto("rules?paragraph=2")
    expect(page.locator(".code-box .t-keyword").first).to_have_text("paragraph")
    expect(page.get_by_label("Unaudited share")).to_be_visible()
    keys = page.keyboard
    for key in ("Tab", "Enter", "Tab", "Tab", "Control+End", "Enter"):
        keys.press(key)
    keys.type("spare: USD = base + unaud")
    expect(page.get_by_role("option")).to_contain_text(["unaudited_share"])
    keys.press("ArrowDown")
    keys.press("Enter")
    expect(page.locator(".code-box pre div.error")).to_have_text("  spare: USD = base + unaudited_share")
    expect(page.locator(".code-box .fault")).to_contain_text("What to do")
    shows(page, "The ratings will be run again once the rules have no errors")
    keys.type(" * base")
    shows(page, "No errors")
    keys.press("Control+s")
    shows(page, ": saved.")
    added = "loan.owed)\n  spare: USD = base + unaudited_share * base\n"
    assert (root / "policy/policy.rules").read_text("utf-8") == POLICY.replace("loan.owed)\n", added)


def test_rules_that_do_not_load_can_be_mended(page, root):
    (rules := lender(root) / "policy/policy.rules").write_text(
        POLICY.replace("criteria stock", "critera stock")
    )
    page.goto("rules?set=./policy")
    shows(page, "1 error")
    page.goto("rules?set=./policy&file=policy.rules")
    expect(page.locator(".code-box pre div.error")).to_contain_text("critera")
    page.get_by_label("Rule text").fill(POLICY)
    shows(page, "The one example passes")
    press(page, "Save")
    expect(page.locator("#ratings")).to_contain_text("good")
    assert rules.read_text() == POLICY


def test_edits_survive_a_reload_and_overwrite_nothing(page, root):
    rules, case = lender(root) / "policy/policy.rules", root / "mill/case.toml"
    page.goto("rules")
    page.route("**/do/type", lambda route: None, times=1)  # The reload comes before the edit has arrived.
    with page.expect_request("**/do/type"):
        page.get_by_label("Finished advance").fill("55%")
    page.reload()
    shows(page, "not saved")
    expect(page.get_by_label("Finished advance")).to_have_value("55%")
    rules.write_text(theirs := POLICY.replace("Full cover", "Whole cover"), "utf-8")
    press(page, "Save")
    shows(page, "changed on disk while you were editing")
    assert rules.read_text("utf-8") == theirs
    follow(page, "Review changes")
    with page.expect_navigation():
        press(page, "Keep both their changes and mine")
    press(page, "Save")
    shows(page, ": saved.")
    assert rules.read_text("utf-8") == theirs.replace("60%", "55%")

    page.goto("inputs?case=mill/case.toml")
    page.get_by_label("Audited").select_option("no")
    page.get_by_label("Owed").fill("$950")
    case.write_text(
        theirs := CASE.replace("[[loan]]", '[[loan]]\nid = "first"\nowed = 5\n\n[[loan]]'), "utf-8"
    )
    press(page, "Save and run")
    shows(page, "changed on disk after this page was drawn")
    assert case.read_text("utf-8") == theirs
    page.reload()
    expect(page.get_by_label("Audited")).to_have_value("no")
    shows(page, "no longer have a place: $950")  # It must not fall on the loan that now stands first.
    press(page, "Save and run")
    shows(page, "Conclusion")
    assert case.read_text("utf-8") == theirs.replace("true", "false")


def test_work_can_be_cancelled_and_errors_do_not_wait_for_it(page, root):
    lender(root)
    page.route("**/do/portfolio", lambda route: None)
    page.goto("rules")
    page.get_by_label("Finished advance").fill("120%")
    expect(page.locator(".field .fault")).to_contain_text("outside its own limit")
    page.get_by_label("Finished advance").fill("50%")
    shows(page, "1 example fails")
    press(page.locator("#ratings"), "Cancel")
    page.unroute("**/do/portfolio")
    press(page, "Run again")
    expect(page.locator("#ratings")).to_contain_text("good → fair")
    follow(page, "Mill")
    shows(page, "under the rules as you have edited them")
    shows(page, "$800")
    page.go_back()
    press(page, "Undo")
    expect(page.get_by_label("Finished advance")).not_to_have_value("50%")
    page.get_by_label("Unaudited share").fill("40")
    shows(page, "With no % sign, this is 4,000%")


def test_text_stays_text(page, root):
    markup = "</textarea><u class=made>x</u>"
    lender(root)
    rules = (
        POLICY.replace("Lending against", markup)
        .replace('"Advance"', f'"{markup}"')
        .replace("We lend", markup)
    )
    (root / "policy/policy.rules").write_text(rules.replace("Whether an", markup), "utf-8")
    (root / "mill/case.toml").write_text(CASE.replace("Mill", markup).replace("overdraft", markup), "utf-8")
    (root / "mill/stock.csv").write_text(f"id,kind,cost,{markup}\n{markup},raw,1,{markup}\n", "utf-8")
    (root / "articles").mkdir()
    (root / "articles/stock-lending@2024-01-01.txt").write_text(ARTICLE.replace("bank", markup), "utf-8")
    screens = [f"{each}?case=mill/case.toml" for each in ("files", "inputs", "text", "result")]
    for address in ("rules?paragraph=1", "cases", "republishing", f"text?case={markup}", *screens):
        page.goto(address)
        expect(page.locator(".panel:not([aria-busy=false])")).to_have_count(0)
        assert "class=made&gt;" in page.content(), address
        assert not page.locator("u.made").count(), address
