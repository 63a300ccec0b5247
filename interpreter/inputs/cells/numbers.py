"""Numbers as people write them: `$1,234.50`, `(2.11)`, `75%`, `1.234,5`, `$450 million`."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...diagnostics import BadValue
from ...frozen import frozen
from ...language.program import Unit
from ..grid import Array, Floats, Mask, arrow
from .measures import Measure, UnknownUnit, currency_in, currency_of, is_currency_alone, read_measure

Faults = list[tuple[str, Mask]]  # advice, and the rows that need it

NOTHING = r"(?i)^(-*|[\x{2012}-\x{2015}\x{2212}]+|n/?a|n\.a\.|null|none)$"
NOT_A_NUMBER = "write a number"
_MOST_FORMS = 200
_PARTS = (
    r"(?s)^(?P<before>[^\d.,]*)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?(?:[eE][-+]?\d{1,3})?)(?P<after>.*)$"
)
_DIGITS = {
    mark: rf"^(\d*|[1-9]\d{{0,2}}([{thousands}' ]\d{{3}})+)([{mark}]\d*)?([eE].*)?$"
    for mark, thousands in (".,", ",.")
}
_FRACTION = re.compile(
    r"(?:(?P<whole>\d{1,3})[ -])?(?P<above>\d{1,3})/(?P<below>\d{1,3})(?:ths?)? ?(?P<sign>%)?", re.ASCII
)
_SURROUNDINGS = re.compile(
    r"(?P<open>\(?)(?P<sign>[-+]?) ?(?P<currency>(?:US ?|CA?|AU?)?\$|[€£]|[A-Z]{3})? ?"
    r"(?P<inner_open>\(?)(?P<inner_sign>-?)"
    r"#(?P<inner_close>\)?) ?(?P<unit>[^()]*?) ?(?P<close>\)?)(?P<last_sign>-?)"
)


@frozen
class Numbers:
    """`values` are in the declared unit. A `bare` number has no unit of its own."""

    values: Floats
    given: Mask
    bare: Mask
    faults: Faults
    is_plain: bool = False


def read_numbers(cells: Array, declared: Unit, measure: Measure, decimal: str) -> Numbers:
    """`measure` is the column's, for bare numbers."""
    plain = _plain(cells, decimal)
    if plain is not None:
        given = arrow.present(cells)
        return Numbers(measure.apply(plain), given, given, [], is_plain=True)
    texts, rows = arrow.distinct(arrow.as_text(cells))
    found = _read_distinct(_without_fractions(_normal(texts), declared, decimal), declared, measure, decimal)
    faults = [(advice, where[rows]) for advice, where in found.faults]
    return Numbers(found.values[rows], found.given[rows], found.bare[rows], faults)


def decimal_evidence(cells: Array) -> tuple[int, int, str | None]:
    """How many numbers need a decimal point, how many a comma, and one that could have either."""
    texts = _normal(arrow.distinct(arrow.as_text(cells))[0])
    digits = pc.struct_field(pc.extract_regex(texts, _PARTS), "digits")
    point, comma = (arrow.matching(digits, _DIGITS[mark]) for mark in ".,")
    comma &= ~(point & arrow.matching(texts, r"^[-( ]*\$.*,"))  # $1,234 is written the American way
    either = np.flatnonzero(point & comma & arrow.matching(digits, "[.,]"))
    example = texts[int(either[0])].as_py() if len(either) else None
    return int((point & ~comma).sum()), int((comma & ~point).sum()), example


def _plain(cells: Array, decimal: str) -> Floats | None:
    """The numbers, if every cell is nothing but one."""
    if decimal == "," and cells.type == pa.string():
        return None
    try:
        cells.slice(0, 32).cast(pa.float64())  # Arrow is slow to give up on a long column
        numbers: Floats = arrow.to_numbers(cells.cast(pa.float64()), np.float64)
    except pa.ArrowInvalid:
        return None
    return numbers if np.isfinite(numbers).all() else None


def _normal(texts: Array) -> Array:
    if arrow.matching(texts, r"[^ -~]").any():
        # Apart from its whole number, which 8¾ would otherwise run into.
        texts = pc.replace_substring_regex(texts, r"(\d)([\x{bc}-\x{be}\x{2150}-\x{215e}])", r"\1 \2")
        texts = pc.replace_substring_regex(
            pc.utf8_normalize(texts, "NFKC"), r"[\x{2010}-\x{2015}\x{2212}]", "-"
        )
        texts = pc.replace_substring(pc.replace_substring(texts, "\u2019", "'"), "\u2044", "/")
    # A spreadsheet's accounting format shows zero so.
    return pc.replace_substring_regex(texts, r"^\$ *-+$", "$0")


