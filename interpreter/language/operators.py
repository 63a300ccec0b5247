"""The type that each operator gives, and why it refuses what it refuses."""

from collections.abc import Mapping, Sequence

from . import types, units
from .diagnostics import Mark, RuleError, Span, mistake
from .program import Figure
from .terms import Constant, Operation, Reference, Term
from .types import Kind, Type

COMPARISONS = ("<", "<=", ">", ">=")
FUNCTIONS = ("size", "year", "month", "first_day")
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
    """The table that terms used together have rows in, and whether any is yearly."""
    by_table = {term.table: term for term in terms if term.table}
    if len(by_table) > 1:
        first, second, *_ = by_table
        raise mistake(
            f"a row of {first} and a row of {second} cannot be used together",
            *(Mark(term.span, f"for each {table}") for table, term in by_table.items()),
            cure=f"total one with `sum of`, or look it up: the {second}.x where {second}.id is {first}.y",
        )
    return next(iter(by_table), None), any(term.yearly for term in terms)


def common_type(terms: Sequence[Term], verb: str) -> Type:
    """The one type of several terms. `none` goes with any."""
    typed = [term for term in terms if term.type.kind is not Kind.NOTHING]
    for term in typed[1:]:
        if term.type != typed[0].type:
            raise clash(verb, typed[0], term)
    named = (term.type for term in typed if term.type.unit.name != "number")
    return next(named, typed[0].type if typed else types.NOTHING)


def clash(verb: str, left: Term, right: Term) -> RuleError:
    marks = (Mark(term.span, str(term.type)) for term in (left, right))
    cure = unit_advice(left, right.type) or unit_advice(right, left.type)
    return mistake(f"cannot {verb.format(left.type, right.type)}", *marks, cure=cure)


def require_type(term: Term, wanted: Type, what: str) -> None:
    if term.type != wanted and term.type.kind is not Kind.NOTHING:
        mark = Mark(term.span, str(term.type))
        raise mistake(
            f"{what} must be {wanted}, but this is {term.type}", mark, cure=unit_advice(term, wanted)
        )


def unit_advice(term: Term, wanted: Type) -> str:
    if not (isinstance(term, Constant) and term.type == types.NUMBER and wanted.unit.dimensions):
        return ""
    name, written = wanted.unit.name, term.span.text
    example = f"${written}{name[3:]}" if name.startswith("USD") else f"{written} {name}"
    return f"a bare number has no unit; write {example}"


def refuse_bare_percentage(term: Term, figures: Mapping[str, Figure]) -> None:
    """Catches `25` for `25%` where a percentage is meant, even behind a parameter's name."""
    written = term
    if isinstance(term, Reference) and len(figures[term.name].rules) == 1:
        written = figures[term.name].rules[0].value
    bare = isinstance(written, Constant) and term.type.unit.name == "number"
    if bare and isinstance(written, Constant) and isinstance(written.value, float) and abs(written.value) > 1:
        used = [] if written is term else [Mark(term.span, "used as a percentage")]
        raise mistake(
            f"{written.span.text} here would mean {written.value * 100:,g}%",
            written.span,
            *used,
            cure=f"write {written.span.text}%",
        )


def _result(operator: str, operands: Sequence[Term]) -> Type:
    first, last = operands[0], operands[-1]
    for operand in operands:
        if operand.type.kind is Kind.NOTHING and operator != "given":
            raise mistake(
                "`none` cannot be calculated with", operand.span, cure="to test for it, write: x is given"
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
                raise mistake(
                    f"{shared} has no order", first.span, cure="compare it with `is` or `is one of`"
                )
            return types.BOOLEAN if operator in COMPARISONS else shared
        case "+" | "-":
            return _sum(operator, first, last)
        case "*" | "/":
            if first.type.kind is not Kind.NUMBER or last.type.kind is not Kind.NUMBER:
                raise clash(_VERBS[operator], first, last)
            return types.number(first.type.unit.times(last.type.unit, 1 if operator == "*" else -1))
        case "^":
            for operand in operands:
                require_type(operand, types.NUMBER, "each side of `^`")
            return types.NUMBER
        case "in":
            require_type(last, types.YEAR, "what follows `in`")
            if not first.yearly:
                raise mistake(
                    "this is the same in every year", first.span, cure="leave out `in` and the year"
                )
            return first.type
        case "year" | "month" if first.type.kind in (Kind.DATE, Kind.PERIOD):
            return types.YEAR if operator == "year" else types.NUMBER
        case "first_day" if first.type in (types.YEAR, types.PERIOD):
            return types.DATE
        case "negative" | "size" if first.type.kind is Kind.NUMBER:
            return first.type
        case "rounded to" | "rounded down to" | "rounded up to":
            step = types.DURATION if first.type == types.DATE else first.type
            if last.type != step or step.kind is not Kind.NUMBER:
                raise clash("round {0} to {1}", first, last)
            return first.type
    raise mistake(f"cannot take the {operator} of {first.type}", Mark(first.span, str(first.type)))


def _sum(operator: str, left: Term, right: Term) -> Type:
    if left.type == types.DATE and right.type == types.DURATION:
        return types.DATE
    if left.type == right.type == types.DATE and operator == "-":
        return types.DURATION
    if left.type.is_scale and right.type == types.NOTCHES:
        return left.type
    if left.type.kind is not Kind.NUMBER or left.type != right.type:
        raise clash(_VERBS[operator], left, right)
    if left.type.unit.name == right.type.unit.name == units.CALENDAR_YEAR.name:
        return types.NUMBER
    return common_type([left, right], "")
