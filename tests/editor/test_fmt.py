import pytest

from support import HEADER, cli
from wellcited.language import library

UNTIDY = "paragraph 1\n\tx=1+2   # café\n"
TIDY = "paragraph 1\n  x = 1 + 2  # café\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "header.rules").write_text(HEADER)
    (tmp_path / "x.rules").write_text(UNTIDY, "utf-8")
    return tmp_path


def test_check_lists_the_files_and_changes_none(folder):
    outcome = cli("fmt", folder, "--check")
    assert (outcome.status, outcome.out) == (1, f"{folder / 'x.rules'}\n1 file would change.\n")
    assert (folder / "x.rules").read_text("utf-8") == UNTIDY


def test_it_mends_the_tabs_that_check_reports(folder):
    assert "wellcited fmt" in cli("check", folder).err
    assert cli("fmt", folder).status == 0
    assert cli("check", folder).status == cli("fmt", folder, "--check").status == 0


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_file_keeps_its_encoding_and_line_ends(folder, encoding, end):
    (folder / "x.rules").write_bytes(UNTIDY.replace("\n", end).encode(encoding))
    cli("fmt", folder)
    assert (folder / "x.rules").read_bytes() == TIDY.replace("\n", end).encode(encoding)


def test_a_syntax_error_leaves_every_file_alone(folder):
    (folder / "y.rules").write_text("paragraph 2\n  y = (1\n")
    outcome = cli("fmt", folder)
    assert outcome.status == 2
    assert "this bracket is never closed" in outcome.err
    assert (folder / "x.rules").read_text("utf-8") == UNTIDY


def test_a_shipped_rule_set_is_rewritten_only_by_its_path(folder, monkeypatch):
    monkeypatch.setattr(library, "shipped", lambda: {"ours": {"1": folder}})
    assert [cli("fmt", name).status for name in ("ours", "ours@1")] == [2, 2]
    assert cli("fmt", "ours", "--check").status == 1
    assert (folder / "x.rules").read_text("utf-8") == UNTIDY
    assert cli("fmt", folder).status == 0


def test_a_folder_with_no_rules_is_refused(tmp_path):
    assert "holds no .rules files" in cli("fmt", tmp_path).err
