"""A trial as an `example`, to be pasted into a rule file."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from ..language.program import Kind, Program, Type, plain
from .trials import Trial


def example_text(title: str, trial: Trial, program: Program, expectations: Iterable[str]) -> str:
    givens = (
        f"{figure.name} = {listed([_given(each, figure.type) for each in values])}"
        for figure, values in trial.given_to(program)
    )
    lines = (*(f"given {each}" for each in givens), *(f"expect {each}" for each in expectations))
    return "\n    ".join([f'  example "{title}"', *lines])


def listed(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"[{', '.join(items)}]"


def literal(value: Any, type: Type) -> str:
    """A held value as the rules would write it, with all its digits."""
    shown, unit = plain(value, type), type.unit.name
    if shown is None:
        return "none"
    if isinstance(shown, bool):
        return "yes" if shown else "no"
    if type.kind is Kind.PERIOD:
        return f"{shown}-01" if "-" in str(shown) else str(shown)
    if isinstance(shown, str):
        return shown if type.kind is Kind.DATE else _word(shown, type)
    amount = Decimal(f"{abs(shown):.15g}") * (100 if unit == "percent" else 1)
    sign, digits = "-" * (shown < 0), f"{amount.normalize():f}"
    if unit.split("/")[0] == "USD":
        return f"{sign}${digits}{unit.removeprefix('USD')}"
    return sign + digits + {"percent": "%", "x": "x", "number": "", "year": ""}.get(unit, f" {unit}")


def _word(word: str, type: Type) -> str:
    is_bare = type.choice and all(each.isidentifier() for each in type.options) and len(word) > 1
    return word if is_bare else f'"{word}"'


def _given(value: Any, type: Type) -> str:
    return _word(value, type) if isinstance(value, str) else literal(value, type)
