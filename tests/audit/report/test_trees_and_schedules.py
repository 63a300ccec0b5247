"""A report's trees and short tables, on a river whose flows can be added up by hand."""

import re

import openpyxl
import pytest
from audit.orchard import page_of, record_of, words

import wellcited
from browser import browser, visit  # noqa: F401
from support import CASES, cli, edit, program_of, rules_folder
from wellcited.audit.analyses import schedules, trees
from wellcited.language.library import load

RIVER = """
fact permit: bbl
table stream
  id: text
  joins: stream, optional
  spring: bbl
  gauge: bbl, optional
table feeder is stream
paragraph 1 "Flow"
  stream.flow: bbl = stream.spring + (sum of feeder.flow where feeder.joins is stream.id)
  total: bbl = sum of stream.spring
  spare: bbl = total - permit
  timeline year from 2026 to 2027
  later: number = year + 1
report
  lead total
  show stream.flow "Carries"
"""
LAYOUT = """
  chart "The basin" of stream.flow to stream.joins
    show stream.spring "Rises" when stream.spring > 0 bbl
  table "In short"
    lead total "All springs"
    show stream.spring, stream.gauge
      when stream.spring >= 20 bbl
    show stream.gauge "Gauged"
    show total "In a drought" when total < 1 bbl
"""
STREAMS = "id,joins,spring,gauge\nrill,brook,30,31\nmain,,5,\nbrook,main,20,\n<b>dry</b>,main,0,\n"


def river(folder, layout=LAYOUT, streams=STREAMS):
    rules_folder(folder / "rules", RIVER + layout)
    (folder / "streams.csv").write_text(streams, encoding="utf-8")
    (folder / "case.toml").write_text('criteria = "rules"\nstream = "streams.csv"\n', encoding="utf-8")
    return record_of(folder / "case.toml", folder / "record")


def part(record, id):
    return re.search(rf'<section[^>]* id="{id}">.*?</section>', page_of(record), re.DOTALL)[0]


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    return river(tmp_path_factory.mktemp("river"))


def test_each_row_stands_under_its_parent_with_what_it_sends(record):
    drawn = part(record, "s-tree-1")
    assert words(drawn).endswith(
        "main Rises 5 bbl Carries 50 bbl brook Rises 20 bbl Carries 30 bbl rill Rises 30 bbl "
        "Carries 0 bbl &lt;b&gt;dry&lt;/b&gt;"
    )
    assert re.findall(r"</?ul", drawn) == ["<ul"] * 3 + ["</ul"] * 3
    assert re.findall(r"--flow: (\d+)px", drawn)[1:] == ["16", "10", "1"]  # 50, 30 and 0, of 50


def test_a_table_has_its_lines_in_order_without_those_that_do_not_apply(record):
    lines = [words(each) for each in re.findall(r"<tr.*?</tr>", part(record, "s-schedule-1"), re.DOTALL)]
    assert [re.sub(r" ?¶.*", "", each).replace(" :", ":") for each in lines] == [
        "All springs 55 bbl",
        "rill: spring 30 bbl Gauge 31 bbl",
        "brook: spring 20 bbl",
        "rill: gauged 31 bbl",
    ]
    sheet = openpyxl.load_workbook(record / "report.xlsx")["In short"]
    assert [row[:3] for row in sheet.values][1:3] == [("All springs", None, 55), ("Spring", "rill", 30)]
    assert cli("verify", record).status == 0


def test_a_line_that_the_case_cannot_give_is_told_of(tmp_path):
    layout = '  table "Permits"\n    show total\n    show spare\n    show total "Over" when spare > 0 bbl\n'
    said = words(part(river(tmp_path, layout), "s-schedule-1"))
    assert "55 bbl" in said and "permit is missing" in said and "whether spare &gt; 0 bbl" in said


def test_what_there_is_no_room_for_is_counted(tmp_path, monkeypatch):
    monkeypatch.setattr(schedules, "MOST_LINES", 1)
    monkeypatch.setattr(trees, "MOST_LEVELS", 2)
    record = river(tmp_path)
    assert "and 1 more" in words(part(record, "s-schedule-1"))
    assert "1 left out" in words(part(record, "s-tree-1"))


def test_a_used_rule_set_hands_them_on_unless_one_has_the_same_heading(tmp_path):
    rules_folder(tmp_path / "river", RIVER + LAYOUT)
    edit(tmp_path / "river", "criteria test", "criteria river")
    rules_folder(tmp_path, 'use river\nreport\n  lead total\n  table "In short"\n    show spare\n')
    report = load(tmp_path).report
    assert [tree.label for tree in report.trees] == ["The basin"]
    assert [[entry.shown[0].figure for entry in each.entries] for each in report.schedules] == [["spare"]]


def test_they_are_laid_out_and_a_change_to_one_moves_nothing(tmp_path):
    old = rules_folder(tmp_path / "old", RIVER + LAYOUT)
    new = rules_folder(tmp_path / "new", RIVER + LAYOUT.replace("20 bbl", "25  bbl"))
    assert cli("fmt", new).status == 0
    assert "      when stream.spring >= 25 bbl\n" in (new / "test.rules").read_text("utf-8")
    assert "In short" in cli("diff", old, new).out


@pytest.mark.parametrize(
    ("layout", "said"),
    [
        ('table "T"', "shows nothing"),
        ('table "T"\n    show totl', "no figure called totl"),
        ('table "T"\n    show later', "varies by year"),
        ('table "T"\n    show total, stream.flow', "share a table"),
        ('table "T"\n    show total when stream.flow > 0 bbl', "varies by row"),
        ('table "T"\n    show total when total', "a condition"),
        ('table "T"\n    show total\n  table "T"\n    show total', "twice"),
        ('chart "T" of stream.flow to stream.id', "another row of its own table"),
        ('chart "T" of total to stream.joins', "one amount flows"),
        ('chart "T" of stream.flow, stream.spring to stream.joins', "one amount flows"),
        ('chart "T" of stream.flow to stream.joins\n    show total', "each box"),
    ],
)
def test_one_that_cannot_be_drawn_does_not_load(layout, said):
    with pytest.raises(wellcited.RuleError, match=said):
        program_of(f"{RIVER}  {layout}\n")


@pytest.mark.parametrize("width", [360, 1200])
def test_a_group_and_its_waterfall_fit_the_window_and_open_their_figures(width, tmp_path, visit):  # noqa: F811
    record = record_of(CASES / "group-of-entities" / "case.toml", tmp_path / "record")
    page = visit(record / "report.html", viewport={"width": width, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(".tree h3").all_inner_texts() == ["E0", "E1", "E2", "E3", "E4", "E6", "E5"]
    page.locator(".schedule tr", has_text="Value for unsecured claims").get_by_text("$141.4 million").click()
    assert "value_for_unsecured" in page.locator(".panel:visible h2").inner_text()


def test_one_entity_has_a_waterfall_and_no_tree(tmp_path):
    page = page_of(record_of(CASES / "pud-cap" / "case.toml", tmp_path / "record"))
    assert "Simplified waterfall" in page and 'id="s-tree' not in page and "at the top entity" not in page
