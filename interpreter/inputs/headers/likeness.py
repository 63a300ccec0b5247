"""What an unknown column might be. Nothing is read on the strength of it: it is only asked about.

A slip in one of our headers is told from a column of something else, such as `Lease No` or `ngl_cost`.
"""

import itertools
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher, get_close_matches
from functools import cache, lru_cache

import numpy as np

from ...language import library
from ...language.program import Figure, Kind
from ..case_file import Request
from ..cells import Measure, Notation, currency_of, is_year, read_cells
from ..grid import RawColumn, Sheet, arrow
from .column_units import unit_for_term
from .header_spellings import Vocabulary, header_key, without_unit, words_of
from .qualifiers import contradiction

_LIKENESS, _WORD_LIKENESS = 0.8, 0.6
_SHORTEST_SLIP, _SHORTEST_CUT = 4, 6
_SAMPLE, _FEW, _FIRST_COLUMNS = 200, 24, 8
_ID_WORDS = {"id", "uid", "api", "uwi", "name", "propnum"}
# A header with one of these is about something other than the plain figure.
_OTHER_WORDS = {"cum", "cumulative", "prior", "last", "delta", "change", "risk", "discount", "discounted"}
_OTHER_WORDS |= {"after", "price", "revenue", "tax", "income", "expense", "ratio"}


def meant_by(column: RawColumn, absent: Mapping[str, Figure]) -> Figure | None:
    """`absent` are the inputs that have no column, by each header that they answer to."""
    header = without_unit(column.header)[:100]
    key, names = header_key(header), {header_key(name): name for name in absent}
    close = get_close_matches(key, names, cutoff=_LIKENESS) if len(key) >= _SHORTEST_SLIP else []
    meant = [absent[names[each]] for each in close if not _has_other_word(header, names[each])]
    meant += [absent[name] for each, name in names.items() if len(key) > 2 and sorted(each) == sorted(key)]
    if len(key) >= _SHORTEST_CUT:
        meant += [each for each in absent.values() if header_key(each.short_name).startswith(key)]
    return next((figure for figure in meant if _could_hold(column, figure)), None)


def likely_columns(
    sheet: Sheet, free: Sequence[int], absent: Collection[str], request: Request
) -> dict[str, int]:
    """For the inputs that have no column, the likeliest of the `free` ones, by its header and its values."""
    likely: dict[str, int] = {}
    for _, index, name in sorted(resemblances(sheet, free, absent, request), key=lambda each: -each[0]):
        if name not in likely and index not in likely.values():
            likely[name] = index
    return likely


def resemblances(
    sheet: Sheet, free: Sequence[int], absent: Collection[str], request: Request
) -> Iterator[tuple[float, int, str]]:
    """How like each column is to each input, where it is at all."""
    for index in free:
        column = replace(sheet.columns[index], cells=arrow.whole(sheet.columns[index].cells[:_SAMPLE]))
        words = words_of(without_unit(f"{column.group} {column.header}"))
        for name in absent if arrow.filled(column.cells).any() else ():
            if score := _likeness(column, words, index < _FIRST_COLUMNS, request.figures[name], request):
                yield score, index, name


def _likeness(
    column: RawColumn, words: tuple[str, ...], is_early: bool, figure: Figure, request: Request
) -> float:
    name, is_key = figure.short_name, figure.short_name in request.labels
    headers = (name, *(each.header for each in figure.spellings), *usual_words("headers").get(name, ()))
    ours = _most_shared(words, headers)
    by_header = min(len(ours) / max(len(words), 1), 1)
    # Keys and classes come early in a table, and are known by their values.
    if not (by_header or (is_early and (is_key or figure.type.choice))):
        return 0
    if figure.type.kind is Kind.TEXT:
        return _as_id(column, words, by_header, figure) if is_key else by_header * (by_header > 0.5)
    if figure.type.kind is Kind.NUMBER and not is_year(figure):
        is_other = _OTHER_WORDS & {*words} - {*ours, *words_of(name)} or contradiction(words, figure, request)
        return 0 if is_other or not by_header else _as_number(column, by_header, figure, request)
    is_counts = arrow.matching(arrow.as_text(column.cells[:_FEW]), r"^(\d{1,3}|\d{5,})?(\.\d+)?$").any()
    if is_counts and not by_header:
        return 0
    read = read_cells(column.cells[:_FEW], figure, Notation(order="month first"))
    if read.sound.sum() <= (0 if by_header and figure.type.choice else 0.7 * read.given.sum()):
        return by_header * bool(figure.type.choice and not is_counts) * (by_header > 0.4)
    return by_header + 0.5 + len(np.unique(read.held)) / _FEW / 10


