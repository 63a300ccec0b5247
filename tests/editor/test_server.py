"""Drives `wellcited lsp` through pygls's client, over standard input and output."""

import asyncio
import re
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.client import LanguageClient

from wellcited.editor.server import Server

INPUTS = """\
criteria mine "Mine"
  edition 1

use sp-recovery-ratings

choice Category: PDP, PUD

table property
  category: Category
  pv: USD
    | Present value, at *10%*.
"""
RULES = """\
paragraph 13(f) "Uneconomic"
  | Losses count for nothing.

  rule counted
    property.value: USD = property.pv

  rule dropped overrides counted
    when property.category is PUD and property.pv < $0
    property.value = $0

  warn property.loss when property.pv < $0
    say "\U0001f6e2 it loses {property.pv}"

  twice = net_value * 2

  example "a loss"
    given property.category = PUD, property.pv = -$1
    expect property.value = $0
"""


class Editor:
    def __init__(self, capabilities):
        self.loop = asyncio.new_event_loop()
        self.client = LanguageClient("test", "1")
        self.problems, self.notices, self.texts = {}, [], {}

        @self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def published(params):
            self.problems[params.uri] = list(params.diagnostics)

        @self.client.feature(lsp.WINDOW_SHOW_MESSAGE)
        def shown(params):
            self.notices.append(params.message)

        self.wait(self.client.start_io(sys.executable, "-m", "wellcited", "lsp"))
        self.wait(self.client.initialize_async(lsp.InitializeParams(capabilities)))
        self.client.initialized(lsp.InitializedParams())

    def close(self):
        self.wait(self.client.shutdown_async(None))
        self.client.exit(None)
        self.wait(self.client.stop())
        self.loop.close()

    def wait(self, work):
        return self.loop.run_until_complete(asyncio.wait_for(work, 20))

    def type(self, path, text):
        uri = path.as_uri()
        if uri in self.texts:
            change = lsp.TextDocumentContentChangeWholeDocument(text)
            document = lsp.VersionedTextDocumentIdentifier(2, uri)
            self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change]))
        else:
            document = lsp.TextDocumentItem(uri, "wellcited", 1, text)
            self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(document))
        self.texts[uri] = text

    def close_all(self):
        for uri in self.texts:
            self.client.text_document_did_close(
                lsp.DidCloseTextDocumentParams(lsp.TextDocumentIdentifier(uri))
            )
        self.texts.clear()

    def problems_in(self, path, count, severity=lsp.DiagnosticSeverity.Error):
        """Waits until that many are published."""

        async def published():
            while True:
                said = self.problems.get(path.as_uri())
                if (
                    said is not None
                    and len(found := [each for each in said if each.severity == severity]) == count
                ):
                    return found
                await asyncio.sleep(0.01)

        return self.wait(published())

    def ask(self, method, params, path, at=None, **more):
        """`at` is some of the file's text, with ^ where the cursor is."""
        if at:
            text = self.texts[path.as_uri()]
            lines = text[: text.index(at.replace("^", "")) + at.index("^")].split("\n")
            more["position"] = lsp.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)
        request = getattr(self.client, f"text_document_{method}_async")
        return self.wait(request(params(text_document=lsp.TextDocumentIdentifier(path.as_uri()), **more)))

    def rename(self, path, at, new):
        edit = self.ask("rename", lsp.RenameParams, path, at, new_name=new)
        files = {each.as_uri(): each for each in path.parent.rglob("*.rules")}
        return {
            files[uri].name: applied(self.texts.get(uri) or files[uri].read_text("utf-8"), edits)
            for uri, edits in edit.changes.items()
        }


def offset(text, position):
    lines = text.split("\n")
    before = lines[position.line].encode("utf-16-le")[: 2 * position.character].decode("utf-16-le")
    return sum(len(line) + 1 for line in lines[: position.line]) + len(before)


def covered(text, place):
    return text[offset(text, place.start) : offset(text, place.end)]


def applied(text, edits):
    for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
        text = text[: offset(text, edit.range.start)] + edit.new_text + text[offset(text, edit.range.end) :]
    return text


@pytest.fixture(scope="module")
def editor():
    able = lsp.TextDocumentClientCapabilities(
        hover=lsp.HoverClientCapabilities(content_format=[lsp.MarkupKind.Markdown]),
        document_symbol=lsp.DocumentSymbolClientCapabilities(hierarchical_document_symbol_support=True),
    )
    with closing(Editor(lsp.ClientCapabilities(text_document=able))) as editor:
        yield editor


@pytest.fixture
def rules(editor, tmp_path):
    folder = tmp_path / "my rules"
    folder.mkdir()
    (folder / "inputs.rules").write_text(INPUTS, "utf-8")
    (folder / "rules.rules").write_text(RULES, "utf-8")
    editor.type(folder / "rules.rules", RULES)
    yield folder / "rules.rules"
    editor.close_all()


