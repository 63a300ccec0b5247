"""What Windows does otherwise. It is simulated on any system, and `.ci/windows` runs this too."""

import errno
import io
import json
import multiprocessing
import os
import shutil
import stat
import subprocess
import sys
import tomllib
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import pytest
from mishaps import contents
from platforms.sales import RULES, TAX, as_csv, done, portfolio

import wellcited
from support import ROOT, edit, rules_folder
from wellcited.cli import main
from wellcited.regression.portfolio import workers
from wellcited.storage import saving

CASE = 'criteria = "rules"\nsale = "sales.csv"\n'


@pytest.fixture(autouse=True)
def case(folder):
    portfolio(folder)
    (folder / "case.toml").write_text(CASE, "utf-8")


# ---- Workers are spawned, and so inherit nothing


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("run cases --vary tax_rate=10%,20%", 0),
        ("regress cases --criteria draft", 1),
        ("diff rules draft cases", 1),
    ],
)
def test_spawned_workers_give_what_one_process_does(monkeypatch, command, status):
    done("regress", "cases", "--accept", "--jobs", 1)
    edit(shutil.copytree("rules", Path("draft")), "25%", "50%")
    spawning = partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn"))
    monkeypatch.setattr(workers, "ProcessPoolExecutor", spawning)
    alone, shared = (done(*command.split(), "--format", "json", "--jobs", n, status=status) for n in (1, 2))
    assert shared.json == alone.json


# ---- A file that is open or read-only stays where it is


def refusal_of_windows(path):
    error = PermissionError(errno.EACCES, "Access is denied", str(path))
    error.winerror = 5
    return error


@contextmanager
def refusing(is_refused, calls=("rename", "replace", "unlink")):
    """`is_refused` takes each path that is to be moved, replaced or deleted."""

    def guarded(call, *paths):
        if any(is_refused(Path(path).absolute()) for path in paths):
            raise refusal_of_windows(paths[0])
        return call(*paths)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(saving, "_PATIENCE", (0, 0, 0))
        patch.setattr(shutil, "rmtree", remove_by_path)
        for name in calls:
            patch.setattr(os, name, partial(guarded, getattr(os, name)))
        yield


def remove_by_path(folder, ignore_errors):
    """As `shutil.rmtree` does on Windows. Elsewhere it names each file from its folder."""
    for path in [*sorted(folder.rglob("*"), reverse=True), folder]:
        with suppress(OSError):
            path.rmdir() if path.is_dir() else path.unlink()


@contextmanager
def held_open(file):
    """Nor can a folder that holds it be renamed, though Wine allows that."""
    with file.open("rb"), refusing(file.absolute().is_relative_to):
        yield


@pytest.mark.parametrize(
    ("command", "file"),
    [
        ("run case.toml --out out", "out/*.xlsx"),
        ("run cases --jobs 1 --out out", "out/*.xlsx"),
        ("book rules --out out", "out/index.html"),
        ("regress case.toml --accept", "case.baseline.json"),
        ("fmt rules", "rules/test.rules"),
    ],
)
def test_a_file_held_open_is_left_whole_until_it_is_closed(folder, command, file):
    done(*command.split())
    edit(folder / "rules", "= 25%", "=   50%")
    (folder / "rules" / "more.rules").write_text('paragraph  2  "More"\n  | More.\n  more =   1\n', "utf-8")
    before = contents(folder)
    with held_open(next(folder.glob(file))):
        assert "close any program that has it open" in done(*command.split(), status=2).err
    assert contents(folder) == before
    done(*command.split())
    assert contents(folder, hidden=False) == contents(folder) != before


def test_a_virus_scanner_that_soon_lets_go_is_waited_for():
    answers = iter([True, True])
    with refusing(lambda _: next(answers, False), calls=("rename", "replace")):
        done("run", "case.toml", "--out", "trail")
    assert "Verified" in done("verify", "trail").out


def is_read_only(path):
    return path.is_file() and not path.stat().st_mode & stat.S_IWRITE


def test_a_read_only_file_is_refused_and_leaves_nothing_in_the_way(folder):
    edit(folder / "rules", "= 25%", "=   25%")
    before = contents(folder)
    (folder / "rules" / "test.rules").chmod(stat.S_IREAD)
    with refusing(is_read_only):
        assert "check that you may write there" in done("fmt", "rules", status=2).err
        assert contents(folder) == before
        (folder / "rules" / "test.rules").chmod(stat.S_IREAD | stat.S_IWRITE)
        done("fmt", "rules")


def test_a_trail_with_a_read_only_file_is_replaced_and_leaves_nothing_in_the_way(folder):
    done("run", "case.toml", "--out", "trail")
    (folder / "trail" / "result.json").chmod(stat.S_IREAD)
    with refusing(is_read_only, calls=("unlink",)):
        done("run", "case.toml", "--out", "trail")
    assert not list(folder.glob(".*"))


def test_a_table_that_a_spreadsheet_has_locked_is_named(monkeypatch):
    def read_bytes(path, read=Path.read_bytes):
        if path.name == "sales.csv":
            raise refusal_of_windows(path)
        return read(path)

    monkeypatch.setattr(Path, "read_bytes", read_bytes)
    said = done("run", "case.toml", status=2).err
    assert "cannot read sales.csv" in said and "close any program that has it open" in said


# ---- No relative path leads from one drive to another


@pytest.fixture
def other_drive(tmp_path, monkeypatch):
    """An empty folder, into and out of which `relpath` raises."""
    (far := tmp_path / "far").mkdir()

    def relpath(path, start=os.curdir, within_one=os.path.relpath):
        if Path(path).absolute().is_relative_to(far) != Path(start).absolute().is_relative_to(far):
            raise ValueError("path is on mount 'D:', start on mount 'C:'")
        return within_one(path, start)

    monkeypatch.setattr(os.path, "relpath", relpath)
    return far


