"""The type that each operator gives, and why it refuses what it refuses."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ...diagnostics import Code, Mark, Span, WellcitedError, refusal
from ..program import (
    COMPARISONS,
    PAIR,
    Branching,
    Constant,
    Figure,
    Kind,
    Operation,
    Reference,
    Term,
    Type,
    types,
    units,
)

FUNCTIONS = ("size", "year", "month", "first_day", "last_day")
_LARGEST_RATIO = 10
_VERBS = {
    "+": "add {1} to {0}",
    "-": "subtract {1} from {0}",
    "*": "multiply {0} by {1}",
    "/": "divide {0} by {1}",
}


def operation(span: Span, operator: str, operands: Sequence[Term]) -> Operation:
    table, yearly = extent(operands)
    if operator == "in":
        yearly = operands[1].yearly
    return Operation(span, _result(operator, operands), table, yearly, operator, tuple(operands))


def extent(terms: Sequence[Term]) -> tuple[str | None, bool]:
    """The table, or the pair of tables, that terms used together have rows in, and whether any is yearly."""
    tables = sorted({table for term in terms if term.table for table in term.table.split(PAIR)})
    if len(tables) > 2:
        raise unmatched_rows(terms)
    return PAIR.join(tables) or None, any(term.yearly for term in terms)


def unmatched_rows(terms: Sequence[Term]) -> WellcitedError:
    by_table: dict[str, Term] = {}
    pending = list(terms)[::-1]
    while pending:
        if (term := pending.pop()).is_paired:
            pending += reversed(term.parts)
        elif term.table:
            by_table[term.table] = term
    first, second, *_ = by_table
    return refusal(
        Code.EXTENT,
        f"a row of {first} and a row of {second} cannot be used together",
        *(Mark(term.span, f"for each {table}") for table, term in by_table.items()),
        cure=f"total one with `sum of`, or look it up: the {second}.x where {second}.id is {first}.y",
    )


def common_type(terms: Sequence[Term], verb: str) -> Type:
    """The one type of several terms. `none` goes with any."""
    typed = [term for term in terms if term.type.kind is not Kind.NOTHING]
    for term in typed[1:]:
        if term.type != typed[0].type:
            raise clash(verb, typed[0], term)
    if not typed:
        return types.NOTHING
    # A bare 0 says nothing of how the others are to be shown.
    telling = [term for term in typed if term.span.text != "0"] or typed
    found = min((term.type for term in telling), key=_vagueness)
    return rounded_if(found, any(term.type.is_rounded for term in typed))


def rounded_if(type: Type, is_rounded: bool) -> Type:
    return type if type.is_rounded == is_rounded else replace(type, is_rounded=is_rounded)


def _vagueness(type: Type) -> int:
    return 2 if type.unit.share_of else int(type.unit.name == "number")


def clash(verb: str, left: Term, right: Term) -> WellcitedError:
    marks = (Mark(term.span, str(term.type)) for term in (left, right))
    cure = unit_advice(left, right.type) or unit_advice(right, left.type)
    if not cure and left.type.unit.is_money and right.type.unit.is_money:
        cure = f"currencies never mix without a rate; multiply by a figure in {left.type}/{right.type}"
    if not cure and left.type.kind is right.type.kind is Kind.NUMBER:
        cure = "they must measure the same thing; look for a wrong unit, or a price or volume left out"
    cure = cure or "check that each is the figure that you mean; to choose between values, use `if`"
    return refusal(Code.WRONG_TYPE, f"cannot {verb.format(left.type, right.type)}", *marks, cure=cure)


def require_type(term: Term, wanted: Type, what: str) -> None:
    if term.type == wanted or term.type.kind is Kind.NOTHING:
        return
    cure = unit_advice(term, wanted)
    if not cure and wanted == types.BOOLEAN:
        cure = (
            "to test for several options, write: x is one of a, b"
            if term.type.choice
            else "compare it with something, using `is`, < or >"
        )
    cure = cure or f"make it {wanted}, or correct the type that is declared"
    raise refusal(
        Code.WRONG_TYPE,
        f"{what} must be {wanted}, but this is {term.type}",
        Mark(term.span, str(term.type)),
        cure=cure,
    )


def unit_advice(term: Term, wanted: Type) -> str:
    """The cure for a value that is written out, but not as the type wanted is."""
    if not isinstance(term, Constant):
        return ""
    name, written = wanted.unit.name, term.span.text
    if term.type == types.NUMBER and not term.type.unit.is_percent and wanted.unit.dimensions:
        sign, digits = ("-", written[1:]) if written.startswith("-") else ("", written)
        example = f"{sign}${digits}{name[3:]}" if name.startswith("USD") else f"{written} {name}"
        return f"a bare number has no unit; write {example}"
    if wanted == types.DATE:
        return "write a date as year-month-day, with no quotation marks: 2026-01-31"
    if term.type == types.TEXT and wanted.kind in (Kind.NUMBER, Kind.BOOLEAN):
        return "take the quotation marks off"
    if wanted.choice and written in wanted.options:
        return f'write "{written}"'
    return ""


def written_values(term: Term) -> Iterator[Constant]:
    """The values written out that a term can come to: itself, or those of its branches."""
    if isinstance(term, Constant):
        yield term
    elif isinstance(term, Branching):
        for branch in term.branches:
            yield from written_values(branch.value)


def refuse_bare_percentage(term: Term, figures: Mapping[str, Figure], beside: Sequence[Term] = ()) -> None:
    """Catches `25` for `25%` where a percentage is meant, even behind a parameter's name.

    `beside` are the worked-out percentages that it stands with, which may well be above 100%.
    """
    most = min((each.type.unit.share_of or 1 for each in beside), default=1)
    behind, used = term, []
    if isinstance(term, Reference) and len(figures[term.name].rules) == 1:
        behind, used = figures[term.name].rules[0].value, [Mark(term.span, "used as a percentage")]
    for written in written_values(behind) if term.type.unit.name == "number" else ():
        if (
            written.type.kind is Kind.NUMBER
            and isinstance(written.value, float)
            and abs(written.value) > most
        ):
            raise refusal(
                Code.PERCENTAGE,
                f"{written.span.text} here would mean {written.value * 100:,g}%",
                written.span,
                *used,
                cure=f"write {written.span.text}%"
                + f"; or, if that is what you mean, {written.value * 100:g}%" * bool(beside),
            )


def _result(operator: str, operands: Sequence[Term]) -> Type:
    first, last = operands[0], operands[-1]
    for operand in operands:
        if operand.type.kind is Kind.NOTHING and operator != "given":
            raise refusal(
                Code.WRONG_TYPE,
                "`none` cannot be calculated with",
                operand.span,
                cure="to test for it, write: x is given",
            )
    match operator:
        case "given" | "judged":
            return types.BOOLEAN
        case "and" | "or" | "not":
            for operand in operands:
                require_type(operand, types.BOOLEAN, f"what `{operator}` applies to")
            return types.BOOLEAN
        case "is" | "is not" | "one of":
            common_type(operands, "compare {0} with {1}")
            return types.BOOLEAN
        case "<" | "<=" | ">" | ">=" | "lesser" | "greater":
            shared = common_type(operands, "compare {0} with {1}")
            if not shared.is_ordered:
                raise refusal(
                    Code.WRONG_TYPE,
                    f"{shared} has no order",
                    first.span,
                    cure="compare it with `is` or `is one of`",
                )
            return types.BOOLEAN if operator in COMPARISONS else shared
        case "+" | "-":
            return _sum(operator, first, last)
        case "*" | "/":
            if first.type.kind is not Kind.NUMBER or last.type.kind is not Kind.NUMBER:
                raise clash(_VERBS[operator], first, last)
            unit = first.type.unit.times(last.type.unit, 1 if operator == "*" else -1)
            if share_of := _share_of(operator, first, last):
                return types.number(replace(units.PERCENT, share_of=share_of))
            if any(abs(power) > units.MAX_POWER for _, power in unit.dimensions):
                cure = "look for a * that should be + or /"
                raise refusal(
                    Code.WRONG_TYPE,
                    f"this comes to {unit.name}, which measures nothing",
                    first.span.to(last.span),
                    cure=cure,
                )
            return types.number(unit)
        case "^":
            for operand in operands:
                require_type(operand, types.NUMBER, "each side of `^`")
            return types.NUMBER
        case "in":
            require_type(last, types.YEAR, "what follows `in`")
            return first.type
        case "year" | "month" if first.type.kind in (Kind.DATE, Kind.PERIOD):
            return types.YEAR if operator == "year" else types.NUMBER
        case "first_day" | "last_day" if first.type in (types.YEAR, types.PERIOD):
            return types.DATE
        case "negative" | "size" if first.type.kind is Kind.NUMBER:
            return first.type
        case "rounded to" | "rounded down to" | "rounded up to":
            step = types.DURATION if first.type == types.DATE else first.type
            if last.type != step or step.kind is not Kind.NUMBER:
                raise clash("round {0} to {1}", first, last)
            return replace(first.type, is_rounded=True)
    wanted = {"year": "a date", "month": "a date"}.get(operator, "a number")
    wanted = "a year or a period" if operator.endswith("_day") else wanted
    problem = f"cannot take the {operator} of {first.type}"
    raise refusal(Code.WRONG_TYPE, problem, Mark(first.span, str(first.type)), cure=f"name {wanted} here")


def _share_of(operator: str, first: Term, last: Term) -> float:
    """Where a result is shown as a percentage but may be meant as a plain number, the most that could be.

    So for `2 * 5%`, `rate * 2` and one rate over another. `50% * 10` reads only as a share of ten.
    """
    if operator == "/":
        return _LARGEST_RATIO if first.type.unit.is_percent and last.type.unit.is_percent else 0
    rate, count = (last, first) if isinstance(first, Constant) else (first, last)
    if rate.type.unit.is_percent and isinstance(count, Constant) and count.type.unit.name == "number":
        return max(1, abs(float(count.value or 0)) * (rate.type.unit.share_of or 1))
    return 0


def _sum(operator: str, left: Term, right: Term) -> Type:
    if left.type == types.DATE and right.type == types.DURATION:
        return types.DATE
    if left.type == right.type == types.DATE and operator == "-":
        return types.DURATION
    if left.type.is_scale and right.type == types.NOTCHES:
        return left.type
    if left.type.is_scale and left.type == right.type and operator == "-":
        return types.NOTCHES
    if left.type.kind is not Kind.NUMBER or left.type != right.type:
        raise clash(_VERBS[operator], left, right)
    if left.type.unit.is_calendar_year and right.type.unit.is_calendar_year:
        return types.NUMBER
    return common_type([left, right], "")
