"""The cash flow model opened: the statement behind the wells that a figure rests on."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...engine.columns import Cells, both, expand, rows_of
from ...engine.evaluator import Evaluation, name_rows, statement_of
from ...engine.runs import results
from ...engine.trace import Usage
from ...language.program import Calculated, Figure, Program


class Heading(NamedTuple):
    """A price is its `revenue` over its `volume`."""

    name: str
    label: str
    unit: str = "USD"
    revenue: str = ""
    volume: str = ""

    @property
    def decimals(self) -> int:
        return 2 if self.volume else 0


VOLUMES = (
    Heading("gross_oil", "Gross oil", "bbl"),
    Heading("gross_gas", "Gross gas", "mcf"),
    Heading("net_oil", "Net oil", "bbl"),
    Heading("net_gas", "Net gas", "mcf"),
    Heading("net_ngl", "Net NGL", "bbl"),
    Heading("oil_price", "Oil price", "USD/bbl", "oil_revenue", "net_oil"),
    Heading("gas_price", "Gas price", "USD/mcf", "gas_revenue", "net_gas"),
    Heading("ngl_price", "NGL price", "USD/bbl", "ngl_revenue", "net_ngl"),
)
MONEY = (
    Heading("revenue", "Revenue"),
    Heading("severance", "Severance"),
    Heading("ad_valorem", "Ad valorem"),
    Heading("operating_costs", "Operating costs"),
    Heading("net_profits", "Net profits paid"),
    Heading("capital", "Capital"),
    Heading("abandonment", "Abandonment"),
    Heading("net_cash_flow", "Net cash flow"),
    Heading("pv", "Present value"),
)
# Engineers print so many years, and then the rest on one line.
PRINTED_YEARS = 15

Period = tuple[str, dict[str, float | None]]


@dataclass(frozen=True)
class Statement:
    """`amounts` has each line's value in each of the `periods`. `value` is the model's own total."""

    title: str
    periods: list[str]
    amounts: dict[str, Cells]
    value: float

    def headings(self, among: tuple[Heading, ...]) -> list[Heading]:
        """Those with something under them, and always the last two of the money."""
        return [it for it in among if self._line(it.volume or it.name).any() or it in MONEY[-2:]]

    def lines(self, most: int | None = None) -> list[Period]:
        """A line for each period, or for the first few and the rest; and then the total."""
        count = len(self.periods)
        told = most if most and count > most + 1 else count
        spans = [(name, slice(place, place + 1)) for place, name in enumerate(self.periods[:told])]
        spans += [(f"To {self.periods[-1]}", slice(told, None))] if told < count else []
        return [(name, self._over(span)) for name, span in [*spans, ("Total", slice(None))]]

    def to_dict(self) -> dict[str, Any]:
        *periods, (_, total) = self.lines()
        units = {it.name: it.unit for it in (*VOLUMES, *MONEY)}
        listed = [{"period": name, **amounts} for name, amounts in periods]
        return {"of": self.title, "units": units, "periods": listed, "total": total, "value": self.value}

    def plus(self, other: "Statement", title: str) -> "Statement":
        periods = max(self.periods, other.periods, key=len)
        amounts = {
            name: np.add(
                *(np.pad(it._line(name), (0, len(periods) - len(it.periods))) for it in (self, other))
            )
            for name in self.amounts | other.amounts
        }
        return replace(self, title=title, periods=periods, amounts=amounts, value=self.value + other.value)

    def _line(self, name: str) -> Cells:
        return self.amounts[name] if name in self.amounts else np.zeros(len(self.periods))

    def _over(self, span: slice) -> dict[str, float | None]:
        def amount(it: Heading) -> float | None:
            if not it.volume:
                return float(self._line(it.name)[span].sum()) + 0.0
            volume = self._line(it.volume)[span].sum()
            return float(self._line(it.revenue)[span].sum() / volume) if volume else None

        return {it.name: amount(it) for it in (*VOLUMES, *MONEY)}


@dataclass(frozen=True)
class Model:
    """A `well_cash_flows` by its present value, and the rows in which that was read."""

    evaluation: Evaluation
    figure: Figure
    term: Calculated
    rows: Cells

    def statement(self, rows: Cells | None = None, title: str = "", *, monthly: bool = False) -> Statement:
        evaluation, rows = self.evaluation, self.rows if rows is None else rows
        lines, steps = statement_of(evaluation, self.term, rows)
        count = 1 + max((int(it[-1]) for it in map(np.flatnonzero, lines.values()) if len(it)), default=0)
        months = steps.months_per_period * np.arange(count)
        years = evaluation.first_year() + steps.year_of(months)
        if monthly and steps.months_per_period == 1:
            names = [f"{year}-{(steps.first_month + month) % 12 + 1:02}" for month, year in enumerate(years)]
            firsts = months
        else:
            each, firsts = np.unique(years, return_index=True)
            names = [str(year) for year in each]
        values = expand(evaluation.value(self.figure.name).data, evaluation.rows(self.figure.table))
        return Statement(
            title or self.named(rows),
            names,
            {name: np.add.reduceat(line[:count], firsts) for name, line in lines.items()},
            float(values[rows].sum()),
        )

    def named(self, rows: Cells) -> str:
        return name_rows(self.evaluation, self.figure.table, rows) if self.figure.table else self.figure.name


def models(evaluation: Evaluation, usage: Usage, asked: str = "") -> Iterator[Model]:
    """Those whose value goes into a result or into the figure `asked`, and does not only settle a test."""
    program = evaluation.program
    for name, figure in program.figures.items():
        term = figure.rules[0].value if figure.rules else None
        if not isinstance(term, Calculated) or (term.function, term.output) != ("well_cash_flows", "pv"):
            continue
        owner = evaluation.owner(name)
        is_counted = not carriers(program, name).isdisjoint([*results(program), asked])
        if is_counted and (used := usage.figures.get((owner, name))) is not None:
            rows = rows_of(both(used, ~owner.value(name).unknown), owner.rows(figure.table))
            yield from [Model(owner, figure, term, rows)] if len(rows) else []


def carriers(program: Program, name: str) -> set[str]:
    """A sum of money, and those that it is carried into."""
    found = {name}
    for each, figure in program.figures.items():
        if figure.type.unit.is_money and any(rule.value.names_any(found) for rule in figure.rules):
            found.add(each)
    return found


def amount_text(amount: float | None, heading: Heading) -> str:
    return "" if amount is None else f"{round(amount, heading.decimals) + 0.0:,.{heading.decimals}f}"
