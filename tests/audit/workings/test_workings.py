"""The workbook's formulas, calculated by LibreOffice, against runs with `--set`."""

import dataclasses
import datetime
import re
from functools import cache
from xml.etree import ElementTree

import openpyxl
import pytest
from openpyxl.formula import Tokenizer

from issuers import debt, issuer, reported
from spreadsheet import Book, agree, differences, recalculated, soffice
from support import CASES, ROOT, rules_folder
from wellcited.audit.analyses import RunAnalysis
from wellcited.audit.explaining import reported_tables
from wellcited.audit.report import write_spreadsheet
from wellcited.audit.workings import safeguards
from wellcited.audit.workings.lines import as_text, stored
from wellcited.engine.runs import run_case
from wellcited.inputs.loading import open_case
from wellcited.language import library

EXAMPLES = {
    f"{it.parts[-4]}@{it.parts[-3]}": it for it in sorted(ROOT.glob("criteria/*/*/example/case.toml"))
}
HOSTILE = [
    '=HYPERLINK("x")',
    '")&1&("',
    "#12",
    "none",
    "@x",
    "a*",
    "abc",
    "ABC",
    "_x0041_\x07",
    "{=1}",
    "<r>&</r>",
]
# All of them are in Excel 2007.
FUNCTIONS = """ABS AND AVERAGE COLUMN COUNT COUNTIF COUNTIFS DATE DAY EDATE EOMONTH EXACT IF IFERROR
    INDEX INT ISBLANK ISNUMBER ISTEXT LOG10 MATCH MAX MEDIAN MIN MOD MONTH NA NOT OR
    POWER ROUND SIGN SUM SUMIFS SUMPRODUCT YEAR"""

RULES = """
    scale Grade: "A", "a", "B*", "B", "none"
    fact start: date
    fact end: date
    fact due: period
    fact grade: Grade
    fact owed: USD
    fact paid: USD
    fact absent: USD
    fact flow: bbl/day, optional
    table item
      id: text
      tag: text
      cost: USD
      grade: Grade, default "B"
    table peer is item
    paragraph 1
      parameter term = 18 months
      parameter grace = 45 days
      parameter lift = 1 notch
      parameter share = 70%
        at least 0%, at most 100%
      judgment item.cost
      matures = start + term
      last_chance = matures - grace
      mixed = start + (term + grace)
      elapsed: days = end - start
      nearest = end rounded to 3 months
      before = end rounded down to 1 month
      after = end rounded up to 1 year
      opens = first_day of due
      closes = last_day of due
      tax2026 = year of due + month of end
      lifted = grade + lift
      gap = grade - (lowest of item.grade)
      worse = lesser of grade and (highest of item.grade)
      is_good = grade is at least "B*"
      is_short = owed - paid > $250.10
      reaches = share + 10% >= 80%
      steps = (share + 10%) rounded down to 10%
      spare = absent * 2
      kept = if share > 90% then spare else owed
      monthly: bbl/month = flow
      item.alike = sum of peer.cost where peer.tag is item.tag
      item.echo = if item.tag is "=1+1" then "=A1&B1" else item.tag
      total = sum of item.cost
      solved = the share from 0% to 100% at which share * owed reaches $5 million
      twice = solved * 2
      require covered: paid <= owed
        refuse "too much is paid"
    report
      lead matures, last_chance, mixed, elapsed, nearest, before, after, opens, closes, tax2026, lifted, gap
      lead worse, is_good, is_short, reaches, steps, kept, monthly, item.alike, item.echo, total, twice
"""
SUNDRY = {
    "start": datetime.date(2024, 8, 31),
    "end": datetime.date(2026, 2, 15),
    "due": "2027-02",
    "grade": "a",
    "owed": 10_000_250.10,
    "paid": 10_000_000,
    "item": [{"id": text, "tag": text, "cost": 2**row} for row, text in enumerate([*HOSTILE, "=1+1"])],
}
SMALL = issuer(
    reported("P", "PDP", 300e6),
    reported("U", "PUD", 200e6),
    instrument=[debt("Loan", "first_lien", 300e6), debt("Notes", "senior_unsecured", 250e6)],
)
GROUP = issuer(
    reported("P", "PDP", 300e6),
    reported("U", "PUD", 200e6, entity="low"),
    reported("Q", "PDP", 90e6, entity="middle"),
    entity=[
        {"id": "low", "parent": "middle", "ownership": 0.6},
        {"id": "top"},
        {"id": "middle", "parent": "top", "stock_pledged": 0.65},
    ],
    instrument=[
        debt("Loan", "first_lien", 100e6, kind="rbl", commitment=250e6),
        debt("Low's loan", "first_lien", 60e6, entity="low", guaranteed_by_parent=True),
        debt("Notes", "senior_unsecured", 250e6),
        debt("Middle's notes", "senior_unsecured", 50e6, entity="middle"),
    ],
)

