"""The example in docs/groups.md gives the figures that the page works out by hand."""

import re

from pytest import approx

from support import ROOT, cli

PAGE = (ROOT / "docs" / "groups.md").read_text("utf-8")


def test_the_example(tmp_path):
    case = tmp_path / "case.toml"
    case.write_text(re.search(r"```toml\n(.*?)```", PAGE, re.DOTALL)[1], encoding="utf-8")
    outcome = cli("run", case)
    assert (outcome.status, outcome.err) == (0, "")
    printed = re.findall(r"^(.+) \.\.\.$", PAGE, re.MULTILINE)
    assert printed and all(" ".join(each.split()) in " ".join(outcome.out.split()) for each in printed)
    rows = cli("run", case, "--format", "json").json["tables"]["instrument"]["rows"]
    assert [row["paid"] for row in rows] == approx([351.9e6, 156e6, 105.5e6])
