"""Sums, counts and look-ups. A `where` may tie each row of a second table to some rows of the first."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import reduce

from ...diagnostics import Code, Mark, is_one_slip, listing, refusal
from .. import syntax
from ..program import COMPARISONS, PAIR, Aggregate, Branching, Constant, Kind, Operation, Term, types, walk
from ..syntax import Expression, Name
from .operator_types import FUNCTIONS, extent, operation, unmatched_rows
from .reader import Reader

AGGREGATES = ("sum", "mean", "median", "count", "highest", "lowest", "the")

_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def aggregate(reader: Reader, it: syntax.Of) -> Term:
    if it.function not in AGGREGATES:
        raise refusal(
            Code.UNKNOWN_NAME, f"`{it.function} of` cannot be used here", it.span, cure=_advice(it.function)
        )
    reader = replace(reader, in_total=True)
    over, operand = _counted(reader, it) if it.function == "count" else _totalled(reader, it)
    tests = [part for each in _conjuncts(it.where) for part in _opened(reader.condition(each))]
    if not over:
        if PAIR in (table := extent([operand, *tests])[0] or ""):
            raise unmatched_rows([operand, *tests])
        return Aggregate(it.span, operand.type, table or None, False, it.function, None, operand, _all(tests))

    inside = Constant(it.span, types.NUMBER, over, False, 0.0)
    tables, yearly = extent([inside, operand, *tests])
    outside = next((table for table in (tables or "").split(PAIR) if table != over), None)
    if outside and not any(each.is_paired for each in (operand, *tests)):
        stray = next(each for each in (operand, *tests) if each.table == outside)
        cure = f"match the two tables with `is`, as in: where {over}.x is {outside}.id"
        raise refusal(
            Code.EXTENT, f"this is about {outside}, within a total over {over}", stray.span, cure=cure
        )
    where = _Where(over, outside)
    for test in tests:
        where.add(test)
    if (
        where.bounds
        or any(each.yearly for each in (operand, *where.filters))
        or where.paired
        or operand.table not in (None, over)
    ):
        where.drop_yearly_keys()
    for term in (operand, *where.paired):
        _check_pairs(term)
    return Aggregate(
        it.span,
        operand.type,
        outside,
        yearly,
        it.function,
        over,
        operand,
        _all(where.filters),
        tuple((inner, outer) for inner, outer, _ in where.keys),
        tuple(where.bounds),
        _all(where.paired),
    )


@dataclass
class _Where:
    """A `where`, sorted by how each part is met: by a mask, by grouping, by a sort, or pair by pair."""

    over: str
    outside: str | None
    filters: list[Term] = field(default_factory=list)
    keys: list[tuple[Term, Term, Term]] = field(default_factory=list)
    bounds: list[tuple[Term, str, Term]] = field(default_factory=list)
    paired: list[Term] = field(default_factory=list)

    def add(self, test: Term) -> None:
        inner, operator, outer = self._sides(test) or (test, "", test)
        if operator == "is":
            self.keys.append((inner, outer, test))
        elif operator in COMPARISONS and not test.yearly and all(inner == it[0] for it in self.bounds):
            self.bounds.append((inner, operator, outer))
        elif test.table and test.table == self.outside:
            self.keys.append((Constant(test.span, types.BOOLEAN, None, False, True), test, test))
        else:
            (self.paired if test.is_paired else self.filters).append(test)

    def drop_yearly_keys(self) -> None:
        """Groups can differ from year to year only if nothing else does."""
        for _, outer, test in self.keys:
            if outer.yearly:
                (self.paired if outer.table else self.filters).append(test)
        self.keys = [key for key in self.keys if not key[1].yearly]

    def _sides(self, test: Term) -> tuple[Term, str, Term] | None:
        """A comparison of a column inside with a value outside, put in that order."""
        if not (isinstance(test, Operation) and test.operator in ("is", *COMPARISONS)):
            return None
        left, right = test.operands
        turned = _TURNED.get(test.operator, test.operator)
        for inner, operator, outer in ((left, test.operator, right), (right, turned, left)):
            is_outside = outer.table == self.outside if outer.table else outer.yearly
            if inner.table == self.over and not inner.yearly and is_outside:
                return inner, operator, outer
        return None


def _counted(reader: Reader, it: syntax.Of) -> tuple[str | None, Term]:
    if not isinstance(it.operand, Name) or it.over:
        cure = "write: count of TABLE where ..."
        raise refusal(Code.WRONG_TYPE, "`count of` takes a table", it.operand.span, cure=cure)
    return _over(reader, it.operand), Constant(it.operand.span, types.NUMBER, None, False, 1.0)


def _totalled(reader: Reader, it: syntax.Of) -> tuple[str | None, Term]:
    operand = reader.term(it.operand)
    over = _over(reader, it.over) if it.over else operand.table
    if not over and not it.over and not operand.yearly and not reader.guessing:
        problem, cure = "this is one value, with no rows to run over", "name a column of a table"
        raise reader.register.not_yearly(refusal(Code.EXTENT, problem, operand.span, cure=cure))
    if over and PAIR in over:
        # Of a table and its second name, it is the second that stands for the other rows.
        seconds = [table for table in over.split(PAIR) if table in reader.register.aliases]
        if len(seconds) != 1:
            raise unmatched_rows([operand])
        over = seconds[0]
    _check_operand(it, operand)
    return over, operand


def _check_pairs(whole: Term) -> None:
    for term in (each for each in walk(whole) if each.is_paired):
        is_moved_date = isinstance(term, Operation) and term.type == types.DATE and term.parts[-1].is_paired
        if not isinstance(term, Operation | Branching) or (
            is_moved_date and term.parts[-1].type != types.DATE
        ):
            problem = "this cannot be worked out for each pair of rows"
            raise refusal(Code.EXTENT, problem, term.span, cure="give each side a name in its own table")


def _all(tests: list[Term]) -> Term | None:
    return reduce(lambda a, b: operation(a.span.to(b.span), "and", [a, b]), tests) if tests else None


def _opened(test: Term) -> Iterator[Term]:
    """A formula may hide the parts by which two tables are tied."""
    if test.is_paired and isinstance(test, Operation) and test.operator in ("and", "formula"):
        for operand in test.operands:
            yield from _opened(operand)
    else:
        yield test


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
    if name.text not in (tables := [*reader.register.tables, *reader.register.aliases]):
        raise reader.register.unknown(name, "table", tables)
    return name.text


def _check_operand(it: syntax.Of, operand: Term) -> None:
    allowed = {"sum": operand.type.kind is Kind.NUMBER, "the": operand.type.kind is not Kind.NOTHING}
    if not allowed.get("sum" if it.function in ("mean", "median") else it.function, operand.type.is_ordered):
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
