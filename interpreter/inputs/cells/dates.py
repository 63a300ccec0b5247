"""Dates as people write them: ISO, `1/31/2027`, `Jan 2027`, `2027/01`, counts of days, `CLG15`, `1Q26`."""

import calendar
import contextlib
import datetime
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

import numpy as np

from ...diagnostics import BadValue
from ...language.program import days_to_date
from ..grid import EXCEL_EPOCH, Floats, Indices

Order = Literal["month first", "day first"]
Day = tuple[int, int, int]  # year, month and day; a bare year has month 0

# What an engineer's table calls all the years after its last.
REMAINDER = (
    r"(?i)^((and )?there ?after|after|remainder|remaining|rem\.?|later( years)?|beyond|(after|beyond) \d{4}"
    r"|\d{4} ?(\+|(and|&) (after|beyond|later|thereafter)|onwards?))$"
)
DAY_COUNT = r"\d{5}(\.\d+)?"
FIRST_YEAR, LAST_YEAR = 1901, 2199
_CONTRACT = r"(?P<product>[A-Z0-9]{0,3}[A-Z]) ?(?P<code>[FGHJKMNQUVXZ]) ?(?P<year>\d\d|\d{4})"
EITHER_WAY = ("the day and the month could be either way round", "write the year first, as in 2027-01-31")

_ADVICE = "write a date such as 2027-01-31, or a month such as 2027-01"
_MONTH_CODES = "FGHJKMNQUVXZ"
_NAMES = "January February March April May June July August September October November December"
_MONTHS = {name[:length]: n for n, name in enumerate(_NAMES.upper().split(), 1) for length in (3, 4, 9)}
_MONTHS["JLY"] = 7  # as an exchange has it
_TIME = re.compile(r"(?<=\d)[ T]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AP]M)? ?(Z|UTC|[-+]\d\d(:?\d\d)?)?$")
_NUMERIC = re.compile(r"(\d\d?)[-/](\d\d?)[-/](\d\d|\d{4})")
_YEAR, _NAME, _GAP = r"(?P<year>\d\d|\d{4})", r"(?P<name>[A-Z]{3,9})\.?", r"[-/ ,']{0,2}"
_WHOLE_YEAR = re.compile(r"(?:CAL(?:ENDAR)?|[CF]Y)\.?[-' ]{0,2}(\d\d|\d{4})|(\d{4}) ?[EFAP]")
_PARTS_OF_A_YEAR = [
    re.compile(form)
    for form in (
        rf"(?P<number>[1-4]) ?(?P<part>[QH]){_GAP}{_YEAR}[EFA]?",
        rf"(?P<part>[QH])(?P<number>[1-4])[-/ ,']{{1,2}}{_YEAR}[EFA]?",
        r"(?P<part>[QH])(?P<number>[1-4])(?P<year>\d\d)",
        rf"(?P<year>\d{{4}}){_GAP}(?P<part>[QH])(?P<number>[1-4])",
    )
]
_FORMS = [
    re.compile(form)
    for form in (
        r"(?P<year>\d{4})(?:[-/](?P<month>\d\d?)(?:[-/](?P<day>\d\d?))?)?",
        r"(?P<year>\d{4})\.(?P<month>\d\d?)\.(?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)?",
        r"(?P<month>\d\d?)[-/.](?P<year>\d{4})",
        rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.{_YEAR}",
        rf"(?:(?P<day>\d\d?)(?:ST|ND|RD|TH|\.)?{_GAP})?{_NAME}{_GAP}{_YEAR}",
        rf"{_NAME}{_GAP}(?P<day>\d\d?)(?:ST|ND|RD|TH)?[-/ ,]{{1,2}}{_YEAR}",
        rf"(?P<year>\d{{4}}){_GAP}{_NAME}(?:{_GAP}(?P<day>\d\d?))?",
        rf"(?!{'|'.join(name[:2] for name in _MONTHS)}){_CONTRACT}",  # not a month misspelt, as JUM27 is
        rf"(?P<code>[{_MONTH_CODES}]) ?{_YEAR}",
    )
]


