import datetime
import hashlib
import json
import shutil
from pathlib import Path

import pandas
import pytest
from audit.handling import contents, reseal
from audit.orchard import CASE, PLOTS, edit_json, page_of, record_of, section, write_case
from hypothesis import given
from hypothesis import strategies as st

import wellcited
from support import CASES, cli, program_of
from wellcited.audit.explaining import results
from wellcited.audit.record import sealing as writing
from wellcited.audit.record.transcript import HeldFiles, as_files
from wellcited.engine.runs import run_case
from wellcited.inputs.loading import open_case, read_case
from wellcited.language import library

FIRST_FORMAT = Path(__file__).parent / "records" / "format-1"


def forge(record, change):
    edit_json(record / "result.json", change)
    reseal(record, "result.json")
    return cli("verify", record)


def test_a_record_holds_the_report_the_results_and_all_that_they_came_from(record):
    files = contents(record)
    manifest = json.loads(files.pop("manifest.json"))
    assert set(files) == {
        "report.html",
        "report.xlsx",
        "result.json",
        "inputs/case.toml",
        "inputs/plots.csv",
        "rules/test/test.rules",
    }
    assert manifest["sha256"] == {name: hashlib.sha256(each).hexdigest() for name, each in files.items()}
    assert (manifest["format"], manifest["version"]) == (1, wellcited.__version__)
    assert json.loads(files["result.json"])["figures"]["total"]["value"] == pytest.approx(810)
    assert cli("verify", record).status == 0


def test_a_record_in_the_first_format_still_verifies():
    outcome = cli("verify", FIRST_FORMAT)
    assert outcome.status == 0, outcome.out + outcome.err


def test_the_results_are_the_same_bytes_from_any_folder(record, tmp_path, monkeypatch):
    write_case(tmp_path / "elsewhere")
    monkeypatch.chdir(tmp_path / "elsewhere" / "rules")
    again = record_of("../case.toml", tmp_path / "again")
    for name in ("result.json", "report.html"):
        assert (again / name).read_bytes() == (record / name).read_bytes()


@pytest.mark.parametrize("name", ["report.html", "report.xlsx", "inputs/plots.csv", "rules/test/test.rules"])
def test_a_changed_or_missing_file_is_named(record, name):
    (record / name).write_bytes((record / name).read_bytes() + b"\n")
    outcome = cli("verify", record)
    assert (outcome.status, outcome.out.splitlines()[0]) == (1, f"{name} has changed")
    (record / name).unlink()
    outcome = cli("verify", record)
    assert (outcome.status, outcome.out.splitlines()[0]) == (1, f"{name} is missing")


@pytest.mark.parametrize("name", ["notes.txt", "rules/test/more.rules"])
def test_an_added_file_is_named(record, name):
    (record / name).write_text("")
    outcome = cli("verify", record)
    assert (outcome.status, outcome.out.splitlines()[0]) == (1, f"{name} has been added")


@pytest.mark.parametrize("name", [".DS_Store", "inputs/.DS_Store", "Thumbs.db", "~$report.xlsx"])
def test_a_record_that_has_only_been_looked_at_verifies(record, name):
    (record / name).write_text("")
    assert cli("verify", record).status == 0


def test_a_manifest_that_is_not_json_is_named(record):
    (record / "manifest.json").write_text('{"format": 1,')
    outcome = cli("verify", record)
    assert (outcome.status, "it is not JSON" in outcome.err, "manifest.json" in outcome.err) == (
        2,
        True,
        True,
    )


def test_naming_a_records_page_leads_to_its_folder(record):
    assert f"name its folder, {record}" in cli("verify", record / "report.html").err


def test_an_edited_input_with_a_new_hash_names_the_figures_that_move(record):
    (record / "inputs/plots.csv").write_text(PLOTS.replace("south,40", "south,50"))
    reseal(record, "inputs/plots.csv")
    outcome = cli("verify", record)
    assert outcome.status == 1
    assert "total is 810.0 in result.json, and 900.0 when replayed" in outcome.out
    assert "plot.value of south is 300.0 in result.json, and 400.0 when replayed" in outcome.out


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda result: result["figures"]["grade"].update(value="B"), "grade is"),
        (lambda result: result["figures"]["total"].update(value=810.00001), "total is"),
        (lambda result: result["figures"]["total"].update(cites=["2"]), "total cites"),
        (lambda result: result["figures"].pop("total"), "total is absent"),
        (lambda result: result["figures"].update(bonus={}), "bonus is"),
        (lambda result: result["tables"]["plot"]["rows"][2].pop("value"), "plot.value of bog"),
        (lambda result: result["tables"]["plot"]["rows"].pop(), "tables.plot.rows"),
        (lambda result: result["warnings"].append("all is well"), "warnings"),
        (lambda result: result.clear(), "figures is absent"),
    ],
)
def test_edited_results_are_caught_though_their_hash_was_updated(record, change, named):
    outcome = forge(record, change)
    assert outcome.status == 1
    assert named in outcome.out


