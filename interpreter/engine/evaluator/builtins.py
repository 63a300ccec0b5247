"""Each built-in of language/signatures.py, put in the terms of the valuation core."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ... import valuation
from ...diagnostics import listing
from ...frozen import frozen
from ...language.program import NUMBER, SIGNATURES, Extent
from ...valuation import BLANK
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


@frozen
class Builtin:
    """`needed` gives the rows that need each argument. `pooled_by` groups the rows that need each other."""

    work: Callable[[Arguments, Frame, Shared], Arguments]
    needed: Callable[[Arguments, int], dict[str, Mask]] = lambda arguments, count: {}
    pooled_by: str | None = None


def modelled_wells(given: Arguments, frame: Frame) -> tuple[valuation.Wells, valuation.Calendar]:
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
    terminal = row.pop("terminal_decline")
    for name in ("oil_terminal_decline", "gas_terminal_decline"):
        row[name] = np.where(row[name] == BLANK, terminal, row[name])
    wells = valuation.Wells(
        count=frame.rows,
        start=start,
        end=_month_after(row.pop("end_date"), now),
        oil=oil,
        gas=gas,
        decline_basis=basis,
        forecast=_forecast(given, now, frame.rows),
        segments=_segments(given, now),
        reversions=_reversions(given, now),
        capital=_capital(given, now),
        **row,
        **schedules,
    )
    return wells, steps


def _well_cash_flows(given: Arguments, frame: Frame, shared: Shared) -> Arguments:
    wells, steps = modelled_wells(given, frame)
    now, done = _valuation_month(given, frame), 0

    def progress(finished: int) -> None:
        nonlocal done
        done += finished
        if shared.progress:
            shared.progress(done, frame.rows)

    projection = valuation.project(
        wells, steps, yearly=frame.yearly, threads=shared.threads, progress=progress
    )
    results = projection._asdict()
    for name in ("oil_switch", "gas_switch", "first_reversion"):
        results[name] = _first_days(results[name], now)
    months = np.rint(projection.life * 12)
    results["last_production"] = _first_days(np.where(months == 0, BLANK, months), now) - 1
    return _outputs(results, frame)


def _first_days(months: Cells, now: int) -> Cells:
    """The dates on which months begin. What is BLANK or NaN stays so."""
    days, dated = months.copy(), np.isfinite(months)
    if dated.any():
        index = months[dated].astype(int)
        days[dated] = calendar.first_day(np.arange(index.min(), index.max() + 1) + now)[index - index.min()]
    return days


def _well_needs(given: Arguments, count: int) -> dict[str, Mask]:
    """A well needs no decline for a product that it lacks, nor a price."""

    def having(related: str, entries: Mask) -> Mask:
        owners = given[f"{related}_for"][entries]
        return np.isin(np.arange(count), owners)[:, None] if len(owners) else np.zeros((1, 1), bool)

    forecast = having("forecast", given["forecast_for"] >= 0)
    needed: dict[str, Mask] = {}
    declines, shared_terminal = [], []
    for product in ("oil", "gas"):
        replaced = but_not(forecast, given[f"keeps_{product}_curve"])
        curve = but_not(given[f"{product}_rate"] != 0, replaced)
        changes = given[f"segment_{product}_decline"] != BLANK
        declines.append(either(curve, having("segment", changes)))
        sold = either(declines[-1], both(replaced, having("forecast", given[f"forecast_{product}"] != 0)))
        needed |= {f"keeps_{product}_curve": forecast, f"{product}_rate": ~replaced}
        needed |= {f"{product}_{part}": curve for part in ("decline", "b")}
        needed |= {f"segment_{product}_{part}": changes for part in ("rate", "b")}
        needed |= {f"{product}_{part}": sold for part in ("price", "severance", "cost")}
        needed[f"{product}_terminal_decline"] = declines[-1]
        shared_terminal.append(both(declines[-1], given[f"{product}_terminal_decline"] == BLANK))
    needed["decline_basis"], needed["terminal_decline"] = either(*declines), either(*shared_terminal)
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


def _entries(given: Arguments, related: str) -> Arguments:
    """One related table's columns, by their short names, for the wells that are in the call."""
    kept = given[f"{related}_for"][:, 0] >= 0
    names = SIGNATURES["well_cash_flows"].relations[related]
    return {name.removeprefix(f"{related}_"): given[name][:, 0][kept] for name in names}


def _segments(given: Arguments, now: int) -> valuation.Segments | None:
    it = _entries(given, "segment")
    rows, months = it.pop("for"), _months(it.pop("start"), now)
    for name in ("oil_b", "gas_b"):
        it[name] = np.where(it[name] == BLANK, 0.0, it[name])
    return valuation.Segments(rows, months, **it) if len(rows) else None


def _reversions(given: Arguments, now: int) -> valuation.Reversions | None:
    it = _entries(given, "reversion")
    rows, days = it.pop("for"), it.pop("date")
    if ((days == BLANK) == (it["balance"] == BLANK)).any():
        raise Unfit("reversion_for", "has an entry with both a date and a balance, or with neither")
    return valuation.Reversions(rows, _months(days, now), **it) if len(rows) else None


def _capital(given: Arguments, now: int) -> valuation.Capital | None:
    it = _entries(given, "capital")
    return valuation.Capital(it["for"], _months(it["date"], now), it["amount"]) if len(it["for"]) else None


def _dated_cash_flows(given: Arguments, frame: Frame, shared: Shared) -> Arguments:
    now = _valuation_month(given, frame)
    when, kept = _spread(given["amount_for"][:, 0], given["date"][:, 0], now, given["first_month"][:, 0])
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


def _months(days: Cells, now: int) -> Cells:
    dated = days != BLANK
    return np.where(dated, calendar.month_index(np.where(dated, days, 0.0)) - now, valuation.NEVER)


def _month_after(days: Cells, now: int) -> Cells:
    return np.asarray(calendar.month_index(days) + 1 - now)


def _spread(
    owners: Cells, periods: Cells, now: int, since: Cells | None = None
) -> tuple[valuation.Spread, Mask]:
    """The entries that are not past. A bare year spreads over its months from the valuation date on.

    So does a period that is stretched back to an earlier day, `since`.
    """
    start, end = calendar.period_start(periods) - now, calendar.period_end(periods) - now
    if since is not None and (since != BLANK).any():
        start = np.minimum(start, _months(since, now))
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
