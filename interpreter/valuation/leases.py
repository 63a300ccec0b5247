"""A block of wells, reduced to their volumes and to what each unit of volume and time earns."""

from typing import NamedTuple

import numpy as np

from .decline import Arps
from .grids import BoolArray, FloatArray, IntArray
from .timeline import Calendar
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


class Leases(NamedTuple):
    start: IntArray
    end: IntArray  # of the right to produce, or the horizon if that comes first
    oil: Arps
    gas: Arps
    forecast: Forecast | None
    whole: Margins  # the whole lease's, which set the economic limit
    net: Margins  # the owner's
    net_profits_share: FloatArray
    discount_rate: FloatArray

    @classmethod
    def of(cls, wells: Wells, calendar: Calendar) -> "Leases":
        """`wells` has one row a well in every array, as `Wells.take` leaves it."""
        oil, gas = (Arps.of(c, wells.decline_basis, wells.terminal_decline) for c in (wells.oil, wells.gas))
        whole, net = _margins(wells, calendar.years)
        start, forecast = _operating_start(wells), wells.forecast
        end = wells.end.clip(0, calendar.months)
        return cls(start, end, oil, gas, forecast, whole, net, wells.net_profits_share, wells.discount_rate)

    def take(self, rows: IntArray) -> "Leases":
        return Leases(
            self.start[rows],
            self.end[rows],
            self.oil.take(rows),
            self.gas.take(rows),
            self.forecast and self.forecast.take(rows),
            self.whole.take(rows),
            self.net.take(rows),
            self.net_profits_share[rows],
            self.discount_rate[rows],
        )

    def ages(self, months: IntArray) -> FloatArray:
        """How long each well has run by the given months."""
        ages = np.subtract(months, self.start, dtype=np.float64)
        return np.maximum(ages, 0.0, out=ages)


class Production(NamedTuple):
    """What wells yield up to their economic limit, before capital. Its arrays are filled in place."""

    pv: FloatArray
    undiscounted: FloatArray
    gross_oil: FloatArray
    gross_gas: FloatArray
    cash_flow: FloatArray | None  # (calendar years, wells)


def _operating_start(wells: Wells) -> IntArray:
    """A forecast that shows volumes before the well's start brings its fixed costs forward with it."""
    start = wells.start.copy()
    if forecast := wells.forecast:
        flowing = (forecast.oil != 0) | (forecast.gas != 0)
        np.minimum.at(start, forecast.when.row[flowing], forecast.when.first[flowing])
    return start


def _margins(wells: Wells, years: int) -> tuple[Margins, Margins]:
    """The margins of the whole lease, and of the owner's interests in it."""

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

    forecast: BoolArray | bool = wells.forecast.replaces if wells.forecast else False
    has_oil, has_gas = (wells.oil.rate != 0) | forecast, (wells.gas.rate != 0) | forecast

    def shared(revenue_share: FloatArray, cost_share: FloatArray | float) -> Margins:
        return Margins(
            np.where(has_oil, revenue_share * oil_revenue - cost_share * oil_cost, 0.0),
            np.where(has_gas, revenue_share * gas_revenue - cost_share * gas_cost, 0.0),
            cost_share * fixed_cost / 12,
        )

    return shared(wells.lease_nri, 1.0), shared(wells.net_revenue_interest, wells.working_interest)