def test_another_processors_last_digits_and_later_keys_are_tolerated(record):
    def change(result):
        result["figures"]["total"].update(value=810 * (1 + 1e-11), label="Total")
        result["timings"] = {}

    assert forge(record, change).status == 0


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda manifest: manifest.update(format=2), "later version"),
        (lambda manifest: manifest.pop("tool"), "is not a record"),
        (lambda manifest: manifest.update(inputs=[]), "`inputs` is missing or malformed"),
        (lambda manifest: manifest["inputs"].update({"plots.csv": "../plots.csv"}), "not a path inside"),
        (lambda manifest: manifest["rules"].update({"case.toml": "/rules"}), "not a path inside"),
        (lambda manifest: manifest["sha256"].update({"C:/plots.csv": ""}), "not a path inside"),
        (lambda manifest: manifest["sha256"].pop("result.json"), "no hash for result.json"),
    ],
)
def test_a_manifest_that_cannot_be_used_is_refused(record, change, said):
    edit_json(record / "manifest.json", change)
    outcome = cli("verify", record)
    assert outcome.status == 2
    assert said in outcome.err


def test_a_folder_that_is_no_record_is_refused(tmp_path):
    for folder in (tmp_path, tmp_path / "nowhere"):
        outcome = cli("verify", folder)
        assert (outcome.status, "is not a record" in outcome.err) == (2, True)


def test_a_link_out_of_the_record_is_not_followed(record, tmp_path):
    (record / "inputs/plots.csv").rename(tmp_path / "plots.csv")
    (record / "inputs/plots.csv").symlink_to(tmp_path / "plots.csv")
    outcome = cli("verify", record)
    assert (outcome.status, outcome.out.splitlines()[0]) == (1, "inputs/plots.csv is no longer a plain file")


def test_the_shipped_rules_are_never_used_in_place_of_the_copies(tmp_path, monkeypatch):
    record = record_of(CASES / "pud-cap" / "case.toml", tmp_path / "record", "--set", "pud_share_limit=30%")
    with monkeypatch.context() as patch:
        patch.setattr(library, "shipped", dict)
        assert "a what-if on pud_share_limit" in cli("verify", record).out
    shutil.rmtree(record / "rules/sp-ep-recovery/sp-recovery-ratings")
    edit_json(
        record / "manifest.json",
        lambda it: it.update(
            sha256={name: each for name, each in it["sha256"].items() if "ratings/" not in name}
        ),
    )
    outcome = cli("verify", record)
    assert (outcome.status, "no copy of the rules sp-recovery-ratings" in outcome.out) == (1, True)


def test_a_record_is_replaced(record, tmp_path):
    record_of(write_case(tmp_path / "case"), record, "--set", "haircut=0%", "--set", "plot.share=150%")
    assert json.loads((record / "result.json").read_bytes())["figures"]["total"]["value"] == pytest.approx(
        1350
    )
    assert cli("verify", record).status == 0


@pytest.mark.parametrize("name", ["notes.txt", "inputs/notes.txt", "report.xlsx", "manifest.json"])
def test_a_users_own_work_in_the_folder_is_never_lost(record, tmp_path, name):
    (record / name).write_text("mine")
    before = contents(record)
    outcome = cli("run", write_case(tmp_path / "case"), "--out", record)
    assert (outcome.status, "already holds" in outcome.err) == (2, True)
    assert contents(record) == before


def test_a_file_added_while_the_record_is_written_is_not_lost(record, tmp_path, monkeypatch):
    def write_spreadsheet(found, path):
        path.touch()
        (record / "notes.txt").write_text("mine")
        return []

    monkeypatch.setattr(writing, "write_spreadsheet", write_spreadsheet)
    assert cli("run", write_case(tmp_path / "case"), "--out", record).status == 2
    assert (record / "notes.txt").read_text() == "mine"


