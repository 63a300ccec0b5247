"""A rule set's own units are checked, converted and shown like the built-in ones."""

import pytest

import wellcited
from support import cli, program_of, rules_folder

UNITS = """
unit MWh = MW * hour
unit section = 640 acre
unit EUR
unit acre
unit MW
unit hour = 1 day / 24
paragraph 1
  parameter rate = 1.25 USD/EUR
"""


def result(line):
    return wellcited.run({}, criteria=program_of(f"{UNITS}  {line}\n"))


@pytest.mark.parametrize(
    ("line", "value", "unit", "shown"),
    [
        ("v: acre = 2 sections + 20 acres", 1300, "acre", "1,300 acre"),
        ("v: section = 320 acre", 0.5, "section", "0.5 section"),
        ("v = 4 million EUR * rate", 5e6, "USD", "$5.00 million"),
        ("v = \N{EURO SIGN}400 million + 50 million eur", 450e6, "EUR", "450.0 million EUR"),
        ("v = 5 MW * 2 days", 240, "MWh", "240 MWh"),
        ("v: EUR = 10 MW * 1 hour * 50 EUR/MWh", 500, "EUR", "500 EUR"),
        ("v: multiple = 5 EUR / 4 EUR", 1.25, "x", "1.25x"),
        ("v = 2 * 1.25x", 2.5, "x", "2.5x"),
        ("v = 1.25x * 8 EUR", 10, "EUR", "10 EUR"),
    ],
)
def test_amounts(line, value, unit, shown):
    found = result(line)
    assert found.to_dict()["figures"]["v"] == {"value": pytest.approx(value), "unit": unit, "cites": ["1"]}
    assert str(found.explain("v")).startswith(f"v = {shown} ")


@pytest.mark.parametrize(
    "line", ["v = 1 acre + 1 MW", "v: USD = 1 EUR", "v = 1 EUR > $1", "v = 1 MWh - 1 MW"]
)
def test_unlike_amounts_do_not_load(line):
    with pytest.raises(wellcited.RuleError, match="rules/type"):
        result(line)


def test_respelling_an_amount_is_no_change_and_resizing_a_unit_is(tmp_path):
    old = rules_folder(tmp_path / "old", f"{UNITS}  v: acre = 1000 section\n")
    same = rules_folder(tmp_path / "same", f"{UNITS}  v: acre = 1 thousand section\n")
    new = rules_folder(tmp_path / "new", f"{UNITS.replace('640', '600')}  v: acre = 1000 section\n")
    (case := tmp_path / "case.toml").write_text('criteria = "old"\n')
    assert cli("diff", old, same, "--format", "json").json["changes"] == []
    (moved,) = cli("diff", old, new, case, "--format", "json").json["cases"][0]["moved"]
    assert (moved["old"], moved["new"], moved["by"]) == (640_000, 600_000, {"section": -40_000})


def test_its_words_are_still_free_to_be_names():
    rules = "paragraph 1\n  unit: USD = $1\n  multiple = unit * 2\n  x = multiple\n"
    assert wellcited.run({}, criteria=program_of(rules)).figures["x"] == 2
