"""The figures that a passage prints, in digits or in words."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from ...frozen import frozen
from ...language.program import TIME, Unit
from .references import references

_UNITS = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_COUNTS = {word: n for n, word in enumerate(f"{_UNITS} sixteen seventeen eighteen nineteen".split())}
_COUNTS |= {word: 10 * n for n, word in enumerate(_TENS.split(), 2)}
_ORDINALS = dict(enumerate(["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"], 1))
_TIMES = {"once": 1, "twice": 2, "double": 2, "thrice": 3, "triple": 3}
_FRACTIONS = {"half": 2, "third": 3, "quarter": 4, "fourth": 4, "fifth": 5, "tenth": 10}
_SCALES = {"hundred": 1e2, "thousand": 1e3, "million": 1e6, "mil": 1e6, "billion": 1e9, "bil": 1e9, "bn": 1e9}
_YEARS = {"day": 1 / 365.25, "week": 7 / 365.25, "month": 1 / 12, "quarter": 1 / 4, "year": 1.0, "yr": 1.0}
_TIMES_A_YEAR = {
    "monthly|(?:each|every|a) month": 12,
    "quarterly|(?:each|every) quarter": 4,
    "semi-?annual(?:ly)?|half-yearly|twice (?:annually|yearly|a year)|mid-?year|half a year": 2,
    "(?<!twice )(?<!semi-)(?<!half-)(?:annual(?:ly)?|yearly)|(?<!twice )(?:each|every|a|next|last) year": 1,
}

MINUS = r"(?<![\w%)\-\u2013\u2014])(?<![\d%]\s)[-\u2212\u2013](?=\$?\.?\d)"
DIGITS = r"(?:\d{1,3}(?:,\d{3}){1,5}(?!\d)|\d{1,18})(?:\.\d{1,18})?|(?<![\w.])\.\d{1,18}"

_WORD = "|".join(sorted(_COUNTS, key=len, reverse=True))
_NUMBER = re.compile(
    rf"(?P<minus>{MINUS}|minus |negative )?(?P<dollar>\$ ?|usd ?)?(?P<inner>(?<=\$)-)?"
    rf"(?:(?P<digits>{DIGITS})|\b(?P<words>(?:{_TENS.replace(' ', '|')})[- ](?:{_WORD})|{_WORD})\b)"
    rf"(?: ?(?P<scale>{'|'.join(_SCALES)})\b)?"
)
# The unit of a range may stand after its second figure alone: 12-16%.
_UNIT_AFTER = re.compile(
    rf"(?:(?:\s?[-\u2013]\s?| to | and | or )(?:{DIGITS}|{_WORD}))?[ -]?(?:(?P<percent>%|per ?cent)|"
    rf"(?P<points>basis points?|bps?\b)|(?P<cents>cents?\b|¢)|"
    rf"(?:calendar |full )?(?P<time>{'|'.join(_YEARS)})s?\b)"
)
# Beside such a word, a figure printed without a sign may be held as a negative one.
_LOWERS = re.compile(
    r"deduct|discount(?! rate)|declin|decreas|reduc|de-?escalat|\bless\b|lower|below|haircut"
)


@frozen
class Printed:
    """`kind` is percent, money, time, count (of years, say), or empty for a bare number.

    Shares are fractions, and time is in years.
    """

    value: float
    kind: str
    text: str


def figures_printed(text: str) -> list[Printed]:
    """A paragraph's number in a cross-reference is no figure."""
    for start, end, _ in references(text):
        text = text[:start] + "#" * (end - start) + text[end:]
    text = text.lower()
    numbers = []
    for found in _NUMBER.finditer(text):
        meanings = list(_number(text, found))
        numbers += meanings
        if _LOWERS.search(text, max(0, found.start() - 25), found.end() + 25):
            numbers += [replace(each, value=-abs(each.value)) for each in meanings]
    return [*numbers, *_phrases(text)]


def kind_of(unit: Unit) -> str:
    if unit.dimensions == TIME.dimensions:
        return "time"
    return "percent" if unit.is_percent else "money" if ("usd", 1) in unit.dimensions else ""


def prints(text: str, value: float, unit: Unit) -> bool:
    """Whether the text has this value, given in base units, in a form that could mean it."""
    forms = list(_forms(text.lower(), value, unit))
    return any(
        each.kind == kind and math.isclose(each.value, number, rel_tol=1e-9)
        for each in figures_printed(text)
        for kind, number in forms
    )


def _forms(text: str, value: float, unit: Unit) -> Iterator[tuple[str, float]]:
    """A bare number will do where the unit stands apart from any figure, as in a table's heading."""

    def heads(pattern: str) -> bool:
        return bool(re.search(rf"(?<!\d)(?<!\d )(?:{pattern})", text))

    own = value / unit.factor
    match kind_of(unit):
        case "time":
            yield "time", value
            if heads(rf"\b{unit.name.rstrip('s')}s\b"):
                yield "", own
        case "money":
            dollars = own / 100 if unit.name.lower().startswith("cent") else own
            yield "money", dollars
            if heads(r"\bcents?\b|¢"):
                yield "", dollars * 100
            if re.search(r"\$(?! ?\d)|\b(?:usd|dollars?)\b", text):
                yield "", dollars
                yield from (("", dollars / scale) for word, scale in _SCALES.items() if heads(word))
        case "percent":
            yield "percent", value
            if value != 1:
                yield "", value
            if heads("%|per ?cent"):
                yield "", value * 100
        case _:
            yield from (("", own), ("count", own))
            if not unit.dimensions:
                yield "percent", value


def _number(text: str, found: re.Match[str]) -> Iterator[Printed]:
    if found["digits"]:
        value = float(found["digits"].replace(",", ""))
    else:
        value = sum(_COUNTS[word] for word in re.split("[- ]", found["words"]))
    value *= _SCALES.get(found["scale"], 1) * (-1 if found["minus"] or found["inner"] else 1)
    unit = _UNIT_AFTER.match(text, found.end())
    shown = text[found.start() : (unit or found).end()]
    if found["dollar"]:
        yield Printed(value, "money", found[0])
    elif not unit:
        yield Printed(value, "", shown)
        if text[found.start() - 1 : found.end() + 1] == f"({shown})":  # an accountant's minus
            yield Printed(-value, "", shown)
    elif unit["time"]:
        yield Printed(value * _YEARS[unit["time"]], "time", shown)
        yield Printed(value, "count", shown)
    else:
        yield Printed(
            value / (10_000 if unit["points"] else 100), "money" if unit["cents"] else "percent", shown
        )
    if re.search(
        r"\byears? (?:\d+ (?:through|to|and) |\d+-)?$", text[max(0, found.start() - 20) : found.start()]
    ):
        yield Printed(value, "time", f"year {found[0]}")


def _phrases(text: str) -> Iterator[Printed]:
    for word, count in [*_TIMES.items(), *((word, count) for count, word in _ORDINALS.items())]:
        if re.search(rf"\b{word}\b", text):
            yield Printed(count, "", word)
    for pattern, times in _TIMES_A_YEAR.items():
        if found := re.search(rf"\b(?:{pattern})\b", text):
            yield from (Printed(1 / times, "time", found[0]), Printed(times, "count", found[0]))
    for found in re.finditer(rf"\b(?:(a|{_WORD})[- ]({'|'.join(_FRACTIONS)})s?|half)\b", text):
        below = _FRACTIONS[found[2] or "half"]
        yield Printed(_COUNTS.get(found[1], 1) / below, "percent", found[0])
        yield Printed(below, "count", found[0])
