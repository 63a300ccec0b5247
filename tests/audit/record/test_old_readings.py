"""A record of a file that is now read differently is intact, and `verify` names the correction."""

import tarfile

import pytest
from audit.record.old_readings import ARCHIVE

from support import cli

CORRECTED = {
    "scaled.xlsx": "number format",
    "1904.xlsx": "own epoch",
    "periods.parquet": "own epoch",
    "phdwin.csv": "own epoch",
    "merged.ods": "merged number",
    "group.csv": "above a header",
    "class.csv": "second column",
    "units.csv": "second column",
    "subtotal.csv": "S TOT",
    "sections.csv": "section headings",
}


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    folder = tmp_path_factory.mktemp("readings")
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.mark.parametrize("name", CORRECTED)
def test_the_correction_is_named_first_and_those_of_other_layouts_not_at_all(records, name):
    data = cli("verify", records / name, "--format", "json").json
    assert (data["finding"], data["version"], data["changes"]) == ("calculated differently", "0.1.0", [])
    first, *others = (each["what"] for each in data["corrections"])
    assert CORRECTED[name] in first
    assert [each for each in others if any(words in each for words in CORRECTED.values())] == []


@pytest.mark.parametrize("name", ["hidden.xlsx", "untied.csv"])
def test_a_new_warning_alone_is_no_difference(records, name):
    assert cli("verify", records / name).status == 0
