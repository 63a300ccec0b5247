import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support import cli, edit
from wellcited.regression import regress
from wellcited.regression.baselines import baseline_files

# Never write this baseline again: every later version must go on opening it.
FORMAT_1 = Path(__file__).parent / "format-1"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FORMAT_1, tmp_path / "cases")


def rewrite(path, old, new):
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def moved(case):
    return {(it["figure"], it["id"] or it["year"]): (it["old"], it["new"]) for it in case["moved"]}


def test_a_format_1_baseline_still_opens():
    assert [case.status for case in regress(FORMAT_1).cases] == ["same"]


def test_no_baseline_is_a_difference_until_it_is_accepted(folder):
    (folder / "case.baseline.json").unlink()
    first = cli("regress", folder)
    assert first.status == 1 and "No baseline" in first.out and "--accept" in first.out
    assert not (folder / "case.baseline.json").exists()
    assert cli("regress", folder, "--accept").status == 0
    assert cli("regress", folder).status == 0
    assert '"W1": 100.0,' in [
        it.strip() for it in (folder / "case.baseline.json").read_text("utf-8").split("\n")
    ]
    assert not regress(folder, accept=True).cases[0].accepted


def test_it_says_whether_the_rules_the_inputs_or_the_tool_changed(folder, monkeypatch):
    def changed():
        (case,) = regress(folder, accept=True).to_dict()["cases"]
        return case["changed"], moved(case)

    changed()
    edit(folder / "rules", "25%", "20%")
    assert changed() == (
        ["rules"],
        {
            ("total", None): (100.5, 80.4),
            ("grade", None): ("A", "B"),
            ("share", None): (0.25, 0.2),
            ("growth", 2026): (100.5, 80.4),
            ("growth", 2027): (201, 160.8),
            ("well.value", "W1"): (100, 80),
            ("well.value", "W2"): (0.5, 0.4),
        },
    )
    rewrite(folder / "case.toml", "W2", "W9")
    causes, moves = changed()
    assert (causes, moves["well.value", "W2"], moves["well.value", "W9"]) == (
        ["inputs"],
        (0.4, None),
        (None, 0.4),
    )
    monkeypatch.setattr(baseline_files, "__version__", "99")
    assert changed() == (["tool"], {})
    (folder / "case.toml").write_bytes((folder / "case.toml").read_bytes().replace(b"\n", b"\r\n"))
    assert changed() == ([], {})


@pytest.mark.parametrize(
    ("size", "flags", "status"),
    [
        ("400.0000001", [], 0),
        ("400.01", [], 1),
        ("400.01", ["--relative-tolerance", "0.0001"], 0),
        ("400.01", ["--absolute-tolerance", "0.01"], 0),
        ("400.01", ["--absolute-tolerance", "0.001"], 1),
        ("397", ["--relative-tolerance", "0.5"], 1),  # The grade moves, and no tolerance covers that.
        ("400", ["--relative-tolerance", "nan"], 2),
        ("400", ["--absolute-tolerance", "-1"], 2),
    ],
)
def test_tolerances(folder, size, flags, status):
    rewrite(folder / "case.toml", "400", size)
    assert cli("regress", folder, *flags).status == status


def test_other_criteria_can_be_tried_against_the_baselines(folder, tmp_path):
    other = shutil.copytree(folder / "rules", tmp_path / "other")
    edit(other, "$5000", "$50")
    outcome = cli("regress", folder, "--criteria", other)
    assert outcome.status == 1 and "It is now out of scope: too large" in outcome.out
    assert regress(folder, criteria=other, accept=True).passed
    assert regress(folder, criteria=other).passed
    assert regress(folder).cases[0].out_of_scope == {"old": "too large"}


def test_a_failed_case_is_never_accepted_and_the_rest_are(folder):
    shutil.copy(folder / "case.toml", folder / "second.toml")
    rewrite(folder / "case.toml", "400", '"lots"')
    assert cli("regress", folder, "--accept").status == 2
    assert (folder / "case.baseline.json").read_bytes() == (FORMAT_1 / "case.baseline.json").read_bytes()
    assert json.loads((folder / "second.baseline.json").read_text("utf-8"))["format"] == 1


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"format": 1', '"format": 2', "upgrade wellcited"),
        ('"format": 1,', "", "which format"),
        ('"name"', "<<<<<<< HEAD\n", "not JSON at line 3"),
        ('"W1": 100.0', '"W1": "100"', "do not fit its unit"),
        ('"W1": 100.0', '"W1": NaN', "damaged at figures"),
        ('"origin"', '"source"', "damaged at origin"),
    ],
)
def test_a_baseline_that_cannot_be_read_is_an_error_and_is_left_alone(folder, old, new, said):
    rewrite(folder / "case.baseline.json", old, new)
    before = (folder / "case.baseline.json").read_bytes()
    outcome = cli("regress", folder, "--accept")
    assert outcome.status == 2 and said in outcome.err and "case.baseline.json" in outcome.err
    assert (folder / "case.baseline.json").read_bytes() == before


def test_junit_counts_each_kind_of_outcome(folder, tmp_path):
    for name in ("same", "moved", "bad", "new", "gone"):
        shutil.copy(folder / "case.toml", folder / f"{name}.toml")
    regress(folder, accept=True)
    rewrite(folder / "moved.toml", "400", "800")
    rewrite(folder / "moved.toml", "Añejo", "<b>\\u001b")
    rewrite(folder / "bad.toml", "400", "x")
    (folder / "new.baseline.json").unlink()
    (folder / "gone.toml").unlink()
    outcome = cli("regress", folder, "--junit", tmp_path / "junit.xml", "--jobs", "1")
    assert outcome.status == 2 and "\x1b" not in outcome.out
    suite = ElementTree.parse(tmp_path / "junit.xml").find("testsuite")
    assert [suite.get(name) for name in ("tests", "failures", "errors")] == ["6", "3", "1"]
    failures = {Path(it.get("classname")).name: it.find("failure") for it in suite}
    assert "total: $100.50 -> $200.50" in failures["moved.toml"].text
    assert "the inputs changed (moved.toml)" in failures["moved.toml"].get("message")
    assert "no case" in failures["gone.baseline.json"].get("message")
