"""The editor's grammar colours the shipped rules as the book does. `npm test` runs it in VS Code's engine."""

import json
import re

from support import ROOT
from wellcited.diagnostics import Span
from wellcited.language import library
from wellcited.language.syntax.tokenizer import tokens
from wellcited.language.syntax.vocabulary import KEYWORDS

EXTENSION = ROOT / "grammar" / "vscode"
GRAMMAR = (EXTENSION / "rules.tmLanguage.json").read_text("utf-8")
PATTERNS = [(re.compile(each["match"]), each) for each in json.loads(GRAMMAR)["patterns"]]
KINDS = {
    "comment.line": "comment",
    "comment.block": "summary",
    "string.quoted": "string",
    "entity.name": "label",
    "constant.numeric": "number",
    "constant.language": "keyword",
    "keyword.control": "keyword",
    "keyword.operator": "operator",
    "variable.other": "name",
}


def coloured(line):
    """As TextMate does: the earliest match wins, and then the first pattern."""
    position = 0
    while hits := [(found, rule) for pattern, rule in PATTERNS if (found := pattern.search(line, position))]:
        found, rule = min(hits, key=lambda hit: hit[0].start())
        for group, scope in rule.get("captures", {"0": rule}).items():
            yield found[int(group)], KINDS[".".join(scope["name"].split(".")[:2])]
        position = found.end()


def test_it_agrees_with_the_tokenizer_on_the_shipped_rules():
    for source in library.load("sp-ep-recovery").sources:
        theirs = [token for line in source.text.split("\n") for token in coloured(line)]
        ours = [(span.text, kind) for span, kind in tokens(Span(source, 0, len(source.text)))]
        assert theirs == ours


def test_it_has_every_keyword():
    assert set(re.findall("[a-z]+", GRAMMAR)) >= KEYWORDS


def test_the_extension_names_files_that_exist():
    package = json.loads((EXTENSION / "package.json").read_text("utf-8"))
    parts = package["contributes"]
    for name in (package["main"], parts["languages"][0]["configuration"], parts["grammars"][0]["path"]):
        assert (EXTENSION / name).is_file()
