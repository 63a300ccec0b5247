"""A file's paragraphs, each with what it declares."""

from collections.abc import Iterable, Iterator

from lsprotocol import types as lsp

from ..diagnostics import Source, Span
from ..language import syntax
from ..language.parser import parse
from .documents import Documents
from .symbols import is_named_rule

_KINDS: dict[type, lsp.SymbolKind] = {
    syntax.Header: lsp.SymbolKind.File,
    syntax.Choice: lsp.SymbolKind.Enum,
    syntax.Reading: lsp.SymbolKind.Enum,
    syntax.Table: lsp.SymbolKind.Struct,
    syntax.Alias: lsp.SymbolKind.Struct,
    syntax.Unit: lsp.SymbolKind.TypeParameter,
    syntax.Rows: lsp.SymbolKind.Key,
    syntax.Fact: lsp.SymbolKind.Field,
    syntax.Setting: lsp.SymbolKind.Constant,
    syntax.Formula: lsp.SymbolKind.Function,
    syntax.Rule: lsp.SymbolKind.Variable,
    syntax.Calculation: lsp.SymbolKind.Variable,
    syntax.Check: lsp.SymbolKind.Boolean,
    syntax.Example: lsp.SymbolKind.Event,
}


def outline(source: Source, documents: Documents) -> list[lsp.DocumentSymbol]:
    file = parse(source)
    entries = [
        (each.span, each.label_span, str(each), each.status, lsp.SymbolKind.Namespace)
        for each in file.paragraphs
    ]
    for it in (each for each in file.declarations if type(each) in _KINDS):
        kind = lsp.SymbolKind.Method if is_named_rule(it) else _KINDS[type(it)]
        entries.append((it.span, it.name.span, it.name.text, "", kind))

    top: list[lsp.DocumentSymbol] = []
    around: list[tuple[Span, list[lsp.DocumentSymbol]]] = []
    for whole, named_at, name, detail, kind in sorted(entries, key=lambda entry: entry[0].start):
        while around and not around[-1][0].holds(whole):
            around.pop()
        children: list[lsp.DocumentSymbol] = []
        ranges = documents.range(whole), documents.range(named_at)
        symbol = lsp.DocumentSymbol(name.strip() or "(unnamed)", kind, *ranges, detail, children=children)
        (around[-1][1] if around else top).append(symbol)
        around.append((whole, children))
    return top


def flattened(
    symbols: Iterable[lsp.DocumentSymbol], uri: str, within: str | None = None
) -> Iterator[lsp.SymbolInformation]:
    """For an editor that takes a list and no tree."""
    for each in symbols:
        place = lsp.Location(uri, each.range)
        yield lsp.SymbolInformation(location=place, name=each.name, kind=each.kind, container_name=within)
        yield from flattened(each.children or (), uri, each.name)
