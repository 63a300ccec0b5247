"""A portfolio kept in memory gives what `diff` gives from the files."""

import shutil

import pytest

import wellcited
from support import ROOT, edit
from wellcited.inputs import Files
from wellcited.language import library
from wellcited.regression.impact import LivePortfolio
from wellcited.starters import copy_criteria


@pytest.fixture
def desk(tmp_path):
    for name in ("bitterroot", "dry-fork", "juniper-flats"):
        shutil.copytree(ROOT / "examples/portfolio" / name, tmp_path / name)
    copy_criteria("sp-ep-recovery", tmp_path / "draft")
    return tmp_path / "draft", sorted(map(str, tmp_path.glob("*/case.toml")))


def moves(impact):
    return [(case.status, case.to_dict()["moved"]) for case in impact.cases]


def test_it_follows_the_rules_and_the_files(desk, monkeypatch):
    (draft, files), live, old = desk, LivePortfolio(), library.load("sp-ep-recovery")

    def compared():
        return moves(live.compare(old, library.load(draft), files))

    edit(draft, "pud_share_limit = 25%", "pud_share_limit = 10%")
    first = compared()
    assert first == moves(wellcited.diff("sp-ep-recovery", draft, files))
    assert any(status == "ratings moved" for status, _ in first)

    edit(draft, "pud_share_limit = 10%", "pud_share_limit = 15%")
    with monkeypatch.context() as patch:
        patch.setattr(Files, "fetch", lambda self, name: pytest.fail(f"{name} was read again"))
        second = compared()
    assert first != second == moves(wellcited.diff("sp-ep-recovery", draft, files))

    table = draft.parent / "bitterroot/reserves.csv"
    table.write_text(table.read_text().replace("PDNP", "PUD").replace("PDP", "PUD", 1))
    assert second != compared() == moves(wellcited.diff("sp-ep-recovery", draft, files))
