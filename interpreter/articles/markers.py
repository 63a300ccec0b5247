"""Tells the numbers and letters that open paragraphs from all that only look like them."""

import re
from dataclasses import dataclass

from .references import references

MAX_CANDIDATES = 5_000

_LOOKS_BACK = 100
_NUMBER = re.compile(
    r"(?<![^\s*])(?:(?P<plain>[1-9]\d{0,2}[A-Z]?)(?:\*\*)?\.|(?P<dotted>[1-9]\d?(?:\.\d{1,2}){1,3})\.?"
    r"|[(\[]?(?P<bracketed>[1-9]\d{0,2})[)\]])(?:\*\*)?(?=\s+\S|[A-Z][a-z])"
)
_OPENS_SENTENCE = re.compile(r"\s*[*\"'\u201c\u2018(\[]*[A-ZÀ-Þ]")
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


@dataclass(frozen=True)
class Marker:
    """A paragraph's number or an item's letter, and where it stands. `printed` is what the page shows."""

    label: str
    start: int
    end: int
    printed: str = ""


@dataclass(frozen=True)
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
    """The weightiest run of numbers that counts upwards. Empty unless two of them are likely."""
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
    return [each.marker for each in reversed(run)] if sum(each.weight >= 2 for each in run) >= 2 else []


def item_letters(text: str) -> list[Marker]:
    """The first list in a paragraph that runs a), b), with any letter that was misread put right."""
    found = _letters(text)
    run, rest = found[:1], found[1:]
    while rest and run[-1].label < "z":
        due = chr(ord(run[-1].label) + 1)
        place = next(
            (i for step in range(3) for i, m in enumerate(rest) if ord(m.label) == ord(due) + step), None
        )
        if place is not None and (place == 0 or rest[place].label == due):
            run.append(rest[place])
        elif place is not None or rest[0].label in _MISREAD_AS.get(due, ""):
            place = 0
            run.append(Marker(due, rest[0].start, rest[0].end, rest[0].label))
        else:
            break
        rest = rest[place + 1 :]
    return run if len(run) > 1 else []


def _candidate(text: str, found: re.Match[str]) -> Candidate | None:
    before = text[max(0, found.start() - 30) : found.start()].rstrip("*")
    margin = re.search(r"(?:^|\n)([ \t]*)(?:#+ )?$", before)
    after_stop = not before.strip() or re.search(
        r"(?:[.:!?][\"'\u201d\u2019)*]*\s+|\n\n\s*(?:#+ )?)$", before
    )
    opens = _OPENS_SENTENCE.match(text, found.end())
    takes_it = _TAKES_A_NUMBER.search(before) and not before.endswith("\n\n")
    if (takes_it and not margin) or not (margin or (found["plain"] and opens)):
        return None
    if not opens and not (after_stop and found["plain"]):
        return None
    weight = 0.5 if takes_it else 1.0 + bool(after_stop) + (0 if not margin else 0.5 if margin[1] else 1.0)
    label = found["plain"] or found["dotted"] or found["bracketed"]
    levels = tuple(
        int(part) if part.isdigit() else ord(part) - 64 for part in re.findall(r"\d+|[A-Z]", label)
    )
    start = found.start() - len(
        re.findall(r"(?:#+ )?\**$", text[max(0, found.start() - 9) : found.start()])[0]
    )
    return Candidate(Marker(label, start, found.end()), levels, "()" if found["bracketed"] else ".", weight)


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
