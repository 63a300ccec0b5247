"""How figures are headed and written where they stand in columns."""

from typing import Any

from ...language.program import Figure, Kind, Program, Type, show

_WHOLE_FROM = 1000


def label(program: Program, figure: Figure) -> str:
    """What the rules' report calls a figure, or else its name in words."""
    return program.report.labels.get(figure.name, figure.label)


def in_column(value: Any, type: Type) -> str:
    """Large sums of money in whole dollars, so that their digits line up."""
    if value is None:
        return "\N{EN DASH}"
    if (
        type.kind is Kind.NUMBER
        and type.unit.name == "USD"
        and abs(value) >= _WHOLE_FROM
        and not type.is_rounded
    ):
        return f"{'-' * bool(value < 0)}${abs(value):,.0f}"
    return show(value, type)
