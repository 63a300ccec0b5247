"""Checks what the report is to show, bridge, search and draw."""

from ...diagnostics import Code, refusal
from .. import syntax
from ..program import Bridge, Chart, Figure, Kind, Report, Role, RuleSet, Shown, Step
from .reader import Reader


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
    return Report(tuple(shown.values() or everything), tuple(bridges), tuple(headroom), tuple(charts))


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