def test_an_error_comes_and_goes_with_the_typing(editor, rules):
    text = "\ufeff" + RULES.replace("{property.pv}", "{property.pvv}").replace("\n", "\r\n")
    editor.type(rules, text)
    (problem,) = editor.problems_in(rules, 1)
    assert covered(text, problem.range) == "property.pvv"
    assert problem.message.splitlines() == [
        "there is no figure called property.pvv",
        'in paragraph 13(f) "Uneconomic"',
        "help: did you mean property.pv?",
    ]
    editor.type(rules, RULES)
    assert editor.problems_in(rules, 0) == []


def test_typing_in_one_file_shows_errors_in_a_closed_one(editor, rules):
    editor.close_all()
    editor.type(rules.with_name("inputs.rules"), INPUTS.replace("category:", "kind:"))
    assert {covered(RULES, each.range) for each in editor.problems_in(rules, 2)} == {"property.category"}
    editor.close_all()
    assert editor.problems_in(rules, 0) == []


def test_warnings_are_published_too(editor, rules):
    editor.type(rules, text := RULES + "  parameter idle = 5%\n")
    (warning,) = editor.problems_in(rules, 1, lsp.DiagnosticSeverity.Warning)
    assert "idle" in covered(text, warning.range)


def test_a_new_file_alone_is_told_what_it_lacks(editor, rules, tmp_path):
    editor.type(tmp_path / "new.rules", "paragraph 1 deleted\n")
    assert "no file says which criteria" in editor.problems_in(tmp_path / "new.rules", 1)[0].message
    assert editor.ask("hover", lsp.HoverParams, tmp_path / "new.rules", "del^eted") is None


def test_a_byte_order_mark_counts_on_the_first_line(editor, rules):
    editor.type(rules, text := "\ufeffParagraph 1 deleted\n")
    assert covered(text, editor.problems_in(rules, 1)[0].range) == "Paragraph"


def test_hover(editor, rules):
    def hover(at):
        return editor.ask("hover", lsp.HoverParams, rules, at).contents.value.split("\n\n")

    assert hover("expect property.va^lue") == [
        "**property.value**: USD, for each property",
        '*Paragraph 13(f) "Uneconomic"*. Losses count for nothing.',
    ]
    assert hover("{property.p^v}") == [
        "**property.pv**: USD, for each property, a fact",
        r"Present value, at \*10%\*.",
    ]
    assert hover("rule dro^pped")[0] == "**dropped**: a rule for property.value, over counted"
    assert "sp-recovery-ratings Administrative costs" in hover("net^_value")[-1]


def test_definition(editor, rules):
    def lines(at):
        found = editor.ask("definition", lsp.DefinitionParams, rules, at)
        return [(each.uri.rpartition("/")[2], each.range.start.line) for each in found]

    assert lines("is P^UD") == [("inputs.rules", 5)]
    assert lines("when prop^erty") == [("inputs.rules", 7)]
    assert lines("expect property.va^lue") == [("rules.rules", 4), ("rules.rules", 8)]
    assert [name for name, _ in lines("net^_value")] == ["1-waterfall.rules"]


@pytest.mark.parametrize(("declared", "count"), [(True, 6), (False, 5)])
def test_references(editor, rules, declared, count):
    context = lsp.ReferenceContext(include_declaration=declared)
    assert (
        len(editor.ask("references", lsp.ReferenceParams, rules, "{property.p^v}", context=context)) == count
    )


@pytest.mark.parametrize(
    ("at", "old", "new", "written"),
    [
        ("{property.p^v}", "pv", "worth", "worth"),
        ("{property.p^v}", "pv", "property.worth", "worth"),
        ("when prop^erty", "property", "well", "well"),
        ("is P^UD", "PUD", "undeveloped", "undeveloped"),
        ("is P^UD", "PUD", "not drilled", '"not drilled"'),
        ("overrides coun^ted", "counted", "at_pv", "at_pv"),
    ],
)
def test_rename(editor, rules, at, old, new, written):
    before = {"inputs.rules": INPUTS, "rules.rules": RULES}
    after = {name: re.sub(rf"\b{old}\b", written, text) for name, text in before.items()}
    assert before | editor.rename(rules, at, new) == after


@pytest.mark.parametrize(
    ("at", "new", "reason"),
    [
        ("{property.p^v}", "category", "written twice"),
        ("tw^ice", "PDP", "is a value"),
        ("tw^ice", "two times", "A name is one word"),
        ("tw^ice", "rule", "a word of the language"),
        ("rule dro^pped", "counted", "written twice"),
        ("net^_value", "net", "belongs to the shipped rule set sp-recovery-ratings"),
    ],
)
def test_a_rename_that_would_do_harm_is_refused(editor, rules, at, new, reason):
    with pytest.raises(JsonRpcException, match=reason):
        editor.rename(rules, at, new)


