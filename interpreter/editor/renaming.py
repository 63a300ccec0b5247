"""Renames a thing everywhere, or says why not. A rename is tried out before it is offered."""

import re
from collections.abc import Iterator

from ..diagnostics import Source, Span
from ..language import library
from .analysis import Analysis, analyse, path_of
from .symbols import Occurrence

_WORD = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


class Refusal(Exception):
    """Why a rename cannot be made."""


def check_renamable(analysis: Analysis, target: Occurrence) -> None:
    symbol, places = target.symbol, analysis.of(target.symbol)
    if analysis.errors:
        raise Refusal("Mend the errors first: a line that cannot be read might use this name.")
    if symbol.kind == "rule set" or not any(each.declares for each in places):
        raise Refusal(f"The name {symbol.name} is not one that these rules give.")
    if symbol.kind == "unit":
        raise Refusal("A unit is not renamed from here: the headers and cells of cases spell it too.")
    shipped = library.shipped_root().resolve()
    for path in {path_of(each.span.source) for each in places}:
        if path.is_relative_to(shipped) and not path.is_relative_to(analysis.folder):
            raise Refusal(f"{symbol.name} belongs to the shipped rule set {path.parent.parent.name}.")


def renamed(analysis: Analysis, target: Occurrence, new: str) -> list[tuple[Span, str]]:
    """What to write in each place."""
    check_renamable(analysis, target)
    symbol, new = target.symbol, new.strip()
    if symbol.kind == "option":
        new = new.strip('"')
        if not re.fullmatch(r'[^"\r\n]+', new):
            raise Refusal("An option is some text on one line, with no quotation mark in it.")
    else:
        new = new.removeprefix(symbol.name[: symbol.name.rfind(".") + 1])
        if not _WORD.fullmatch(new):
            raise Refusal(
                "A name is one word, of letters, digits and underscores, that begins with a letter."
            )
    edits = [
        (each.span, new if _WORD.fullmatch(new) and not each.span.text.startswith('"') else f'"{new}"')
        for each in analysis.of(symbol)
    ]
    if symbol.kind == "figure" and analysis.program:
        edits += ((span, new) for span in _quotations(analysis.program.sources, symbol.name))
    after = analyse(
        analysis.folder, {**analysis.unsaved, **{path_of(s): t for s, t in _applied(edits).items()}}
    )
    if after.errors:
        raise Refusal(f"{new} cannot be used here: {after.errors[0].message}.")
    if _grouping(after) != _grouping(analysis):
        raise Refusal(f"{new} already names something else.")
    return edits


def _quotations(sources: list[Source], name: str) -> Iterator[Span]:
    """The last part of the name, wherever a summary has it in braces."""
    for source in sources:
        for line in re.finditer(r"(?m)^[ \t]*\|.*", source.text):
            for found in re.finditer(re.escape(f"{{{name}}}"), line[0]):
                end = line.start() + found.end() - 1
                yield Span(source, end - len(name.rpartition(".")[2]), end)


def _applied(edits: list[tuple[Span, str]]) -> dict[Source, str]:
    texts = {span.source: span.source.text for span, _ in edits}
    for span, new in sorted(edits, key=lambda edit: -edit[0].start):
        texts[span.source] = texts[span.source][: span.start] + new + texts[span.source][span.end :]
    return texts


def _grouping(analysis: Analysis) -> list[int]:
    """Which places name the same thing, whatever it is called."""
    numbers: dict[object, int] = {}
    return [numbers.setdefault(each.symbol, len(numbers)) for each in analysis.occurrences]
