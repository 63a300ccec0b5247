import os
import shutil
import subprocess
import sys

import pytest

from support import ROOT
from wellcited.storage import cache
from wellcited.storage.cache import cached

posix = pytest.mark.skipif(os.name != "posix", reason="homes and permissions differ here")


def is_kept():
    return cached("it", "1", lambda: b"first") == cached("it", "1", lambda: b"second")


@pytest.fixture
def bare(tmp_path, monkeypatch):
    """An empty working folder, and a user whom the system does not know."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("pwd.getpwuid", {}.__getitem__)
    for name in ("HOME", "XDG_CACHE_HOME", "WELLCITED_CACHE"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path


@posix
@pytest.mark.parametrize("name", ["HOME", "XDG_CACHE_HOME", "WELLCITED_CACHE", "TMPDIR"])
@pytest.mark.parametrize("value", [".", "cache", "~/cache"])
def test_the_working_folder_is_never_the_cache(bare, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    assert not is_kept()
    assert not list(bare.iterdir())


@posix
def test_an_empty_setting_is_no_setting(bare, monkeypatch, tmp_path_factory):
    monkeypatch.setenv("XDG_CACHE_HOME", "")
    monkeypatch.setenv("WELLCITED_CACHE", "")
    assert not is_kept()
    monkeypatch.setenv("HOME", str(tmp_path_factory.mktemp("home")))
    assert is_kept()
    assert not list(bare.iterdir())


@posix
def test_a_folder_that_others_may_write_is_not_believed(tmp_path, monkeypatch):
    monkeypatch.setenv("WELLCITED_CACHE", str(tmp_path))
    assert is_kept()
    tmp_path.chmod(0o777)
    assert not is_kept()
    tmp_path.chmod(0o700)
    monkeypatch.setattr(os, "geteuid", lambda: tmp_path.stat().st_uid + 1)
    assert not is_kept()


@posix
@pytest.mark.parametrize("make", ["mkdir", "mkfifo"])
def test_an_entry_that_is_no_file_is_passed_over(tmp_path, monkeypatch, make):
    monkeypatch.setenv("WELLCITED_CACHE", str(tmp_path))
    assert is_kept()
    (path,) = tmp_path.iterdir()
    path.unlink()
    getattr(os, make)(path)
    assert cached("it", "1", lambda: b"again") == b"again"


def test_one_entry_does_not_pass_for_another(tmp_path, monkeypatch):
    monkeypatch.setenv("WELLCITED_CACHE", str(tmp_path))
    cached("one", "1", lambda: b"one")
    (first,) = tmp_path.iterdir()
    cached("two", "1", lambda: b"two")
    shutil.copy(first, *set(tmp_path.iterdir()) - {first})
    assert cached("two", "1", lambda: b"two") == b"two"


def test_another_python_makes_it_again(monkeypatch):
    before = cache._installation()
    monkeypatch.setattr(sys, "version", "3.99")
    assert cache._installation.__wrapped__() != before


def test_any_change_to_what_fills_it_makes_it_again(tmp_path):
    site = tmp_path / "site"
    shutil.copytree(ROOT / "interpreter", site / "wellcited", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(ROOT / "grammar", site / "wellcited" / "grammar", ignore=shutil.ignore_patterns("vscode"))
    libraries = ("lark", "pint", "jinja2")
    for name in libraries:
        (site / name).mkdir()
        (site / name / "__init__.py").touch()
    script = "from wellcited.storage.cache import cached; cached('it', '', lambda: print('made') or b'')"
    environment = {**os.environ, "WELLCITED_CACHE": str(tmp_path / "cache")}

    def is_made():
        return bool(subprocess.check_output([sys.executable, "-c", script], env=environment, cwd=site))

    assert is_made()
    assert not is_made()
    ours = "grammar/rules.lark grammar/units.txt language/program/units.py"
    ours += " language/parser/line_parser.py audit/rendering/html.py"
    for name in (
        *(f"wellcited/{each}" for each in ours.split()),
        *(f"{each}-99.dist-info" for each in libraries),
    ):
        with (site / name).open("a") as file:
            file.write("\n")
        assert is_made(), name