def test_a_rename_that_would_quietly_change_a_meaning_is_refused(editor, rules):
    editor.type(rules, RULES + "  fee = $1\n  formula net(gross) = gross - fee\n  left = net($5)\n")
    with pytest.raises(JsonRpcException, match="already names something else"):
        editor.rename(rules, "net(gr^oss)", "fee")


def test_nothing_is_renamed_while_a_line_cannot_be_read(editor, rules):
    editor.type(rules, RULES + "  half = twice /\n")
    with pytest.raises(JsonRpcException, match="Mend the errors first"):
        editor.ask("prepare_rename", lsp.PrepareRenameParams, rules, "tw^ice")


def test_a_rename_in_a_used_subfolder_reaches_the_rules_that_use_it(editor, rules):
    base = rules.parent / "base" / "base.rules"
    base.parent.mkdir()
    base.write_text('criteria base "Base"\n  edition 1\nfact fee: USD\n')
    editor.type(rules, f"use base\n{RULES}  fees = fee * 2\n")
    editor.type(base, base.read_text())
    edit = editor.ask("rename", lsp.RenameParams, base, "f^ee", new_name="charge")
    assert set(edit.changes) == {rules.as_uri(), base.as_uri()}


@pytest.mark.parametrize(
    ("line", "word", "offered", "not_offered"),
    [
        ("  x = property.p", "property.p", "property.pv", "counted"),
        ("  x = property.category is ", "", "PUD", "first_lien"),
        ('  x = issuer_rating is at most "B', "B", "BB+", "PUD"),
        ("  rule x overrides counted, d", "d", "dropped", "twice"),
        ("  fact x: ", "", "Category", "twice"),
        ("  para", "para", "parameter", "Category"),
        ('    say "it is {tw', "tw", "twice", "PUD"),
    ],
)
def test_completion(editor, rules, line, word, offered, not_offered):
    editor.type(rules, text := f"{RULES}# here\n{line}")
    items = {
        each.label: each for each in editor.ask("completion", lsp.CompletionParams, rules, f"# here\n{line}^")
    }
    assert covered(text, items[offered].text_edit.range) == word
    assert not_offered not in items


def test_nothing_is_offered_in_a_summary(editor, rules):
    assert not editor.ask("completion", lsp.CompletionParams, rules, "Losses cou^nt")


def test_outline(editor, rules):
    (paragraph,) = editor.ask("document_symbol", lsp.DocumentSymbolParams, rules)
    assert paragraph.name == '13(f) "Uneconomic"'
    assert [each.name for each in paragraph.children] == [
        "counted",
        "dropped",
        "property.loss",
        "twice",
        "a loss",
    ]


def test_an_editor_that_declares_nothing_gets_plain_text_and_a_flat_outline(rules):
    with closing(Editor(lsp.ClientCapabilities())) as bare:
        bare.type(rules, RULES)
        hover = bare.ask("hover", lsp.HoverParams, rules, "{property.p^v}").contents
        symbols = bare.ask("document_symbol", lsp.DocumentSymbolParams, rules)
    assert hover.kind == lsp.MarkupKind.PlainText
    assert hover.value == "property.pv: USD, for each property, a fact\n\nPresent value, at *10%*."
    assert [(each.name, each.container_name) for each in symbols[:2]] == [
        ('13(f) "Uneconomic"', None),
        ("counted", '13(f) "Uneconomic"'),
    ]


def test_a_message_to_an_editor_that_has_gone_is_given_up():
    server, attempts = Server(), []

    def write(data):
        attempts.append(data)
        if len(attempts) < 10:
            raise ValueError("write to closed file")

    server.protocol.set_writer(SimpleNamespace(write=write))
    server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams("file:///a.rules", []))
    assert len(attempts) == 2


def test_formatting(editor, rules):
    options = lsp.FormattingOptions(tab_size=8, insert_spaces=False)
    tidy = "\ufeff" + RULES.replace("\n", "\r\n")
    editor.type(rules, untidy := tidy.replace(" = ", "=").replace("  ", "\t"))
    assert (
        applied(untidy, editor.ask("formatting", lsp.DocumentFormattingParams, rules, options=options))
        == tidy
    )
    editor.type(rules, RULES + "  x=(1\n")
    assert not editor.ask("formatting", lsp.DocumentFormattingParams, rules, options=options)
    assert editor.notices[-1] == "Not formatted: this bracket is never closed."
