import pytest
from audit.orchard import CASE, PLOTS, record_of, write_case

from browser import browser, visit  # noqa: F401
from support import CASES

NAME = "Smith & <i>Sons</i>"


@pytest.fixture(scope="module")
def recovery(tmp_path_factory):
    return record_of(CASES / "take-or-pay" / "case.toml", tmp_path_factory.mktemp("recovery")) / "report.html"


@pytest.fixture(scope="module")
def orchard(tmp_path_factory):
    folder = tmp_path_factory.mktemp("orchard")
    plots = f"{PLOTS}{NAME},1000,0\n</script><img src=x>,3,0\n" + "".join(f"p{n},{n},0\n" for n in range(12))
    case = write_case(folder, CASE.replace("Hill Farm", NAME), plots)
    return record_of(case, folder / "record") / "report.html"


def follow(page, name):
    """Clicks a figure among those that the cell being read rests on."""
    lists = ".line:target .from, .line:has(:target) .from, .panel:target .parts"
    page.locator(lists).get_by_role("link", name=name, exact=True).first.click()


@pytest.mark.parametrize("scripts", [True, False])
def test_from_a_rating_down_to_an_input_cell(visit, recovery, scripts):  # noqa: F811
    page = visit(recovery, java_script_enabled=scripts)
    assert page.locator(".panel:visible").count() == 0
    page.locator("#s-conclusion .rating a").last.click()
    for name in ("recovery", "claim", "borrowings", "principal"):
        follow(page, name)
    assert "case.toml, line" in page.locator(":target").inner_text()
    page.get_by_role("link", name="Close").click()
    page.locator("#s-conclusion tr", has_text="Developed reserves").locator("a").first.click()
    page.locator(".panel:target .inner a").first.click()
    for name in ("pv", "reported_pv"):
        follow(page, name)
    assert "wells.csv, row 2, column C (reported_pv)" in page.locator(":target").inner_text()
    assert page.locator(".panel:visible").count() == 1


def test_from_a_paragraph_to_its_wells(visit, recovery):  # noqa: F811
    page = visit(recovery)
    page.locator("#s-paragraphs").get_by_role("link", name="13(f)").click()
    assert page.url.endswith("#p-13-f")
    wells = page.locator(".panel:target table.sortable").first
    wells.locator("tbody tr").first.locator("a").last.click()
    line = page.locator(".line:target")
    assert "Rule take_or_pay decided" in line.inner_text()
    assert "rule take_or_pay overrides uneconomic" in line.locator("pre").inner_text()


def test_it_works_by_keyboard(visit, orchard):  # noqa: F811
    page = visit(orchard)
    page.locator("#s-conclusion a[href='#total']").focus()
    page.keyboard.press("Enter")
    page.wait_for_function("() => document.activeElement.id === 'total'")
    page.keyboard.press("Tab")
    assert page.locator("#total :focus").count() == 1
    page.keyboard.press("Escape")
    page.locator("#s-conclusion a[href='#total']:focus").wait_for()
    assert page.locator(".panel:visible").count() == 0


def test_without_scripts_the_keyboard_still_enters_and_closes_a_derivation(visit, orchard):  # noqa: F811
    page = visit(orchard, java_script_enabled=False)
    page.locator("#s-conclusion a[href='#total']").press("Enter")
    page.locator("#total:target").wait_for()
    page.keyboard.press("Tab")
    page.locator("#total .close:focus").press("Enter")
    page.locator("#total").wait_for(state="hidden")


def test_tables_sort_by_value_and_filter(visit, orchard):  # noqa: F811
    page = visit(orchard)
    table = page.locator("#s-tables table.rows")
    names = table.locator("tbody tr:visible th")
    table.get_by_role("button", name="Earnings").click()
    assert names.all_inner_texts()[:3] == ["bog", "p0", "p1"]
    table.get_by_role("button", name="Earnings").click()
    assert names.all_inner_texts()[:3] == [NAME, "north", "south"]
    page.locator("#s-tables").get_by_role("searchbox").fill("3(a)")
    assert names.all_inner_texts() == ["bog"]


def test_names_stay_text(visit, orchard):  # noqa: F811
    page = visit(orchard)
    assert page.locator("h1").inner_text() == NAME
    page.get_by_role("link", name="</script><img src=x>").click()
    assert page.locator(".panel:target h2").inner_text() == "</script><img src=x>"
    assert page.locator("img").count() == 0


def test_a_narrow_screen_and_a_printed_page_lose_nothing_to_the_side(visit, recovery):  # noqa: F811
    page = visit(recovery, viewport={"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    last_rating = page.locator("#s-conclusion .rating").last.bounding_box()
    assert last_rating["x"] + last_rating["width"] <= 375 - 16  # Clipped, `BB-` would read as `BB`.
    page.set_viewport_size({"width": 680, "height": 1000})
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") == 680
