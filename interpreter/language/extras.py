"""Checks what rests on the figures and defines none: examples, messages, waivers and the report."""

from . import syntax
from .diagnostics import Mark, mistake
from .meaning import Reader
from .program import (
    Bridge,
    Chart,
    Check,
    Example,
    Expectation,
    Figure,
    Report,
    Role,
    RuleSet,
    Shown,
    Step,
    Waiver,
)
from .terms import Listed
from .types import Kind


def check_example(reader: Reader, it: syntax.Example) -> Example:
    givens, expectations = [], []
    rows: dict[str, int] = {}
    given_at: dict[str, syntax.Binding] = {}
    for binding in it.givens:
        with reader.register.noting(it):
            first = given_at.setdefault(binding.name.text, binding)
            if first is not binding:
                marks = binding.name.span, Mark(first.name.span, "and here")
                raise mistake(f"{binding.name.text} is given twice", *marks, cure="keep one")
            givens.append(given := reader.assumption(binding, lists=True))
            table = reader.figures[given.name].table
            if table and isinstance(given.value, Listed):
                count = len(given.value.items)
                if rows.get(table, 1) not in (1, count):
                    cure = "give one value for all rows, or one for each"
                    raise mistake(
                        f"{table} has {rows[table]} rows in this example, not {count}", given.span, cure=cure
                    )
                rows[table] = count
            elif table:
                rows.setdefault(table, 1)
    for written in it.expectations:
        with reader.register.noting(it):
            actual, what = reader.term(written.actual), "what is expected"
            expected = reader.value_for(written.expected, actual.type, actual.table, what, lists=True)
            if expected.table not in (None, actual.table):
                raise mistake(
                    f"this is for each {expected.table}, and the other side is not",
                    expected.span,
                    cure="write out the value that you expect",
                )
            if written.within and actual.type.kind is not Kind.NUMBER:
                raise mistake(
                    "only a number can be `within` a margin",
                    written.within.span,
                    cure="take out `within` and the margin",
                )
            within = reader.of_type(written.within, actual.type, "the margin") if written.within else None
            expectations.append(Expectation(written.span, actual, expected, within))
    paragraph = reader.register.paragraph(it)
    assert paragraph
    return Example(it.name.text, it.span, paragraph, tuple(givens), tuple(expectations), rows)


def check_message(reader: Reader, it: syntax.Check) -> Check:
    table = reader.register.table_of(it.name.text)
    for name in it.mentions:
        figure = reader.figure(name)
        if figure.table not in (None, table) or figure.yearly:
            raise mistake(
                f"{name.text} has many values, and the message has room for one",
                name.span,
                cure="name a total, or put the table's name before the check's: TABLE.NAME",
            )
    return Check(it.name.text, it.outcome, it.message, tuple(name.text for name in it.mentions))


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
        raise mistake(f"a case cannot give {name}, so there is nothing to ignore", it.name.span, cure=cure)
    condition = reader.condition(it.condition) if it.condition else None
    if condition and (condition.yearly or condition.table not in (None, facts[0].table)):
        problem = f"this varies by row or by year where {name} does not"
        raise mistake(problem, condition.span, cure="test a total, or a column of the same table")
    return [Waiver(fact.name, condition) for fact in facts]


def check_report(reader: Reader, rule_set: RuleSet) -> Report:
    """Only the rule set's own report counts. Without one, all that it works out is shown."""
    shown: dict[str, Shown] = {}
    bridges, headroom, charts = [], [], []
    for it in rule_set.declarations:
        with reader.register.noting(it):
            match it:
                case syntax.Show():
                    figure = reader.figure(it.name)
                    if it.name.text in shown:
                        raise mistake(f"{it.name.text} is in the report twice", it.name.span, cure="keep one")
                    shown[it.name.text] = Shown(figure.name, it.label or label_of(figure), it.leads)
                case syntax.Bridge():
                    if _number(reader, it.name).table or reader.figure(it.name).yearly:
                        raise mistake("a bridge leads to one value", it.name.span, cure="name a total")
                    steps = (
                        Step(step.label, tuple(map(reader.assumption, step.assumptions))) for step in it.steps
                    )
                    bridges.append(Bridge(it.name.text, it.label, tuple(steps)))
                case syntax.Headroom():
                    headroom.append(Shown(_number(reader, it.name).name, it.label))
                case syntax.Chart():
                    charts.append(_chart(reader, it))
    everything = (
        Shown(figure.name, label_of(figure), leads=True)
        for figure in reader.figures.values()
        if figure.role is Role.DERIVED and not figure.yearly
    )
    return Report(tuple(shown.values() or everything), tuple(bridges), tuple(headroom), tuple(charts))


def label_of(figure: Figure) -> str:
    words = figure.short_name.replace("_", " ").replace(".", " ")
    return words[:1].upper() + words[1:]


def _number(reader: Reader, name: syntax.Name) -> Figure:
    figure = reader.figure(name)
    if figure.type.kind is not Kind.NUMBER:
        raise mistake(
            f"{name.text} is {figure.type}, not a number", name.span, cure="name a figure that is a number"
        )
    return figure


def _chart(reader: Reader, it: syntax.Chart) -> Chart:
    first = _number(reader, it.figures[0])
    for name in it.figures:
        figure = _number(reader, name)
        if (figure.type, figure.table, figure.yearly) != (first.type, first.table, first.yearly):
            problem, cure = (
                "the figures of one chart share a unit and a table",
                "give each a chart of its own",
            )
            error = mistake(problem, name.span, it.figures[0].span, cure=cure)
            raise error if figure.yearly == first.yearly else reader.register.not_yearly(error)
    if not first.table and not first.yearly:
        cure = "name a column or a yearly figure"
        raise reader.register.not_yearly(mistake("a chart needs rows or years", it.name.span, cure=cure))
    if it.by:
        by = reader.figure(it.by)
        if by.table != first.table or by.yearly or by.type.kind not in (Kind.CHOICE, Kind.TEXT):
            raise mistake(
                "a chart is split by a choice or a text in the same table",
                it.by.span,
                cure="name such a column, or take out `by`",
            )
    if it.against:
        against = reader.figure(it.against)
        if against.table or against.yearly or against.type != first.type:
            raise mistake(
                f"a chart is held against one value, in {first.type}",
                it.against.span,
                cure="name a total, or take out `against`",
            )
    names = tuple(name.text for name in it.figures)
    return Chart(it.label, names, it.by.text if it.by else None, it.against.text if it.against else None)
