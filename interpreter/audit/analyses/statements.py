"""The cash flow statements of a report: the whole case's, each category's and each well's."""

import math
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from ...engine.columns import Cells, expand, where
from ...engine.evaluator import Calendar, Rates, count_rows, rates_of
from ...engine.runs import Run
from ...frozen import frozen
from ...language.program import Figure, Kind, show
from ..explaining import Model, Statement, carriers, models, reported
from .listed_rows import MOST_ROWS, largest_first

_DAYS_IN_MONTH = 365.25 / 12
_MOST_POINTS = 120


@frozen
class Account:
    """A statement, and the reported figures that its value goes into, in total over `rows`."""

    statement: Statement
    rows: Cells
    carried: list[tuple[Figure, float]]


@frozen
class RatePlot:
    """On a scale of powers of ten, as engineers draw it. Places are in percent, from the top left."""

    curves: dict[str, list[tuple[float, float]]]
    rates: dict[float, str]
    years: dict[float, int]
    limit: float
    last_period: str


@frozen
class OpenModel:
    """`accounts` are the whole case's and each category's. `wells` have theirs too, the largest first."""

    model: Model
    accounts: list[Account]
    wells: dict[int, Account]

    @cached_property
    def on_page(self) -> dict[int, RatePlot | None]:
        """The wells whose statements the page has room for, and their rates."""
        if not (rows := list(self.wells)[:MOST_ROWS]):
            return {}
        found, steps = rates_of(self.model.evaluation, self.model.term, np.array(rows))
        first_year = self.model.evaluation.first_year()
        return {row: _rate_plot(it, steps, first_year) for row, it in zip(rows, found, strict=True)}


def open_models(run: Run, listed: dict[str, list[int]]) -> list[OpenModel]:
    return [_opened(run, model, listed) for model in models(run.evaluation, run.usage)]


def _opened(run: Run, model: Model, listed: dict[str, list[int]]) -> OpenModel:
    evaluation, program, table = run.evaluation, run.program, model.figure.table
    every, columns = np.arange(evaluation.rows(table)), reported(program, table)
    money = carriers(program, model.figure.name)

    def column(figure: Figure) -> Cells:
        value = evaluation.value(figure.name)
        return expand(where(~value.unknown, value.data, -1 if figure.type.choice else 0), len(every))[:, 0]

    carried = [(it, column(it)) for it in columns if it.name in money and not it.yearly]

    def account(statement: Statement, rows: Cells) -> Account:
        return Account(statement, rows, [(figure, float(values[rows].sum())) for figure, values in carried])

    if not table:
        return OpenModel(model, [account(model.statements([model.rows])[0], every)], {})
    by = next((it for it in columns if it.type.kind is Kind.CHOICE and not it.yearly), None)
    codes, parts = column(by) if by else 0 * every, []
    groups = {code: model.rows[codes[model.rows] == code] for code in np.unique(codes[model.rows])}
    for (code, rows), statement in zip(groups.items(), model.statements([*groups.values()]), strict=True):
        name = show(code if code >= 0 else None, by.type) if by else ""
        title = f"{name}: {count_rows(program, table, len(rows))}"
        parts.append(account(replace(statement, title=title), every[codes == code]))
    title = f"Whole case: {count_rows(program, table, len(model.rows))}"
    whole = reduce(lambda a, b: a.plus(b, title), (it.statement for it in parts), Statement("", [], {}, 0))
    chosen = np.intersect1d(model.rows, listed.get(table, largest_first(run, table, model.rows)[:MOST_ROWS]))
    singly = [np.array([row]) for row in largest_first(run, table, chosen)]
    wells = {
        int(rows[0]): account(it, rows) for rows, it in zip(singly, model.statements(singly), strict=True)
    }
    return OpenModel(model, [account(whole, every), *(parts if parts[1:] else [])], wells)


def _rate_plot(found: Rates, steps: Calendar, first_year: int) -> RatePlot | None:
    """It runs a little past the limit, to show what is left in the ground."""
    step = steps.months_per_period
    count = min(max(math.ceil(found.limit * 1.2), 60 // step), steps.periods)
    daily = {"Oil, bbl/day": found.oil, "Gas, mcf/day": found.gas}
    daily = {
        name: it[:count] / (step * _DAYS_IN_MONTH) for name, it in daily.items() if (it[:count] > 0).any()
    }
    if not daily:
        return None
    flowing = np.concatenate([it[it > 0] for it in daily.values()])
    high = math.floor(math.log10(flowing.max())) + 1
    low = max(math.floor(math.log10(flowing.min())), high - 6)

    def height(rate: float) -> float:
        return round(100 * (high - math.log10(max(rate, 10.0**low))) / (high - low), 1)

    def points(rates: Cells) -> list[tuple[float, float]]:
        # Every turn upwards is kept, since that is a start or a workover.
        rises = np.flatnonzero(np.diff(rates) > 0)
        kept = np.unique([*range(0, count, -(-count // _MOST_POINTS)), *rises, *(rises + 1), count - 1])
        return [(round(100 * (at + 0.5) / count, 1), height(rates[at])) for at in kept.tolist()]

    last = np.array(max(found.limit - 1, 0) * step)
    years = np.arange(1 if steps.first_month and step == 1 else 0, steps.years)
    starts = zip((100 * steps.start_of(years) / (count * step)).tolist(), years.tolist(), strict=True)
    ticks = [(round(place, 1), first_year + year) for place, year in starts if place < 100]
    month = f"-{(steps.first_month + last) % 12 + 1:02}" if step == 1 else ""
    return RatePlot(
        {name: points(it) for name, it in daily.items()},
        {height(10.0**power): f"{10.0**power:,.{max(-power, 0)}f}" for power in range(low, high + 1)},
        dict(ticks[:: len(ticks) // 7 + 1]),
        round(100 * found.limit / count, 1),
        f"{first_year + steps.year_of(last)}{month}" if found.limit else "",
    )
