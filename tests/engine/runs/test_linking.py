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


def chain(folder, length):
    tables = ("t0", "t1", "t2")
    total = " + ".join(f"(sum of {name}.x)" for name in tables)
    rules_folder(
        folder / "rules",
        "".join(f"table {it}\n  x: number\n" for it in tables) + f"paragraph 1\n  a = {total}\n",
    )
    for number in range(length):
        links = (f'{name} = {{ case = "c{number + 1}.toml", table = "t0" }}\n' for name in tables)
        (folder / f"c{number}.toml").write_text('criteria = "rules"\n' + "".join(links))
    rows = "".join(f"[[{name}]]\nx = 1\n" for name in tables)
    (folder / f"c{length}.toml").write_text(f'criteria = "rules"\n{rows}')
    return folder / "c0.toml"


def test_each_linked_case_runs_once_however_many_tables_come_from_it(tmp_path):
    result = wellcited.run(chain(tmp_path, 10))
    assert result.figures["a"] == 3
    assert [each["case"] for each in result.to_dict()["linked"]] == ["c1.toml"]


def test_a_longer_chain_is_told_of_its_limit(tmp_path):
    with pytest.raises(wellcited.InputError, match="at most 10 links"):
        wellcited.run(chain(tmp_path, 11))


@pytest.mark.parametrize(
    ("old", "new", "base", "said"),
    [
        (
            "price: USD",
            "price: USD, at most $15",
            10,
            r"gives \$20 for deck.price, which must be at most \$15",
        ),
        ("price: USD", "price: USD, whole", 0.5, "which must be whole"),
        ("year: year, key\n  price: USD", "price: USD, key", 0, "two rows with the same deck.price"),
    ],
)
def test_a_linked_table_is_held_to_our_limits_and_keys(folder, old, new, base, said):
    rules_folder(folder / "strict", USER.replace(old, new))
    (folder / "prices" / "case.toml").write_text(f'criteria = "rules"\nbase = {base}\n')
    with pytest.raises(wellcited.InputError, match=said):
        wellcited.run(folder / "case.toml", criteria=folder / "strict")
