"""A folder's errors and warnings, as the protocol carries them."""

from pathlib import Path

from lsprotocol import types as lsp

from ..diagnostics import Diagnostic
from .analysis import Analysis, path_of
from .documents import Documents

_FIRST_LINE = lsp.Range(lsp.Position(0, 0), lsp.Position(1, 0))


def problems(
    analysis: Analysis, documents: Documents, opened: list[Path]
) -> dict[Path, list[lsp.Diagnostic]]:
    """One that is about the whole folder is shown in each of its `opened` files."""
    found: dict[Path, list[lsp.Diagnostic]] = {path: [] for path in opened}
    for each in (*analysis.errors, *analysis.warnings):
        for path in [path_of(each.marks[0].span.source)] if each.marks else opened:
            found.setdefault(path, []).append(_carried(each, documents))
    return found


def _carried(it: Diagnostic, documents: Documents) -> lsp.Diagnostic:
    lines = [it.message, it.paragraph and f"in paragraph {it.paragraph}", it.cure and f"help: {it.cure}"]
    return lsp.Diagnostic(
        documents.range(it.marks[0].span) if it.marks else _FIRST_LINE,
        "\n".join(filter(None, lines)),
        lsp.DiagnosticSeverity.Error if it.severity == "error" else lsp.DiagnosticSeverity.Warning,
        code=it.code.value,
        source="wellcited",
        related_information=[
            lsp.DiagnosticRelatedInformation(documents.location(mark.span), mark.label or "and here")
            for mark in it.marks[1:]
        ],
    )