def test_a_case_on_another_drive_than_its_rules(folder, other_drive):
    done("new", "rules", other_drive / "case", "--from", "sales.csv")
    case = other_drive / "case" / "case.toml"
    assert Path(tomllib.loads(case.read_text("utf-8"))["criteria"]) == folder / "rules"
    result = done("run", case, "--format", "json", "--out", "trail").json
    assert result["figures"]["tax"]["value"] == pytest.approx(TAX)
    assert "Verified" in done("verify", "trail").out


def test_a_table_on_another_drive_than_its_case(folder, other_drive):
    (other_drive / "case.toml").write_text(
        f"criteria = '{folder / 'rules'}'\nsale = '{folder / 'sales.csv'}'", "utf-8"
    )
    done("run", other_drive / "case.toml", "--out", "trail")
    (folder / "sales.csv").unlink()
    assert "Verified" in done("verify", "trail").out


def test_a_table_that_a_program_gives_from_another_drive(folder, other_drive):
    (other_drive / "case.toml").write_text(f"criteria = '{folder / 'rules'}'", "utf-8")
    result = wellcited.run(other_drive / "case.toml", tables={"sale": "sales.csv"})
    assert result.to_dict()["figures"]["tax"]["value"] == pytest.approx(TAX)


# ---- Names that differ only in case are one name


@pytest.mark.parametrize(("first", "second"), [("a.csv", "A.csv"), ("data/a.csv", "Data/b.csv")])
def test_a_record_holds_no_two_names_that_differ_only_in_case(folder, first, second):
    rules_folder(folder / "rules", f"{RULES}  show refund.id\n\ntable refund\n  id: text, key\n")
    for name in (first, second):
        (folder / name).parent.mkdir(exist_ok=True)
        as_csv(folder / name)
    (folder / "case.toml").write_text(f'criteria = "rules"\nsale = "{first}"\nrefund = "{second}"', "utf-8")
    done("run", "case.toml", "--out", "trail")
    names = contents(folder / "trail")
    assert len({name.casefold() for name in names}) == len(names)
    assert "Verified" in done("verify", "trail").out


def test_two_files_to_draft_from_that_differ_only_in_case_are_refused(folder):
    as_csv(folder / "cases" / "SALES.csv")
    said = done("new", "rules", "new", "--from", "sales.csv", "--from", "cases/SALES.csv", status=2).err
    assert "two of the files are called sales.csv" in said


def test_a_rule_file_named_in_capitals_counts_on_every_system(folder):
    relief = 'paragraph 2 "Relief"\n  | A token sum.\n  rule relief overrides tax\n    tax = $1\n'
    (folder / "rules" / "RELIEF.RULES").write_text(relief, "utf-8")
    assert done("run", "case.toml", "--format", "json").json["figures"]["tax"]["value"] == 1


# ---- Files and pipes are in a code page, unless a program says otherwise


def test_a_code_page_loses_no_text_and_is_never_used_for_a_file(folder):
    """One process for all the commands, in which a file opened with no encoding is an error."""
    (folder / "sales.csv").write_text("id,barrels,price\nPeña,100,60.5\nŁódź,200,70\n", "utf-8")
    commands = [
        "new rules Łódź --from sales.csv",
        "run Łódź/case.toml --out trail",
        "verify trail",
        "explain case.toml tax",
        "fmt rules",
        "book rules --out book",
        "run cases --jobs 1 --out table",
        "regress cases --jobs 1 --accept",
        "regress cases --jobs 1 --junit junit.xml",
        "diff rules rules cases --jobs 1 --out impact",
        "run case.toml --format json",
    ]
    program = f"""
import warnings
from wellcited.cli import main
warnings.filterwarnings("error", category=EncodingWarning, module="wellcited")
for command in {commands!a}:
    try:
        main(command.split())
    except SystemExit as stop:
        assert not stop.code, command
"""
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONWARNDEFAULTENCODING": "1"}
    ended = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True)
    assert ended.returncode == 0, ended.stderr.decode("cp1252")
    *text, data = ended.stdout.decode("cp1252").splitlines()
    assert "Peña" in "".join(text) and r"\u0141ód\u017a" in "".join(text)
    assert [row["id"] for row in json.loads(data)["tables"]["sale"]["rows"]] == ["Peña", "Łódź"]
    assert "Łódź" in (folder / "trail" / "report.html").read_text("utf-8")


def test_our_own_words_fit_the_code_page():
    for folder, pattern in (("interpreter/cli", "*.py"), ("criteria", "**/*.rules")):
        for path in (ROOT / folder).glob(pattern):
            text = path.read_text("utf-8")
            assert text.encode("cp1252", "replace").decode("cp1252") == text, path


@pytest.mark.parametrize(("is_pipe", "status"), [(True, 141), (False, 2)])
def test_only_a_reader_that_has_seen_enough_gets_no_message(monkeypatch, capsys, is_pipe, status):
    """As with `| more`. Windows calls a closed pipe an invalid argument, and many other failures too."""

    class Failing(io.FileIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    reader, writer = os.pipe()
    os.close(reader)
    output = Failing(os.dup(writer) if is_pipe else "out.txt", "w")
    os.close(writer)
    with output, monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:
        patch.setattr(sys, "stdout", output)
        main(["run", "case.toml"])
    assert ended.value.code == status
    assert ("cannot write to standard output" in capsys.readouterr().err) == (not is_pipe)
