"""Follows the tutorial as a reader would: its files, its edits and its commands, in order."""

import re
import shlex
from pathlib import Path

import pytest

from support import ROOT, cli, edit

PAGE = (ROOT / "docs" / "write-a-rule-set.md").read_text("utf-8")
BLOCKS = re.findall(r"^```(\w*)\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)


def save(text):
    Path(text.splitlines()[0].removeprefix("# ")).write_text(text, "utf-8")


def change(text):
    old, new = (line[1:] + "\n" for line in text.splitlines())
    edit(Path(), old, new)


def type_in(text):
    command, *shown = text.splitlines()
    program, *arguments = shlex.split(command.removeprefix("$ "))
    if program == "mkdir":
        Path(*arguments).mkdir()
        return
    assert program == "wellcited"
    outcome = cli(*arguments)
    printed = squeezed((outcome.err + outcome.out).replace("\\", "/").splitlines())
    # A line of three dots stands for lines that the page leaves out.
    pattern = "".join("(.*\n)*" if line == "..." else re.escape(line) + "\n" for line in squeezed(shown))
    assert re.fullmatch(pattern, "".join(line + "\n" for line in printed)), (command, outcome)
    assert (outcome.status != 0) == shown[0].startswith("error"), command


def squeezed(lines):
    return [" ".join(line.split()) for line in lines if line.strip()]


def test_the_page_shows_what_happens_and_ends_at_the_manuals_value(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for kind, text in BLOCKS:
        {"rules": save, "toml": save, "diff": change, "console": type_in}[kind](text)

    by_hand = 10_000 / 1.167**7 + sum(
        (36_500 * 0.8**n * 0.875 * 19.75 * (1 - 0.046) - 130_000) * 1.04**n / 1.167 ** (n + 0.5)
        for n in range(7)
    )
    value = cli("run", "case.toml", "--format", "json").json["figures"]["lease_value"]["value"]
    assert value == pytest.approx(by_hand, rel=1e-12)
    assert round(value) == 1_150_043
    assert value == pytest.approx(1_150_028, abs=20)
