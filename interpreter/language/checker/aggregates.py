"""Sums, counts and look-ups. An `is` between two tables in the `where` makes groups of them."""

from collections.abc import Iterator
from functools import reduce

from ...diagnostics import Code, Mark, is_one_slip, listing, refusal
from .. import syntax
from ..program import Aggregate, Constant, Kind, Term, types
from ..syntax import Expression, Name
from .operator_types import FUNCTIONS, common_type, extent, operation
from .reader import Reader

AGGREGATES = ("sum", "mean", "count", "highest", "lowest", "the")


def aggregate(reader: Reader, it: syntax.Of) -> Term:
    if it.function not in AGGREGATES:
        raise refusal(
            Code.UNKNOWN_NAME, f"`{it.function} of` cannot be used here", it.span, cure=_advice(it.function)
        )
    if it.function == "count":
        if not isinstance(it.operand, Name) or it.over:
            raise refusal(
                Code.WRONG_TYPE,
                "`count of` takes a table",
                it.operand.span,
                cure="write: count of TABLE where ...",
            )
        over = _over(reader, it.operand)
        operand: Term = Constant(it.operand.span, types.NUMBER, None, False, 1.0)
    else:
        operand = reader.term(it.operand)
        over = _over(reader, it.over) if it.over else operand.table
        if not over and not it.over and not operand.yearly:
            problem, cure = "this is one value, with no rows to run over", "name a column of a table"
            raise reader.register.not_yearly(refusal(Code.EXTENT, problem, operand.span, cure=cure))
        _check_operand(it, operand)

    filters, keys = [], []
    for condition in _conjuncts(it.where):
        if key := over and _key(reader, condition, over):
            keys.append(key)
        else:
            filters.append(reader.condition(condition))
    inner = [operand, *filters]
    for term in inner if over else ():
        if term.table not in (None, over):
            raise refusal(
                Code.EXTENT,
                f"this is about {term.table}, within a total over {over}",
                term.span,
                cure=f"match the two tables with `is`, as in: where {over}.x is {term.table}.id",
            )
    table, inner_yearly = extent(inner)
    where = reduce(lambda a, b: operation(a.span.to(b.span), "and", [a, b]), filters) if filters else None
    if not over:
        return Aggregate(it.span, operand.type, table, False, it.function, None, operand, where)
    table, outer_yearly = extent([outer for _, outer in keys])
    if inner_yearly and outer_yearly:
        raise refusal(
            Code.EXTENT,
            "a yearly value cannot be matched by year as well",
            it.span,
            cure="use `in` to pick its year",
        )
    yearly = inner_yearly or outer_yearly
    return Aggregate(it.span, operand.type, table, yearly, it.function, over, operand, where, tuple(keys))


def _advice(function: str) -> str:
    if function in ("lesser", "greater"):
        return f"put brackets round it: ({function} of a and b)"
    if function in FUNCTIONS:
        return "it takes no `over` or `where`"
    synonyms = {
        "total": "sum",
        "average": "mean",
        "maximum": "highest",
        "minimum": "lowest",
        "max": "highest",
        "min": "lowest",
        "number": "count",
    }
    if function in ("lower", "smaller", "higher", "larger"):
        return f"write `{'lesser' if function in ('lower', 'smaller') else 'greater'} of a and b`"
    if function in synonyms:
        return f"write `{synonyms[function]} of`"
    # Only a slip of the fingers is corrected: a word that is merely like one of ours means something else.
    known = [*AGGREGATES, *FUNCTIONS, "lesser", "greater"]
    if meant := [each for each in known if is_one_slip(function.lower(), each)]:
        return f"did you mean {meant[0]}?"
    return f"the language has no {function}; its totals are {listing(AGGREGATES[:-1])}"


def _over(reader: Reader, name: Name) -> str | None:
    if name.text == "years" and reader.register.timeline:
        return None
    if name.text not in reader.register.tables:
        raise reader.register.unknown(name, "table", reader.register.tables)
    return name.text


def _check_operand(it: syntax.Of, operand: Term) -> None:
    allowed = {"sum": operand.type.kind is Kind.NUMBER, "the": operand.type.kind is not Kind.NOTHING}
    if not allowed.get(it.function.replace("mean", "sum"), operand.type.is_ordered):
        cure = (
            "to count rows, write: count of TABLE where ..."
            if operand.type == types.BOOLEAN
            else "name a column of numbers"
        )
        raise refusal(
            Code.WRONG_TYPE, f"cannot take the {it.function} of {operand.type}", Mark(operand.span), cure=cure
        )


def _conjuncts(condition: Expression | None) -> Iterator[Expression]:
    if isinstance(condition, syntax.Apply) and condition.operator == "and":
        for operand in condition.operands:
            yield from _conjuncts(operand)
    elif condition:
        yield condition


def _key(reader: Reader, condition: Expression, over: str) -> tuple[Term, Term] | None:
    if not (isinstance(condition, syntax.Apply) and condition.operator == "is"):
        return None
    sides = reader.alike(condition.operands)
    for inner, outer in (sides, sides[::-1]):
        if inner.table == over and not inner.yearly and outer.table != over and (outer.table or outer.yearly):
            common_type(sides, "compare {0} with {1}")
            return inner, outer
    return None
