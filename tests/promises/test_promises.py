"""What users stored with a release still opens, and what programs called is still there.

The expected values are what that release gave. `store.py` wrote each folder in `releases/`.
"""

import json
import tarfile
from pathlib import Path

import pytest
from promises.surface import surface

from support import cli
from wellcited.language import library

RELEASES = sorted((Path(__file__).parent / "releases").iterdir())


def each_in(folder):
    found = []
    for release in RELEASES:
        with tarfile.open(release / "stored.tar.xz") as archive:
            paths = [Path(name) for name in archive.getnames()]
        found += [(release, path.name) for path in paths if path.parent == Path(folder)]
    ids = [f"{release.name}-{name}" for release, name in found]
    return pytest.mark.parametrize(("release", "name"), found, ids=ids)


each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    for release in RELEASES:
        with tarfile.open(release / "stored.tar.xz") as archive:
            archive.extractall(folder / release.name, filter="data")
    return folder


@pytest.fixture
def stored(unpacked, release):
    return unpacked / release.name


def leaves(data, place=()):
    if isinstance(data, dict | list) and place[-1:] != ("cites",):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from leaves(value, (*place, key))
    else:
        yield place, data


@each_in("rules")
def test_a_copy_of_the_rules_passes_its_examples(stored, name):
    outcome = cli("test", stored / "rules" / name)
    assert outcome.status == 0, outcome.out + outcome.err
    assert not outcome.out.startswith("0 passed")


@each_in("cases")
def test_a_copy_of_the_rules_gives_the_same_figures(stored, name):
    then = json.loads((stored / "cases" / name / "result.json").read_text())
    rules = stored / "rules" / "{name}@{edition}".format(**then["criteria"])
    outcome = cli("run", stored / "cases" / name / "case.toml", "--criteria", rules, "--format", "json")
    assert outcome.status == 0, outcome.err
    for part in ("figures", "tables"):
        old, new = dict(leaves(then[part])), dict(leaves(outcome.json[part]))
        assert new.keys() >= old.keys()
        for place, value in old.items():
            is_number = isinstance(value, float)
            assert new[place] == (pytest.approx(value, rel=1e-9, abs=1e-6) if is_number else value), place


@each_in("cases")
def test_a_case_runs_under_the_shipped_rules(stored, name):
    outcome = cli("run", stored / "cases" / name / "case.toml")
    assert outcome.status == 0, outcome.err


@each_release
def test_a_linked_case_runs_under_the_shipped_rules(stored):
    outcome = cli("run", stored / "linked" / "case.toml", "--format", "json")
    assert outcome.status == 0, outcome.err
    assert outcome.json["linked"]


@each_release
def test_a_record_verifies(stored):
    result = json.loads((stored / "record" / "result.json").read_text())
    assert result["linked"] and result["judgments"] and result["what_if"]
    assert any("a fixed_cost of $7.50/month" in warning for warning in result["warnings"])
    outcome = cli("verify", stored / "record")
    assert outcome.status == 0, outcome.out + outcome.err


@each_release
def test_baselines_open(stored):
    """The shipped rules may since have been corrected, so a case may move."""
    outcome = cli("regress", stored / "cases", "--format", "json", "--jobs", 1)
    assert {case["status"] for case in outcome.json["cases"]} <= {"same", "moved"}, outcome.err
    assert len(outcome.json["cases"]) == len(list(stored.glob("cases/*/case.baseline.json")))


@each_release
def test_baselines_agree_under_the_rules_that_made_them(stored):
    (rules,) = stored.glob("rules/sp-ep-recovery@*")
    outcome = cli("regress", stored / "cases", "--criteria", rules, "--jobs", 1)
    assert outcome.status == 0, outcome.out + outcome.err


@each_release
def test_the_public_surface_has_only_grown(release, stored, tmp_path):
    then, now = json.loads((release / "surface.json").read_text()), surface(stored, tmp_path)
    assert [each for part in then for each in then[part] if each not in now[part]] == []


@each_release
def test_every_figure_and_rule_that_a_users_rules_could_name_is_still_shipped(stored):
    def names(program):
        """Checks are left out: a warning goes when what it warned of is mended."""
        figures = [it for it in program.figures.values() if it.role != "check"]
        return {*(it.name for it in figures), *(rule.name for it in figures for rule in it.rules)}

    folders = list(stored.glob("rules/*@*"))
    assert len(folders) >= 6
    for old in map(library.load, folders):
        assert names(old) - names(library.load(f"{old.name}@{old.edition}")) == set(), old.name
