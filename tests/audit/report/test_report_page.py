import re
from collections import Counter

import openpyxl
import pytest
from audit.orchard import CASE, PLOTS, RULES, page_of, record_of, section, words, write_case

from support import CASES, cli
from wellcited.audit.rendering import xlsx
from wellcited.audit.rendering.html import highlight
from wellcited.audit.rendering.xlsx import Column, workbook
from wellcited.audit.report import panels
from wellcited.diagnostics import Source, Span
from wellcited.language import library

JUDGMENT = '[[judgment]]\nname = "price"\nvalue = "$11/bbl"\nid = "south"\nbecause = "Sold <b>forward</b>."\n'
EXAMPLES = [
    edition / "example" / "case.toml"
    for name, editions in library.shipped().items()
    for edition in editions.values()
    if name != "sp-ep-recovery"  # Its 320 wells take seconds, so a worked case stands in.
]


def assert_links_lead_somewhere(page):
    anchors = Counter(re.findall(r' id="([^"]*)"', page))
    assert [anchor for anchor, count in anchors.items() if count > 1] == []
    assert set(re.findall(r' href="#([^"]*)"', page)) - set(anchors) <= {"paper-again"}


def sheets(record):
    return {sheet.title: sheet for sheet in openpyxl.load_workbook(record / "report.xlsx")}


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    return record_of(write_case(folder, CASE + JUDGMENT), folder / "record", "--set", "haircut=20%")


@pytest.mark.parametrize(
    "case", [*EXAMPLES, CASES / "near-term-default" / "case.toml"], ids=lambda path: path.parents[1].name
)
def test_each_rule_set_has_a_report_that_verifies_and_whose_links_all_work(case, tmp_path):
    record = record_of(case, tmp_path / "record")
    assert_links_lead_somewhere(page_of(record))
    assert cli("verify", record).status == 0


def test_the_first_screen_has_the_conclusion_and_what_needs_attention(record):
    page = page_of(record)
    assert "Total $752" in section(page, "s-conclusion")
    attention = section(page, "s-attention")
    assert "haircut is set to 20%" in attention
    assert "$11/bbl for plot south, normally $10/bbl" in attention
    assert "Sold &lt;b&gt;forward&lt;/b&gt;." in attention
    assert "A rating would change if haircut_taken were read as thrice" in attention


def test_a_leading_table_says_which_paragraphs_decided_each_column(tmp_path):
    rules = RULES.replace("lead total, grade", "lead plot.value").replace(
        "plot.earnings, plot.value", "total"
    )
    conclusion = section(
        page_of(record_of(write_case(tmp_path, rules=rules), tmp_path / "out")), "s-conclusion"
    )
    assert conclusion.endswith("Under ¶ 2 , ¶ 3(a)")


def test_a_deck_leads_with_its_prices_and_draws_no_empty_chart(tmp_path):
    page = page_of(record_of(CASES / "price-deck-2011" / "case.toml", tmp_path / "out"))
    assert section(page, "s-conclusion").startswith("Conclusion Deck WTI")
    assert "superseded by the edition of 2013-11-19" in section(page, "s-attention")
    assert "<h2>Oil prices</h2>" in page and "<h2>The producer" not in page
    months = re.findall(r'href="#futures.wti:(2026-\d\d)', page[page.index(' id="deck.wti_futures:2026"') :])
    assert months[:9] == [f"2026-{month:02}" for month in range(4, 13)]


def test_a_row_that_was_left_out_of_a_mean_can_be_opened_to_see_why(tmp_path):
    page = page_of(record_of(CASES / "price-deck-2011" / "case.toml", tmp_path / "out"))
    assert "2026-03-01 no 2026-04-01 yes" in section(page, "futures.is_open")
    assert "futures.csv, row 2" in section(page, "futures:2026-03-01")


def test_a_rows_sheet_gives_its_rules_its_working_and_its_cells(record):
    sheet = section(page_of(record), "plot:bog")
    assert "Rule fallow decided: earnings (-$100) is below $0" in sheet
    assert "counted ( ¶ 2 ) is overridden" in sheet
    assert "pears ( ¶ 3(b) ) did not apply: crop (apple) is not pear" in sheet
    assert "(10 bbl x $10/bbl - $200) x 100%" in sheet
    assert "cost $200 plots.csv, row 4, column C (cost)" in sheet


def test_every_paragraph_and_figure_has_an_address(record):
    page = page_of(record)
    for anchor in ("p-1", "p-3-a", "p-5", "total", "peak_price", "plot.fenced", "plot.value:north"):
        assert f' id="{anchor}"' in page


def test_rows_with_like_names_have_their_own_addresses(tmp_path):
    page = page_of(
        record_of(write_case(tmp_path, plots="id,harvest\na b,1\na-b,2\n?,3\n!,4\n"), tmp_path / "out")
    )
    assert_links_lead_somewhere(page)
    assert "value = $10" in section(page, "plot:a+b")
    assert "value = $20" in section(page, "plot:a-b")


def test_rules_with_no_report_and_a_table_with_no_rows_still_make_a_page(tmp_path):
    case = write_case(tmp_path, CASE.replace('"plots.csv"', "[]"), rules=RULES.partition("\nreport")[0])
    page = page_of(record_of(case, tmp_path / "out"))
    assert "Grade C" in section(page, "s-conclusion")
    assert_links_lead_somewhere(page)


