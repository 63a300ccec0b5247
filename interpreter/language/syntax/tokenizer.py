"""Rule text to tokens for colouring. It takes any stretch of any text, well formed or not."""

import re
from collections.abc import Iterable
from typing import Literal, cast

from ...diagnostics import Span
from .vocabulary import ATTRIBUTE_WORDS, CONSTANTS, DETAIL_WORDS, JOINING_WORDS, STATEMENT_WORDS

Kind = Literal["keyword", "name", "number", "string", "comment", "summary", "label", "operator"]


def _any_of(phrases: Iterable[str]) -> str:
    return "(?:{})(?![\\w.])".format("|".join(phrase.replace(" ", "[ \t]+") for phrase in phrases))


_NAME = r"[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*"
_NOT_UNITS = (
    "across|and|at|below|else|in|is|or|otherwise|over|reaches|rounded|then|to|up|where|with|within|without"
)
_UNIT = rf"(?!(?:{_NOT_UNITS})\b)[A-Za-z]+\b"
_NOT_DEFINED = r"(?![ \t]*[:=])"
_TOKEN = re.compile(
    rf"""(?P<comment>\#.*)
    | (?P<summary>\|.*)
    | (?P<string>"[^"\n]*"?)
    | (?P<number>\d{{4}}-\d\d-\d\d
        | [$\u20ac\xa3]?\d[\d_]*(?:,\d{{3}})*(?:\.\d+)?(?:[ ]?%|[ ]*{_UNIT})*(?:/{_UNIT})*)
    | (?P<keyword>{_any_of((*JOINING_WORDS, *CONSTANTS))} | [a-z_]+(?=[ \t]+of\b))
    | (?P<name>{_NAME})
    | (?P<operator>[<>]=|\S)""",
    re.VERBOSE | re.ASCII,
)
_OPENING = re.compile(_any_of((*STATEMENT_WORDS, *DETAIL_WORDS)) + _NOT_DEFINED)
_ATTRIBUTE = re.compile(_any_of(ATTRIBUTE_WORDS) + _NOT_DEFINED)
_LABEL_PART = r"(?:\d+[A-Za-z]?|[A-Z]+\d*|[ivx]+|[a-z])(?!\w)"
LABEL = re.compile(rf"{_LABEL_PART}(?:[.-]{{1,2}}{_LABEL_PART})*(?:\([A-Za-z0-9]+\))*")
_SET_NAME = re.compile(r"[A-Za-z0-9][\w.@-]*")


def tokens(span: Span) -> list[tuple[Span, Kind]]:
    """All of the span that is not white space, in order. No token runs over a line's end."""
    source, text = span.source, span.source.text
    found: list[tuple[Span, Kind]] = []
    position, opening, previous = span.start, "", ""
    while token := _TOKEN.search(text, position, span.end):
        start, kind = token.start(), cast(Kind, token.lastgroup)
        begins_line = "\n" in text[position:start] if found else _begins_line(span, start)
        if begins_line and not (opening == "paragraph" and previous == ","):
            word = _OPENING.match(text, start, span.end)
            opening = word[0] if word else ""
            if word := word or _ATTRIBUTE.match(text, start, span.end):
                token, kind = word, "keyword"
        elif previous == "," and (word := _ATTRIBUTE.match(text, start, span.end)):
            token, kind = word, "keyword"
        elif (label := _label_after(opening, previous)) and (word := label.match(text, start, span.end)):
            token, kind = word, "label"
        position, previous = token.end(), text[start : token.end()]
        found.append((Span(source, start, position), kind))
    return found


def _label_after(opening: str, previous: str) -> re.Pattern[str] | None:
    if opening == "paragraph":
        return LABEL
    return _SET_NAME if previous == opening and opening in ("criteria", "use", "edition") else None


def _begins_line(span: Span, offset: int) -> bool:
    text = span.source.text
    return not text[text.rfind("\n", 0, offset) + 1 : offset].strip()
