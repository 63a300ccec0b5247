"""Follows the page as a reader would: its files, its edits and its commands, in order."""

import re
import shlex
from pathlib import Path

import pytest

from support import ROOT, cli, edit, shows
from wellcited.review.examples import mutation

PAGE = (ROOT / "docs" / "criteria-officers.md").read_text("utf-8")
BLOCKS = re.findall(r"^```(\w*)\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)


def save(kind, text):
    name, _, rest = text.partition("\n")
    Path(name.removeprefix("# ")).write_text(rest if kind == "csv" else text, "utf-8")


def test_the_page_shows_what_happens(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # The page shows only its own file's slips. The shipped rules' are tested where they are reviewed.
    every = mutation.make_mutants
    monkeypatch.setattr(
        mutation, "make_mutants", lambda it: [m for m in every(it) if "idle" in m.span.source.path]
    )
    statuses = []
    for kind, text in BLOCKS:
        if kind == "console":
            command, *shown = text.splitlines()
            outcome = cli(*shlex.split(command.removeprefix("$ wellcited ")))
            assert shows(shown, outcome.err + outcome.out), f"{command}\n{outcome.err}{outcome.out}"
            statuses.append((command.split()[2], outcome.status))
        elif kind == "diff":
            edit(Path(), *(line[1:] for line in text.splitlines()))
        else:
            save(kind, text)
    assert [each for each in statuses if each[1]] == [("test", 1), ("diff", 1)]

    mutated = cli("test", "my-rules", "--mutate")
    assert mutated.status == 0
    assert "4-idle-wells" not in mutated.out
    assert "a well is dropped only after five years" in Path("book/index.html").read_text("utf-8")
    # $240 million of developed reserves, and a third as much undeveloped.
    figures = cli("run", "case.toml", "--criteria", "my-rules", "--format", "json").json["figures"]
    assert figures["reserve_value"]["value"] == pytest.approx(320e6)
