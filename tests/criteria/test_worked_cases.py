"""Each folder in tests/cases holds figures from a separate scalar model."""

import json

import pytest

from support import CASES, cli


def close(expected):
    is_number = isinstance(expected, int | float)
    return (
        pytest.approx(expected, rel=1e-7, abs=0.01 if abs(expected) > 100 else 1e-9)
        if is_number
        else expected
    )


@pytest.mark.parametrize("folder", sorted(CASES.iterdir()), ids=lambda folder: folder.name)
def test_worked_case(folder):
    expected = json.loads((folder / "expected.json").read_text())
    outcome = cli("run", folder / "case.toml", "--format", "json")
    assert outcome.status == 0, outcome.err
    result = outcome.json

    for name, value in expected["figures"].items():
        assert result["figures"][name]["value"] == close(value), name
    for table, rows in expected["tables"].items():
        got = {str(row.get("id", row.get("year"))): row for row in result["tables"][table]["rows"]}
        assert got.keys() == rows.keys()
        for key, row in rows.items():
            for column, paragraph in row.pop("cites", {}).items():
                assert paragraph in got[key]["cites"][column], (key, column)
            for column, value in row.items():
                assert got[key][column] == close(value), (key, column)
