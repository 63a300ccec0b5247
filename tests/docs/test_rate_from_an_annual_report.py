"""Follows the page as a reader would."""

import re
import shlex
from pathlib import Path

from support import ROOT, cli, shows

PAGE = (ROOT / "docs" / "rate-from-an-annual-report.md").read_text("utf-8")


def test_the_page_shows_what_happens(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    case, statuses = Path("comstock/case.toml"), []
    for kind, text in re.findall(r"^```(\w*)\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE):
        if kind == "diff":
            old, new = (line[1:] for line in text.splitlines())
            assert old in case.read_text("utf-8")
            case.write_text(case.read_text("utf-8").replace(old, new), "utf-8")
        else:
            command, *shown = text.splitlines()
            outcome = cli(*shlex.split(command.removeprefix("$ wellcited ")))
            assert shows(shown, outcome.err + outcome.out), f"{command}\n{outcome.err}{outcome.out}"
            statuses.append(outcome.status)
    assert statuses == [0, 0, 0, 2, 0, 0]
    assert "Recovery rating, low" in Path("trail/report.html").read_text("utf-8")
    assert cli("verify", "trail").status == 0
