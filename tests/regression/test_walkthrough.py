"""Follows docs/republishing.md as a reader would."""

import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import wellcited
from support import CASES, ROOT, cli
from wellcited.language import library
from wellcited.review.examples import run_examples

PAGE = (ROOT / "docs" / "republishing.md").read_text("utf-8")
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def squeezed(lines):
    return [" ".join(line.split()) for line in lines if line.strip()]


def print_articles():
    """Two made-up printings, in the words of our own summaries."""
    program, lines = library.load("sp-ep-recovery"), []
    for it in program.rule_set.paragraphs:
        if label := re.fullmatch(r"(\d+)(?:\((\w)\))?", it.label):
            marker = f"{label[2]})" if label[2] else f"{label[1]}."
            lines.append((int(label[1]), label[2] or "", f"{marker} {it.summary or 'It has been deleted.'}"))
    old = "\n\n".join(program.worded(text) for *_, text in sorted(lines))
    Path("old.txt").write_text(old, "utf-8")
    Path("new.txt").write_text(old.replace("most 25%", "most 20%").replace("most 85%", "most 80%"), "utf-8")


def change(old, new):
    """In the one file that has the line. Three dots stand for the rest of a quotation."""
    line = re.compile("^" + re.escape(old).replace(r"\.\.\.", ".*"), re.MULTILINE)
    files = [*Path().glob("*draft/*.rules"), *Path().glob("portfolio/caprock/case.toml")]
    (file,) = [each for each in files if line.search(each.read_text("utf-8"))]
    file.write_text(line.sub(new, file.read_text("utf-8")), "utf-8")


def keep_old_limits_in_failing_examples():
    failing = [it.outcome.example.span for it in run_examples(library.load("draft")) if not it.passed]
    assert failing
    for span in sorted(failing, key=lambda span: -span.start):
        limits = {"pud_share_limit": "25%", "rbl_advance_limit": "85%"}
        given = ", ".join(f"{name} = {it}" for name, it in limits.items() if f"{name} =" not in span.text)
        file = Path(span.source.path)
        text = file.read_text("utf-8")
        end = text.index("\n", span.start)
        file.write_text(f"{text[:end]}\n    given {given}{text[end:]}", "utf-8")


def type_in(command, *shown):
    program, *arguments = shlex.split(command)
    if program == "cp":
        shutil.copytree(ROOT / arguments[1], arguments[2])
        return
    if program == "ssh-keygen":
        subprocess.run([program, *arguments, "-q", "-N", ""], check=True)
        return
    if program == "echo":
        Path(arguments[2]).write_text(arguments[0].replace("$(cat key.pub)", Path("key.pub").read_text()))
        return
    outcome = cli(*arguments)
    printed = "".join(f"{line}\n" for line in squeezed(outcome.out.replace("\\", "/").splitlines()))
    # A line of three dots stands for lines that the page leaves out.
    pattern = "".join("(.*\n)*" if line == "..." else f"{re.escape(line)}\n" for line in squeezed(shown))
    assert outcome.status < (1 if arguments[0] in ("test", "sign", "verify") else 2), (command, outcome)
    assert re.fullmatch(pattern, printed), (command, outcome)


def follow(*headings):
    for heading in headings:
        section = PAGE.partition(f"\n## {heading}")[2].partition("\n## ")[0]
        assert section
        for language, text in BLOCK.findall(section):
            if language == "console":
                for command in re.split(r"(?m)^\$ ", text)[1:]:
                    type_in(*command.splitlines())
            elif language == "diff":
                for old, new in re.findall(r"(?m)^-(.*\n)\+(.*\n)", text):
                    change(old, new)
            elif language == "rules":
                keep_old_limits_in_failing_examples()
                Path("draft/new-examples.rules").write_text(text, "utf-8")
            elif language == "python":
                exec(text, {"__name__": "__main__"})


@pytest.mark.skipif(not shutil.which("ssh-keygen"), reason="OpenSSH is not installed")
def test_from_the_new_article_to_a_signed_edition_and_accepted_baselines(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    print_articles()
    follow("One republication", "Portfolios")
    assert capsys.readouterr().out == "ratings moved True\n"


def test_a_new_price_deck_names_the_ratings_that_it_moves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    type_in("cp -r examples/portfolio portfolio")
    follow("A new price deck")
    # The same ratings come of typing the prices in: 15% off the futures, half of that in 2028.
    prices = {"year": [2026, 2027, 2028, 2029], "wti": [32.3, 35.7, 44.475, 49]}
    deck = prices | {"henry_hub": [1.9125, 2.125, 2.54375, 2.75]}
    debts = wellcited.run("portfolio/caprock/case.toml", tables={"general_deck": deck}).tables["instrument"]
    (caprock,) = wellcited.diff("sp-price-deck", "deck-draft", "portfolio/caprock").cases
    moved = {move.figure: move.new for move in caprock.moves() if move.id == "RBL"}
    assert moved["instrument.recovery"] == pytest.approx(debts["recovery"][0])
    assert moved["instrument.recovery_rating"] == debts["recovery_rating"][0]


def test_the_json_shown_has_the_keys_that_are_printed(tighter):
    def keys(data):
        (change, *_), (case,) = data["changes"], data["cases"]
        return [set(each) for each in (data, change, case, case["moved"][0])]

    printed = cli("diff", "sp-ep-recovery", tighter, CASES / "pud-cap", "--format", "json").json
    assert keys(json.loads(dict(BLOCK.findall(PAGE))["json"])) == keys(printed)
