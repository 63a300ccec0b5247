"""A command loads no library that only another needs."""

import subprocess
import sys

import pytest

from support import CASES


def loaded_by(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "wellcited", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120)
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


@pytest.mark.parametrize(
    ("arguments", "needless"),
    [
        (["--version"], {"numpy", "lark"}),
        (["fmt", "sp-ep-recovery", "--check"], {"numpy", "pygls"}),
        (
            ["run", CASES / "pud-cap" / "case.toml"],
            {"jinja2", "lark", "pypdf", "python_calamine", "xlsxwriter"},
        ),
        (["diff", "sp-ep-recovery", "sp-ep-recovery"], {"jinja2", "pypdf"}),
    ],
    ids=["version", "fmt", "run", "diff"],
)
def test_what_is_left_unloaded(arguments, needless):
    loaded_by(arguments)  # The first run parses the rules, and keeps them.
    loaded = loaded_by(arguments)
    assert "wellcited.cli" in loaded
    assert loaded & needless == set()
