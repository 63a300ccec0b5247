import datetime
import os

import pytest

from support import CASES, program_of
from wellcited.diagnostics import InputError
from wellcited.inputs import LinkedTable
from wellcited.inputs.case_file.schema import case_schema
from wellcited.inputs.file_store import Files
from wellcited.inputs.loading import open_case, read_case

CASE = '''# A comment with [brackets] and key = "value"
name = """Pe\xf1a
Resources"""
current_wti = "$68/bbl"
asset = [
  { id = "rigs", appraised_value = 5e6 },  # first
  { id = "yard", "appraised_value" = "$2 million" },
]

[[instrument]]
id = "rbl"

[[instrument]]
id = "notes"
principal = "$450 million"
'''


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_case_saved_by_notepad_keeps_its_lines(desk, encoding):
    case = desk.open(CASE.replace("\n", "\r\n").replace("wti =", "wti\xa0=").encode(encoding))
    assert (case.name, case.facts["current_wti"].values[0]) == ("Pe\xf1a\nResources", 68)
    assert str(case.facts["current_wti"].cell(0)) == "case.toml, line 4, current_wti"
    assert desk.cell("asset.appraised_value", 1).row == 7
    assert desk.cell("instrument.principal", 1).row == 15
    assert desk.columns("instrument")["principal"] == [None, 450e6]


def test_all_faults_are_told_at_once(desk):
    desk.save("w.csv", "id,category\nA,PDX\n")
    said = desk.case_refusal(
        'curent_wti = 68\nissuer_rating = "Z"\nproperty = "w.csv"\nhedge = "gone.csv"\n'
        '[[instrument]]\nid = "a"\ncoupon = 8\n[[judgment]]\nname = "discount_rate"\nvalue = 0.12\n'
    )
    for part in ("did you mean current_wti?", "line 2", "w.csv, row 2", "no file gone.csv", "8% or 0.08"):
        assert part in said
    assert "gives no reason" in said and str(desk.folder) not in said


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("pud_share_limit = 0.3", "--set pud_share_limit="),
        ('pud_cap_base = "before_cap"', "is a reading"),
        ("discount_rate = 0.12", "[[judgment]]"),
        ("reserve_value = 5", "work reserve_value out"),
        ("capex = 5", "a column of property"),
        ("name = 5", "in quotation marks"),
        ("property = 5", "is a table"),
        ('property = ["a.csv"]', "name one file"),
        ('[instrument]\nid = "a"', "double brackets"),
        ('[[instrument]]\nid = "a"\nprinciple = 5', "did you mean principal?"),
        ('[[instrument]]\nid = "a"\ncurrent_wti = 5', "move it above"),
        ('[[instrument]]\nid = "a"\nprincipal = [5]', "principal cannot be"),
        ("current_wti = $68", "in quotation marks"),
        ("sec_equivalent_disclosure = True", "small letters"),
        ("name = \u201cA\u201d", "straight quotation marks"),
        ("valuation_date = 1/31/2027", "as 2027-01-31"),
        ('property = "C:\\data\\wells.csv"', "forward slashes"),
        ('property = "data\\new.csv"', "forward slashes"),
        ("acnta = 1\nacnta = 2", "given twice"),
        ("acnta = nan", "write a number"),
        ('property = "https://example.com/wells.csv"', "nothing is fetched"),
        ('property = "notes.docx"', "not a table's file"),
        ('general_deck = "gone.toml"', "no file gone.toml"),
    ],
)
def test_a_slip_is_explained_with_its_line(desk, text, said):
    refusal = desk.case_refusal(text)
    assert said in refusal and "case.toml, line" in refusal


def judgment(more, name="discount_rate", value='"14%"'):
    return f'[[judgment]]\nname = "{name}"\nvalue = {value}\nbecause = "Weak courts."\n{more}'


