"""Years or months that run across the page, as headers: `2027`, `Jan-27`, `Oil 1Q26`, `Thereafter`."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from ...diagnostics import BadValue
from ...frozen import frozen
from ..case_file import Request
from ..cells import REMAINDER, Order, order_of, read_term
from .header_spellings import without_unit

_CODE = re.compile(r"(?i)(?!cal|[cf]y|jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec|[qh][1-4])[a-z]+ ?\d+")
NO_PERIOD = re.compile(r"-?(\d*\.\d+|\d{1,3}|\d{5}|\d{9,})%?")
_YEARS = range(1950, 2150)


@frozen
class PeriodHeader:
    """`rest` says what the column holds, if anything does."""

    period: str
    rest: str


def periods_across(
    headers: Sequence[str], groups: Sequence[str], request: Request
) -> dict[int, PeriodHeader]:
    """By column. There are none unless the table goes by time, and several periods follow one another."""
    if not request.time_key or request.time_key in (*request.form.columns, *request.form.fill):
        return {}
    found, terms = {}, dict[str, list[range]]()
    order = request.form.dates or order_of(
        each for each in (*headers, *groups) if each.count("/") + each.count("-") > 1
    )
    for index, (header, group) in enumerate(zip(headers, groups, strict=True)):
        for period, rest in _cuts(header, group):
            is_remainder = bool(period and re.match(REMAINDER, period))
            if is_remainder or (term := _months(period, order)):
                found[index] = PeriodHeader(period, rest)
                terms.setdefault(rest, []).extend([] if is_remainder or not term else [term])
                break
    runs = [np.diff(_starts(each)) for each in terms.values() if len(each) > 1]
    is_run = bool(runs) and all(((steps > 0) & (steps <= 60)).all() or (steps == -12).all() for steps in runs)
    return found if is_run else {}


def _starts(terms: list[range]) -> list[int]:
    """Less each year that stands beside its own months or quarters, as their total."""
    parted = {each.start // 12 for each in terms if len(each) < 12}
    return [each.start for each in terms if len(each) != 12 or each.start // 12 not in parted]


def _cuts(header: str, group: str) -> Iterator[tuple[str, str]]:
    yield header, group
    if not header:
        return
    yield group, header
    words = header.split()
    name, unit = without_unit(header).split(), header.removeprefix(without_unit(header))
    for count in (2, 1) if len(words) > 1 and re.search(r"\d|(?i:after)", header) else ():
        yield " ".join(words[:count]), " ".join([group, *words[count:]]).strip()
        yield " ".join(name[-count:]), " ".join([group, *name[:-count]]).strip() + unit


@lru_cache(maxsize=16_384)
def _months(text: str, order: Order | None) -> range | None:
    """Codes such as PV10 are also those of futures contracts, and a count of days is as likely a value."""
    if not re.search(r"\d", text) or _CODE.fullmatch(text) or NO_PERIOD.fullmatch(text):
        return None
    try:
        term = read_term(text, order or "month first")
    except BadValue:
        return None
    return term if term.start // 12 in _YEARS else None
