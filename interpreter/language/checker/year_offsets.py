"""`x in year - 1` takes 1 from x, which is not what anyone who writes it means."""

from collections.abc import Iterator

from ...diagnostics import Code, Diagnostic, Span, WellcitedError, refusal, warning
from .. import syntax
from ..program import Operation, Term

_SIGNS = ("+", "-")


def stray_offset(it: syntax.Expression) -> WellcitedError | None:
    """What to say in place of the error that the slip has led to."""
    if found := _slip(it):
        return refusal(Code.SYNTAX, found[0], found[1], cure=found[2])
    return None


def offset_cautions(term: Term) -> Iterator[Diagnostic]:
    """With plain numbers the slip has a type, and the first release ran it, so it still runs."""
    if found := _slip(term):
        yield warning(Code.SYNTAX, found[0], found[1], cure=found[2])


def _slip(it: syntax.Expression | Term) -> tuple[str, Span, str] | None:
    if not isinstance(it, syntax.Apply | Operation) or it.operator not in _SIGNS:
        return None
    last: syntax.Expression | Term = it.operands[0]
    offset = it.operands[1].span
    while isinstance(last, syntax.Apply | Operation) and not last.span.text.endswith(")"):
        if last.operator == "in" and offset.text.isdigit():
            figure, year = (each.span.on_one_line for each in last.operands)
            step = f"{it.operator} {offset.text}"
            return (
                f"`{step}` applies to {figure} here, and not to the year",
                last.span.to(offset),
                f"write {figure} in ({year} {step}); or, if it is meant, ({figure} in {year}) {step}",
            )
        last = last.operands[-1]
    return None
