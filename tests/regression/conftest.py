import shutil
import textwrap

import pytest

from support import ROOT, edit, rules_folder
from wellcited.language import library


@pytest.fixture
def republished(tmp_path):
    """`republished((old, new), ...)` gives a copy of the recovery rules with those edits."""

    def copy(*edits):
        folder = shutil.copytree(library.locate("sp-ep-recovery"), tmp_path / "new")
        shutil.copytree(library.locate("sp-recovery-ratings"), folder / "sp-recovery-ratings")
        for old, new in edits:
            edit(folder, old, new)
        return folder

    return copy


@pytest.fixture
def tighter(republished):
    return republished(
        ("pud_share_limit = 25%", "pud_share_limit = 20%"),
        ("rbl_advance_limit = 85%", "rbl_advance_limit = 80%"),
    )


@pytest.fixture
def portfolio(tmp_path):
    return shutil.copytree(ROOT / "examples" / "portfolio", tmp_path / "portfolio")


@pytest.fixture
def editions(tmp_path):
    """`editions(text, (old, new), ...)` gives two folders: some rules, and the same with those edits."""

    def write(text, *edits):
        edited = text = textwrap.dedent(text)
        for old, new in edits:
            assert old in edited
            edited = edited.replace(old, new)
        return rules_folder(tmp_path / "old", text), rules_folder(tmp_path / "new", edited)

    return write


@pytest.fixture
def case(tmp_path):
    """`case(text, name)` writes a case for the old one of `editions`."""

    def write(text="", name="a"):
        path = tmp_path / "cases" / f"{name}.toml"
        path.parent.mkdir(exist_ok=True)
        path.write_text(f'criteria = "../old"\n{textwrap.dedent(text)}', encoding="utf-8")
        return path

    return write
