"""A paragraph may go on in another file."""

import pytest

import wellcited
from support import cli, program_of, rules_folder

BEGUN = '\nparagraph 4 "Fee"\n  | A fee is due.\n  fee = $1\n\nparagraph 5 narrative\n'
MORE = """
  rule doubled overrides fee
    fee = $2
  example "an edge"
    expect fee = $2
"""


@pytest.fixture
def folder(tmp_path):
    (rules_folder(tmp_path / "rules", BEGUN) / "edges.rules").write_text(f"paragraph 4 continued{MORE}")
    return tmp_path / "rules"


def test_its_rules_cite_the_paragraph_and_its_examples_run(folder):
    assert wellcited.run({}, criteria=folder).to_dict()["figures"]["fee"]["cites"] == ["4"]
    assert cli("test", folder).status == cli("fmt", folder, "--check").status == 0


def test_moving_text_into_one_changes_no_meaning_and_no_number(folder, tmp_path):
    whole = rules_folder(tmp_path / "whole", BEGUN.replace("\nparagraph 5", f"{MORE}paragraph 5"))
    assert cli("diff", whole, folder, "--format", "json").json["changes"] == []


def test_the_book_shows_it_within_the_paragraph(folder, tmp_path):
    assert cli("book", folder, "--out", tmp_path / "book").status == 0
    page = next((tmp_path / "book").glob("*.html")).read_text("utf-8")
    assert page.count('id="paragraph-4"') == 1
    assert page.index('id="name-fee"') < page.index('id="name-doubled"') < page.index('id="paragraph-5"')


@pytest.mark.parametrize(
    ("heading", "said"),
    [
        ("paragraph 6 continued", "no paragraph 6 to continue"),
        ("paragraph 5 continued", "a narrative paragraph holds no rules"),
        ('paragraph 4 "Levy" continued', "where it begins"),
    ],
)
def test_it_must_continue_a_paragraph_with_rules(heading, said):
    with pytest.raises(wellcited.RuleError, match=said):
        program_of(BEGUN + heading + MORE)
