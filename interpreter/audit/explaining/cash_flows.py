"""The cash flow model opened: the statement behind the wells that a figure rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...engine.columns import Cells, both, expand, rows_of
from ...engine.evaluator import Evaluation, name_rows, statements_of
from ...engine.runs import results
from ...engine.trace import Usage
from ...frozen import frozen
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


@frozen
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
        names, columns = self.columns(most)
        return [(name, {key: it[place] for key, it in columns.items()}) for place, name in enumerate(names)]

    def columns(self, most: int | None = None) -> tuple[list[str], dict[str, list[float | None]]]:
        """A line for each period, or for the first few and the rest; and then the total."""
        count = len(self.periods)
        told = most if most and count > most + 1 else count
        names = [*self.periods[:told], *([f"To {self.periods[-1]}"] if told < count else []), "Total"]

        def sums(name: str) -> list[float | None]:
            line = self._line(name) + 0.0
            return [
                *line[:told].tolist(),
                *([float(line[told:].sum())] if told < count else []),
                float(line.sum()),
            ]

        def prices(it: Heading) -> list[float | None]:
            pairs = zip(sums(it.revenue), sums(it.volume), strict=True)
            return [(revenue or 0.0) / volume if volume else None for revenue, volume in pairs]

        return names, {it.name: prices(it) if it.volume else sums(it.name) for it in (*VOLUMES, *MONEY)}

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


@frozen
class Model:
    """A `well_cash_flows` by its present value, and the rows in which that was read."""

    evaluation: Evaluation
    figure: Figure
    term: Calculated
    rows: Cells

    def statements(self, groups: Sequence[Cells], *, monthly: bool = False) -> list[Statement]:
        """One for each group of rows, to its last period with an amount."""
        if not groups:
            return []
        evaluation = self.evaluation
        lines, steps = statements_of(evaluation, self.term, groups)
        months = steps.months_per_period * np.arange(steps.periods)
        years = evaluation.first_year() + steps.year_of(months)
        if monthly and steps.months_per_period == 1:
            names = [f"{year}-{(steps.first_month + month) % 12 + 1:02}" for month, year in enumerate(years)]
            firsts = months
        else:
            each, firsts = np.unique(years, return_index=True)
            names = [str(year) for year in each]
        has_amounts = np.logical_or.reduceat(np.any([it != 0 for it in lines.values()], axis=0), firsts)
        counts = (has_amounts * np.arange(len(firsts))[:, None]).max(axis=0) + 1
        amounts = {name: np.add.reduceat(line, firsts).T for name, line in lines.items()}
        values = expand(evaluation.value(self.figure.name).data, evaluation.rows(self.figure.table))
        return [
            Statement(
                self.named(rows),
                names[:count],
                {name: line[group, :count] for name, line in amounts.items()},
                float(values[rows].sum()),
            )
            for group, (rows, count) in enumerate(zip(groups, counts.tolist(), strict=True))
        ]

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
