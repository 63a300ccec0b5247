"""When two numbers, two texts, or a number and its printed form, say the same thing."""

import math
import re
import unicodedata
from typing import Any, NamedTuple

# exp and log differ in their last digits from one processor to another.
TOLERANCE = 1e-9
# What floats can leave of large amounts that cancel.
_RESIDUE = 1e-5

_MULTIPLES = {None: 1.0, " thousand": 1e3, " million": 1e6, " billion": 1e9, "%": 0.01}
_FIGURE = re.compile(
    r"(?P<sign>(?<!\w)-)?(?P<dollar>\$)?(?P<whole>\d+(?:,\d{3})*)(?:\.(?P<decimals>\d+))?"
    r"(?:e(?P<power>[-+]\d{1,3}))?(?P<multiple> thousand| million| billion|%)?",
    re.ASCII,
)
_NOTHING = ("none", "\N{EN DASH}")


class _Printed(NamedTuple):
    """`slack` is half of the last digit."""

    amount: float
    slack: float


def same_value(old: Any, new: Any, noise: float = 0.0) -> bool:
    """`noise` is the error that the largest amounts of this kind may leave in a small one."""
    if _is_number(old) and _is_number(new):
        is_residue = max(abs(old), abs(new)) <= _RESIDUE
        return is_residue or math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=max(TOLERANCE, noise))
    if isinstance(old, str) and isinstance(new, str):
        return canonical(old) == canonical(new)
    return type(old) is type(new) and bool(old == new)


def same_wording(old: str, new: str) -> bool:
    """Another version may print the figures in a sentence to other digits, or a percentage as a number."""
    old, new = canonical(old), canonical(new)
    if _FIGURE.sub("#", old) != _FIGURE.sub("#", new):
        return False
    pairs = zip(*(map(_read, _FIGURE.finditer(text)) for text in (old, new)), strict=True)
    return all(_within(max(was.slack, now.slack), was.amount, now.amount) for was, now in pairs)


def shows(text: str, value: Any, unit: str | None, noise: float = 0.0) -> bool:
    """Whether the text is the value, in its unit, rightly rounded to however many digits it has."""
    if value is None:
        return text in _NOTHING
    if isinstance(value, bool):
        return text == ("yes" if value else "no")
    if not _is_number(value):
        return same_value(text, value)
    if not (found := _FIGURE.match(text)):
        return False
    printed = _read(found)
    name = "fraction" * (found["multiple"] == "%") + "usd" * bool(found["dollar"]) + text[found.end() :]
    name, wanted = name.strip().lower() or "number", (unit or "number").lower()
    is_in_unit = wanted in (name, f"{name}s", f"{name}es") or (name, wanted) == ("number", "year")
    return is_in_unit and (
        _within(printed.slack + TOLERANCE * abs(value), printed.amount, value)
        or same_value(printed.amount, value, noise)
    )


def canonical(text: str) -> str:
    """Older pyarrows left an accent apart from its letter, and git changes a line end within a cell."""
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n")


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= 1.7e308


def _read(found: re.Match[str]) -> _Printed:
    decimals, power = found["decimals"] or "", int(found["power"] or 0)
    amount = float(f"{found['sign'] or ''}{found['whole'].replace(',', '')}.{decimals}e{power}")
    scale = _MULTIPLES[found["multiple"]]
    return _Printed(amount * scale, float(f"0.5e{power - len(decimals)}") * scale)


def _within(slack: float, printed: float, value: float) -> bool:
    return math.isfinite(slack) and abs(printed - value) <= slack + 1e-14 * abs(value)
