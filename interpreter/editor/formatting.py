"""Lays out a folder's rule files, each in its own encoding and line ends."""

from pathlib import Path

from ..diagnostics import Diagnostic, RuleError
from ..language import library
from ..language.parser import formatted


def changed_by_formatting(folder: Path) -> dict[Path, bytes]:
    """The new content of each file that is not yet laid out. One file's syntax errors stop them all."""
    changed: dict[Path, bytes] = {}
    errors: list[Diagnostic] = []
    for path in library.rule_files(folder):
        try:
            source = library.read_source(path)
            if (text := formatted(source)) != source.text:
                original, encoding = library.read_text(path)
                changed[path] = with_line_ends_of(original, text).encode(encoding)
        except RuleError as error:
            errors += error.diagnostics
    if errors:
        raise RuleError(*errors)
    return changed


def with_line_ends_of(original: str, text: str) -> str:
    return text.replace("\n", "\r\n") if "\r\n" in original else text
