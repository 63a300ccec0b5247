"""A diagnostic's code is the same in the terminal, in JSON and in Python."""

import pytest

import wellcited
from support import cli, rules_folder

RULES = """
fact fee: USD
paragraph 4 "Fee"
  total = fee * 2
  warn dear when fee > $5
    say "the fee is {fee}; check its unit"
"""


@pytest.fixture
def case(tmp_path):
    rules_folder(tmp_path / "rules", RULES)
    (tmp_path / "case.toml").write_text('criteria = "rules"\nfee = 9\n')
    return tmp_path / "case.toml"


def test_a_warning(case):
    outcome = cli("run", case, "--format", "json")
    assert outcome.err.startswith("warning: the fee is $9 [case/warned]")
    assert outcome.json["diagnostics"] == [
        {
            "code": "case/warned",
            "severity": "warning",
            "message": "the fee is $9",
            "cure": "check its unit",
            "place": "case.toml",
            "paragraph": '4 "Fee"',
        }
    ]


def test_an_error(case):
    case.write_text('criteria = "rules"\n')
    with pytest.raises(wellcited.InputError) as refusal:
        wellcited.run(case)
    assert [each.code for each in refusal.value.diagnostics] == ["case/missing-fact"]
    assert "[case/missing-fact]" in cli("run", case).err
