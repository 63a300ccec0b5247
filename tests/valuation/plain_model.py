"""One well, one period at a time, in plain Python: what the core's shortcuts are held against."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from wellcited.valuation import (
    BLANK,
    DECLINE_BASES,
    NEVER,
    Capital,
    Curve,
    Forecast,
    Reversions,
    Segments,
    Spread,
    Wells,
)


@dataclass(frozen=True)
class Well:
    start: int = 0
    end: int = 10_000
    oil: tuple = (0.0, 0.0, 0.0)  # rate, decline, b
    gas: tuple = (0.0, 0.0, 0.0)
    decline_basis: str = "secant"
    terminal_decline: float = 0.0
    gas_terminal_decline: float | None = None  # if not the oil's
    keeps_oil_curve: bool = False
    keeps_gas_curve: bool = False
    volume_factor: float = 1.0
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
    segments: tuple = ()  # of (month, oil, gas), each a curve or None. A rate of None carries on.
    reversions: tuple = ()  # of (month or None, balance or None, working interest, net revenue interest)
    capital: tuple = ()  # of (month, amount)

    @property
    def terminal_declines(self):
        gas = self.gas_terminal_decline
        return self.terminal_decline, self.terminal_decline if gas is None else gas


def events(kind, entries):
    if not entries:
        return None
    rows, months, *rest = zip(*entries, strict=True)
    months = [NEVER if month is None else month for month in months]
    columns = ([BLANK if cell is None else cell for cell in column] for column in rest)
    return kind(np.array(rows), np.array(months), *(np.array(column, float) for column in columns))


def as_wells(wells):
    """The same wells as the core's arrays."""

    def entries(name):
        return [(row, *entry) for row, well in enumerate(wells) for entry in getattr(well, name) or ()]

    same = None, None, 0.0
    segments = [(row, month, *(oil or same), *(gas or same)) for row, month, oil, gas in entries("segments")]
    oil_terminal, gas_terminal = np.array([well.terminal_declines for well in wells]).reshape(-1, 2).T
    arrays = {
        "segments": events(Segments, segments),
        "reversions": events(Reversions, entries("reversions")),
        "capital": events(Capital, entries("capital")),
        "oil_terminal_decline": oil_terminal,
        "gas_terminal_decline": gas_terminal,
    }
    for name, default in vars(Well()).items():
        values = [getattr(well, name) for well in wells]
        if name in arrays or name == "terminal_decline":
            continue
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
        *when, oil, gas = np.array(entries("forecast"), float).reshape(-1, 5).T
        arrays["forecast"] = Forecast(Spread(*(column.astype(int) for column in when)), oil, gas, replaces)
    return Wells(count=len(wells), **arrays)


def held(schedule, year):
    return schedule[min(year, len(schedule) - 1)]


def arps(curve, basis, terminal_decline):
    """The volume between two ages in years, by the textbook formulas. It carries `rate_at` and `switch`."""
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

    volume.rate_at, volume.switch = rate_at, switch if rate else 0.0
    return volume


def stream(well, product, months):
    """One product's volume in each month from 0 to `months`, and those in which it turned exponential."""
    entries = [(first, length, volumes[product]) for first, length, *volumes in well.forecast or ()]

    def forecast(month):
        return sum(volume / length for first, length, volume in entries if first <= month < first + length)

    def curve_of(curve):
        return arps(curve, well.decline_basis, well.terminal_declines[product])

    on_curve = well.forecast is None or (well.keeps_oil_curve, well.keeps_gas_curve)[product]
    curve, origin = curve_of((well.oil, well.gas)[product]) if on_curve else None, well.start
    changes = {month: curves[product] for month, *curves in well.segments if curves[product]}
    volumes, switches = [], []
    for month in range(min(well.start, 0), months):
        if month in changes:
            rate, decline, b = changes[month]
            if rate is None:
                rate = curve.rate_at((month - origin) / 12) if curve else 12 * forecast(month - 1)
            curve, origin = curve_of((rate, decline, b)), month
        age = month - origin
        if curve and curve.switch and age <= 12 * curve.switch < age + 1:
            switches.append(month)
        if month >= 0:
            volumes.append(
                forecast(month) if not curve else curve(age / 12, (age + 1) / 12) if age >= 0 else 0
            )
    return volumes, switches