def test_an_interrupted_run_leaves_the_old_record_and_no_draft(record, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    before, result = contents(record), wellcited.run(write_case(tmp_path / "case"))
    monkeypatch.setattr(writing, "write_spreadsheet", interrupt)
    with pytest.raises(KeyboardInterrupt):
        result.save(record)
    assert contents(record) == before
    assert {path.name for path in tmp_path.iterdir()} == {"case", "record"}


@pytest.mark.parametrize("is_absolute", [False, True])
def test_a_file_from_outside_the_cases_folder_is_copied_inside_the_record(tmp_path, is_absolute):
    (tmp_path / "plots.csv").write_text(PLOTS)
    name = (tmp_path / "plots.csv").as_posix() if is_absolute else "../../plots.csv"
    record = record_of(write_case(tmp_path / "a" / "b", CASE.replace("plots.csv", name)), tmp_path / "record")
    (tmp_path / "plots.csv").unlink()
    assert contents(record)["inputs-elsewhere/2-plots.csv"].decode() == PLOTS
    assert cli("verify", record).status == 0


def test_a_linked_case_is_recorded_with_its_own_rules(tmp_path):
    shutil.copytree(CASES / "price-deck-2013", tmp_path / "case" / "deck")
    case = (CASES / "pud-cap" / "case.toml").read_text().replace('"B"', '"CCC"')
    case = case.replace('property = "wells.csv"', 'property = "wells.csv"\ngeneral_deck = "deck/case.toml"')
    (tmp_path / "case" / "case.toml").write_text(case)
    wells = (CASES / "well-by-well" / "wells.csv").read_text().splitlines()[:3]
    (tmp_path / "case" / "wells.csv").write_text("\n".join(wells))
    record = record_of(tmp_path / "case" / "case.toml", tmp_path / "record")
    shutil.rmtree(tmp_path / "case")
    assert cli("verify", record).status == 0
    assert "sp-price-deck" in section(page_of(record), "s-attention")
    assert "deck/futures.csv, row" in page_of(record)


def test_a_run_from_a_mapping_and_a_frame_is_written_out_and_replayed(tmp_path):
    plots = pandas.DataFrame({"id": ["=1+1", 'a, "b"'], "harvest": [70, 40], "cost": [100.0, None]})
    judgment = {"name": "price", "value": 20, "id": "=1+1", "because": 'A "fixed"\ncontract.'}
    case = {"loan": 500, "price": "$10/bbl", "plot": plots, "judgment": [judgment]}
    wellcited.run(case, criteria=write_case(tmp_path).parent / "rules").save(tmp_path / "record")
    result = json.loads((tmp_path / "record" / "result.json").read_bytes())
    assert result["figures"]["total"]["value"] == pytest.approx((1300 + 400) * 0.9)
    assert cli("verify", tmp_path / "record").status == 0


@pytest.mark.parametrize("as_file", [False, True])
def test_a_table_given_in_place_of_the_case_files_is_the_one_recorded(tmp_path, as_file):
    (tmp_path / "other.csv").write_text("id,harvest\nwest,5\n")
    table = tmp_path / "other.csv" if as_file else {"id": ["west"], "harvest": [5]}
    wellcited.run(write_case(tmp_path), tables={"plot": table}).save(tmp_path / "record")
    assert pandas.read_parquet(tmp_path / "record/inputs/as-run-plot.parquet")["id"].tolist() == ["west"]
    assert cli("verify", tmp_path / "record").status == 0


ROWS = st.fixed_dictionaries(
    {
        "id": st.text(st.characters(categories=["L", "N", "P", "S"], include_characters=" \n"), max_size=8),
        "harvest": st.floats(-1e12, 1e12),
    },
    optional={
        "crop": st.sampled_from(["apple", "pear"]),
        "share": st.integers(0, 2000).map(lambda tenths: f"{tenths / 10}%"),
        "planted": st.dates(datetime.date(1950, 1, 1), datetime.date(2100, 1, 1)),
        "fenced": st.booleans(),
    },
)


@given(st.lists(ROWS, max_size=4))
def test_what_is_written_out_reads_back_the_same(tmp_path_factory, rows):
    rules = write_case(tmp_path_factory.getbasetemp() / "transcript").parent / "rules"
    rows = [{**row, "id": f"p{n}{row['id']}"} for n, row in enumerate(rows)]
    program, case = open_case({"loan": 1, "plot": rows}, rules)
    name, files = as_files(program, case)
    ours, theirs = case.tables["plot"], read_case(HeldFiles(files, {}), name, program)[1].tables["plot"]
    assert theirs.count == len(rows)
    for figure, column in ours.columns.items():
        assert theirs.columns[figure].given.tolist() == column.given.tolist()
        assert theirs.columns[figure].values.tolist() == pytest.approx(column.values.tolist())


@pytest.mark.parametrize("count", [0, 1, 2, 5])
def test_the_result_is_the_same_json_however_its_rows_fall_into_pieces(count, monkeypatch):
    monkeypatch.setattr(results, "_ROWS_AT_A_TIME", 2)
    rules = program_of(
        "timeline year from 2030 to 2031\ntable plot\n  id: text\n  rent: USD, optional\nparagraph 1\n"
        "  plot.due = (plot.rent otherwise $1) * (year - 2029)\nreport\n  show plot.rent\n  show plot.due\n"
    )
    rows = [{"id": f'{n}, "é" {{x}}\n[y]', "rent": n / 3 if n % 2 else None} for n in range(count)]
    run = run_case(*open_case({"plot": rows}, rules))
    assert "".join(results.result_json(run)) == json.dumps(results.result_data(run)) + "\n"