# For each trial: its case, what is given to --set, and the same as it is typed into the named cells.
TRIALS = {
    "cap": ("wells", {"pud_share_limit": "50%"}, {"pud_share_limit": 0.5}),
    "issuer": (
        "wells",
        {"issuer_rating": "BB+", "prepetition_interest": "18 months"},
        {"issuer_rating": "BB+", "prepetition_interest": 18},
    ),
    "hedges": ("wells", {"hedges_survive_default": "yes"}, {"hedges_survive_default_judged": True}),
    "reading": ("small", {"pud_cap_base": "before_cap"}, {"pud_cap_base": "before_cap"}),
    "advance": ("group", {"rbl_advance_limit": "40%"}, {"rbl_advance_limit_judged": 0.4}),
    "small cap": ("small", {"pud_share_limit": "40%"}, {"pud_share_limit": 0.4}),
    "values": ("small", {"property.reported_pv": "$150 million"}, {"property_reported_pv": 150e6}),
    "group cap": ("group", {"pud_share_limit": "0%"}, {"pud_share_limit": 0}),
    "large group cap": ("large group", {"pud_share_limit": "0%"}, {"pud_share_limit": 0}),
    "debts": ("seven entities", {"instrument.principal": "$90 million"}, {"instrument_principal": 90e6}),
    "calendar": (
        "sundry",
        {"end": "2028-02-29", "due": "2030", "grade": "B*", "lift": "-3 notches", "flow": "10 bbl/day"},
        {"end": datetime.date(2028, 2, 29), "due": 203000, "grade": "B*", "lift": -3, "flow": 10},
    ),
    "judged": ("sundry", {"item.cost": "$3"}, {"item_cost_judged": 3}),
}  # fmt: skip
OTHERS = {
    "rate": ("wells", {"standard_discount_rate": 0.12}),
    "scope": ("small", {"issuer_rating": "A"}),
    "limit": ("sundry", {"share": 25}),
    "emptied": ("sundry", {"owed": None}),
    "well": ("wells", {"property!H2": 0}),
    "well's pv": ("wells", {"property!G2": 0}),
    "needed": ("sundry", {"share": 0.95}),
    "search": ("sundry", {"owed": 2e7}),
    "supplied": ("sundry", {"share": 0.95, "absent": 4}),
}

with_styles = cache(openpyxl.load_workbook)


class Books:
    """Each case's workbook, and what LibreOffice makes of it: as it is, and after each change."""

    def __init__(self, folder):
        rules = library.load(str(rules_folder(folder / "rules", RULES)))
        self.cases = {name: open_case(path) for name, path in EXAMPLES.items()}
        self.cases["wells"] = self.cases.pop("sp-ep-recovery@2021-11-10")
        self.cases["group"] = open_case(GROUP)
        more = [reported(f"W{row}", "PDP", 1e5, entity="low") for row in range(50)]
        self.cases["large group"] = open_case(GROUP | {"property": GROUP["property"] + more})
        self.cases["seven entities"] = open_case(CASES / "group-of-entities" / "case.toml")
        self.cases["general deck"] = open_case(ROOT / "examples" / "portfolio" / "caprock" / "case.toml")
        self.cases |= {"small": open_case(SMALL), "sundry": open_case(SUNDRY, rules)}
        many = [reported(f"W{row}", ("PDP", "PUD")[row % 2], 1e5 * row) for row in range(2001)]
        self.cases["many"] = open_case(SMALL | {"property": many})
        self.paths = {name: folder / f"case-{number}.xlsx" for number, name in enumerate(self.cases)}
        for name, case in self.cases.items():
            run = run_case(*case)
            rows = {table: [] for table in reported_tables(run.program)}
            unanalysed = {each.name: [] for each in dataclasses.fields(RunAnalysis)}
            write_spreadsheet(RunAnalysis(**unanalysed | {"run": run, "rows": rows}), self.paths[name])
        self.folder = folder

    def recalculate(self):
        jobs = {name: (path, {}) for name, path in self.paths.items()}
        jobs |= {name: (self.paths[case], changes) for name, (case, *_, changes) in (TRIALS | OTHERS).items()}
        return dict(zip(jobs, recalculated(jobs.values(), self.folder), strict=True))


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    return Books(tmp_path_factory.mktemp("workings"))


@pytest.fixture(scope="module")
def after(books):
    soffice()
    return books.recalculate()


def results(run, book):
    """Each reported figure that the workings have: their cells, and the run's."""
    for figure in (run.program.figures[each.figure] for each in run.program.report.shown):
        name = figure.name.replace(".", "_")
        name += "_" * bool(figure.table and name in run.program.figures)
        if name := next((it for it in (name, f"_{name}") if it in book.names), None):
            value, rows = run.evaluation.value(figure.name), range(run.evaluation.rows(figure.table))
            cells = [value.at(row) for row in rows]
            yield name, book[name], ["none" if it is None else stored(it, figure.type) for it in cells]


