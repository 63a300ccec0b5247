"""Within `confined_to`, no reader or writer leaves the folder, whatever a case or a link names."""

import pytest

import wellcited
from support import rules_folder
from wellcited.articles import read_article
from wellcited.diagnostics import WellcitedError
from wellcited.regression.portfolio import find_cases
from wellcited.storage import confined_to, save_file, saving_folder

RULES = """
table loan
  amount: USD
paragraph 1 "Total"
  total: USD = sum of loan.amount
report
  lead total "Total"
"""


@pytest.fixture
def inside(tmp_path):
    """Beside it stands `outside`, with the same files."""
    for name in ("inside", "outside"):
        rules_folder(tmp_path / name / "rules", RULES)
        (tmp_path / name / "loans.csv").write_text("id,amount\nA,7\n")
        (tmp_path / name / "case.toml").write_text('criteria = "rules"\nloan = "loans.csv"\n')
        (tmp_path / name / "article.txt").write_text("1. One.\n\n2. Two.\n")
    return tmp_path / "inside"


def link(path, target):
    try:
        path.symlink_to(target)
    except OSError:
        pytest.skip("links cannot be made here")


@pytest.mark.parametrize(
    ("criteria", "table"), [("../outside/rules", "loans.csv"), ("rules", "../outside/loans.csv")]
)
def test_a_case_cannot_name_what_is_outside(inside, criteria, table):
    (case := inside / "case.toml").write_text(f'criteria = "{criteria}"\nloan = "{table}"\n')
    with confined_to(inside), pytest.raises(WellcitedError, match="leads outside"):
        wellcited.run(case)
    assert wellcited.run(case).to_dict()["figures"]["total"]["value"] == 7


@pytest.mark.parametrize("name", ["loans.csv", "case.toml", "rules/test.rules"])
def test_a_link_is_judged_by_where_it_leads(inside, name):
    (inside / name).unlink()
    link(inside / name, inside.parent / "outside" / name)
    with confined_to(inside), pytest.raises(WellcitedError, match="leads outside"):
        wellcited.run(inside / "case.toml")


def test_nothing_outside_is_found_read_or_written(inside):
    link(door := inside / "door", outside := inside.parent / "outside")
    before = sorted(outside.rglob("*"))
    with confined_to(inside):
        assert find_cases([inside], ()).cases == [str(inside / "case.toml")]
        with pytest.raises(WellcitedError, match="not read"):
            read_article(door / "article.txt")
        with pytest.raises(WellcitedError, match="not written"):
            save_file(door / "new.txt", b"")
        with pytest.raises(WellcitedError, match="not written"), saving_folder(door / "new"):
            pass
    assert sorted(outside.rglob("*")) == before


def test_a_readable_folder_is_not_written(inside):
    outside = inside.parent / "outside"
    with confined_to(inside, outside):
        assert len(read_article(outside / "article.txt").passages) == 2
        with pytest.raises(WellcitedError, match="not written"):
            save_file(outside / "new.txt", b"")
