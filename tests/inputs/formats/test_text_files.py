import csv
import io

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

CLEAN = "id,category,capex,working_interest\n007,PDP,1234.5,0.75\nW2,PUD,9000,0.5\n"
WELLS = {
    "id": ["007", "W2"],
    "category": ["PDP", "PUD"],
    "working_interest": [0.75, 0.5],
    "capex": [1234.5, 9000],
}
SEMICOLONS = CLEAN.replace(",", ";")
HEADER, FIRST, SECOND = CLEAN.splitlines()


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", delimiter) for delimiter in (";", "\t", "|", ", ", " , ")),
        *(
            CLEAN.replace("\n", end)
            for end in ("\r\n", "\r", ",\n", "\n\n", "\n  \n", "\n,,,\n", "\n-,-,-,-\n")
        ),
        CLEAN.strip(),
        SEMICOLONS.replace(".", ","),
        SEMICOLONS.replace(".", ",").replace("1234", "1.234").replace("9000", "9.000"),
        "sep=;\n" + SEMICOLONS,
        CLEAN.replace("1234.5", '"$1,234.50"').replace("0.75", "75%"),
        CLEAN.replace(",1234.5", ', "1,234.5"'),
        "Reserves, as of January\nRun by;ARIES\n\n" + CLEAN,
        "Category,,,\n" + CLEAN,
        CLEAN + "Total,,10234.5,\n",
        CLEAN + ",,10234.5,\n",
        CLEAN + "\nAll figures are unaudited\n",
        CLEAN + "Source: the company\n",
        f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}\n",
        f"{HEADER}\n{FIRST},\n{SECOND},\n",
        f"{HEADER}\n,,$,fraction\n{FIRST}\n{SECOND}\n",
        f",,,Working\nid,category,capex,Interest\n{FIRST}\n{SECOND}\n".replace(",,,", "Well,,Costs,"),
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
    ],
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(desk, content):
    assert desk.read(content) == WELLS
    assert not desk.warnings


@pytest.mark.parametrize(
    ("name", "page"),
    [("Pe\xf1a 1H", "cp1252"), ("\u0421\u043a\u0432\u0430\u0436\u0438\u043d\u0430", "cp1251")],
)
def test_a_code_page_is_guessed_aloud_or_stated(desk, name, page):
    content = CLEAN.replace("W2", name).encode(page)
    assert desk.read(content)["id"][1] == name
    assert page in desk.warnings and "encoding = " in desk.warnings
    assert desk.read(content, f'encoding = "{page}"')["id"][1] == name
    assert not desk.warnings


def test_a_value_knows_its_cell_past_skipped_rows(desk):
    desk.read('Title\n\nid,Capex (M$)\nA,1\n\nB,"$2,500.5"\nTotal,2501.5\n')
    cell = desk.cell("property.capex", 1)
    assert str(cell) == "t.csv, row 6, column B (Capex (M$))"
    assert (cell.written, cell.conversion) == ("$2,500.5", "in M$, read as $2,500,500")
    for said in ("row 3: the header", "blank: row 5", "row 7: skipped as a total", "its numbers are in M$"):
        assert said in desk.notes


def test_a_decimal_mark_that_nothing_shows_is_asked_for(desk):
    content = "id;capex\nA;60.000\nB;45.500\n"
    assert 'property = { file = "t.csv", decimal = "," }' in desk.refusal(content)
    assert desk.read(content, 'decimal = ","')["capex"] == [60_000, 45_500]
    assert desk.read(content, 'decimal = "."')["capex"] == [60, 45.5]
    assert desk.read("id\tcapex\nA\t$60,000\n")["capex"] == [60_000]
    assert desk.read("id;capex\nA;$8 million\nB;3.000.000\n")["capex"] == [8e6, 3e6]


def test_two_decimal_marks_in_one_file_are_refused(desk):
    assert "row 4, column B" in desk.refusal("id;capex\nA;1.5\nB;2.25\nC;3,5\n")


