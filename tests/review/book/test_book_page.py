import json
import re

import pytest

from browser import browser, visit  # noqa: F401
from support import cli, rules_folder
from wellcited.language.library import load, shipped

RULES = """
fact day: date
table well
  id: text
  cost: USD, at least $0
    | What was <paid>.
paragraph 1 "Value <b>now</b>"
  | Wells count at <script>document.title = "run"</script> cost.
  # A comment for the committee.
  parameter share = by day
    from 2020-01-01: 80%
      unverified "the date"
  judgment kept = yes
  reading base: gross, or net
    | The text is silent.
  rule counted
    well.value: USD = if kept and base is gross then well.cost * share else $0
  example "right"
    given day = 2021-01-01, well.cost = $100
    expect well.value = $80
paragraph 2 "Cheap wells"
  rule cheap overrides counted
    when well.cost < $10
    well.value = $0
  example "wrong"
    given well.cost = $5
    expect well.value = $5
"""


@pytest.fixture
def folder(tmp_path):
    return rules_folder(tmp_path / "rules", RULES)


@pytest.mark.parametrize("criteria", list(shipped()))
def test_every_paragraph_example_and_figure_is_there_and_every_link_leads_somewhere(criteria, tmp_path):
    outcome = cli("book", criteria, "--out", tmp_path)
    assert (outcome.status, outcome.err) == (0, "")
    page, program = (tmp_path / "index.html").read_text("utf-8"), load(criteria)
    ids = re.findall(r' id="([^"]+)"', page)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(ids)
    assert {f"name-{name}" for name in program.figures} <= set(ids)
    assert sum(each.startswith("paragraph-") for each in ids) == len(program.paragraphs)
    assert page.count('class="example passes"') == len(program.examples)
    schema = json.loads((tmp_path / "case.schema.json").read_text("utf-8"))
    assert {fact.name for fact in program.facts()} <= set(schema["properties"])


def test_a_reader_sees_summaries_beside_rules_and_follows_names(folder, tmp_path, visit):  # noqa: F811
    outcome = cli("book", folder, "--out", tmp_path / "book")
    assert outcome.status == 0
    assert "1 example as failing" in outcome.err
    page = visit(tmp_path / "book" / "index.html", viewport={"width": 1200, "height": 800})
    gist, text = (page.locator(f"#paragraph-1 .{part}") for part in ("gist", "text"))
    assert gist.bounding_box()["x"] + gist.bounding_box()["width"] <= text.bounding_box()["x"]
    assert "Value <b>now</b>" in gist.inner_text()
    assert "<script>" in gist.inner_text()
    assert page.title() == "Test, 1"
    assert "With exceptions in 2 Cheap wells" in gist.inner_text()
    assert (
        text.locator("pre")
        .first.text_content()
        .startswith("# A comment for the committee.\nparameter share = by day\n  from 2020-01-01: 80%\n")
    )

    assert "expected $5, got $0" in page.locator("#paragraph-2 .example.fails").inner_text()
    register = page.locator("#register").inner_text()
    assert all(
        each in register for each in ("The text is silent.", "kept", "from 2020-01-01: 80%", "The date.")
    )

    page.locator("#paragraph-2 .statements").get_by_role("link", name="well.value").click()
    assert page.locator("pre:has(> :target)").inner_text().startswith("rule counted")
    page.locator("#paragraph-2 .statements").get_by_role("link", name="well.cost").click()
    assert "What was <paid>." in page.locator("tr:target").inner_text()


def test_a_continuation_is_folded_after_the_examples_until_it_is_needed(folder, tmp_path, visit):  # noqa: F811
    (folder / "a-edges.rules").write_text(
        "paragraph 1 continued\n  parameter floor = $1\n"
        'paragraph 2 continued\n  example "off"\n    expect floor = $2\n'
    )
    cli("book", folder, "--out", tmp_path / "book")
    page = visit(tmp_path / "book" / "index.html")
    fold = page.locator("#paragraph-1 .example + details")
    floor = fold.locator("pre")
    assert fold.inner_text().strip() == "Continued in a-edges.rules: 1 statement"
    assert page.locator("#paragraph-2 details .example.fails").is_visible()

    for event, is_shown in (("beforeprint", True), ("afterprint", False)):
        page.evaluate("name => dispatchEvent(new Event(name))", event)
        assert floor.is_visible() == is_shown

    page.locator("#register").get_by_role("link", name="floor").click()
    assert floor.is_visible()
    assert 0 <= floor.bounding_box()["y"] < page.viewport_size["height"]


def test_it_needs_no_sideways_scrolling_at_any_width(tmp_path, visit):  # noqa: F811
    cli("book", "sp-ep-recovery", "--out", tmp_path)
    page = visit(tmp_path / "index.html")
    for width in (360, 720, 900):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_book_replaces_a_book_and_comes_out_the_same(folder, tmp_path):
    pages = []
    for _ in range(2):
        assert cli("book", folder, "--out", tmp_path / "book").status == 0
        pages.append((tmp_path / "book" / "index.html").read_bytes())
    assert pages[0] == pages[1]


@pytest.mark.parametrize(
    ("beside_a_book", "name"), [(False, "index.html"), (False, "a.txt"), (True, "a.txt")]
)
def test_it_replaces_nothing_else(beside_a_book, name, folder, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    if beside_a_book:
        cli("book", folder, "--out", out)
    (out / name).write_text("mine")
    outcome = cli("book", folder, "--out", out)
    assert outcome.status == 2
    assert "already holds something else" in outcome.err
    assert (out / name).read_text() == "mine"