def read_day(written: str, order: Order | None, epoch: datetime.date | None = None) -> Day:
    """A number of days counts from `epoch`, or else from Excel's. Raises BadValue."""
    text = _normal(written)
    if re.fullmatch(DAY_COUNT, text):
        date = min(epoch or EXCEL_EPOCH, datetime.date(LAST_YEAR, 1, 1)) + datetime.timedelta(
            int(float(text))
        )
        return _checked(date.year, date.month, date.day)
    if found := _WHOLE_YEAR.fullmatch(text):
        return _checked(_year(found[1] or found[2]), 1, 1)[0], 0, 0
    if found := _NUMERIC.fullmatch(text):
        first, second = int(found[1]), int(found[2])
        if not order and first != second and max(first, second) <= 12:
            raise BadValue(*EITHER_WAY)
        month, day = (second, first) if order == "day first" else (first, second)
        return _checked(_year(found[3]), month, day, f" with the {order}" if order else "")
    for form in _FORMS:
        parts = found.groupdict() if (found := form.fullmatch(text)) else {}
        if not parts or parts.get("name", "MAY") not in _MONTHS:
            continue
        if "name" in parts:
            month = _MONTHS[parts["name"]]
        elif "code" in parts:
            month = _MONTH_CODES.index(parts["code"]) + 1
        elif parts["month"]:
            month = int(parts["month"])
        else:
            return _checked(int(parts["year"]), 1, 1)[0], 0, 0
        return _checked(_year(parts["year"]), month, int(parts.get("day") or 1))
    if re.fullmatch(rf"[A-Z]{{0,3}}[{_MONTH_CODES}]\d", text):
        raise BadValue("one digit does not say which decade", "write the year with two, as in CLG27")
    raise BadValue(_ADVICE)


def read_term(written: str, order: Order | None = None, epoch: datetime.date | None = None) -> range:
    """The months, counted from the year 0, of `Cal 27`, `1Q26`, `2H27`, `Jan-Jun 2027` or a date.

    Raises BadValue.
    """
    text = _normal(written)
    if found := next(filter(None, (form.fullmatch(text) for form in _PARTS_OF_A_YEAR)), None):
        length = 3 if found["part"] == "Q" else 6
        if int(found["number"]) * length <= 12:
            first = _checked(_year(found["year"]), 1, 1)[0] * 12 + (int(found["number"]) - 1) * length
            return range(first, first + length)
    try:
        year, month, _ = read_day(text, order, epoch)
    except BadValue:
        if term := _from_to(text, order):
            return term
        raise
    return range(year * 12 + month - 1, year * 12 + month) if month else range(year * 12, year * 12 + 12)


def _from_to(text: str, order: Order | None) -> range | None:
    ends = re.split(" - | TO | THROUGH | THRU ", text)
    ends = ends if len(ends) == 2 else text.split("-")
    if (
        len(ends) != 2
        or not (year := re.search(r"\d+$", ends[1]))
        or (ends[1].isdecimal() and len(ends[1]) < 4)
    ):
        return None
    lacks_year = re.fullmatch("[A-Z.]+|[1-4][QH]|[QH][1-4]", ends[0].strip())
    with contextlib.suppress(BadValue):
        first = read_term(f"{ends[0]} {year[0]}" if lacks_year else ends[0], order)
        return range(first.start, read_term(ends[1], order).stop)
    return None


def order_of(texts: Iterable[str]) -> Order | None:
    """The order of day and month that a whole column shows, if it shows one."""
    found = [match for text in texts if (match := _NUMERIC.fullmatch(_normal(text)))]
    firsts, seconds, years = ({int(match[part]) for match in found} for part in (1, 2, 3))
    shown: tuple[tuple[Order, set[int], set[int]], ...] = (
        ("month first", firsts, seconds),
        ("day first", seconds, firsts),
    )
    for order, _, days in shown:
        if max(days, default=0) > 12:
            return order
    for order, months, days in shown:
        # The firsts of many months, which the other way round would all fall early in January.
        if days == {1} and len(months) >= 6 and len(years) > 1:
            return order
    return None


def _normal(written: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", written[:60]).upper().split())
    return _TIME.sub("", re.sub("[\u2010-\u2015\u2212]", "-", text)).removesuffix(".0")


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 69 else 1900)


def _checked(year: int, month: int, day: int, how: str = "") -> Day:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise BadValue(f"{_ADVICE}, from {FIRST_YEAR} to {LAST_YEAR}")
    if not (1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]):
        raise BadValue(f"there is no such date{how}", _ADVICE)
    return year, month, day


def months_of(days: Floats) -> Indices:
    """Held dates as months from the year 0."""
    dates = np.datetime64(days_to_date(0)) + days.astype("timedelta64[D]")
    months: Indices = dates.astype("datetime64[M]").astype(np.int64) + 1970 * 12
    return months


def days_of(months: Indices) -> Floats:
    """The first day of each, as a held date."""
    dates = (months - 1970 * 12).astype("datetime64[M]").astype("datetime64[D]")
    days: Floats = (dates - np.datetime64(days_to_date(0))).astype(np.float64)
    return days
