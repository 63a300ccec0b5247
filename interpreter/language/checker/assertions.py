"""Checks what the rules say about their figures: examples, messages, waivers and the date of a case."""

from ...diagnostics import Code, Mark, refusal
from .. import syntax
from ..program import Check, Example, Expectation, Kind, Listed, Role, Waiver
from .reader import Reader


def check_example(reader: Reader, it: syntax.Example) -> Example:
    givens, expectations = [], []
    rows: dict[str, int] = {}
    given_at: dict[str, syntax.Binding] = {}
    for binding in it.givens:
        with reader.register.noting(it):
            first = given_at.setdefault(binding.name.text, binding)
            if first is not binding:
                marks = binding.name.span, Mark(first.name.span, "and here")
                raise refusal(Code.DUPLICATE, f"{binding.name.text} is given twice", *marks, cure="keep one")
            givens.append(given := reader.assumption(binding, lists=True))
            table = reader.figures[given.name].table
            if table and isinstance(given.value, Listed):
                count = len(given.value.items)
                if rows.get(table, 1) not in (1, count):
                    cure = "give one value for all rows, or one for each"
                    raise refusal(
                        Code.EXTENT,
                        f"{table} has {rows[table]} rows in this example, not {count}",
                        given.span,
                        cure=cure,
                    )
                rows[table] = count
            elif table:
                rows.setdefault(table, 1)
    for written in it.expectations:
        with reader.register.noting(it):
            actual, what = reader.term(written.actual), "what is expected"
            expected = reader.value_for(written.expected, actual.type, actual.table, what, lists=True)
            if expected.table not in (None, actual.table):
                raise refusal(
                    Code.EXTENT,
                    f"this is for each {expected.table}, and the other side is not",
                    expected.span,
                    cure="write out the value that you expect",
                )
            if written.within and actual.type.kind is not Kind.NUMBER:
                raise refusal(
                    Code.WRONG_TYPE,
                    "only a number can be `within` a margin",
                    written.within.span,
                    cure="take out `within` and the margin",
                )
            within = reader.of_type(written.within, actual.type, "the margin") if written.within else None
            expectations.append(Expectation(written.span, actual, expected, within))
    paragraph = reader.register.paragraph(it)
    assert paragraph
    return Example(it.name.text, it.span, paragraph, tuple(givens), tuple(expectations), rows)


def check_effective(reader: Reader, it: syntax.Effective) -> None:
    figure = reader.figure(it.fact)
    if figure.role is not Role.FACT or figure.type.kind is not Kind.DATE or figure.table:
        cure = "name the fact that dates a case, declared as in: fact as_of: date"
        raise refusal(
            Code.WRONG_TYPE, f"{figure.name} is not a date that a case gives", it.fact.span, cure=cure
        )


def check_message(reader: Reader, it: syntax.Check) -> Check:
    table = reader.register.table_of(it.name.text)
    for name in it.mentions:
        figure = reader.figure(name)
        if figure.table not in (None, table) or figure.yearly:
            raise refusal(
                Code.EXTENT,
                f"{name.text} has many values, and the message has room for one",
                name.span,
                cure="name a total, or put the table's name before the check's: TABLE.NAME",
            )
    message, _, cure = it.message.partition("; ")
    return Check(it.name.text, it.outcome, message, cure, tuple(name.text for name in it.mentions))


def check_waiver(reader: Reader, it: syntax.Waiver) -> list[Waiver]:
    name = it.name.text
    named = (
        [figure for figure in reader.figures.values() if figure.table == name]
        if name in reader.register.tables
        else [reader.figure(it.name)]
    )
    facts = [figure for figure in named if figure.role is Role.FACT]
    if not facts:
        cure = "name a fact, an input table or one of its columns"
        raise refusal(
            Code.BAD_NAME,
            f"a case cannot give {name}, so there is nothing to ignore",
            it.name.span,
            cure=cure,
        )
    condition = reader.condition(it.condition) if it.condition else None
    if condition and (condition.yearly or condition.table not in (None, facts[0].table)):
        problem = f"this varies by row or by year where {name} does not"
        raise refusal(
            Code.EXTENT, problem, condition.span, cure="test a total, or a column of the same table"
        )
    return [Waiver(fact.name, condition) for fact in facts]
