"""Lists, counts and near misses, as messages put them."""

import difflib
import re
from collections.abc import Iterable, Sequence
from itertools import takewhile


def nearest(word: str, known: Iterable[str]) -> str | None:
    folded = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower()[:100], folded, n=1, cutoff=0.7)
    return folded[close[0]] if close else None


def is_one_slip(word: str, meant: str) -> bool:
    """Whether they differ by no more than one letter, or by two neighbours swapped."""
    shared = len(list(takewhile(lambda pair: pair[0] == pair[1], zip(word, meant, strict=False))))
    ours, theirs = word[shared:], meant[shared:]
    swapped = ours[1::-1] + ours[2:]
    return theirs in (ours[1:], swapped) or theirs[1:] in (ours, ours[1:])


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    close = nearest(word, known)
    return f"did you mean {close}?" if close else otherwise


def listing(words: Sequence[str], joiner: str = "and", most: int = 25) -> str:
    """Words as a sentence lists them: `a, b and c`."""
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(number: int, noun: str) -> str:
    plural = f"{noun[:-1]}ies" if re.search("[^aeiou]y$", noun) else noun if noun[-1] == "s" else f"{noun}s"
    return f"{number:,} {noun if number == 1 else plural}"
