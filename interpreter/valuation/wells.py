"""What a projection needs to know about its wells."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from .decline import Curve
from .grids import BoolArray, FloatArray, IntArray
from .timeline import Calendar, Spread


@dataclass(frozen=True)
class Forecast:
    """Dated gross volumes. A well with `replaces` set produces these, and not its curves."""

    when: Spread
    oil: FloatArray
    gas: FloatArray
    replaces: BoolArray

    def in_order(self) -> "Forecast":
        """The same entries sorted by well, as the other methods need them."""
        oil, gas = (np.broadcast_to(volume, len(self.when.row)) for volume in (self.oil, self.gas))
        order = self.when.order(oil, gas)
        return Forecast(self.when.take(order), oil[order], gas[order], self.replaces)

    def take(self, rows: IntArray) -> "Forecast":
        """The forecast of the given wells, numbered from 0."""
        replaces = _take(self.replaces, rows).astype(bool)
        begin = np.searchsorted(self.when.row, rows)
        counts = (np.searchsorted(self.when.row, rows, side="right") - begin) * replaces
        row, entries = _runs(begin, counts)
        when = Spread(row, self.when.first[entries], self.when.months[entries])
        return Forecast(when, self.oil[entries], self.gas[entries], replaces)

    def ends(self) -> IntArray:
        """For each well, the month after its last entry."""
        ends = np.zeros(len(self.replaces), np.int64)
        np.maximum.at(ends, self.when.row, self.when.first + self.when.months)
        return ends

    def volumes(self, calendar: Calendar, periods: int, until: IntArray) -> tuple[FloatArray, FloatArray]:
        """Oil and gas before each well's month `until`, which is within `periods`, as (periods, wells)."""
        when, count = self.when, len(self.replaces)
        end = np.minimum(when.first + when.months, until[when.row])
        entry, month = _runs(when.first, np.maximum(end - when.first, 0))
        cell = month // calendar.months_per_period * count + when.row[entry]

        def grid(volume: FloatArray) -> FloatArray:
            cells = np.bincount(cell, (volume / when.months)[entry], periods * count)
            return cells.astype(np.float64, copy=False).reshape(periods, count)

        return grid(self.oil), grid(self.gas)


@dataclass(frozen=True, kw_only=True)
class Wells:
    """Volumes and costs are gross: those of the whole lease."""

    count: int

    # One value a row
    start: IntArray
    end: IntArray  # the first month in which it may no longer produce
    oil: Curve  # bbl/year
    gas: Curve  # mcf/year
    decline_basis: IntArray  # index into DECLINE_BASES
    terminal_decline: FloatArray  # tangent effective; 0 is none
    working_interest: FloatArray
    net_revenue_interest: FloatArray
    lease_nri: FloatArray
    shrink: FloatArray  # the share of gas that is not sold
    ngl_yield: FloatArray  # bbl/mcf of gross gas
    net_profits_share: FloatArray
    capex: FloatArray
    abandonment_cost: FloatArray
    salvage: FloatArray
    discount_rate: FloatArray

    # Schedules
    oil_price: FloatArray  # USD/bbl
    gas_price: FloatArray  # USD/mcf sold
    ngl_price: FloatArray  # USD/bbl
    oil_severance: FloatArray
    gas_severance: FloatArray
    ad_valorem: FloatArray
    fixed_cost: FloatArray  # USD/year
    oil_cost: FloatArray  # USD/bbl
    gas_cost: FloatArray  # USD/mcf of gross gas

    forecast: Forecast | None = None

    def __post_init__(self) -> None:
        named = self._arrays()
        for product, curve in (("oil", self.oil), ("gas", self.gas)):
            named |= {f"{product}.{name}": array for name, array in vars(curve).items()}
        for name, array in named.items():
            shape, axes = np.shape(array), 2 if name in _SCHEDULES else 1
            if len(shape) != axes or shape[0] not in (1, self.count) or 0 in shape[1:]:
                wanted = f"({self.count} or 1{', years' if axes == 2 else ''})"
                raise ValueError(f"{name} has shape {shape}, not {wanted}")

    def take(self, rows: IntArray) -> "Wells":
        """The given wells, with every array written out to one row a well, and replaced curves at 0."""
        arrays: dict[str, Any] = {
            name: _take(array, rows).astype(np.int64 if name in _WHOLE else np.float64, copy=False)
            for name, array in self._arrays().items()
        }
        forecast = self.forecast and self.forecast.take(rows)
        replaced = forecast.replaces if forecast else False
        oil, gas = (
            Curve(
                *(
                    np.where(replaced, 0.0, _take(a, rows).astype(np.float64))
                    for a in (c.rate, c.decline, c.b)
                )
            )
            for c in (self.oil, self.gas)
        )
        return replace(self, count=len(rows), oil=oil, gas=gas, forecast=forecast, **arrays)

    def _arrays(self) -> dict[str, FloatArray]:
        names = (field.name for field in fields(self))
        return {
            name: getattr(self, name) for name in names if name not in ("count", "oil", "gas", "forecast")
        }


_WHOLE = ("start", "end", "decline_basis")
_SCHEDULES = (
    *("oil_price", "gas_price", "ngl_price"),
    *("oil_severance", "gas_severance", "ad_valorem"),
    *("fixed_cost", "oil_cost", "gas_cost"),
)


def _take(array: Any, rows: IntArray) -> Any:
    # Not np.take, which would copy the whole of a transposed or broadcast array for every block.
    return np.repeat(array, len(rows), axis=0) if len(array) == 1 else array[rows]


def _runs(first: IntArray, lengths: IntArray) -> tuple[IntArray, IntArray]:
    """Write out runs of consecutive integers: the run that each belongs to, and the integer."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) + (first - (np.cumsum(lengths) - lengths))[run]
