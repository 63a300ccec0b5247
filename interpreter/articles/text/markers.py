"""Tells the numbers and letters that open paragraphs from all that only look like them."""

import re

from ...frozen import frozen
from .references import references

MAX_CANDIDATES = 5_000

_LOOKS_BACK = 100
_NUMBER = re.compile(
    r"(?<![^\s*])(?:(?P<plain>[1-9]\d{0,2}[A-Z]?)(?:\*\*)?\.|(?P<dotted>[1-9]\d?(?:\.\d{1,2}){1,3})\.?"
    r"|[(\[]?(?P<bracketed>[1-9]\d{0,2})[)\]])(?:\*\*)?(?=\s+\S|[A-Z][a-z])"
)
_OPENS_SENTENCE = re.compile(r"\s*[*\"'\u201c\u2018(\[]*(?:[A-ZÀ-Þ]|a\))")
_STOP = re.compile(r"(?:[.:!?][\"'\u201d\u2019)*]*\s+|(?:^|\n\n)\s*(?:#+ )?)\Z")
_TAKES_A_NUMBER = re.compile(
    r"\b(?:table|chart|figure|exhibit|section|appendix|note|page|step|tier|item|year|day|no\.|sec\.|"
    r"(?:jan|feb|mar|apr|aug|sept?|oct|nov|dec)\.|may|june|july|march|april|"
    r"of|to|at|by|in|is|are|be|was|and|or|than|through|about|least|most)\s+$",
    re.IGNORECASE,
)
_LETTER = re.compile(
    r"(?<![^\s*])(\(?)([a-z]|ii)\)(?:\*\*)?(?=\s)|^[ \t]*(?:- )?([a-z])\.(?=\s)", re.MULTILINE
)
_MENTION_BEFORE = re.compile(r"\b(?:items?|clauses?|points?|see|under|in|\d+\.?) $", re.IGNORECASE)
_MENTION_AFTER = re.compile(r"\s+(?:above|below|(?:and|or|to|through) \(?[a-z]\))")
_MISREAD_AS = {"c": "eo", "e": "co", "f": "t", "g": "qy", "h": "bn", "i": "l", "j": "i", "l": "i"}


@frozen
class Marker:
    """A paragraph's number or an item's letter, and where it stands. `printed` is what the page shows."""

    label: str
    start: int
    end: int
    printed: str = ""


@frozen
class Candidate:
    """A number that may open a paragraph. `weight` says how much it looks like one: 2 or more is likely."""

    marker: Marker
    levels: tuple[int, ...]
    style: str
    weight: float


def candidates(text: str) -> list[Candidate]:
    cited = {start for start, _, _ in references(text)}
    found = (_candidate(text, each) for each in _NUMBER.finditer(text) if each.start() not in cited)
    return [each for each in found if each]


def paragraph_numbers(found: list[Candidate]) -> list[Marker]:
    """The weightiest run of numbers that counts upwards. Empty where the best is too light to trust."""
    totals: list[float] = []
    links: list[int | None] = []
    for index, this in enumerate(found):
        best, link = (0.0 if this.levels[-1] == 1 else -1.0), None
        carries_on_a_list = index > 0 and _skipped(found[index - 1], this) == 0
        for earlier in range(max(0, index - _LOOKS_BACK), index):
            skipped = _skipped(found[earlier], this)
            if skipped is None:
                continue
            total = totals[earlier] - (min(1.5 + 0.2 * skipped, 6) if skipped else 0)
            # This number may be the next in a list inside a paragraph.
            total -= 0.5 if carries_on_a_list and earlier != index - 1 else 0
            if total > best:
                best, link = total, earlier
        is_brief = index + 1 < len(found) and found[index + 1].marker.start - this.marker.end < 30
        totals.append(best + this.weight - (0.3 if is_brief else 0))
        links.append(link)
    run: list[Candidate] = []
    last = totals.index(max(totals)) if totals else None
    while last is not None:
        run.append(found[last])
        last = links[last]
    likely = sum(each.weight >= 2 for each in run)
    is_numbered = likely > 1 or (likely and run[-1].levels == (1,) and sum(each.weight for each in run) >= 3)
    return [each.marker for each in reversed(run)] if is_numbered else []


def item_letters(text: str) -> list[Marker]:
    """The first list in a paragraph that runs a), b), with any letter that was misread put right."""
    found = _letters(text)
    run, rest = found[:1], found[1:]
    while rest and run[-1].label < "z":
        due, *later = (chr(ord(run[-1].label) + step) for step in (1, 2, 3))
        letters = [each.label for each in rest]
        if due in letters:
            rest = rest[letters.index(due) :]
        elif letters[0] in _MISREAD_AS.get(due, "") or later[0] in letters[1:]:
            rest[0] = Marker(due, rest[0].start, rest[0].end, letters[0])
        elif letters[0] not in later:
            break
        run.append(rest.pop(0))
    return run if len(run) > 1 else []


def _candidate(text: str, found: re.Match[str]) -> Candidate | None:
    before = text[max(0, found.start() - 30) : found.start()]
    weight = _weight(before.rstrip("*"), bool(found["plain"]), bool(_OPENS_SENTENCE.match(text, found.end())))
    if not weight:
        return None
    label = found["plain"] or found["dotted"] or found["bracketed"]
    parts = re.findall(r"\d+|[A-Z]", label)
    levels = tuple(int(part) if part.isdigit() else ord(part) - ord("A") + 1 for part in parts)
    start = found.start() - len(re.findall(r"(?:#+ )?\**\Z", before)[0])
    return Candidate(Marker(label, start, found.end()), levels, "()" if found["bracketed"] else ".", weight)


def _weight(before: str, is_plain: bool, opens_sentence: bool) -> float:
    """Only a plain `12.` may stand inside a line, or before anything but a capital."""
    margin = re.search(r"(?:^|\n)([ \t]*)(?:#+ )?\Z", before)
    after_stop = bool(_STOP.search(before))
    if not (margin and opens_sentence) and not (is_plain and (opens_sentence or after_stop)):
        return 0
    if _TAKES_A_NUMBER.search(before) and not before.endswith("\n\n"):
        return 0.5 if margin else -0.1  # good only for filling a gap in the run
    return opens_sentence + after_stop + (0 if not margin else 0.5 if margin[1] else 1)


def _skipped(earlier: Candidate, later: Candidate) -> int | None:
    """How many numbers are missing between two, or None if the later cannot follow the earlier."""
    if earlier.style != later.style or later.levels <= earlier.levels:
        return None
    padded = (*earlier.levels, 0, 0, 0, 0)
    level = next((at for at, number in enumerate(later.levels) if number != padded[at]), None)
    if level is None:
        return None
    return later.levels[level] - padded[level] - 1 + sum(abs(each - 1) for each in later.levels[level + 1 :])


def _letters(text: str) -> list[Marker]:
    """The letters from the first a) to the next, that are printed in its style."""
    found = [
        each
        for each in _LETTER.finditer(text)
        if not _MENTION_BEFORE.search(text[max(0, each.start() - 12) : each.start()].replace(". ", ".  "))
        and not _MENTION_AFTER.match(text, each.end())
    ]
    letters: list[Marker] = []
    style = None
    for each, following in zip(found, [*found[1:], None], strict=False):
        letter = each[2] or each[3]
        is_roman = letter == "ii" or (letter == "i" and following is not None and following[2] == "ii")
        if letter == "a" and not letters:
            style = each[1]
        elif not letters or is_roman or each[1] != style:
            continue
        elif letter == "a":
            break
        letters.append(Marker(letter, each.start(), each.end()))
    return letters