def test_every_formula_gives_the_value_that_is_stored_with_it(books, after):
    found = {name: differences(path, after[name])[:4] for name, path in books.paths.items()}
    assert {name: wrong for name, wrong in found.items() if wrong} == {}
    assert {after[name]["status"][0] for name in books.paths} == {safeguards.AS_RUN}


@pytest.mark.parametrize("trial", TRIALS)
def test_a_changed_cell_gives_what_set_does(books, after, trial):
    case, settings, _ = TRIALS[trial]
    found = list(results(run_case(*books.cases[case], settings), after[trial]))
    assert [it for it in found if not all(map(agree, it[1], it[2]))] == []
    assert len(found) > 5
    assert any(after[case][name] != cells for name, cells, _ in found)
    assert after[trial]["status"] == [safeguards.CHANGED]


@pytest.mark.parametrize(
    ("case", "trial"),
    [("wells", "cap"), ("small", "small cap"), ("group", "group cap"), ("large group", "large group cap")],
)
def test_the_cap_moves_the_ratings(after, case, trial):
    assert after[trial]["instrument_issue_rating"] != after[case]["instrument_issue_rating"]


def test_the_small_case_by_hand(after):
    # 300 + 200 under a cap of 40%, less 5%, leaves 175 for notes of 250: exactly on the edge of a band.
    assert after["small cap"]["instrument_recovery"] == pytest.approx([1, 0.7])
    assert after["small cap"]["instrument_recovery_rating"] == ["1", "2"]


def test_thresholds_are_met_as_they_are_on_paper(after):
    found = [after["sundry"][name][0] for name in ("is_short", "reaches", "steps")]
    assert found == [False, True, pytest.approx(0.8)]


def test_a_held_value_does_not_outlast_what_it_rests_on(after):
    assert set(after["rate"]["instrument_issue_rating"]) == {"n/a"}
    assert after["rate"]["nonreserve_value"] == [36e6]
    assert after["search"]["twice"] == ["n/a"]
    assert after["rate"]["status"] == after["search"]["status"] == [safeguards.OUT_OF_REACH]


def test_a_large_table_is_added_up_on_its_own_sheet(books, after):
    headings, well, *_ = after["wells"].sheets["property"]
    assert (well[1], headings[6][:7], headings[7][:5]) == ("PDP", "Present", "Value")
    (before,), (without,) = (after[name]["developed_value"] for name in ("wells", "well"))
    assert before - without == pytest.approx(well[7])
    assert after["well's pv"]["developed_value"] == ["n/a"]
    assert [it for it in formulas(books.paths["many"]) if re.search(r"SUMIFS\(.*\$2002", it)]


def test_a_missing_fact_harms_only_what_needs_it(after):
    assert [after[name]["kept"] for name in ("sundry", "needed", "supplied")] == [
        [10_000_250.10],
        ["n/a"],
        [8],
    ]
    assert after["needed"]["total"] == after["sundry"]["total"]
    assert [name for name, book in after.items() if book.has_errors] == []


def test_what_a_run_would_refuse_is_said_at_the_top(after):
    assert after["scope"]["Workings!A1"] == [safeguards.REFUSED]
    assert after["limit"]["status"] == after["emptied"]["status"] == [safeguards.BAD_INPUT]


def test_texts_are_told_apart_and_stay_text(books, after):
    assert after["sundry"]["item_alike"] == [2**row for row in range(len(HOSTILE) + 1)]
    assert after["sundry"]["item_echo"] == [*map(as_text, HOSTILE), "=A1&B1"]
    assert not [it for it in formulas(books.paths["sundry"]) if re.search(r"HYPERLINK|&|1\+1\"|abc", it)]


def formulas(path):
    sheets = (
        ElementTree.fromstring(part) for name, part in Book(path).parts.items() if "worksheets/" in name
    )
    return [f"={it.text}" for sheet in sheets for it in sheet.iterfind(".//{*}f")]


def cells_of(path, name):
    return [with_styles(path)[sheet].cell(row, column) for sheet, row, column in Book(path).places(name)]


def test_formulas_keep_within_what_excel_takes(books):
    for path in books.paths.values():
        for formula in {re.sub(r"\b([A-Z]{1,2})\d+", "A1", it) for it in formulas(path)}:
            depth = 0
            for token in Tokenizer(formula).items:
                if token.type == "FUNC":
                    depth += 1 if token.subtype == "OPEN" else -1
                    assert depth <= 64
                    assert token.subtype != "OPEN" or token.value[:-1] in FUNCTIONS.split()


@pytest.mark.parametrize("case", ["wells", "group"])
def test_every_figure_of_an_instrument_is_a_formula_beside_its_paragraph(books, case):
    path = books.paths[case]
    for name in ("claim", "paid", "recovery", "recovery_rating", "issue_rating"):
        for cell in cells_of(path, f"instrument_{name}"):
            assert cell.data_type == "f"
            assert not cell.font.italic
            assert cell.parent.cell(cell.row, 2).value
    assert Book(path).at("Workings", cells_of(path, "pud_share_limit")[0].row, 2) == "13(h)"
