"""Numbers, dates, text and options, as they are written, to constants."""

import datetime
import re

from ...diagnostics import BadValue, Code, Span, WellcitedError, listing, refusal, suggest
from .. import syntax
from ..program import Constant, Type, date_to_days, types, units
from ..syntax import KEYWORDS, Name


def constant(span: Span, type: Type, value: types.Scalar | None) -> Constant:
    return Constant(span, type, None, False, value)


def option(word: Name | syntax.Literal, type: Type) -> Constant:
    assert type.choice
    if word.text not in type.options:
        # The steps of a scale look alike, so the nearest in spelling may be far from the one meant.
        options = f"its options are {listing(type.choice.as_written)}"
        cure = options if type.is_scale else suggest(word.text, type.options, options)
        raise refusal(Code.BAD_LITERAL, f"{word.text} is not an option of {type}", word.span, cure=cure)
    return constant(word.span, type, type.options.index(word.text))


def literal(it: syntax.Literal, hint: Type | None, declared: tuple[units.Declared, ...]) -> Constant:
    if it.kind == "text":
        return option(it, hint) if hint and hint.choice else constant(it.span, types.TEXT, it.text)
    if it.kind == "date":
        try:
            days = date_to_days(date := datetime.date.fromisoformat(it.text))
        except ValueError:
            raise refusal(
                Code.BAD_LITERAL,
                f"there is no such day as {it.text}",
                it.span,
                cure="write year-month-day, as in 2026-01-31",
            ) from None
        if hint == types.PERIOD:
            return constant(it.span, types.PERIOD, date.year * 100.0 + date.month)
        return constant(it.span, types.DATE, days)
    if "," in it.text:
        raise refusal(
            Code.BAD_LITERAL,
            "a number is written without commas",
            it.span,
            cure=f"write {it.text.replace(',', '')}; or, between two numbers, put a space after the comma",
        )
    try:
        value, unit = units.parse_quantity(it.text, declared)
    except BadValue as error:
        raise _bad_quantity(it, error) from None
    if unit.name == units.MULTIPLE.name and " " in it.text:
        raise _bad_quantity(it, BadValue(""))
    if hint == types.PERIOD and unit.name == "number":
        return constant(it.span, types.PERIOD, value * 100)
    return constant(it.span, types.number(unit), value)


def _bad_quantity(it: syntax.Literal, error: BadValue) -> WellcitedError:
    """A number takes the words after it as its unit, so many slips first show as a bad unit."""
    problem, cure = error.problem, error.cure
    words = re.findall("[A-Za-z]+", it.text)
    capitals = [word for word in words if word.lower() in KEYWORDS and not word.islower()]
    if "of" in words:
        problem, cure = "`of` does not multiply", f"write {it.text.replace(' of ', ' * ')}"
    elif capitals:
        problem, cure = "the language's own words are in small letters", f"write `{capitals[0].lower()}`"
    elif words[:1] in (["x"], ["X"], ["times"]):
        problem, cure = (
            f"`{words[0]}` is not a unit, and does not multiply",
            "write * to multiply; a cover ratio has no space, as in 1.25x",
        )
    elif words[:1] in (["bp"], ["bps"], ["basis"]):
        problem, cure = "basis points are written as a percentage", "write 0.25% for 25 of them"
    elif re.fullmatch(r"[\d._%]+/[A-Za-z]+", it.text):
        problem, cure = (
            f"this reads as a number per `{words[0]}`",
            f"to divide, write {it.text.replace('/', ' / ')}",
        )
    return refusal(
        Code.BAD_LITERAL,
        problem,
        it.span,
        cure=cure or "write a number such as 25%, $450 million or 900 bbl/day",
    )