def test_a_judgment_is_for_the_case_or_for_rows(desk):
    text = "\n".join(map(judgment, ["", 'id = [7, "W8"]', 'where = { category = ["pud"], region = "UK" }']))
    everywhere, by_id, by_column = desk.open(text).judgments
    assert (everywhere.figure, everywhere.value, everywhere.cell.row) == ("discount_rate", 0.14, 3)
    assert (by_id.figure, by_id.ids) == ("property.discount_rate", ("7", "W8"))
    assert by_column.where == {"property.category": (2,), "property.region": ("UK",)}
    assert desk.open(judgment("", "oil_differential", -3)).judgments[0].figure == "property.oil_differential"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (judgment("").replace("Weak courts.", " "), "gives no reason"),
        (judgment("", "discount"), "did you mean discount_rate?"),
        (judgment("", "pud_share_limit"), "--set"),
        (judgment("", value=14), "14% or 0.14"),
        (judgment("id = []"), "chooses no rows"),
        (judgment("where = {}"), "chooses no rows"),
        (judgment('id = 1\nwhere = { region = "UK" }'), "both"),
        (judgment('where = { regoin = "UK" }'), "did you mean region?"),
        (judgment("id = 1", "near_term_default", "true"), "for the whole case"),
        (judgment("ids = 1"), "did you mean id?"),
        (judgment("").replace("[[judgment]]", "[judgment]"), "double brackets"),
    ],
)
def test_a_slip_in_a_judgment_is_explained(desk, text, said):
    assert said in desk.case_refusal(text)


def test_a_table_may_come_from_another_case(desk):
    desk.save("deck.toml", "")
    linked = desk.open('[general_deck]\ncase = "deck.toml"\ncolumns = { wti = "oil" }').tables["general_deck"]
    assert isinstance(linked, LinkedTable) and (linked.case, linked.columns) == ("deck.toml", {"wti": "oil"})


def test_what_only_another_edition_knows_is_passed_over(prices, recovery):
    later = program_of("table sale\n  buyer: text\n  amounts: USD\n")
    prices.save("s.csv", "buyer,amounts\nA,5\n")
    text = 'acnta = 5\nproperty = "gone.csv"\nsale = "s.csv"\n' + judgment("")
    case = prices.open(text, also=[recovery, later])
    assert (case.facts, list(case.tables), case.judgments, case.warnings) == ({}, ["sale"], (), ())
    assert "acnta" in prices.case_refusal(text)


def test_a_mapping_is_a_case_with_files_from_the_working_directory(desk, monkeypatch):
    monkeypatch.chdir(desk.save("w.csv", "id\nA\n").parent)
    content = {"criteria": "sp-ep-recovery", "valuation_date": datetime.date(1970, 1, 2), "property": "w.csv"}
    program, case = open_case(content)
    assert (program.name, case.facts["valuation_date"].values[0]) == ("sp-ep-recovery", 1)
    assert (
        open_case(CASES / "pud-cap/case.toml", tables={"property": "w.csv"})[1].tables["property"].count == 1
    )
    with pytest.raises(InputError, match="which criteria"):
        open_case({})


def test_every_byte_comes_through_files(recovery):
    class Sealed(Files):
        def fetch(self, name):
            return {"a/case.toml": b'property = "../w.csv"', "w.csv": b"id\nA\n"}[name]

    files = Sealed()
    table = read_case(files, "a/case.toml", recovery)[1].tables["property"]
    assert (table.place(0).file, files.programs) == ("w.csv", {"a/case.toml": recovery})


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes here")
def test_a_pipe_is_not_read(desk):
    os.mkfifo(desk.folder / "pipe.csv")
    assert "not a regular file" in desk.case_refusal('property = "pipe.csv"')


def test_the_schema_follows_the_declarations(recovery):
    schema = case_schema(recovery)
    assert schema["additionalProperties"] is False and "pud_share_limit" not in schema["properties"]
    assert schema["properties"]["unpledged_share"]["maximum"] == 1
    assert schema["$defs"]["forecast"]["required"] == ["property", "date"]
    assert "USD/bbl" in schema["$defs"]["property"]["properties"]["oil_cost"]["description"]
    assert "discount_rate" in schema["$defs"]["JudgmentForm"]["properties"]["name"]["enum"]
