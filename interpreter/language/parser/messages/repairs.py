"""Finds the one word or sign that is wrong or missing, by trying changes until the line parses."""

import difflib
import re

from ....diagnostics import Code, Diagnostic, Mark, Span, fault
from ...program import NAMED
from ...syntax import KEYWORDS
from .parse_failure import ParseFailure

_MEANT = {
    "paragraph": ("section", "para", "clause"),
    "fact": ("input",),
    "parameter": ("constant", "param", "set"),
    "example": ("test",),
    "overrides": ("beats", "replaces", "supersedes"),
    "when": ("if", "where"),
    "where": ("when", "if"),
    "else": ("otherwise",),
    "and": ("but",),
    "given": ("assume",),
    "expect": ("then", "assert"),
    "+": ("plus",),
    "-": ("minus", "less"),
    "*": ("times",),
}
_SWAPS = {":": ("=",), "=": (":",), "is": ("=",), "and": (",",), ";": (",",), "or": ("and",)}
_SIGNS = {":": "a colon", "=": "`=`", ",": "a comma", "of": "`of`", "is": "`is`"}
_WORDS_TRIED = 12
_LONGEST_SHOWN = 90


def wrong_keyword(it: ParseFailure) -> list[Diagnostic]:
    words = re.finditer(r"(?<![\w.])[A-Za-z]+(?![\w.])", it.code[: it.at + len(it.found)])
    for word in list(words)[: -_WORDS_TRIED - 1 : -1]:
        for meant in _resembling(word[0]):
            # Where any name would do, the word that we tried was taken for one.
            if it.parses(it.replacing(*word.span(), meant)) and not it.parses(
                it.replacing(*word.span(), "x")
            ):
                return _wrong_word(it, word, meant)
    return []


def capital_keyword(it: ParseFailure) -> list[Diagnostic]:
    """Finds a line's several keywords in capitals, or one on a line that has another slip too."""
    words = re.finditer(r"(?<![\w.])[A-Z][A-Za-z]+(?![\w.])", it.code)
    capitals = [word for word in words if word[0].lower() in KEYWORDS]
    if not capitals or it.reach(it.code.lower()) <= it.at:
        return []
    return [diagnostic for word in capitals for diagnostic in _wrong_word(it, word, word[0].lower())]


def wrong_sign(it: ParseFailure) -> list[Diagnostic]:
    end = it.at + len(it.found)
    for meant in _SWAPS.get(it.found, ()):
        mended = it.replacing(it.at, end, f" {meant} ")
        if it.parses(mended):
            return _mended(
                f"`{it.found}` stands where `{meant}` belongs", it.here, mended, f"write `{meant}`"
            )
    colon = len(it.code[: it.at].rstrip()) - 1
    if it.code[colon:].startswith(":") and it.parses(mended := it.replacing(colon, colon + 1, " = ")):
        return _mended("`:` stands where `=` belongs", it.span(colon, colon + 1), mended, "write `=`")
    if it.found in (*":;.,=%", "then") and it.parses(mended := it.replacing(it.at, end, "")):
        return _mended(f"`{it.found}` does not belong here", it.here, mended, "take it out")
    return []


def missing_sign(it: ParseFailure) -> list[Diagnostic]:
    place = len(it.code[: it.at].rstrip())
    likely = {
        "of": it.code[:place].endswith(
            ("sum", "mean", "median", "count", "highest", "lowest", "size", "one")
        ),
        "is": it.found in ("at", "above", "below", "not"),
    }
    for sign, called in _SIGNS.items():
        mended = it.replacing(place, place, f" {sign} ")
        if likely.get(sign, True) and it.parses(mended):
            return _mended(f"{called} is missing here", it.span(place, place), mended, f"put in {called}")
    return []


def broken_name(it: ParseFailure) -> list[Diagnostic]:
    """A name with spaces or hyphens in it, where it is declared."""
    opening = r"(?:(?:fact|parameter|judgment|reading|choice|scale|table|rule|require|warn|given) +)?"
    declared = re.match(rf"{opening}(\w[\w. -]*?)(?= *[:=]| +overrides | +when |$)", it.code)
    if not declared or not re.search(r"\w[ -]+\w|^\d", name := declared[1].strip()):
        return []
    if name.split()[-1] in ("USD", *NAMED):
        return []  # It is the colon before a type that is missing.
    joined = re.sub(r"^(\d+)_?(.*)", r"\2_\1", re.sub("[ -]+", "_", name))
    start = declared.start(1)
    if not it.parses(it.replacing(start, start + len(name), joined)):
        return []
    problem = "a name is one word, of letters, digits and underscores, that begins with a letter"
    return [fault(Code.SYNTAX, problem, Mark(it.span(start, start + len(name))), cure=f"write {joined}")]


def _resembling(word: str) -> list[str]:
    lower = word.lower()
    meant = [ours for ours, theirs in _MEANT.items() if lower in theirs]
    if lower in KEYWORDS:
        return [lower, *meant] if lower != word else meant
    return meant + difflib.get_close_matches(lower, sorted(KEYWORDS), n=2, cutoff=0.74)


def _wrong_word(it: ParseFailure, word: re.Match[str], meant: str) -> list[Diagnostic]:
    if word[0].lower() == meant:
        problem, cure = "the language's own words are in small letters", f"write `{meant}`"
    elif word[0].lower() in KEYWORDS:
        problem, cure = f"`{word[0]}` cannot stand here", f"did you mean `{meant}`?"
    else:
        problem, cure = f"the language has no word `{word[0]}`", f"did you mean `{meant}`?"
    return [fault(Code.SYNTAX, problem, it.span(*word.span()), cure=cure)]


def _mended(problem: str, place: Span, mended: str, otherwise: str) -> list[Diagnostic]:
    """The cure is the mended line, if that is short enough to take in."""
    shown = re.sub(r" (?=[:,] )", "", " ".join(mended.split()))
    is_short = len(shown) <= _LONGEST_SHOWN and "\n" not in mended
    return [fault(Code.SYNTAX, problem, place, cure=f"write: {shown}" if is_short else otherwise)]
