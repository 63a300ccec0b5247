"""Dates as people write them: ISO, `1/31/2027`, `Jan 2027`, `2027/01`, Excel's serial numbers, `CLG15`."""

import calendar
import datetime
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from ...diagnostics import BadValue
from ..grid import EXCEL_EPOCH

Order = Literal["month first", "day first"]
Day = tuple[int, int, int]  # year, month and day; a bare year has month 0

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


def read_day(written: str, order: Order | None) -> Day:
    """Raises BadValue."""
    text = _normal(written)
    if re.fullmatch(r"\d{5}(\.\d+)?", text):
        date = EXCEL_EPOCH + datetime.timedelta(int(float(text)))
        return _checked(date.year, date.month, date.day)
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
