"""The editor's open files, and places in them as the protocol counts them."""

from pathlib import Path

from lsprotocol import types as lsp
from pygls.uris import to_fs_path
from pygls.workspace import Workspace

from ..diagnostics import Source, Span
from ..language import with_plain_line_ends
from .analysis import path_of

_BOM = "\ufeff"


class Documents:
    """Our text has no byte order mark and no carriage returns. The editor's may, and counts in UTF-16."""

    def __init__(self, workspace: Workspace) -> None:
        self._width = workspace.position_codec.client_num_units
        self._open = {
            path: document
            for document in workspace.text_documents.values()
            if (path := path_at(document.uri))
        }
        self.unsaved = {
            path: with_plain_line_ends(document.source.removeprefix(_BOM))
            for path, document in self._open.items()
        }

    def source(self, uri: str) -> Source | None:
        path = path_at(uri)
        return Source(str(path), self.unsaved[path]) if path in self.unsaved else None

    def uri(self, path: Path) -> str:
        return self._open[path].uri if path in self._open else path.as_uri()

    def offset(self, source: Source, position: lsp.Position) -> int:
        if position.line >= len(source.line_starts):
            return len(source.text)
        offset, column = source.line_starts[position.line], self._margin(source, position.line)
        for character in source.line(position.line + 1):
            if column >= position.character:
                break
            offset, column = offset + 1, column + self._width(character)
        return offset

    def range(self, span: Span) -> lsp.Range:
        return lsp.Range(self._position(span.source, span.start), self._position(span.source, span.end))

    def location(self, span: Span) -> lsp.Location:
        return lsp.Location(self.uri(path_of(span.source)), self.range(span))

    def _position(self, source: Source, offset: int) -> lsp.Position:
        line = source.position(offset)[0] - 1
        before = source.text[source.line_starts[line] : offset]
        return lsp.Position(line, self._margin(source, line) + self._width(before))

    def _margin(self, source: Source, line: int) -> int:
        document = None if line else self._open.get(path_of(source))
        return self._width(_BOM) if document and document.source.startswith(_BOM) else 0


def path_at(uri: str) -> Path | None:
    """None for a document that is no file, and so belongs to no folder of rules."""
    path = to_fs_path(uri) if uri.startswith("file:") else None
    return Path(path).resolve() if path else None
