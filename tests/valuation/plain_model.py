"""One well, one period at a time, in plain Python: what the core's shortcuts are held against."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from wellcited.valuation import DECLINE_BASES, Curve, Forecast, Spread, Wells


@dataclass(frozen=True)
class Well:
    start: int = 0
    end: int = 10_000
    oil: tuple = (0.0, 0.0, 0.0)  # rate, decline, b
    gas: tuple = (0.0, 0.0, 0.0)
    decline_basis: str = "secant"
    terminal_decline: float = 0.0
    working_interest: float = 1.0
    net_revenue_interest: float = 1.0
    lease_nri: float = 1.0
    shrink: float = 0.0
    ngl_yield: float = 0.0
    net_profits_share: float = 0.0
    capex: float = 0.0
    abandonment_cost: float = 0.0
    salvage: float = 0.0
    discount_rate: float = 0.1
    oil_price: tuple = (50.0,)
    gas_price: tuple = (2.5,)
    ngl_price: tuple = (20.0,)
    oil_severance: tuple = (0.0,)
    gas_severance: tuple = (0.0,)
    ad_valorem: tuple = (0.0,)
    fixed_cost: tuple = (0.0,)
    oil_cost: tuple = (0.0,)
    gas_cost: tuple = (0.0,)
    forecast: tuple | None = None  # of (first, months, oil, gas)


def as_wells(wells):
    """The same wells as the core's arrays."""
    arrays = {}
    for name, default in vars(Well()).items():
        values = [getattr(well, name) for well in wells]
        if name in ("oil", "gas"):
            arrays[name] = Curve(*np.array(values, float).reshape(-1, 3).T)
        elif name == "decline_basis":
            arrays[name] = np.array([DECLINE_BASES.index(value) for value in values], int)
        elif isinstance(default, tuple):
            width = max(map(len, values), default=1)
            arrays[name] = np.array([[held(v, j) for j in range(width)] for v in values]).reshape(-1, width)
        elif name != "forecast":
            arrays[name] = np.array(values, type(default))
    replaces = np.array([well.forecast is not None for well in wells])
    if replaces.any():
        entries = [(row, *entry) for row, well in enumerate(wells) for entry in well.forecast or ()]
        *when, oil, gas = np.array(entries, float).reshape(-1, 5).T
        arrays["forecast"] = Forecast(Spread(*(column.astype(int) for column in when)), oil, gas, replaces)
    return Wells(count=len(wells), **arrays)


def held(schedule, year):
    return schedule[min(year, len(schedule) - 1)]


def arps(curve, basis, terminal_decline):
    """The volume between two ages in years, by the textbook formulas in rates."""
    rate, quoted, b = curve
    if basis == "nominal":
        decline = quoted
    elif basis == "tangent" or b == 0:
        decline = -math.log(1 - quoted)
    else:
        decline = ((1 - quoted) ** -b - 1) / b
    terminal = -math.log(1 - terminal_decline)
    if b == 0 or decline <= terminal:
        switch, terminal = 0.0, decline
    else:
        switch = (decline / terminal - 1) / (b * decline) if terminal else math.inf

    def rate_at(age):
        early = min(age, switch)
        fall = (1 + b * decline * early) ** (-1 / b) if early else 1.0
        return rate * fall * math.exp(-terminal * (age - early))

    def volume(begin, end):
        turn = min(max(switch, begin), end)
        if rate == 0 or decline == 0:
            return rate * (end - begin)
        late = (rate_at(turn) - rate_at(end)) / terminal if end > turn else 0.0
        if turn == begin:
            return late
        if b == 1:
            return late + rate / decline * math.log(rate_at(begin) / rate_at(turn))
        return late + rate**b / ((1 - b) * decline) * (rate_at(begin) ** (1 - b) - rate_at(turn) ** (1 - b))

    return volume


def exact_hyperbolic(rate, nominal, b, years):
    """Cumulative volume in 28-digit decimals, for exponents at which the textbook formula fails in floats."""
    rate, nominal, b, years = map(Decimal, (rate, nominal, b, years))
    return float(rate / ((1 - b) * nominal) * (1 - (1 + b * nominal * years) ** (1 - 1 / b)))


def value(well, calendar):
    step = calendar.months_per_period
    gone = calendar.first_month if step == 1 else 0
    years = (gone + calendar.periods * step - 1) // 12 + 1
    curves = [arps(curve, well.decline_basis, well.terminal_decline) for curve in (well.oil, well.gas)]
    opens = min([well.start] + [first for first, _, oil, gas in well.forecast or () if oil or gas])

    periods = []
    running = peak = Fraction(0)  # exact, so that a very small flow still raises the peak
    limit = 0
    for period in range(calendar.periods):
        begin, end = period * step, min((period + 1) * step, well.end)
        if end <= begin:
            break
        year = (gone + begin) // 12
        ages = max(begin - opens, 0) / 12, max(end - opens, 0) / 12
        if well.forecast is None:
            oil, gas = (volume(*ages) for volume in curves)
        else:
            oil = gas = 0.0
            for first, months, oil_entry, gas_entry in well.forecast:
                share = max(min(end, first + months) - max(begin, first), 0) / months
                oil, gas = oil + share * oil_entry, gas + share * gas_entry

        oil_sales = oil * held(well.oil_price, year)
        gas_sales = gas * (1 - well.shrink) * held(well.gas_price, year)
        gas_sales += gas * well.ngl_yield * held(well.ngl_price, year)
        revenue = (oil_sales + gas_sales) * (1 - held(well.ad_valorem, year))
        revenue -= oil_sales * held(well.oil_severance, year) + gas_sales * held(well.gas_severance, year)
        cost = oil * held(well.oil_cost, year) + gas * held(well.gas_cost, year)
        cost += (ages[1] - ages[0]) * held(well.fixed_cost, year)

        running += Fraction(well.lease_nri * revenue - cost)
        if running > peak:
            peak, limit = running, period + 1
        net = well.net_revenue_interest * revenue - well.working_interest * cost
        periods.append((oil, gas, net - well.net_profits_share * max(net, 0), begin))

    flows = [(net, begin + step / 2, begin) for _, _, net, begin in periods[:limit]]  # amount, due, month
    if well.start >= 0:
        flows.append((-well.working_interest * well.capex, well.start // step * step + step / 2, well.start))
    closing = well.working_interest * (well.salvage - well.abandonment_cost)
    idle = max(well.start, 0)
    life = min(limit * step, max(well.end, 0))
    flows.append((closing, life, life - 1) if limit else (closing, idle, idle))

    cash_flow = [0.0] * years
    for amount, _, month in flows:
        cash_flow[min((gone + month) // 12, years - 1)] += amount
    return {
        "pv": sum(amount / (1 + well.discount_rate) ** (due / 12) for amount, due, _ in flows),
        "undiscounted": sum(amount for amount, _, _ in flows),
        "gross_oil": sum(period[0] for period in periods[:limit]),
        "gross_gas": sum(period[1] for period in periods[:limit]),
        "life": life / 12,
        "cash_flow": cash_flow,
    }
