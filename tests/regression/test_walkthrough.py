"""Follows docs/republishing.md as a reader would."""

import json
import re
import shlex
import shutil
from pathlib import Path

from support import CASES, ROOT, cli, edit

PAGE = (ROOT / "docs" / "republishing.md").read_text("utf-8")
BLOCKS = re.findall(r"^```(\w*)\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)


def squeezed(lines):
    return [" ".join(line.split()) for line in lines if line.strip()]


def type_in(command, *shown):
    program, *arguments = shlex.split(command)
    if program == "cp":
        shutil.copytree(ROOT / arguments[1], arguments[2])
        return
    outcome = cli(*arguments)
    printed = "".join(f"{line}\n" for line in squeezed(outcome.out.replace("\\", "/").splitlines()))
    # A line of three dots stands for lines that the page leaves out.
    pattern = "".join("(.*\n)*" if line == "..." else f"{re.escape(line)}\n" for line in squeezed(shown))
    assert outcome.status < 2 and re.fullmatch(pattern, printed), (command, outcome)


def test_the_walkthrough(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for language, text in BLOCKS:
        if language == "console":
            for command in re.split(r"(?m)^\$ ", text)[1:]:
                type_in(*command.splitlines())
        elif language == "diff":
            for old, new in re.findall(r"-(.*\n)\+(.*\n)", text):
                edit(Path("draft"), old, new)
        elif language == "python":
            exec(text, {"__name__": "__main__"})
    assert capsys.readouterr().out == "ratings moved True\n"


def test_the_json_shown_has_the_keys_that_are_printed(tighter):
    def keys(data):
        (change, *_), (case,) = data["changes"], data["cases"]
        return [set(each) for each in (data, change, case, case["moved"][0])]

    printed = cli("diff", "sp-ep-recovery", tighter, CASES / "pud-cap", "--format", "json").json
    assert keys(json.loads(dict(BLOCKS)["json"])) == keys(printed)
