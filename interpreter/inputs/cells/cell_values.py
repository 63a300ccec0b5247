"""Written values to held ones. A fact is read as a column of one cell, so both follow the same rules."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import field, replace
from functools import lru_cache, partial
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...diagnostics import BadValue, listing
from ...frozen import frozen
from ...language.program import Choice, Figure, Kind, Scalar, date_to_days
from ..grid import MERGED, UNCALCULATED, Array, Floats, Mask, arrow, text_of
from ..reading_log import quoted
from .dates import FIRST_YEAR, LAST_YEAR, Order, order_of, read_day, read_term
from .measures import Measure
from .numbers import NOTHING, Faults, Numbers, read_numbers

BARE_SHARE = "a bare share is a fraction, so write 75% or 0.75 for 75 percent"

_ERROR = r"^#(REF!|N/A|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|Err:\d+|#+)$"
YES_NO = dict.fromkeys(("yes", "y", "true", "t", "1", "-1", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "f", "0"), False
)
_MOST_REFUSED = 200


@frozen
class Notation:
    """How a column is written. `codes` maps its own codes, folded, to ours.

    A date may be a term of months, such as `1Q26`, if `edge` says which end is meant. A bare year may be one
    only if the column `is_term`. `factors` are for each row's bare number, beside the `measure`.
    """

    measure: Measure | None = None
    decimal: str = "."
    order: Order | None = None
    codes: Mapping[str, str] = field(default_factory=dict)
    epoch: datetime.date | None = None
    edge: Literal["first", "last"] | None = None
    is_term: bool = False
    factors: Floats | None = None
    is_negative: bool = False


@frozen
class Values:
    """`held` has a filler where not `given`. `order` is that of day and month, where it mattered.

    In a column that `is_plain`, every value was written just as it is held, but for its unit.
    """

    held: NDArray[Any]
    given: Mask
    faults: Faults
    bare: Mask | None = None
    order: Order | None = None
    is_plain: bool = False

    @property
    def sound(self) -> Mask:
        """Where there is a value, and no fault."""
        sound = self.given.copy()
        for _, rows in self.faults:
            sound &= ~rows
        return sound


def read_value(written: object, figure: Figure) -> Scalar:
    """Checks the type, the unit, `whole` and the limits. Raises BadValue."""
    shown = quoted(text) if (text := text_of(written).strip()) else "blank"
    problem = f"{figure.short_name} cannot be {shown}"
    if isinstance(written, list | tuple | Mapping):
        raise BadValue(problem, "write one value")
    found = read_cells(arrow.from_texts([text_of(written)]), figure, Notation())
    for advice, _ in found.faults:
        if advice == BARE_SHARE and re.fullmatch(r"-?[\d.]+", text):
            advice = f"a bare share is a fraction, so write {text}% or {float(text) / 100:g}"
        raise BadValue(problem, advice)
    if not found.given[0]:
        raise BadValue(problem, "give it a value, or leave it out")
    value: Scalar = found.held.tolist()[0]
    return value


def read_cells(cells: Array, figure: Figure, notation: Notation) -> Values:
    """A cell at fault is in one of the faults only, and counts as given."""
    if notation.codes:
        texts, rows = arrow.distinct(arrow.as_text(cells))
        ours = [text and notation.codes.get(fold(text), text) for text in texts.to_pylist()]
        cells = arrow.take(arrow.from_texts(ours), rows)
    readers = {Kind.NUMBER: _numbers, Kind.TEXT: _texts}
    found = readers.get(figure.type.kind, _words)(cells, figure, notation)
    faults = _each_once(found.faults)
    if faults or figure.type.kind is Kind.TEXT:
        faults = [*_spreadsheet_errors(arrow.as_text(cells)), *faults]
    for limit in figure.limits:
        faults = [*faults, (f"it must be {limit}", found.given & ~limit.allows(found.held))]
    return replace(found, faults=_each_once(faults), is_plain=found.is_plain and not notation.codes)


def fold(text: str) -> str:
    """A code without its case, its spacing or a full stop. The sign of a rating such as B- stays."""
    text = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text).casefold())
    return re.sub(r"\s+|[-_]+(?=\s*\w)(?<!^-)|\.0*$", "", text)


def option_named(word: str, choice: Choice) -> int | None:
    """The position of the option that some text spells."""
    if word in choice.options:
        return choice.options.index(word)
    folded = fold(word)
    return next(
        (
            option
            for pattern, option in _spellings(choice.options, choice.aliases)
            if pattern.fullmatch(folded)
        ),
        None,
    )


def is_year(figure: Figure) -> bool:
    return figure.type.unit.is_calendar_year


def _each_once(faults: Faults) -> Faults:
    merged: dict[str, Mask] = {}
    seen: Mask | None = None
    for advice, rows in faults:
        fresh = rows if seen is None else rows & ~seen
        if fresh.any():
            merged[advice] = merged[advice] | fresh if advice in merged else fresh
            seen = fresh if seen is None else seen | fresh
    return list(merged.items())


def _spreadsheet_errors(texts: Array) -> Faults:
    if not arrow.to_mask(pc.starts_with(texts, "#")).any():
        return []
    recalculate = "its formula was never worked out; open the workbook in a spreadsheet, and save it"
    return [
        ("mend the formula in the spreadsheet that this came from", arrow.matching(texts, _ERROR)),
        ("unmerge the cells, and give each its own number", arrow.matching(texts, f"^{MERGED}$")),
        (recalculate, arrow.matching(texts, f"^{UNCALCULATED}$")),
    ]


def _numbers(cells: Array, figure: Figure, notation: Notation) -> Values:
    unit = figure.type.unit
    if is_year(figure) and cells.type == pa.string():
        cells = pc.replace_substring_regex(
            cells, r"(?i)^(?:cal|[cf]y)\.?[-' ]{0,2}(?:20)?(\d\d)$|^20(\d\d) ?[efap]$", r"20\1\2"
        )
    found = read_numbers(cells, unit, notation.measure or Measure(), notation.decimal)
    values = np.where(found.given, found.values, 0.0)
    if notation.factors is not None:
        values = np.where(found.bare, values * notation.factors, values)
    if notation.is_negative:
        values = 0.0 - values
    faults = list(found.faults)
    if unit.is_percent and not notation.measure:
        faults.append((BARE_SHARE, _bare_percents(found, figure)))
    if is_year(figure):
        outside = (values < FIRST_YEAR) | (values > LAST_YEAR) | (values != np.round(values))
        faults.append(("write a year such as 2027", found.given & outside))
    elif figure.whole:
        faults.append(("write a whole number", np.abs(values - np.round(values)) > 1e-9))
    faults.append(("this number is too large", ~(np.abs(values) < 1e100)))
    with np.errstate(over="ignore"):
        values *= unit.factor
    return Values(values, found.given, faults, found.bare, is_plain=found.is_plain)


def _bare_percents(found: Numbers, figure: Figure) -> Mask:
    """A bare number past 1 stands only where limits say that a share can be that large."""
    suspect = found.bare & (np.abs(found.values) >= 1)
    if not suspect.any():
        return suspect
    allowed = np.ones(len(suspect), bool)
    as_percent = allowed.copy()
    for limit in figure.limits:
        allowed &= limit.allows(found.values)
        as_percent &= limit.allows(found.values / 100)
    if not any(limit.operator[0] == "<" for limit in figure.limits):
        allowed &= np.abs(found.values) == 1
    refused: Mask = suspect & ~allowed & as_percent
    return refused


def _texts(cells: Array, figure: Figure, notation: Notation) -> Values:
    texts = arrow.as_text(cells)
    faults = []
    is_plain = not arrow.matching(texts, r"[^ -~]|^[=-]|E\+|\.0$").any()
    if not is_plain:
        if arrow.matching(texts, r"[^ -~]").any():  # Older pyarrows' NFC leaves accents decomposed.
            texts = arrow.from_texts([it and unicodedata.normalize("NFC", it) for it in texts.to_pylist()])
        # ="007" is how a CSV file keeps a spreadsheet from dropping the zeros.
        texts = pc.replace_substring_regex(texts, '^="(.*)"$', r"\1")
        texts = pc.replace_substring(texts, "\xa0", " ")
        if (arrow.matching(texts, r"^\d+\.0$") == arrow.present(texts)).all():
            texts = pc.replace_substring(texts, ".0", "")  # whole numbers that went through floating point
        texts = pc.replace_substring_regex(texts, r"^[-\x{2012}-\x{2015}]+$", "")
        advice = "a spreadsheet has rounded this long number; format the column as text, and export it again"
        faults.append((advice, arrow.matching(texts, r"^\d([.,]\d+)?E\+\d\d$")))
    given = arrow.filled(texts)
    if figure.short_name == "id":
        held = np.fromiter(texts.to_pylist(), object, len(texts))
    else:
        known, rows = arrow.distinct(texts)
        held = np.fromiter(known.to_pylist(), object, len(known))[rows]
    held[~given] = ""
    return Values(held, given, faults, is_plain=is_plain)


def _words(cells: Array, figure: Figure, notation: Notation) -> Values:
    """Choices, dates and yes or no, each different text read once."""
    texts, rows = arrow.distinct(arrow.as_text(cells))
    words = [word or "" for word in texts.to_pylist()]
    nothing = arrow.matching(texts, NOTHING)
    order = None
    read: Callable[[str], Scalar] = _yes_or_no
    if figure.type.choice:
        read = partial(_choose, choice=figure.type.choice)
    elif figure.type.kind is not Kind.BOOLEAN:
        order = notation.order or order_of(words)
        read = partial(_date, kind=figure.type.kind, notation=replace(notation, order=order))
    held, given = np.zeros(len(words), figure.type.dtype), np.zeros(len(words), bool)
    refused: dict[str, list[int]] = {}
    count = 0
    for index, word in enumerate(words):
        try:
            if word:
                held[index], given[index] = read(word), True
        except BadValue as error:
            if not nothing[index]:
                given[index], count = True, count + 1
                refused.setdefault(str(error), []).append(index)
        if count == _MOST_REFUSED:
            # A column of something else altogether. What is left is not worth reading to say so.
            refused[next(reversed(refused))] += range(index, len(words) - 1)
            given[index:-1] = True
            break
    faults = [(advice, np.isin(rows, indices)) for advice, indices in refused.items()]
    return Values(held[rows], given[rows], faults, order=order)


def _yes_or_no(word: str) -> bool:
    if fold(word) not in YES_NO:
        raise BadValue("write yes or no")
    return YES_NO[fold(word)]


def _choose(word: str, choice: Choice) -> int:
    if (option := option_named(word, choice)) is None:
        raise BadValue(f"write {listing(choice.as_written, 'or')}")
    return option


@lru_cache(maxsize=64)
def _spellings(
    options: tuple[str, ...], aliases: tuple[tuple[str, str], ...]
) -> list[tuple[re.Pattern[str], int]]:
    spelt = [*((option, option) for option in options), *aliases]
    return [
        (re.compile(re.escape(fold(text)).replace(r"\#", r"\d")), options.index(option))
        for text, option in spelt
    ]


def _date(word: str, kind: Kind, notation: Notation) -> float:
    try:
        year, month, day = read_day(word, notation.order, notation.epoch)
    except BadValue:
        if not notation.edge:
            raise
        year, month, day = 0, 0, 0
    if kind is Kind.PERIOD:
        return year * 100.0 + month
    if notation.edge and (notation.is_term or not (month or word.isdecimal())):
        term = read_term(word, notation.order, notation.epoch)
        year, month = divmod(term[0 if notation.edge == "first" else -1], 12)
        month, day = month + 1, 1
    if not month:
        raise BadValue("a year alone does not say which month", "write one such as 2027-01")
    return date_to_days(datetime.date(year, month, day))
