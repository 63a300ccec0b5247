"""Checks what the report is to show, bridge, search and draw."""

from ...diagnostics import Code, refusal
from .. import syntax
from ..program import Bridge, Chart, Entry, Figure, Kind, Report, Role, RuleSet, Schedule, Shown, Step, Tree
from .reader import Reader


def check_report(reader: Reader, rule_set: RuleSet) -> Report:
    """Without a report of its own, all that a rule set works out is shown."""
    shown: dict[str, Shown] = {}
    bridges, headroom, charts = [], [], []
    for it in rule_set.declarations:
        with reader.register.noting(it):
            match it:
                case syntax.Show():
                    figure = reader.figure(it.name)
                    if it.name.text in shown:
                        raise refusal(
                            Code.DUPLICATE,
                            f"{it.name.text} is in the report twice",
                            it.name.span,
                            cure="keep one",
                        )
                    shown[it.name.text] = Shown(figure.name, it.label or figure.label, it.leads)
                case syntax.Bridge():
                    if _number(reader, it.name).table or reader.figure(it.name).yearly:
                        raise refusal(
                            Code.EXTENT, "a bridge leads to one value", it.name.span, cure="name a total"
                        )
                    steps = (
                        Step(step.label, tuple(map(reader.assumption, step.assumptions))) for step in it.steps
                    )
                    bridges.append(Bridge(it.name.text, it.label, tuple(steps)))
                case syntax.Headroom():
                    headroom.append(Shown(_number(reader, it.name).name, it.label))
                case syntax.Chart():
                    charts.append(_chart(reader, it))
    everything = (
        Shown(figure.name, figure.label, leads=True)
        for figure in reader.figures.values()
        if figure.role is Role.DERIVED and not figure.yearly
    )
    own = tuple(shown.values() or everything), tuple(bridges), tuple(headroom), tuple(charts)
    return Report(*own, *_handed_on(reader, rule_set))


def _handed_on(reader: Reader, rule_set: RuleSet) -> tuple[tuple[Tree, ...], tuple[Schedule, ...]]:
    """A used rule set's trees and schedules count too, unless a later one has the same heading."""
    found: dict[str, Tree | Schedule] = {}
    for each in rule_set.with_used():
        headings = set()
        for it in each.declarations:
            if not isinstance(it, syntax.Tree | syntax.Schedule):
                continue
            with reader.register.noting(it):
                if (heading := it.name.text) in headings:
                    problem = f'"{heading}" is in the report twice'
                    raise refusal(Code.DUPLICATE, problem, it.name.span, cure="give each its own heading")
                headings.add(heading)
                entries = tuple(_entry(reader, entry) for entry in it.entries)
                found[heading] = (
                    _tree(reader, it, entries) if isinstance(it, syntax.Tree) else Schedule(heading, entries)
                )
    trees = tuple(it for it in found.values() if isinstance(it, Tree))
    return trees, tuple(it for it in found.values() if isinstance(it, Schedule))


def _entry(reader: Reader, it: syntax.Entry) -> Entry:
    figures = [reader.figure(name) for name in it.figures]
    table = figures[0].table
    for name, figure in zip(it.figures, figures, strict=True):
        if figure.yearly:
            problem, cure = f"{name.text} varies by year", "name a total, or draw it with `chart`"
            raise refusal(Code.EXTENT, problem, name.span, cure=cure)
        if figure.table != table:
            problem, cure = "the figures of one line share a table", "give each a line of its own"
            raise refusal(Code.EXTENT, problem, name.span, it.figures[0].span, cure=cure)
    condition = reader.condition(it.condition) if it.condition else None
    if condition and (condition.yearly or condition.table not in (None, table)):
        problem = f"this varies by row or by year where {figures[0].name} does not"
        raise refusal(
            Code.EXTENT, problem, condition.span, cure="test a total, or a column of the same table"
        )
    labelled = zip(figures, it.labels, strict=True)
    return Entry(
        tuple(Shown(each.name, label or each.label, it.leads) for each, label in labelled), table, condition
    )


def _tree(reader: Reader, it: syntax.Tree, entries: tuple[Entry, ...]) -> Tree:
    flow, parent = _number(reader, it.flows[0]), reader.figure(it.parent)
    if not parent.table or parent.yearly or parent.type.link != parent.table:
        problem = f"{parent.name} does not name another row of its own table"
        cure = "name a column whose type is that table, as in: parent: TABLE, optional"
        raise refusal(Code.WRONG_TYPE, problem, it.parent.span, cure=cure)
    if it.flows[1:] or flow.yearly or flow.table != parent.table:
        problem = f"one amount flows from each row of {parent.table} to its parent"
        raise refusal(
            Code.EXTENT, problem, it.flows[-1].span, cure="name one such column, and `show` any others"
        )
    for written, entry in zip(it.entries, entries, strict=True):
        if entry.table != parent.table:
            problem = f"each box of this tree is a row of {parent.table}"
            raise refusal(Code.EXTENT, problem, written.figures[0].span, cure="show a column of that table")
    return Tree(it.name.text, flow.name, parent.name, entries)


def _number(reader: Reader, name: syntax.Name) -> Figure:
    figure = reader.figure(name)
    if figure.type.kind is not Kind.NUMBER:
        raise refusal(
            Code.WRONG_TYPE,
            f"{name.text} is {figure.type}, not a number",
            name.span,
            cure="name a figure that is a number",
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
            error = refusal(Code.WRONG_TYPE, problem, name.span, it.figures[0].span, cure=cure)
            raise error if figure.yearly == first.yearly else reader.register.not_yearly(error)
    if not first.table and not first.yearly:
        cure = "name a column or a yearly figure"
        raise reader.register.not_yearly(
            refusal(Code.EXTENT, "a chart needs rows or years", it.name.span, cure=cure)
        )
    if it.by:
        by = reader.figure(it.by)
        if by.table != first.table or by.yearly or by.type.kind not in (Kind.CHOICE, Kind.TEXT):
            raise refusal(
                Code.WRONG_TYPE,
                "a chart is split by a choice or a text in the same table",
                it.by.span,
                cure="name such a column, or take out `by`",
            )
    if it.against:
        against = reader.figure(it.against)
        if against.table or against.yearly or against.type != first.type:
            raise refusal(
                Code.EXTENT,
                f"a chart is held against one value, in {first.type}",
                it.against.span,
                cure="name a total, or take out `against`",
            )
    names = tuple(name.text for name in it.figures)
    return Chart(it.label, names, it.by.text if it.by else None, it.against.text if it.against else None)
