import pytest

import wellcited
from support import rules_folder

PRICES = """
fact base: USD
paragraph 4 "Steps"
  table steps for each year from 2026 to 2027
  steps.price: USD = base * (steps.year - 2025)
"""
USER = """
fact wanted: yes/no
table deck
  year: year, key
  price: USD
paragraph 9
  total: USD = if wanted then sum of deck.price else $0
"""


@pytest.fixture
def folder(tmp_path):
    rules_folder(tmp_path / "prices" / "rules", PRICES)
    rules_folder(tmp_path / "rules", USER)
    (tmp_path / "prices" / "case.toml").write_text('criteria = "rules"\nbase = 10\n')
    (tmp_path / "case.toml").write_text('criteria = "rules"\nwanted = true\ndeck = "prices/case.toml"\n')
    return tmp_path


def test_the_trail_runs_on_into_the_other_case(folder):
    result = wellcited.run(folder / "case.toml")
    assert result.figures["total"] == 30
    explanation = str(result.explain("total"))
    assert "test 4 Steps" in explanation and "prices/case.toml, line 2" in explanation


def test_the_other_case_is_run_only_if_its_table_is_read(folder):
    (folder / "prices" / "case.toml").write_text('criteria = "rules"\n')
    assert wellcited.run(folder / "case.toml", set={"wanted": False}).to_dict()["linked"] == []
    with pytest.raises(wellcited.InputError, match="base is missing"):
        wellcited.run(folder / "case.toml")


def test_a_case_cannot_take_a_table_from_itself(folder):
    (folder / "case.toml").write_text('criteria = "rules"\nwanted = true\ndeck = "case.toml"\n')
    with pytest.raises(wellcited.InputError, match="take tables from each other"):
        wellcited.run(folder / "case.toml")
