import pytest
from platforms.sales import RULES

from support import rules_folder


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    rules_folder(tmp_path / "Año 1" / "rules", RULES)
    monkeypatch.chdir(tmp_path / "Año 1")
    return tmp_path / "Año 1"
