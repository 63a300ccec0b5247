import os
import re
import subprocess
import sys

import pytest

from support import HEADER, ROOT, rules_folder
from wellcited.diagnostics import RuleError
from wellcited.language import library
from wellcited.language.syntax.vocabulary import KEYWORDS
from wellcited.storage.cache import cached

TEXT = HEADER + "paragraph 1\n  | The caf\xe9\u2019s share.\n  parameter share = 25%\n"


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("\ufeff", "utf-16-be"), ("", "cp1252")],
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_what_notepad_saves_loads(tmp_path, mark, encoding, end):
    (tmp_path / "a.rules").write_bytes((mark + TEXT.replace("\n", end)).encode(encoding))
    assert library.load(tmp_path).sources[0].text == TEXT


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("b.rules.txt", b"", "Notepad added .txt"),
        ("b.rules", b"PK\x03\x04\x00\x00", "not plain text"),
        ("b.rules", b"{\\rtf1 paragraph}", "not plain text"),
        ("b.rules", b"#" * 1_000_001, "at most 1,000,000 bytes"),
        ("b.rules", HEADER.encode(), "these are two"),
    ],
    ids=["txt", "word", "wordpad", "large", "two headers"],
)
def test_a_file_that_cannot_be_used_is_refused(tmp_path, name, content, message):
    (rules_folder(tmp_path, "") / name).write_bytes(content)
    with pytest.raises(RuleError, match=message):
        library.load(tmp_path)


def test_too_much_in_all_is_refused(tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.rules").write_text("#" * 900_000)
    with pytest.raises(RuleError, match="more than 2,000,000 characters"):
        library.load(tmp_path)


def test_a_used_subfolder_comes_before_a_shipped_rule_set(tmp_path):
    rules_folder(tmp_path / "sp-recovery-ratings", "paragraph 1\n  ours = 1\n")
    program = library.load(
        rules_folder(tmp_path, "use sp-recovery-ratings\n" * 2 + "paragraph 1\n  x = ours\n")
    )
    assert {name: each.paragraph.citation for name, each in program.figures.items()} == {
        "ours": "test 1",
        "x": "1",
    }


def test_a_rule_may_supply_a_fact_of_a_used_rule_set(tmp_path):
    program = library.load(
        rules_folder(tmp_path, "use sp-recovery-ratings\nparagraph 1\n  gross_value = $1\n")
    )
    assert program.figures["gross_value"].role == "derived"


def test_a_missing_edition_is_reported_with_the_syntax_errors(tmp_path):
    with pytest.raises(RuleError) as raised:
        library.load(rules_folder(tmp_path, "use sp-recovery-ratings@1999\nparagraph 1\n  x = (net_value\n"))
    messages = [each.message for each in raised.value.diagnostics]
    assert messages == ["sp-recovery-ratings has no edition 1999", "this bracket is never closed"]


def test_a_rule_set_cannot_use_itself(tmp_path):
    (rules_folder(tmp_path, "use again\n") / "again").symlink_to(tmp_path)
    with pytest.raises(RuleError, match="ends up using itself"):
        library.load(tmp_path)


def test_the_vocabulary_is_the_grammars():
    grammar = re.sub("//.*", "", (ROOT / "grammar" / "rules.lark").read_text("utf-8"))
    assert set(re.findall('"([a-z]+)"', grammar)) == KEYWORDS


@pytest.mark.parametrize("damage", [lambda kept: kept[:-1], lambda kept: kept[:-1] + b"x", lambda kept: b""])
def test_a_damaged_cache_is_made_again(tmp_path, monkeypatch, damage):
    monkeypatch.setenv("WELLCITED_CACHE", str(tmp_path))
    assert cached("it", "1", lambda: b"first") == cached("it", "1", lambda: b"second") == b"first"
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert cached("it", "1", lambda: b"third") == cached("it", "1", lambda: b"fourth") == b"third"
    assert cached("it", "2", lambda: b"fifth") == b"fifth"


def test_two_writers_of_the_cache_leave_one_whole_file(tmp_path, monkeypatch):
    monkeypatch.setenv("WELLCITED_CACHE", str(tmp_path))
    assert (
        cached("it", "1", lambda: cached("it", "1", lambda: b"inner") + b" and outer") == b"inner and outer"
    )
    assert cached("it", "1", bytes) == b"inner and outer"
    assert len(list(tmp_path.iterdir())) == 1


def test_a_second_run_loads_the_same_rules_without_the_parser(tmp_path):
    script = (
        "import sys; from wellcited.language import library; program = library.load('sp-recovery-ratings');"
        "print([(str(each.span), each.name.text) for each in program.rule_set.declarations]);"
        "print(sorted({'lark', 'pint'} & sys.modules.keys()))"
    )
    environment = {**os.environ, "WELLCITED_CACHE": str(tmp_path)}
    first, second = (
        subprocess.check_output([sys.executable, "-c", script], env=environment, text=True).splitlines()
        for _ in range(2)
    )
    assert first[0] == second[0]
    assert (first[1], second[1]) == ("['lark', 'pint']", "[]")


def test_a_used_rule_sets_files_do_not_push_their_namesakes_out_of_the_cache(tmp_path):
    rules = tmp_path / "own"
    (rules / "base").mkdir(parents=True)
    (rules / "a.rules").write_text('criteria own "Own"\n  edition 2026-01-01\nuse base\n')
    (rules / "base" / "a.rules").write_text('criteria base "Base"\n  edition 2026-01-01\n')
    script = "import sys, wellcited.language as it; it.load(sys.argv[1]); print('lark' in sys.modules)"
    environment = {**os.environ, "WELLCITED_CACHE": str(tmp_path / "cache")}
    runs = [subprocess.check_output([sys.executable, "-c", script, rules], env=environment) for _ in range(2)]
    assert [each.strip() for each in runs] == [b"True", b"False"]


def test_no_cache_is_needed(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("WELLCITED_CACHE", str(tmp_path / "file" / "cache"))
    assert cached("it", "1", lambda: b"made") == b"made"
