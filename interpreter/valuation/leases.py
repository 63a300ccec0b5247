"""A block of wells, reduced to their volumes and to what each unit of volume and time earns."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .grids import BLANK, BoolArray, FloatArray, IntArray
from .phases import Phase, phases_of
from .timeline import NEVER, Calendar
from .wells import Forecast, Wells


class Margins(NamedTuple):
    """Operating cash flow for one party, as (calendar years, wells). The last year holds from then on."""

    oil: FloatArray  # USD/bbl, gross
    gas: FloatArray  # USD/mcf, gross, with its NGL
    fixed_cost: FloatArray  # USD/month

    def take(self, rows: IntArray) -> "Margins":
        return Margins(*(term.take(rows, axis=1) for term in self))

    def during(self, years: IntArray) -> "Margins":
        """One row for each of the given years, or a single row if all years are alike."""
        return Margins(*(t if len(t) == 1 else t.take(years, axis=0, mode="clip") for t in self))

    def final(self) -> "Margins":
        return Margins(*(term[-1] for term in self))

    def flow(self, oil: FloatArray, gas: FloatArray, months: FloatArray | IntArray | int) -> FloatArray:
        """Operating cash flow from these gross volumes and this much time."""
        flow = oil * self.oil
        flow += gas * self.gas
        flow -= months * self.fixed_cost
        return flow


# The margins of a party with these shares of revenue and of costs.
MarginsAt = Callable[[FloatArray, FloatArray | float], Margins]


class Interests(NamedTuple):
    """The owner's first interests, then those of each reversion. The arrays are (interests, wells).

    The one in force is the latest to have begun, or of two that begin together, the later listed.
    """

    months: IntArray  # in which each begins; NEVER for a payout not yet found
    balances: FloatArray
    working_interest: FloatArray
    net_revenue_interest: FloatArray
    margins: tuple[Margins, ...]

    @classmethod
    def of(cls, wells: Wells, margins_at: MarginsAt) -> "Interests":
        cost_share, revenue_share = wells.working_interest, wells.net_revenue_interest
        turns = [(np.full(wells.count, -NEVER), np.full(wells.count, BLANK), cost_share, revenue_share)]
        turns += [
            (
                np.where(present, it.month, NEVER),
                np.where(present, it.balance, BLANK),
                np.where(present, it.working_interest, cost_share),
                np.where(present, it.net_revenue_interest, revenue_share),
            )
            for it, present in (wells.reversions.turns(wells.count) if wells.reversions else ())
        ]
        months, balances, costs, revenues = map(np.stack, zip(*turns, strict=True))
        return cls(months, balances, costs, revenues, tuple(map(margins_at, revenues, costs)))

    def take(self, rows: IntArray) -> "Interests":
        margins = tuple(each.take(rows) for each in self.margins)
        costs, revenues = self.working_interest[:, rows], self.net_revenue_interest[:, rows]
        return Interests(self.months[:, rows], self.balances[:, rows], costs, revenues, margins)

    def ends(self) -> IntArray:
        """The month in which each gives way to the next."""
        ends = np.full_like(self.months, NEVER)
        if len(ends) > 1:
            order = np.argsort(self.months, axis=0, kind="stable")
            np.put_along_axis(ends, order[:-1], np.take_along_axis(self.months, order[1:], axis=0), axis=0)
        return ends

    def share_of_costs(self, month: IntArray) -> FloatArray:
        """The working interest that each well's owner holds in the given month."""
        held = (self.months <= month) & (month < self.ends())
        return np.asarray(np.where(held, self.working_interest, 0.0).sum(axis=0))

    def flow(
        self, calendar: Calendar, firsts: IntArray, oil: FloatArray, gas: FloatArray, months: FloatArray
    ) -> FloatArray:
        """The owner's operating cash flow in the periods that start in months `firsts`."""
        years, when = calendar.year_of(firsts), firsts[:, None]
        flow = self.margins[0].during(years).flow(oil, gas, months)
        for begin, end, margins in zip(self.months[1:], self.ends()[1:], self.margins[1:], strict=True):
            if begin.min() <= firsts[-1]:
                held = (begin <= when) & (when < end)
                np.copyto(flow, margins.during(years).flow(oil, gas, months), where=held)
        return flow


