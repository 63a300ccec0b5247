import shutil
import tarfile

import pytest
from audit.orchard import record_of, write_case
from audit.record.old_records import ARCHIVE

from support import ROOT


@pytest.fixture(scope="session")
def sealed(tmp_path_factory):
    """A record whose case and rules are gone."""
    folder = tmp_path_factory.mktemp("sealed")
    record_of(write_case(folder / "case"), folder / "record")
    shutil.rmtree(folder / "case")
    return folder / "record"


@pytest.fixture
def record(sealed, tmp_path):
    return shutil.copytree(sealed, tmp_path / "record")


@pytest.fixture
def old(tmp_path):
    """Gives a record that the first release made. `record` is that of the recovery rules."""

    def unpacked(name):
        is_recovery = name == "record"
        path = ROOT / "tests/promises/releases/5488d6a/stored.tar.xz" if is_recovery else ARCHIVE
        with tarfile.open(path) as archive:
            members = [each for each in archive if each.name.removeprefix("./").startswith(f"{name}/")]
            archive.extractall(tmp_path / "old", members, filter="data")
        return tmp_path / "old" / name

    return unpacked
