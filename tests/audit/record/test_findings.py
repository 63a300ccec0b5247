"""The three findings: honest records pass, doctored ones fail, and a later version says what it corrected."""

import json
import os
import platform
import shutil
import unicodedata

import numpy
import openpyxl
import pyarrow
import pytest
from audit.handling import cloned, contents, doctor, reseal
from audit.orchard import CASE, PLOTS, RULES, edit_json, page_of, record_of, write_case
from audit.record.old_records import CASES, sorting_as_windows, write_files

import wellcited
from random_rules import Drawer, case_data, rule_text
from support import ROOT, cli, rules_folder
from wellcited.audit.record import shown_figures, verdict
from wellcited.audit.record.corrections import CORRECTIONS
from wellcited.audit.rendering import html, xlsx

NEW_KEYS = ("libraries", "units", "sha256_with_lf", "marked")


def found(record):
    outcome = cli("verify", record, "--format", "json")
    assert outcome.status == (0 if outcome.json["finding"] == "same" else 1)
    return outcome.json


def assert_same(record):
    outcome = cli("verify", record)
    assert outcome.status == 0, outcome.out + outcome.err
    return outcome.out


def assert_changed(record, said):
    outcome = cli("verify", record)
    assert (outcome.status, outcome.out.splitlines()[-1][:8]) == (1, "Changed:"), outcome.out + outcome.err
    assert said in outcome.out
    assert "differently" not in outcome.out


def edit_workbook(record, change):
    book = openpyxl.load_workbook(record / "report.xlsx")
    change(book)
    book.save(record / "report.xlsx")
    reseal(record, "report.xlsx")


def set_summary(book, name, value):
    (row,) = (row for row in book["Summary"].rows if row[4].value == name)
    row[1].value = value


def test_the_manifest_says_what_the_run_rested_on(record):
    manifest = json.loads((record / "manifest.json").read_bytes())
    assert manifest["libraries"] == {
        "python": platform.python_version(),
        "numpy": numpy.__version__,
        "pyarrow": pyarrow.__version__,
    }
    assert manifest["units"]["mcfe"] == "boe / 6"


# Honest records


@pytest.mark.parametrize("is_old", [False, True])
def test_a_clone_with_autocrlf_verifies(record, old, is_old):
    clone = cloned(old("record") if is_old else record)
    assert b"\r\n" in (clone / "inputs/case.toml").read_bytes()
    assert "Only line ends differ" in assert_same(clone)


@pytest.mark.parametrize("autocrlf", ["true", "input"])
@pytest.mark.parametrize(
    "plots",
    [
        PLOTS.replace("\n", "\r\n"),
        PLOTS.replace("\n", "\r\n", 2),
        PLOTS.replace("\n", "\r\n").replace("north", '"far\nnorth"'),
        PLOTS.replace("north", '"far\r\nnorth"'),
    ],
    ids=["windows", "mixed", "excel", "within-a-cell"],
)
def test_so_does_one_whose_inputs_came_from_windows(tmp_path, plots, autocrlf):
    case = write_case(tmp_path / "case")
    case.with_name("plots.csv").write_bytes(plots.encode())
    assert_same(cloned(record_of(case, tmp_path / "record"), autocrlf))


def test_an_edit_does_not_hide_behind_line_ends(record):
    clone = cloned(record)
    (clone / "inputs/plots.csv").write_bytes((clone / "inputs/plots.csv").read_bytes().replace(b"70", b"71"))
    assert_changed(clone, "inputs/plots.csv has changed")


def test_a_repository_is_not_lost_to_a_new_run(record, tmp_path):
    cloned(record)
    outcome = cli("run", write_case(tmp_path / "case"), "--out", record)
    assert (outcome.status, ".git has been added" in outcome.err, (record / ".git").is_dir()) == (
        2,
        True,
        True,
    )


@pytest.mark.parametrize("is_old", [False, True])
def test_macos_may_put_a_file_beside_each(record, old, is_old):
    record = old("record") if is_old else record
    for path in list(record.rglob("*")):
        path.with_name(f"._{path.name}").write_bytes(b"\0\5\26\7")
    assert_same(record)


