"""What a passage says, apart from how it is printed, and the words in which two passages differ."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import field
from decimal import Decimal

from ...frozen import frozen
from .printed_figures import DIGITS, MINUS
from .references import references

# Every cross-reference has this key, since its number is judged by where it leads.
_REFERENCE = "¶"
_MOST_COMPARISONS = 4_000_000
_WORD = re.compile(
    rf"(?P<figure>(?P<before>(?:{MINUS})?(?:[$€£] ?-?)?)(?P<digits>{DIGITS})(?P<after> ?%)?)"
    r"|(?P<rating>\b[A-D]{1,3}(?:\+|[-\u2013\u2212](?![\w-])))"
    r"|[^\W\d_]+(?:['\u2019][^\W\d_]+)?|[%$€£<>≤≥=+\u00d7÷±\u2212]"
)


@frozen
class Word:
    """Words that say the same have the same `key`. A cross-reference `cites` a label."""

    key: str
    start: int
    end: int
    is_figure: bool = False
    cites: str = ""


@frozen
class WordChange:
    """Words as each printing has them, and those that stand before them in the new one.

    `starts` says where the words begin in the old text, and in the new.
    """

    old: str
    new: str
    is_figure: bool
    after: str
    starts: tuple[int, int] = field(default=(0, 0), compare=False)


def words(text: str) -> list[Word]:
    found: list[Word] = []
    position = 0
    for start, end, label in [*references(text), (len(text), len(text), "")]:
        found += [_word(text, each) for each in _WORD.finditer(text, position, start)]
        found += [Word(_REFERENCE, start, end, cites=label)] if label else []
        position = end
    return found


def gist(found: Sequence[Word]) -> str:
    """Words run together, so that it makes no difference where a hyphen or a line's end divides them."""
    return "".join(f" {word.key} " if word.is_figure else word.key for word in found)


def word_changes(old: str, new: str, leads_alike: Callable[[str, str], bool]) -> list[WordChange]:
    """`leads_alike` says whether an old cross-reference and a new one mean the same paragraph."""
    before, after = words(old), words(new)
    found = []
    for was, now in _differences(before, after, leads_alike):
        context = after[max(0, now.start - 5) : now.start]
        is_figure = any(word.is_figure for word in [*before[was], *after[now]])
        quotes = _quote(old, before[was]), _quote(new, after[now])
        start, new_start = (side[0].start if side else 0 for side in (before[was], after[now]))
        found.append(WordChange(*quotes, is_figure, _quote(new, context), (start, new_start)))
    return found


def _differences(
    before: list[Word], after: list[Word], leads_alike: Callable[[str, str], bool]
) -> list[tuple[slice, slice]]:
    def misleads(one: int, other: int) -> bool:
        return bool(before[one].cites) and not leads_alike(before[one].cites, after[other].cites)

    if gist(before) == gist(after):
        places = ([at for at, word in enumerate(side) if word.cites] for side in (before, after))
        return [(slice(i, i + 1), slice(j, j + 1)) for i, j in zip(*places, strict=True) if misleads(i, j)]
    keys = [word.key for word in before], [word.key for word in after]
    matcher = difflib.SequenceMatcher(None, *keys, autojunk=len(before) * len(after) > _MOST_COMPARISONS)
    found = []
    for tag, start, end, new_start, new_end in matcher.get_opcodes():
        if tag == "equal":
            pairs = zip(range(start, end), range(new_start, new_end), strict=True)
            found += [(slice(i, i + 1), slice(j, j + 1)) for i, j in pairs if misleads(i, j)]
        elif gist(before[start:end]) != gist(after[new_start:new_end]):
            found.append((slice(start, end), slice(new_start, new_end)))
    return found


def _word(text: str, found: re.Match[str]) -> Word:
    start, end = found.span()
    if not found["figure"]:
        letters = unicodedata.normalize("NFKD", re.sub("[\u2013\u2212]", "-", found[0]).casefold())
        key = "".join(each for each in letters if not unicodedata.combining(each) and each not in "'\u2019")
        return Word(key, start, end, is_figure=bool(found["rating"]))
    is_negative = bool(re.search("[-\u2013\u2212]", found["before"]))
    # In a row of figures, brackets are an accountant's minus.
    if text[start - 1 : end + 1] == f"({found[0]})" and re.search(
        r"\d\)? \($", text[max(0, start - 4) : start]
    ):
        is_negative, start, end = True, start - 1, end + 1
    number = Decimal(found["digits"].replace(",", "")).normalize()
    currency = re.sub("[^$€£]", "", found["before"])
    return Word(f"{'-' * is_negative}{currency}{number:f}{'%' * bool(found['after'])}", start, end, True)


def _quote(text: str, found: Sequence[Word]) -> str:
    return text[found[0].start : found[-1].end] if found else ""
