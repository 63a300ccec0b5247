"""Each built-in of language/signatures.py, put in the terms of the valuation core."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ... import valuation
from ...diagnostics import listing
from ...language.program import NUMBER, SIGNATURES, Extent
from ..columns import Cells, Mask, both, but_not, calendar, either, equal, expand
from .matching import codes
from .shared import Shared

Arguments = dict[str, Cells]


class Frame(NamedTuple):
    """The rows and the timeline of a call, and whether its yearly outputs are wanted."""

    rows: int
    first_year: int
    years: int
    yearly: bool


class Unfit(Exception):
    """An argument that the built-in cannot work with."""

    def __init__(self, argument: str, problem: str) -> None:
        super().__init__(f"{argument} {problem}")
        self.argument = argument


@dataclass(frozen=True)
class Builtin:
    """`needed` gives the rows that need each argument. `pooled_by` groups the rows that need each other."""

    work: Callable[[Arguments, Frame, Shared], Arguments]
    needed: Callable[[Arguments, int], dict[str, Mask]] = lambda arguments, count: {}
    pooled_by: str | None = None


def _well_cash_flows(given: Arguments, frame: Frame, shared: Shared) -> Arguments:
    now = _valuation_month(given, frame)
    step, months = given["period"].item() * 12, given["horizon"].item() * 12
    if round(step, 9) not in (1, 12):
        raise Unfit("period", "must be 1 month or 1 year")
    if not 1 <= (periods := round(months / step)) <= 2400 / step:
        raise Unfit("horizon", "must be from one period to 200 years")
    steps = valuation.Calendar(now % 12, periods, round(step))
    if steps.years > frame.years:
        raise Unfit("horizon", "runs past the end of the timeline")

    slots = SIGNATURES["well_cash_flows"].arguments
    row = {name: given[name][:, 0] for name, slot in slots.items() if slot.extent is Extent.ROW}
    schedules = {name: given[name] for name, slot in slots.items() if slot.extent is Extent.SCHEDULE}
    oil, gas = (
        valuation.Curve(*(row.pop(f"{p}_{part}") for part in ("rate", "decline", "b")))
        for p in ("oil", "gas")
    )
    start, basis = calendar.month_index(row.pop("start_date")) - now, _decline_basis(row.pop("decline_basis"))
    wells = valuation.Wells(
        count=frame.rows,
        start=start,
        end=_month_after(row.pop("end_date"), now),
        oil=oil,
        gas=gas,
        decline_basis=basis,
        forecast=_forecast(given, now, frame.rows),
        **row,
        **schedules,
    )
    done = 0

    def progress(finished: int) -> None:
        nonlocal done
        done += finished
        if shared.progress:
            shared.progress(done, frame.rows)

    projection = valuation.project(
        wells, steps, yearly=frame.yearly, threads=shared.threads, progress=progress
    )
    return _outputs(projection._asdict(), frame)


def _well_needs(given: Arguments, count: int) -> dict[str, Mask]:
    """A well needs no decline for a product that it lacks, nor a price."""

    def forecasts(entries: Mask) -> Mask:
        owners = given["forecast_for"][entries]
        return np.isin(np.arange(count), owners)[:, None] if len(owners) else np.zeros((1, 1), bool)

    forecast = forecasts(given["forecast_for"] >= 0)
    needed = {"oil_rate": ~forecast, "gas_rate": ~forecast}
    for product in ("oil", "gas"):
        curve = but_not(given[f"{product}_rate"] != 0, forecast)
        sold = either(curve, forecasts(given[f"forecast_{product}"] != 0))
        needed |= {f"{product}_{part}": curve for part in ("decline", "b")}
        needed |= {f"{product}_{part}": sold for part in ("price", "severance", "cost")}
    needed["decline_basis"] = needed["terminal_decline"] = either(needed["oil_b"], needed["gas_b"])
    needed["shrink"] = needed["ngl_yield"] = needed["gas_price"]
    needed["ngl_price"] = both(needed["gas_price"], given["ngl_yield"] != 0)
    return needed


def _decline_basis(words: Cells) -> Cells:
    basis = np.full(len(words), -1)
    for code, word in enumerate(valuation.DECLINE_BASES):
        basis[words == word] = code
    if (basis[words != ""] < 0).any():
        raise Unfit("decline_basis", f"must be {listing(valuation.DECLINE_BASES, 'or')}")
    return basis.clip(0)


def _forecast(given: Arguments, now: int, count: int) -> valuation.Forecast | None:
    owners = given["forecast_for"][:, 0]
    if not len(owners):
        return None
    when, kept = _spread(owners, given["forecast_date"][:, 0], now)
    replaces = np.isin(np.arange(count), owners)
    return valuation.Forecast(when, given["forecast_oil"][kept, 0], given["forecast_gas"][kept, 0], replaces)


def _dated_cash_flows(given: Arguments, frame: Frame, shared: Shared) -> Arguments:
    now = _valuation_month(given, frame)
    when, kept = _spread(given["amount_for"][:, 0], given["date"][:, 0], now)
    amount, rate = given["amount"][kept, 0], given["discount_rate"][:, 0]
    end = _month_after(expand(given["end_date"], frame.rows)[:, 0], now)[when.row]
    # Income stops with the right to produce. Outlays, such as abandonment, still fall due.
    when, share = when.before(np.where(amount > 0, end, when.first + when.months))
    discounted = valuation.discount_entries(
        when, amount * share, rate, frame.rows, now % 12, yearly=frame.yearly
    )
    return _outputs(discounted._asdict(), frame)


def _level_flow(given: Arguments, frame: Frame, shared: Shared) -> Arguments:
    now = _valuation_month(given, frame)
    first, last = (calendar.month_index(given[name][:, 0]) - now for name in ("first_month", "last_month"))
    if (last + now % 12 >= 12 * frame.years).any():
        raise Unfit("last_month", "is past the end of the timeline")
    return valuation.level_flow(first, last, given["discount_rate"][:, 0], now % 12, frame.years)._asdict()


def _waterfall(given: Arguments, frame: Frame, shared: Shared) -> Arguments:
    available, claim, seniority, group = (expand(each, frame.rows)[:, 0] for each in given.values())
    if (claim < 0).any():
        raise Unfit("claim", "cannot be below 0")
    first = np.zeros(int(group.max(initial=0)) + 1)
    first[group] = available
    if not equal(available[:, None], first[group, None], NUMBER).all():
        raise Unfit("available", "must be the same for all the rows of one group")
    return {"paid": valuation.pay_claims(available, claim, -codes(seniority), group)[:, None]}


def _valuation_month(given: Arguments, frame: Frame) -> int:
    month = int(calendar.month_index(given["valuation_date"]).item())
    if month // 12 != frame.first_year:
        raise Unfit("valuation_date", f"must be in the timeline's first year, {frame.first_year}")
    return month


def _month_after(days: Cells, now: int) -> Cells:
    return np.asarray(calendar.month_index(days) + 1 - now)


def _spread(owners: Cells, periods: Cells, now: int) -> tuple[valuation.Spread, Mask]:
    """The entries that are not past. A bare year spreads over its months from the valuation date on."""
    start, end = calendar.period_start(periods) - now, calendar.period_end(periods) - now
    kept = (end > 0) & (owners >= 0)
    first = np.maximum(start[kept], 0)
    return valuation.Spread(owners[kept], first, end[kept] - first), kept


def _outputs(results: dict[str, Cells], frame: Frame) -> Arguments:
    flows = results.pop("cash_flow")
    outputs = {name: column[:, None] for name, column in results.items()}
    if frame.yearly:
        # Flows after the timeline's end fall in its last year, so that the years add up.
        outputs["cash_flow"] = np.pad(flows, ((0, 0), (0, max(frame.years - flows.shape[1], 0))))[
            :, : frame.years
        ]
        outputs["cash_flow"][:, -1] += flows[:, frame.years :].sum(axis=1)
    return outputs


BUILTINS = {
    "well_cash_flows": Builtin(_well_cash_flows, _well_needs),
    "dated_cash_flows": Builtin(_dated_cash_flows),
    "level_flow": Builtin(_level_flow),
    "waterfall": Builtin(_waterfall, pooled_by="group"),
}