def test_macos_may_respell_a_files_name(tmp_path):
    case = write_case(tmp_path / "case", CASE.replace("plots.csv", "a\xf1o/ca\xf1a.csv"))
    (case.parent / "a\xf1o").mkdir()
    (case.parent / "plots.csv").rename(case.parent / "a\xf1o/ca\xf1a.csv")
    record = record_of(case, tmp_path / "record")
    for path in sorted(record.rglob("*"), reverse=True):
        path.rename(path.with_name(unicodedata.normalize("NFD", path.name)))
    assert_same(record)


def test_accents_that_an_older_pyarrow_left_apart(old):
    record = old("accents")
    assert "Can\\u0303ada" in (record / "result.json").read_text()
    assert_same(record)
    doctor(record, "result.json", "Can\\u0303ada", "Canada", -1)
    assert found(record)["differences"]


def test_rule_files_that_windows_sorted_otherwise(old, tmp_path):
    case = write_files(tmp_path / "case", CASES["windows"])
    assert wellcited.run(case).warnings[0].startswith("it is large")
    with sorting_as_windows():
        new = record_of(case, tmp_path / "record")
    for record in (old("windows"), new):
        assert [each[:9] for each in json.loads((record / "result.json").read_bytes())["warnings"]] == [
            "it is big",
            "it is lar",
        ]
        assert_same(record)


@pytest.mark.parametrize(
    ("exact", "recorded", "agrees"),
    [(0, 6e-8, True), (6e-8, 0, True), (-3e-8, 6e-8, True), (5, 5.00000006, True), (0, 0.01, False)],
)
def test_another_processors_residue_is_no_difference_but_a_cent_is(tmp_path, exact, recorded, agrees):
    rules = 'fact left: USD\nparagraph 1 "A"\n  large = $400 million\n  small = left\n'
    case = write_case(tmp_path, f'criteria = "rules"\nleft = {exact}\n', rules=rules)
    record = record_of(case, tmp_path / "record")
    edit_json(record / "result.json", lambda it: it["figures"]["small"].update(value=recorded))
    reseal(record, "result.json")
    assert (found(record)["finding"] == "same") is agrees


def test_a_residue_in_an_old_record(old):
    record = old("record")
    doctor(record, "result.json", '"value": 0.0,', '"value": 6e-08,')
    assert_same(record)


def test_no_template_is_needed_to_verify(record, monkeypatch):
    monkeypatch.setattr(html, "_environment", None)
    doctor(record, "report.html", "<h2>Conclusion</h2>", "<h3>In short</h3>")
    edit_workbook(record, lambda book: book.create_sheet("More", 0))
    assert_same(record)


def test_awkward_values_are_shown_as_they_are(tmp_path):
    rules = RULES.replace(
        "show plot.earnings", "show plot.planted, plot.fenced, plot.crop, price, plot.earnings"
    )
    rows = ['"<b>&\'a\x1b",1e-9,1901-01-01,yes', "_x0041_,1e16,2020-02-29,no", "<r>=1</r>,-3,,", " 007,0,,"]
    plots = "\n".join(["id,harvest,planted,fenced", *rows])
    assert_same(record_of(write_case(tmp_path, plots=plots, rules=rules), tmp_path / "record"))


def test_the_records_of_generated_rule_sets_verify(tmp_path):
    """They have blanks, years, empty tables and assumptions, in ways that no one thought to try."""
    verified = 0
    for seed in range(int(os.environ.get("WELLCITED_SEEDS", 40))):
        world = Drawer(seed).world()
        try:
            rules = rules_folder(tmp_path / f"rules-{seed}", rule_text(world.figures))
            result = wellcited.run(case_data(world.case), criteria=rules)
        except wellcited.WellcitedError:
            continue
        result.save(tmp_path / str(seed))
        assert_same(tmp_path / str(seed))
        verified += 1
    assert verified >= 5


