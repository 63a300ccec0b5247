"""Helpers that many tests share."""

import contextlib
import io
import json
import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

from wellcited.cli import main
from wellcited.diagnostics import Source
from wellcited.language import library
from wellcited.language.checker.passes import check
from wellcited.language.parser.file_parser import parse

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
HEADER = 'criteria test "Test"\n  edition 1\n'


def program_of(text):
    """The checked program of some rule text, which needs no header."""
    return check(library.assemble([parse(Source("test.rules", HEADER + textwrap.dedent(text)))], []))


def rules_folder(folder, text):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "test.rules").write_text(HEADER + textwrap.dedent(text), encoding="utf-8")
    return folder


def edit(folder, old, new):
    """Replaces text in the one rule file that holds it."""
    (path,) = [path for path in folder.rglob("*.rules") if old in path.read_text("utf-8")]
    path.write_text(path.read_text("utf-8").replace(old, new), encoding="utf-8")


def shows(shown, printed):
    """Three dots stand for part of a line or, on their own, for any lines. Spacing does not count."""
    lines = [" ".join(line.split()) for line in shown if line.strip()]
    pattern = "".join(
        "(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in lines
    )
    squeezed = (" ".join(line.split()) + "\n" for line in printed.splitlines() if line.strip())
    return re.fullmatch(pattern, "".join(squeezed).replace("\\", "/"))


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def cli(*arguments):
    """Runs a command in this process."""
    out, err = io.StringIO(), io.StringIO()
    status = 0
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code or 0
    return Outcome(status, out.getvalue(), err.getvalue())