def _without_fractions(texts: Array, declared: Unit, decimal: str) -> Array:
    """A share may be quoted as 8 3/4%, as bond tables do, or as 3/16, as leases do."""
    if not declared.is_percent or not arrow.matching(texts, r"\d/\d").any():
        return texts

    def as_decimal(text: str | None) -> str | None:
        found = _FRACTION.fullmatch(text or "")
        if not found or not 0 < int(found["above"]) <= int(found["below"]):
            return text
        number = int(found["whole"] or 0) + int(found["above"]) / int(found["below"])
        if not found["whole"] and not found["sign"]:
            return f"{number * 100!r}%".replace(".", decimal)
        return f"{number!r}{found['sign'] or ''}".replace(".", decimal)

    return arrow.from_texts([as_decimal(text) for text in texts.to_pylist()])


def _read_distinct(texts: Array, declared: Unit, measure: Measure, decimal: str) -> Numbers:
    """The digits are read all at once. What surrounds them is read once for each form that it takes."""
    given = arrow.present(texts) & ~arrow.matching(texts, NOTHING)
    parts = pc.extract_regex(texts, _PARTS)
    digits = pc.struct_field(parts, "digits")
    sound = arrow.matching(digits, _DIGITS[decimal])
    faults = [(NOT_A_NUMBER, given & ~arrow.present(digits))]
    other = "a point" if decimal == "." else "a comma"
    faults.append(
        (
            f"write it with {other} for the decimal mark, and thousands in threes",
            arrow.present(digits) & ~sound,
        )
    )
    cleaned = pc.replace_substring_regex(digits, "[,' ]" if decimal == "." else "[.' ]", "")
    cleaned = arrow.take(pc.replace_substring(cleaned, ",", "."), np.where(sound, np.arange(len(texts)), -1))
    values = arrow.to_numbers(cleaned.cast(pa.float64()), np.float64).copy()
    faults.append(("this number is too large", np.isinf(values)))
    before, after = (pc.struct_field(parts, name) for name in ("before", "after"))
    forms, form_of = arrow.distinct(pc.binary_join_element_wise(before, after, arrow.from_texts(["#"])[0]))
    bare = np.zeros(len(texts), bool)
    for index, form in enumerate(forms[: min(len(forms) - 1, _MOST_FORMS)].to_pylist()):
        rows = sound & (form_of == index)
        try:
            sign, own = _surroundings(form, declared, measure)
        except BadValue as error:
            faults.append((str(error), rows))
            continue
        bare[rows] = own is None
        unit = measure if own is None else Measure("", own.scale, measure.remainder or own.remainder)
        values[rows] = unit.apply(sign * values[rows])
    faults.append((NOT_A_NUMBER, sound & (form_of >= _MOST_FORMS)))
    return Numbers(values, given, bare, [fault for fault in faults if fault[1].any()])


def _surroundings(form: str, declared: Unit, column: Measure) -> tuple[int, Measure | None]:
    """The sign and the unit in a form such as `($# million)`. A lone sign leaves the column's scale."""
    found = _SURROUNDINGS.fullmatch(re.sub(r" ?# ?", "#", " ".join(form.split())).replace("( ", "("))
    if not found:
        raise BadValue(NOT_A_NUMBER)
    opened, closed = found["open"] + found["inner_open"], found["close"] + found["inner_close"]
    signs = opened + found["sign"] + found["inner_sign"] + found["last_sign"]
    if len(opened) != len(closed) or len(signs) > 1:
        raise BadValue(NOT_A_NUMBER)
    unit = f"{found['currency'] or ''} {found['unit']}".strip()
    sign, is_alone = -1 if signs in ("-", "(") else 1, is_currency_alone(unit)
    theirs = currency_in(column.name) or currency_of(declared)
    if is_alone and (currency_in(unit) == theirs or (unit == "$" and theirs in ("CAD", "AUD"))):
        return sign, None
    try:
        own = read_measure(unit, declared) if unit else None
    except UnknownUnit:
        raise BadValue(NOT_A_NUMBER + (f" in {declared.name}" if declared.dimensions else "")) from None
    if own and is_alone:
        # Another currency than the column's, but in the column's thousands or millions.
        multiple = column.scale / read_measure(theirs, declared).scale if theirs else 1
        own = replace(own, scale=own.scale * multiple)
    if own and ((own.periods, own.is_for_term) not in ((1, False), (column.periods, column.is_for_term))):
        raise BadValue("a cell cannot have a period of its own", "give that in the header, or under `units`")
    if own and (column.is_for_term, own.is_for_term) == (True, False):
        raise BadValue(f"its column is in {column.name}", "write a bare number")
    return sign, own