def test_rows_that_go_on_to_a_further_sheet_are_checked(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_ROWS", 3)
    monkeypatch.setattr(shown_figures, "_LAST_ROW", 3)
    record = record_of(write_case(tmp_path), tmp_path / "record")
    assert_same(record)
    edit_workbook(record, lambda book: book["plot (2)"].cell(2, 2, 5))
    assert_changed(record, "5.0 at plot (2)!B2 for plot.earnings of row 3, which is -100.0")


# Doctored records


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        (">$810<", ">$811<", 'shows "$811" for total, which is 810.0'),
        (">$810<", ">$810 million<", "for total"),
        (">$810<", ">810 EUR<", "for total"),
        (">$810<", ">-$810<", "for total"),
        (">A<", ">B<", 'shows "B" for grade'),
        (">$300<", ">$400<", "of row 2, which is 300.0"),
        (">bog<", ">fen<", "for plot.id of row 3"),
        ('<data value="total">$810</data>', "$900", "added, moved or taken out"),
        ('<data value="total">$810', '<data value="plot.value:0">$600', "added, moved or taken out"),
        ('<data value="total">', '<data value="bonus">', "not among the results"),
    ],
)
def test_an_edited_page_fails_though_its_hash_was_mended(record, before, after, said):
    doctor(record, "report.html", before, after)
    assert_changed(record, said)


def test_a_figure_is_checked_in_its_derivation_too(record):
    before, _, after = page_of(record).rpartition(">$810<")
    assert 'class="panel"' in before
    (record / "report.html").write_text(f"{before}>$900<{after}", "utf-8")
    reseal(record, "report.html")
    assert_changed(record, "for total")


def test_a_page_stripped_of_its_marks_fails_whatever_the_manifest_says(record):
    doctor(record, "report.html", "<data ", "<span ", -1)
    digest_of_nothing = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"
    edit_json(record / "manifest.json", lambda it: it["marked"].update(page=digest_of_nothing))
    assert_changed(record, "report.html no longer shows total")


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda book: set_summary(book, "total", 900), "has 900.0 at Summary!B"),
        (lambda book: set_summary(book, "total", "=900"), "the formula =900"),
        (lambda book: set_summary(book, "grade", "B"), "for grade"),
        (lambda book: book["plot"].cell(3, 3, 300.01), "plot!C3 for plot.value of row 2"),
        (lambda book: book["plot"].delete_rows(4), "has nothing at plot!A4"),
        (lambda book: book.remove(book["plot"]), "has nothing at plot!A2"),
    ],
)
def test_an_edited_workbook_fails_though_its_hash_was_mended(record, change, said):
    edit_workbook(record, change)
    assert_changed(record, said)


def test_a_workbook_must_be_one_and_keep_its_places(record):
    edit_json(record / "manifest.json", lambda it: it["marked"]["workbook"].pop("total"))
    assert_changed(record, "report.xlsx no longer shows total")
    (record / "report.xlsx").write_text("not a workbook")
    reseal(record, "report.xlsx")
    assert_changed(record, "cannot be read as a workbook")


def test_a_wells_yearly_cash_flow_is_checked(tmp_path):
    record = record_of(ROOT / "tests/cases/well-by-well" / "case.toml", tmp_path / "record")
    places = json.loads((record / "manifest.json").read_bytes())["marked"]["workbook"]
    sheet, cell = next(each for name, each in places.items() if "@" in name)[0].split("!")
    edit_workbook(record, lambda book: book[sheet].__setitem__(cell, 12345))
    assert_changed(record, f"12345.0 at {sheet}!{cell}")


@pytest.mark.parametrize("name", ["report.html", "report.xlsx"])
@pytest.mark.parametrize("is_old", [False, True])
def test_a_report_deleted_with_its_line_is_missed(record, old, is_old, name):
    record = old("accents") if is_old else record
    (record / name).unlink()
    edit_json(record / "manifest.json", lambda it: it["sha256"].pop(name))
    assert_changed(record, f"{name} is missing")


def test_an_input_deleted_with_its_lines_is_no_matter_of_versions(old):
    record = old("accents")
    (record / "inputs/firms.csv").unlink()
    edit_json(
        record / "manifest.json",
        lambda it: [it["sha256"].pop("inputs/firms.csv"), it["inputs"].pop("firms.csv")],
    )
    assert_changed(record, "no copy of firms.csv")


def test_edited_results_that_claim_this_version_are_changed(record):
    doctor(record, "result.json", '"cites": ["4"]', '"cites": ["2"]')
    edit_json(record / "manifest.json", lambda it: it["libraries"].update(numpy="1.0"))
    edit_json(record / "manifest.json", lambda it: it["units"].update(mcfe="boe / 5.8"))
    assert_changed(record, "names this very version")
    assert_changed(record, "made with numpy 1.0")
    assert_changed(record, "another definition of mcfe.")