class Leases(NamedTuple):
    start: IntArray  # of fixed costs
    end: IntArray  # of the right to produce, or the horizon if that comes first
    phases: tuple[Phase, ...]
    forecast: Forecast | None
    forecast_ends: IntArray  # (oil and gas, wells): the month from which the forecast no longer counts
    whole: Margins  # the whole lease's, which set the economic limit
    interests: Interests
    net_profits_share: FloatArray
    discount_rate: FloatArray

    @classmethod
    def of(cls, wells: Wells, calendar: Calendar) -> "Leases":
        """`wells` has one row a well in every array, as `Wells.take` leaves it."""
        phases, forecast_ends = phases_of(wells)
        margins_at = _margins(wells, phases, calendar.years)
        return cls(
            _operating_start(wells),
            wells.end.clip(0, calendar.months),
            phases,
            wells.forecast,
            forecast_ends,
            margins_at(wells.lease_nri, 1.0),
            Interests.of(wells, margins_at),
            wells.net_profits_share,
            wells.discount_rate,
        )

    def take(self, rows: IntArray) -> "Leases":
        return Leases(
            self.start[rows],
            self.end[rows],
            tuple(phase.take(rows) for phase in self.phases),
            self.forecast and self.forecast.take(rows),
            self.forecast_ends[:, rows],
            self.whole.take(rows),
            self.interests.take(rows),
            self.net_profits_share[rows],
            self.discount_rate[rows],
        )

    def volumes(self, edges: IntArray, until: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Gross oil, gross gas and months of operation between the `edges`, up to each well's `until`."""
        cut = np.minimum(edges[:, None].astype(np.float64), until.astype(np.float64))
        months = np.diff(np.maximum(cut, self.start.astype(np.float64)), axis=0)
        oil, gas = (
            self.phases[0].stepped_volumes(cut)
            if self.phases[0].yields(edges).any()
            else np.zeros((2, *months.shape))
        )
        for phase in self.phases[1:]:
            if len(rows := np.flatnonzero(phase.yields(edges))):
                more_oil, more_gas = phase.take(rows).stepped_volumes(cut[:, rows])
                oil[:, rows] += more_oil
                gas[:, rows] += more_gas
        if self.forecast and self.forecast.replaces.any():
            more_oil, more_gas = self.forecast.volumes(edges, np.minimum(self.forecast_ends, until))
            oil += more_oil
            gas += more_gas
        return oil, gas, months


class Production(NamedTuple):
    """What wells yield up to their economic limit, before capital. Its arrays are filled in place."""

    pv: FloatArray
    undiscounted: FloatArray
    gross_oil: FloatArray
    gross_gas: FloatArray
    cash_flow: FloatArray | None  # (calendar years, wells)

    @classmethod
    def none(cls, count: int, calendar: Calendar, yearly: bool) -> "Production":
        pv, undiscounted, oil, gas = np.zeros((4, count))
        return cls(pv, undiscounted, oil, gas, np.zeros((calendar.years, count)) if yearly else None)

    def add(self, other: "Production", wells: BoolArray) -> None:
        for total, more in zip(self, other, strict=True):
            if total is not None and more is not None:
                np.add(total, more, out=total, where=wells)


def _operating_start(wells: Wells) -> IntArray:
    """A forecast that shows volumes before the well's start brings its fixed costs forward with it."""
    start = wells.start.copy()
    if forecast := wells.forecast:
        flowing = (forecast.oil != 0) | (forecast.gas != 0)
        np.minimum.at(start, forecast.when.row[flowing], forecast.when.first[flowing])
    return start


def _margins(wells: Wells, phases: tuple[Phase, ...], years: int) -> MarginsAt:
    """The volume factor is in the margins, so that volumes need scaling only in their totals."""

    def by_year(*schedules: FloatArray) -> list[FloatArray]:
        columns = np.arange(min(max(schedule.shape[1] for schedule in schedules), years))
        return [s.T if s.shape[1] == 1 else s.T.take(columns, axis=0, mode="clip") for s in schedules]

    price, severance, ad_valorem, oil_cost = by_year(
        wells.oil_price, wells.oil_severance, wells.ad_valorem, wells.oil_cost
    )
    oil_revenue = price * (1 - severance - ad_valorem)
    price, ngl_price, severance, ad_valorem, gas_cost = by_year(
        wells.gas_price, wells.ngl_price, wells.gas_severance, wells.ad_valorem, wells.gas_cost
    )
    gas_revenue = ((1 - wells.shrink) * price + wells.ngl_yield * ngl_price) * (1 - severance - ad_valorem)
    (fixed_cost,) = by_year(wells.fixed_cost)

    has_oil, has_gas = wells.forecast_streams()
    for phase in phases:
        has_oil, has_gas = has_oil | (phase.oil.curve.rate != 0), has_gas | (phase.gas.curve.rate != 0)
    factor = np.where(wells.volume_factor >= 0, wells.volume_factor, np.nan)

    def shared(revenue_share: FloatArray, cost_share: FloatArray | float) -> Margins:
        return Margins(
            np.where(has_oil, factor * (revenue_share * oil_revenue - cost_share * oil_cost), 0.0),
            np.where(has_gas, factor * (revenue_share * gas_revenue - cost_share * gas_cost), 0.0),
            cost_share * fixed_cost / 12,
        )

    return shared
