"""The language server: each request of the protocol, handed to the module that answers it."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from ..diagnostics import RuleError, Span
from ..language.parser import formatted
from .analysis import Analysis, analyse, home_of, path_of
from .completion import completions
from .document_symbols import flattened, outline
from .documents import Documents
from .formatting import with_line_ends_of
from .hover import as_plain_text, described
from .problems import problems
from .renaming import Refusal, check_renamable, renamed
from .symbols import Occurrence

# Rules are checked when the typing pauses for this many seconds.
_PAUSE = 0.15
_COMPLETION_KINDS = {
    "figure": lsp.CompletionItemKind.Variable,
    "option": lsp.CompletionItemKind.EnumMember,
    "rule": lsp.CompletionItemKind.Method,
    "formula": lsp.CompletionItemKind.Function,
    "keyword": lsp.CompletionItemKind.Keyword,
}
_At = (
    lsp.HoverParams | lsp.DefinitionParams | lsp.ReferenceParams | lsp.PrepareRenameParams | lsp.RenameParams
)


class Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts are sent, since pygls and editors disagree on which characters end a line.
        super().__init__("wellcited", version("wellcited"), lsp.TextDocumentSyncKind.Full)
        self._analyses: dict[Path, Analysis] = {}
        self._published: set[str] = set()
        self._waiting: asyncio.TimerHandle | None = None
        self._is_reporting = False

    def report_server_error(self, error: Exception, source: Any) -> None:
        """Once the editor has gone, to tell it of an error is another, and pygls would go on for ever."""
        if not self._is_reporting:
            self._is_reporting = True
            try:
                super().report_server_error(error, source)
            finally:
                self._is_reporting = False

    @property
    def documents(self) -> Documents:
        return Documents(self.workspace)

    @property
    def abilities(self) -> lsp.TextDocumentClientCapabilities:
        """What the editor says that it can show."""
        return self.client_capabilities.text_document or lsp.TextDocumentClientCapabilities()

    def analysis(self, path: Path) -> Analysis:
        unsaved = self.documents.unsaved
        folder = home_of(path, unsaved)
        self._analyses[folder] = analyse(folder, unsaved, self._analyses.get(folder))
        return self._analyses[folder]

    def named_at(self, params: _At) -> tuple[Analysis, Occurrence] | None:
        documents = self.documents
        if not (source := documents.source(params.text_document.uri)):
            return None
        analysis = self.analysis(path_of(source))
        found = analysis.at(source, documents.offset(source, params.position))
        return (analysis, found) if found else None

    def publish_soon(self) -> None:
        if self._waiting:
            self._waiting.cancel()
        self._waiting = asyncio.get_running_loop().call_later(_PAUSE, self._publish)

    def _publish(self) -> None:
        """Covers every folder with an open file, and clears what was said of any other file."""
        documents = self.documents
        folders: dict[Path, list[Path]] = {}
        for path in documents.unsaved:
            folders.setdefault(home_of(path, documents.unsaved), []).append(path)
        found: dict[str, list[lsp.Diagnostic]] = {}
        for opened in folders.values():
            for path, listed in problems(self.analysis(opened[0]), documents, opened).items():
                said = found.setdefault(documents.uri(path), [])
                said += [each for each in listed if each not in said]
        for uri in sorted(self._published | found.keys()):
            self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, found.get(uri, [])))
        self._published = set(found)
        self._analyses = {folder: self._analyses[folder] for folder in folders}


server = Server()


@server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
@server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
@server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
@server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
@server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def changed(params: Any) -> None:
    server.publish_soon()


@server.feature(lsp.TEXT_DOCUMENT_HOVER)
def hover(params: lsp.HoverParams) -> lsp.Hover | None:
    if not (named := server.named_at(params)) or not (text := described(named[0], named[1].symbol)):
        return None
    formats = able.content_format if (able := server.abilities.hover) else None
    content = (
        lsp.MarkupContent(lsp.MarkupKind.Markdown, text)
        if lsp.MarkupKind.Markdown in (formats or ())
        else lsp.MarkupContent(lsp.MarkupKind.PlainText, as_plain_text(text))
    )
    return lsp.Hover(content, server.documents.range(named[1].span))


@server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
def definition(params: lsp.DefinitionParams) -> list[lsp.Location]:
    named, documents = server.named_at(params), server.documents
    return [documents.location(each.span) for each in named[0].declarations(named[1].symbol)] if named else []


@server.feature(lsp.TEXT_DOCUMENT_REFERENCES)
def references(params: lsp.ReferenceParams) -> list[lsp.Location]:
    named, documents = server.named_at(params), server.documents
    found = named[0].of(named[1].symbol) if named else []
    return [
        documents.location(each.span)
        for each in found
        if params.context.include_declaration or not each.declares
    ]


@server.feature(lsp.TEXT_DOCUMENT_PREPARE_RENAME)
def prepare_rename(params: lsp.PrepareRenameParams) -> lsp.Range | None:
    if not (named := server.named_at(params)):
        return None
    with _refusing():
        check_renamable(*named)
    return server.documents.range(named[1].span)


@server.feature(lsp.TEXT_DOCUMENT_RENAME)
def rename(params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    if not (named := server.named_at(params)):
        return None
    documents, changes = server.documents, dict[str, list[lsp.TextEdit]]()
    with _refusing():
        for span, text in renamed(*named, params.new_name):
            place = documents.location(span)
            changes.setdefault(place.uri, []).append(lsp.TextEdit(place.range, text))
    return lsp.WorkspaceEdit(changes)


@server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[".", "{"]))
def completion(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    documents = server.documents
    if not (source := documents.source(params.text_document.uri)):
        return []
    offset = documents.offset(source, params.position)
    typed, suggestions = completions(server.analysis(path_of(source)), source, offset)
    replaced = documents.range(typed)
    return [
        lsp.CompletionItem(
            each.text,
            kind=_COMPLETION_KINDS.get(each.kind, lsp.CompletionItemKind.Struct),
            detail=each.detail,
            sort_text=f"{index:06}",
            text_edit=lsp.TextEdit(replaced, each.text),
        )
        for index, each in enumerate(suggestions)
    ]


@server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def symbols(params: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation]:
    documents, uri = server.documents, params.text_document.uri
    source = documents.source(uri)
    tree = outline(source, documents) if source else []
    able = server.abilities.document_symbol
    return tree if able and able.hierarchical_document_symbol_support else list(flattened(tree, uri))


@server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
def formatting(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    documents, uri = server.documents, params.text_document.uri
    if not (source := documents.source(uri)):
        return []
    try:
        text = formatted(source)
    except RuleError as error:
        notice = f"Not formatted: {error.diagnostics[0].message}."
        server.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Warning, notice))
        return []
    if text == source.text:
        return []
    whole = documents.range(Span(source, 0, len(source.text)))
    return [lsp.TextEdit(whole, with_line_ends_of(server.workspace.get_text_document(uri).source, text))]


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise JsonRpcException(str(refusal), lsp.LSPErrorCodes.RequestFailed) from None