@lru_cache(maxsize=65_536)
def _most_shared(words: tuple[str, ...], headers: tuple[str, ...]) -> tuple[str, ...]:
    """The words of the longest of our headers that is wholly within theirs."""
    spelt = (
        each
        for each in map(words_of, headers)
        if all(any(_is_short_for(word, ours) for word in words) for ours in each)
    )
    return max(spelt, key=len, default=())


def _as_id(column: RawColumn, words: tuple[str, ...], by_header: float, figure: Figure) -> float:
    texts = arrow.as_text(column.cells)
    if arrow.matching(texts, r"^-?\d*\.\d+$|^\d{1,4}[-/]\d\d?([-/]\d{1,4})?$").any():
        return 0
    is_words, has_id = arrow.matching(texts, r"\pL").any(), bool(_ID_WORDS & {*words})
    named = max(by_header if by_header > (0.3 if is_words else 0.9) else 0, 0.5 * has_id)
    if figure.type.link:
        return named
    is_unique = len(column.texts()[0]) - 1 >= arrow.filled(texts).sum() * 0.9
    return named + 0.3 if is_unique and (named or (is_words and len(texts) > 1)) else 0


def _as_number(column: RawColumn, by_header: float, figure: Figure, request: Request) -> float:
    claim = Vocabulary(()).claim_for(figure, column.header)
    is_unfit = claim.doubt and not (claim.readings or unit_for_term(column.header, figure, request))
    if is_unfit or not (claim.measure or by_header >= 1 / 3):
        return 0
    measures = [claim.measure or Measure(), *([Measure("%", 0.01)] if figure.type.unit.is_percent else [])]
    signs = (False, True) if currency_of(figure.type.unit) else (False,)
    for measure, is_negative in itertools.product(measures, signs):
        read = read_cells(column.cells[:_FEW], figure, Notation(measure, is_negative=is_negative))
        if read.sound.sum() >= 0.7 * read.given.sum() and _could_hold(column, figure):
            return by_header + 0.2 * bool(claim.measure)
    return 0


@cache
def usual_words(section: str) -> dict[str, list[str]]:
    """By our name, the `headers` or the `options` that often mean it, and sometimes do not."""
    content = tomllib.loads((library.shipped_root() / "usual_headers.toml").read_text("utf-8"))
    return dict(content[section])


def _is_short_for(word: str, ours: str) -> bool:
    """`grs` and `gross`, or `diff` and `differential`."""
    if len(word) < 3 or len(ours) < 3 or word[0] != ours[0]:
        return word == ours
    return ours.startswith(word) or word == f"{ours}s" or word == re.sub(r"(?<=.)[aeiou]|(.)(?=\1)", "", ours)


def _has_other_word(header: str, name: str) -> bool:
    """Whether a word of ours has given way to one that is neither like it nor short for it."""
    written, right = (re.findall(r"[^\W_]+", text.casefold()) for text in (header, name))
    theirs = "".join(word for word in written if word not in right)
    ours = "".join(word for word in right if word not in written)
    if len(theirs) < 2 or not ours or re.match(".*".join(theirs), ours):
        return False
    return SequenceMatcher(None, theirs, ours).ratio() < _WORD_LIKENESS


def _could_hold(column: RawColumn, figure: Figure) -> bool:
    """Names and dates are not a number misspelt, and nor are they a yes or no."""
    texts = arrow.distinct(arrow.as_text(column.cells))[0]
    if figure.type.kind is Kind.BOOLEAN:
        return bool(read_cells(texts, figure, Notation()).sound.any())
    if figure.type.kind is Kind.NUMBER:
        is_number = arrow.matching(texts, r"^(#|(USD?)?\PL*\d)")
        return bool((is_number & ~arrow.matching(texts, r"\d[-/]\d")).any())
    return True
