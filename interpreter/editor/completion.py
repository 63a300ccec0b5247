"""What could be typed next, judged from the line so far."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..diagnostics import Source, Span
from ..language.checker import AGGREGATES
from ..language.program import SIGNATURES, types
from ..language.syntax import (
    ATTRIBUTE_WORDS,
    CONSTANTS,
    DETAIL_WORDS,
    JOINING_WORDS,
    STATEMENT_WORDS,
    Unit,
    tokens,
)
from .analysis import Analysis
from .symbols import Symbol

_USUAL_UNITS = (
    "USD",
    "USD/bbl",
    "USD/mmbtu",
    "USD/mcf",
    "USD/month",
    "bbl",
    "bbl/day",
    "mcf",
    "mcf/day",
    "boe",
    "years",
)
_COMPARED = re.compile(
    r'([\w.]+) +(?:is(?: not)?(?: one of| at least| at most| above| below)?|=) +(?:[\w"+-]+, *)*"?$'
)
_TYPED = re.compile(r" *(?:(?:fact|parameter|judgment) +)?([\w.]+): *")


class Suggestion(NamedTuple):
    text: str
    kind: str  # a symbol's kind, type or keyword
    detail: str = ""


def completions(analysis: Analysis, source: Source, offset: int) -> tuple[Span, list[Suggestion]]:
    """What has been typed of the word, and what might replace it."""
    start = source.text.rfind("\n", 0, offset) + 1
    line = source.text[start:offset]
    last = tokens(Span(source, start, offset))[-1:]
    in_text = bool(last and last[0][1] == "string" and last[0][0].text.count('"') == 1)
    before = line.rstrip("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.")
    if last and last[0][1] in ("comment", "summary"):
        found = []
    elif in_text and before.endswith("{"):
        found = _declared(analysis, "figure")
    elif in_text:
        before = line[: line.rfind('"') + 1]
        found = [each._replace(text=each.text.strip('"')) for each in _options(analysis, before)]
    else:
        found = _after(analysis, before)
    return Span(source, start + len(before), offset), found


def _after(analysis: Analysis, before: str) -> list[Suggestion]:
    if re.search(r"\b(overrides|cancels|without) +([\w.]+, *)*$", before[-200:]):
        return _declared(analysis, "rule")
    if before.rstrip().endswith("calculate"):
        return [Suggestion(name, "formula") for name in SIGNATURES]
    values = _declared(analysis, "figure", "formula", "option", "table")
    for alias, table in analysis.program.aliases.items() if analysis.program else ():
        columns = [each for each in values if each.text.startswith(f"{table}.")]
        values += [each._replace(text=alias + each.text.removeprefix(table)) for each in columns]
    typed = _TYPED.fullmatch(before)
    if typed and typed[1] not in ("otherwise", *(each.text for each in values if each.kind == "option")):
        written = analysis.program.rule_set.with_used() if analysis.program else ()
        own = (it.name.text for each in written for it in each.declarations if isinstance(it, Unit))
        named = [Suggestion(name, "type") for name in (*types.NAMED, "multiple", *own, *_USUAL_UNITS)]
        return named + _declared(analysis, "choice", "table")
    if options := list(_options(analysis, before)):
        values = options + [each for each in values if each.kind != "option"]
    opening = () if before.strip() else (*STATEMENT_WORDS, *DETAIL_WORDS)
    totals = (f"{name} of" for name in AGGREGATES if name != "the")
    words = dict.fromkeys((*opening, *ATTRIBUTE_WORDS, *JOINING_WORDS, *totals, *CONSTANTS))
    return values + [Suggestion(word, "keyword") for word in words]


def _options(analysis: Analysis, before: str) -> Iterator[Suggestion]:
    """Those of the figure that is being compared or given."""
    compared = _COMPARED.search(before[-200:])
    figure = analysis.program.figures.get(compared[1]) if compared and analysis.program else None
    if figure and figure.type.choice:
        for word in figure.type.choice.as_written:
            yield _suggestion(analysis, Symbol("option", word, figure.type.choice.name))


def _declared(analysis: Analysis, *kinds: str) -> list[Suggestion]:
    symbols = [each.symbol for each in analysis.occurrences if each.declares]
    symbols += [Symbol("figure", name) for name in (analysis.program.figures if analysis.program else ())]
    return [_suggestion(analysis, symbol) for symbol in dict.fromkeys(symbols) if symbol.kind in kinds]


def _suggestion(analysis: Analysis, symbol: Symbol) -> Suggestion:
    if symbol.kind == "option":
        return Suggestion(
            symbol.name if symbol.name.isidentifier() else f'"{symbol.name}"', "option", symbol.owner
        )
    figure = (
        analysis.program.figures.get(symbol.name) if analysis.program and symbol.kind == "figure" else None
    )
    return Suggestion(symbol.name, symbol.kind, str(figure.type) if figure else "")