def test_what_cannot_be_worked_out_is_said(tmp_path):
    page = page_of(record_of(write_case(tmp_path, CASE.replace("peak_price", "# ")), tmp_path / "out"))
    assert "Price cannot be worked out from this case" in section(page, "s-bridge")
    assert "Peak price does not reach the ratings" in section(page, "s-headroom")


def test_a_large_table_lists_the_largest_and_the_affected_rows_and_says_so(tmp_path):
    plots = PLOTS + "".join(f"p{n},{100 + n},0\n" for n in range(3000))
    record = record_of(write_case(tmp_path, plots=plots), tmp_path / "out")
    page = page_of(record)
    assert "This page lists 50 of them" in section(page, "s-tables")
    assert [f' id="plot:{name}"' in page for name in ("p2999", "bog", "p5")] == [True, True, False]
    assert len(page) < 500_000
    assert sheets(record)["plot"].max_row == 3004
    assert_links_lead_somewhere(page)


def test_when_the_room_runs_out_the_rest_is_plain_text(tmp_path, monkeypatch):
    monkeypatch.setattr(panels, "ROOM", 10_000)
    page = page_of(
        record_of(
            write_case(tmp_path, plots=PLOTS + "".join(f"p{n},{n},0\n" for n in range(40))), tmp_path / "out"
        )
    )
    assert ' id="plot:p20"' not in page
    assert "had no room" in section(page, "s-tables")
    assert_links_lead_somewhere(page)


def test_the_article_is_quoted_and_not_copied(tmp_path):
    texts = [
        "We value orchards.",
        "Plots earn.",
        "Exceptions.",
        "We knock a tenth <off> the lot.",
        "Deleted.",
        "Grades.",
    ]
    (tmp_path / "article.txt").write_text("\n\n".join(f"{n}. {text}" for n, text in enumerate(texts, 1)))
    record = record_of(write_case(tmp_path), tmp_path / "out", "--article", tmp_path / "article.txt")
    for anchor in ("p-4", "total"):
        assert "We knock a tenth &lt;off&gt; the lot." in section(page_of(record), anchor)
    holding = [path.name for path in record.rglob("*") if path.is_file() and b"knock" in path.read_bytes()]
    assert holding == ["report.html"]


def test_the_workbook_has_numbers_and_the_paragraph_that_decided_each_row(record):
    book = sheets(record)
    assert ("Total", pytest.approx(752), "USD", "4 Haircut", "total") in list(book["Summary"].values)
    headings, *rows = book["plot"].values
    bog = dict(zip(headings, rows[2], strict=True))
    assert (bog["Earnings (USD)"], bog["Value (USD)"], bog["Value: paragraph"]) == (
        pytest.approx(-100),
        0,
        "3(a)",
    )
    assert list(book["Judgments"].values)[1][:2] == ("plot.price", 11)


def test_the_workbooks_yearly_cash_flows_add_up_to_each_wells_total(tmp_path):
    book = sheets(record_of(CASES / "yearly-forecast" / "case.toml", tmp_path / "out"))
    headings, *rows = book["property"].values
    totals = {row[0]: row[headings.index("Undiscounted (USD)")] for row in rows}
    years = {row[0]: sum(row[1:]) for row in list(book["Cash flow by year"].values)[1:]}
    assert years == pytest.approx(totals)


def test_text_stays_text_in_a_workbook_and_rows_go_on_to_a_further_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_ROWS", 4)
    texts = ["=1+1", "{=A1}", "007", "mailto:nobody", "<r>a & b</r>", "caf\udce9"]
    with workbook(tmp_path / "report.xlsx") as book:
        book.add_sheet("a/b", [Column("=name")], ([text] for text in texts))
    found = sheets(tmp_path)
    assert list(found) == ["a b", "a b (2)"]
    cells = [cell for sheet in found.values() for (cell,) in sheet.rows]
    assert [cell.value for cell in cells] == ["=name", *texts[:3], "=name", *texts[3:5], "caf\\udce9"]
    assert {cell.data_type for cell in cells} == {"s"}


def test_highlighting_escapes_rule_text_and_takes_off_its_indent():
    text = '  warn low when a < b\n    say "<i>"'
    coloured = highlight(Span(Source("test.rules", text), 2, len(text)), {"a": "#a"}.get)
    assert words(coloured) == "warn low when a &lt; b say &#34;&lt;i&gt;&#34;"
    assert '<a href="#a">a</a>' in coloured
    assert "\n  <span" in coloured


def test_many_judgments_are_folded_and_none_is_lost(tmp_path):
    plots = PLOTS + "".join(f"p{n},1,0\n" for n in range(9))
    judgments = "".join(JUDGMENT.replace("south", f"p{n}") for n in range(9))
    page = page_of(record_of(write_case(tmp_path, CASE + judgments, plots), tmp_path / "out"))
    assert "3 more judgments" in section(page, "s-attention")
    assert section(page, "s-attention").count("forward") == 9
    assert "Judgment of price: 9 plots" in section(page, "p-2")


def test_a_yearly_figure_is_given_for_every_year(tmp_path):
    rules = RULES.replace(
        "  gross: USD", "  timeline year from 2030 to 2039\n  rent: USD = $7 * (year - 2030)\n  gross: USD"
    )
    record = record_of(
        write_case(tmp_path, rules=rules.replace("  show ", "  show rent, ")), tmp_path / "out"
    )
    assert "2038 $56 2039 $63" in section(page_of(record), "rent")
    assert list(sheets(record)["Rent by year"].values)[1][1:] == pytest.approx([7 * n for n in range(10)])
    assert cli("verify", record).status == 0
