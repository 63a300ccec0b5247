import datetime
import json
import re
import tomllib

from support import cli

WELLS = [
    ["Reserves as of December 31, 2025"],
    ["Lease", "RSV_CAT", "PV-10 (M$)", "County"],
    ["Elm", "1PDP", 9000, "Ward"],
    ["Oak", "3LOC", 1000, "Ward"],
]
DEBT = [
    ["Instrument", "Seniority", "kind", "Outstanding ($MM)", "Coupon"],
    ["2031s", "Unsecured notes", "term", 4, "8%"],
]


def drafted(desk, *files, folder="case", more=()):
    outcome = cli("new", "sp-ep-recovery", desk.folder / folder, *more, "--from", *files)
    assert outcome.status == 0, outcome.err
    return (desk.folder / folder / "case.toml").read_text("utf-8")


def answered(desk, text, folder="case"):
    """The result, with every likely answer taken."""
    case = desk.save(f"{folder}/case.toml", re.sub(r"(?m)^# (?=[\w.]+ = )", "", text))
    outcome = cli("run", case, "--format", "json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_it_applies_no_guess_and_its_likely_answers_run(desk):
    text = drafted(desk, desk.save("book.xlsx", desk.workbook(Cover=[["Acme"]], Summary=WELLS, Debt=DEBT)))
    assert tomllib.loads(text) == {
        "criteria": "sp-ep-recovery@2021-11-10",
        "property": {"file": "book.xlsx", "sheet": "Summary"},
        "instrument": {"file": "book.xlsx", "sheet": "Debt"},
    }
    assert "# valuation_date = 2025-12-31" in text and "sheet Cover" in text
    result = answered(desk, text)
    assert result["figures"]["reserve_value"]["value"] == 10e6
    assert result["tables"]["instrument"]["rows"][0]["claim"] == 4e6 * 1.04


def test_tables_that_share_a_sheet(desk):
    beside = [[*well, None, *debt] for well, debt in zip(WELLS[1:], [*DEBT, []], strict=True)]
    for folder, rows, ranges in (
        ("a", [*WELLS, [], *DEBT], ["A1:D5", "A6:E"]),
        ("b", beside, ["A1:D", "F1:J"]),
    ):
        case = tomllib.loads(drafted(desk, desk.save("book.xlsx", rows), folder=folder))
        assert [case[table]["range"] for table in ("property", "instrument")] == ranges


def test_two_sheets_for_one_table_are_asked_about(desk):
    text = drafted(desk, desk.save("book.xlsx", desk.workbook(Base=WELLS, Low=WELLS)))
    assert "property" not in tomllib.loads(text) and text.count("# property = {") == 2


def test_a_vendors_layout(desk):
    curves = "UniqueId,Product,StartDate,Qi,NFactor,Decl,DeclMin\n"
    curves += "A,Oil,2026-01-01,90,0.9,34,6\nA,Gas,2026-01-01,240,1,41,6\n"
    text = drafted(desk, desk.save("export.csv", curves))
    desk.open(text)
    read = desk.columns()
    assert [read[each] for each in ("oil_rate", "gas_decline", "terminal_decline")] == [[90], [0.41], [0.06]]
    assert answered(desk, text)["figures"]["reserve_value"]["value"] > 0


def test_a_mapping_serves_again(desk):
    saved = desk.save(
        "q1.toml",
        'valuation_date = 2026-04-01\n[property]\ncolumns = { id = "Ref", capex = "K" }\nunits.capex = "M$"',
    )
    export = desk.save("q2.csv", "Ref,K\nA,5\n")
    text = drafted(desk, export, more=["--mapping", saved])
    assert tomllib.loads(text)["property"]["units"] == {"capex": "M$"}
    assert f"# valuation_date = {datetime.date(2026, 4, 1)}" in text
    assert desk.read("Ref,K\nA,5\n", 'mapping = "q1.toml"')["capex"] == [5000]
    assert desk.read("Ref,K\nA,5\n", 'mapping = "q1.toml"\nunits.capex = "MM$"')["capex"] == [5e6]
    assert "no columns headed `K`" in desk.refusal("Ref,J\nA,5\n", 'mapping = "q1.toml"')


def test_a_header_cannot_write_a_line_of_the_case(desk):
    text = drafted(desk, desk.save("t.csv", 'id,category,"x\nacnta = 5"\nA,"odd\nacnta = 6",1\n'))
    assert {*tomllib.loads(text)} == {"criteria", "property"}


def test_files_that_are_no_table_leave_no_folder(desk):
    outcome = cli("new", "sp-ep-recovery", desk.folder / "case", "--from", desk.save("t.csv", "a,c\n1,2\n"))
    assert outcome.status == 2 and "`a` and `c`" in outcome.err and not (desk.folder / "case").exists()


def test_one_line_results_in_unlabelled_thousands(desk):
    headers = "comboName,well,output.firstDiscountCashFlow,output.totalCapex,output.oilRevenue,output.irr"
    text = drafted(desk, desk.save("one.csv", f"{headers}\nBase,W1,1051.5,2500,5000,54\n"))
    assert answered(desk, text)["figures"]["reserve_value"]["value"] == 1_051_500


def test_a_table_by_line_gets_its_one_property(desk):
    lines = "Period ending,Net gas (MMcf),Revenue (M$),Operating (M$)\n12/31/2010,9,30,5\n12/31/2011,8,25,5\n"
    text = drafted(desk, desk.save("report.csv", lines))
    assert "engineer_table" in tomllib.loads(text) and '# property = [{ id = "All"' in text
    assert "# valuation_date = 2010-01-01" in text and "# recovery_wti = " in text  # no deck is that old


def test_a_vendors_results_do_not_replace_its_inputs_unasked(desk):
    inputs = [["UID", "RSV_CAT", "OIL_IP3", "OIL_DI", "OPC/T"], ["A", "1PDP", 90, 40, 5000]]
    results = [["UID", "Date", "Net Cashflow"], ["A", "2026-01", 70_000]]
    text = drafted(desk, desk.save("book.xlsx", desk.workbook(Editor=inputs, Output=results)))
    assert {*tomllib.loads(text)} == {"criteria", "property"} and 'sheet = "Output"' in text


def test_a_layout_that_cannot_be_a_table_says_why(desk):
    models = desk.save(
        "t.csv", "Index,Created At,Project Name,Model Type,Model Name,WI %\n1,,P,project,M,50\n"
    )
    outcome = cli("new", "sp-ep-recovery", desk.folder / "case", "--from", models)
    assert outcome.status == 2 and "name no well" in outcome.err