def exact_hyperbolic(rate, nominal, b, years):
    """Cumulative volume in 28-digit decimals, for exponents at which the textbook formula fails in floats."""
    rate, nominal, b, years = map(Decimal, (rate, nominal, b, years))
    return float(rate / ((1 - b) * nominal) * (1 - (1 + b * nominal * years) ** (1 - 1 / b)))


def value(well, calendar):
    step = calendar.months_per_period
    gone = calendar.first_month if step == 1 else 0
    years = (gone + calendar.periods * step - 1) // 12 + 1
    streams = [stream(well, product, min(calendar.months, well.end)) for product in (0, 1)]
    opens = min([well.start] + [first for first, _, oil, gas in well.forecast or () if oil or gas])

    periods = []
    running = peak = Fraction(0)  # exact, so that a very small flow still raises the peak
    limit = earned = 0
    interests = [(-math.inf, well.working_interest, well.net_revenue_interest)]  # from which month
    interests += [(month, *shares) for month, balance, *shares in well.reversions if balance is None]
    payouts = sorted((balance, *shares) for _, balance, *shares in well.reversions if balance is not None)

    def held_in(month):
        return sorted((each for each in interests if each[0] <= month), key=lambda each: each[0])[-1][1:]

    dated = len(interests)
    for period in range(calendar.periods):
        begin, end = period * step, min((period + 1) * step, well.end)
        if end <= begin:
            break
        year = (gone + begin) // 12
        ages = max(begin - opens, 0) / 12, max(end - opens, 0) / 12
        oil, gas = (well.volume_factor * sum(volumes[begin:end]) for volumes, _ in streams)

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
        working_interest, net_revenue_interest = held_in(begin)
        net = net_revenue_interest * revenue - working_interest * cost
        earned += net
        while payouts and earned >= payouts[0][0]:
            interests.append((begin + step, *payouts.pop(0)[1:]))
        periods.append((oil, gas, net - well.net_profits_share * max(net, 0), begin))

    flows = [(net, begin + step / 2, begin) for _, _, net, begin in periods[:limit]]  # amount, due, month
    for month, amount in [(well.start, well.capex), *well.capital]:
        if month >= 0:
            flows.append((-well.working_interest * amount, month // step * step + step / 2, month))
    idle = max(well.start, 0)
    life = min(limit * step, max(well.end, 0))
    interests[dated:] = [each for each in interests[dated:] if each[0] < life]
    closing = held_in((life - 1 if limit else idle) // step * step)[0] * (
        well.salvage - well.abandonment_cost
    )
    flows.append((closing, life, life - 1) if limit else (closing, idle, idle))

    def while_producing(months):
        return [month for month in months if life and month < life]

    cash_flow = [0.0] * years
    for amount, _, month in flows:
        cash_flow[min((gone + month) // 12, years - 1)] += amount
    return {
        "pv": sum(amount / (1 + well.discount_rate) ** (due / 12) for amount, due, _ in flows),
        "undiscounted": sum(amount for amount, _, _ in flows),
        "gross_oil": sum(period[0] for period in periods[:limit]),
        "gross_gas": sum(period[1] for period in periods[:limit]),
        "life": life / 12,
        "oil_switch": max(while_producing(streams[0][1]), default=BLANK),
        "gas_switch": max(while_producing(streams[1][1]), default=BLANK),
        "first_reversion": min(while_producing(each[0] for each in interests[1:]), default=BLANK),
        "cash_flow": cash_flow,
    }