def test_the_order_of_day_and_month_is_settled_for_the_column(desk):
    def starts(*dates, form=""):
        rows = "".join(f"W{index},{date}\n" for index, date in enumerate(dates))
        return desk.read("id,start_date\n" + rows, form)["start_date"]

    assert starts("3/4/2027", "3/14/2027")[0] == "2027-03-04"
    assert starts("3/4/2027", "14/3/2027")[0] == "2027-04-03"
    assert starts("3/4/2027", form='dates = "day first"') == ["2027-04-03"]
    assert starts(*(f"{month}/1/2027" for month in range(2, 13)), "1/1/2028")[0] == "2027-02-01"
    assert 'dates = "month first"' in desk.refusal("id,start_date\nA,3/4/2027\nB,5/6/2027\n")
    assert "`14/3/2027`" in desk.refusal("id,start_date\nA,3/14/2027\nB,14/3/2027\n")
    assert desk.read("id,Start date (dd/mm/yyyy)\nA,3/4/2027\n")["start_date"] == ["2027-04-03"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("id,capex,salvage_value\nA,1,234,\nB,5,\n", "more fields than the header's 3 in row 2"),
        ('id,capex\n"A,1\nB,2\n"C",3\n', "quotation mark"),
        ('id,capex,region\nA,1,"US\nB,2,US\n', "quotation mark"),
        ("", "empty"),
        ("<html><table></table></html>", "web page"),
        (bytes(range(256)) * 4, "not a text file"),
        ("A,PDP\nB,PUD\n", "no column for id"),
    ],
)
def test_a_broken_file_is_refused(desk, content, said):
    assert said in desk.refusal(content)


def test_a_row_cut_short_and_a_table_with_no_rows_are_pointed_out(desk):
    assert desk.read("id,capex,salvage_value\nA,1,2\nB,5")["salvage_value"] == [2, None]
    assert "fewer fields" in desk.warnings
    assert desk.read("id,capex\n") == {"id": [], "capex": []}
    assert "no rows" in desk.warnings


def test_a_dash_is_a_blank_and_so_with_a_warning_is_na(desk):
    assert desk.read("id,capex\nA,-\nB,\u2014\nC,5\n")["capex"] == [None, None, 5]
    assert not desk.warnings
    assert desk.read("id,capex\nNA,n/a\n") == {"id": ["NA"], "capex": [None]}
    assert "has its default" in desk.warnings


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.decimals(-(10**7), 10**7, places=2), min_size=1, max_size=8),
    st.sampled_from(",;\t"),
    st.booleans(),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_amounts_survive_any_dialect(desk, amounts, delimiter, continental, encoding, quoting):
    saved, marks = io.StringIO(), str.maketrans(".,", ",.") if continental else {}
    rows = [[f"W{index}", f"{amount:,}".translate(marks)] for index, amount in enumerate(amounts)]
    csv.writer(saved, delimiter=delimiter, quoting=quoting).writerows([["id", "reported_pv"], *rows])
    assert desk.read(saved.getvalue().encode(encoding))["reported_pv"] == [float(each) for each in amounts]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('"a, ""b""",70', 'a, "b"'),
        ('"a, ",70', "a,"),
        ('  "a, ""b""",   "70"', 'a, "b"'),
        ('5" pipe, "70"', '5" pipe'),
    ],
)
def test_only_the_spaces_before_a_quoted_field_are_dropped(desk, line, expected):
    assert desk.read(f"id,capex\n{line}\n") == {"id": [expected], "capex": [70]}


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=40, deadline=None)
@given(st.text('ab ,;"', max_size=8), st.sampled_from([",", ", ", ";", ";  "]))
def test_quoted_text_is_kept_to_the_letter(desk, inner, gap):
    quoted = inner.replace('"', '""')
    content = f'capex{gap}id\n70{gap}"x{quoted}x"\n80{gap}"y"\n'
    assert desk.read(content)["id"] == [f"x{inner}x", "y"]


def test_an_end_of_file_mark_is_no_row(desk):
    assert desk.read(CLEAN + "\x1a") == WELLS