def test_claiming_another_version_does_not_excuse_a_page_that_disagrees(record):
    doctor(record, "result.json", "810.0", "900.0")
    edit_json(record / "manifest.json", lambda it: it.update(version="0.1.0"))
    assert_changed(record, 'report.html shows "$810" for total, which is 900.0')


def test_a_record_stripped_of_the_new_keys_is_said_to_be_of_the_old_kind(record):
    assert "old kind" not in assert_same(record)
    edit_json(record / "manifest.json", lambda it: [it.pop(key) for key in NEW_KEYS])
    said = assert_same(record)
    assert "old kind" in said and "the page and the workbook are not checked" in said
    assert "keys have been taken out" in said
    assert "as do the results in the page" not in said
    doctor(record, "report.html", ">$810<", ">$900<")
    assert_changed(record, "for total")


@pytest.mark.parametrize(
    "junk", [[], {"figures": {"total": 3}}, {"figures": [], "warnings": [{}]}, "text", None]
)
def test_results_of_any_shape_are_no_traceback(record, junk):
    (record / "result.json").write_text(json.dumps(junk))
    reseal(record, "result.json")
    assert_changed(record, "result.json")


# Another version

CORRECTED = {
    "days": "calendar months",
    "rounding": "rounding no longer",
    "equality": "no longer equal",
    "cancelling": "all but cancel",
    "held": "inner `with`",
    "join": "joins, groups",
    "share": "share of a plain number",
    "year": "calendar year",
    "notch": "part of a notch",
    "none": "no longer hides",
    "itself": "with itself",
    "edition": "pinned edition",
}


@pytest.mark.parametrize("name", CORRECTED)
def test_an_intact_record_of_a_fault_since_corrected_names_its_version_and_the_correction(old, name):
    record = old(name)
    before, said, data = contents(record), cli("verify", record).out, found(record)
    assert (data["finding"], data["version"], data["changes"]) == ("calculated differently", "0.1.0", [])
    assert "are intact, but wellcited 0.1.0 made them" in said.splitlines()[-1]
    assert CORRECTED[name] in said
    # Sums stand in many rules. Nothing else is offered that these rules do not hold.
    assert all(CORRECTED[name] in it["what"] or "all but cancel" in it["what"] for it in data["corrections"])
    assert ("The cause is" in said) is (name in ("itself", "edition"))
    assert contents(record) == before


def test_only_what_the_differing_figure_rests_on_is_offered(old):
    record = old("held")
    doctor(record, "result.json", "0.5", "2.0")
    assert_same(record)
    doctor(record, "result.json", "8.0", "9.0")
    said = cli("verify", record).out
    assert "No known correction" in said and "An edit with its hash mended would look the same" in said


def test_an_input_that_is_now_refused_is_not_put_down_to_the_arithmetic(old):
    record = old("record")
    doctor(record, "inputs/wells.csv", "9000000", "#N/A")
    (correction,) = found(record)["corrections"]
    assert ("never calculated" in correction["what"], correction["certain"]) == (True, False)


def test_a_correction_that_the_record_already_had_is_not_offered(old, monkeypatch):
    record = old("days")
    edit_json(record / "manifest.json", lambda it: it.update(version="0.2.0"))
    monkeypatch.setattr(verdict, "__version__", "0.10.0")
    assert (found(record)["finding"], found(record)["corrections"]) == ("calculated differently", [])


def test_a_later_version_is_said_to_be_later(old):
    record = old("days")
    edit_json(record / "manifest.json", lambda it: it.update(version="10.0.0"))
    assert "later than this one" in cli("verify", record).out


def test_an_old_record_that_was_changed_is_changed(old):
    record = old("days")
    shutil.copy(record / "result.json", record / "report.html")
    assert_changed(record, "report.html has changed")


def test_the_manual_lists_every_correction():
    manual = (ROOT / "docs" / "records.md").read_text("utf-8").lower()
    assert [each.what for each in CORRECTIONS if each.what.lower() not in manual] == []
