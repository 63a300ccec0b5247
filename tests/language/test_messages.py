"""Each file in bad/ has its exact message beside it. WELLCITED_ACCEPT=1 rewrites them, to be read over."""

import ast
import os
from pathlib import Path

import pytest

from support import HEADER, ROOT
from wellcited.diagnostics import RuleError
from wellcited.language import library
from wellcited.language.parser.formatter import formatted

HERE = Path(__file__).parent


def files(kind):
    return pytest.mark.parametrize("path", sorted((HERE / kind).glob("*.rules")), ids=lambda path: path.stem)


@pytest.fixture
def load(tmp_path, monkeypatch):
    def load(path):
        monkeypatch.chdir(tmp_path)
        Path(path.name).write_bytes(path.read_bytes())
        if not path.name.startswith("criteria"):
            Path("header.rules").write_text(HEADER)
        return library.load(".")

    return load


@files("bad")
def test_a_slip_gets_its_message(path, load):
    with pytest.raises(RuleError) as raised:
        load(path)
    if os.environ.get("WELLCITED_ACCEPT"):
        path.with_suffix(".txt").write_text(f"{raised.value}\n", "utf-8")
    assert f"{raised.value}\n" == path.with_suffix(".txt").read_text("utf-8")
    assert all(each.cure and each.marks for each in raised.value.diagnostics)
    if not path.name.startswith(
        ("several", "word-several", "keywords", "paragraph-capital", "criteria-without-name")
    ):
        assert len(raised.value.diagnostics) == 1


@files("good")
def test_what_only_looks_like_a_slip_loads(path, load):
    assert load(path).paragraphs
    source = library.read_source(path)
    assert formatted(source) == source.text


def test_every_mistake_that_the_language_can_raise_has_a_cure():
    without = [
        f"{path.name}:{node.lineno}"
        for path in (ROOT / "interpreter" / "language").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "refusal" and not node.keywords
    ]
    assert without == []
