"""What a projection needs to know about its wells."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from .decline import Curve
from .events import Capital, Reversions, Segments
from .grids import BoolArray, FloatArray, IntArray, runs
from .timeline import Spread


@dataclass(frozen=True)
class Forecast:
    """Dated gross volumes. A well with `replaces` set produces these, beside any curve that it keeps."""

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
        row, entries = runs(begin, counts)
        when = Spread(row, self.when.first[entries], self.when.months[entries])
        return Forecast(when, self.oil[entries], self.gas[entries], replaces)

    def ends(self) -> IntArray:
        """For each well, the month after its last entry."""
        ends = np.zeros(len(self.replaces), np.int64)
        np.maximum.at(ends, self.when.row, self.when.first + self.when.months)
        return ends

    def volumes_in(self, month: IntArray) -> tuple[FloatArray, FloatArray]:
        """Oil and gas in one month, which is each well's own."""
        when, count = self.when, len(self.replaces)
        since = month[when.row] - when.first
        share = ((since >= 0) & (since < when.months)) / when.months
        oil, gas = (np.bincount(when.row, volume * share, count) for volume in (self.oil, self.gas))
        return oil.astype(np.float64), gas.astype(np.float64)

    def volumes(self, edges: IntArray, until: IntArray) -> tuple[FloatArray, FloatArray]:
        """Oil and gas between evenly spaced `edges`, as (periods, wells). Each stops at its `until`."""
        when, count = self.when, len(self.replaces)
        periods, step = len(edges) - 1, edges[1] - edges[0]
        first, last = np.maximum(when.first, edges[0]), np.minimum(until.max(axis=0), edges[-1])
        end = np.minimum(when.first + when.months, last[when.row])
        entry, month = runs(first, np.maximum(end - first, 0))
        cell = (month - edges[0]) // step * count + when.row[entry]

        def grid(volume: FloatArray, stop: IntArray) -> FloatArray:
            monthly = (volume / when.months)[entry]
            if (stop < last).any():
                monthly[month >= stop[when.row[entry]]] = 0.0
            cells = np.bincount(cell, monthly, periods * count)
            return cells.astype(np.float64, copy=False).reshape(periods, count)

        return grid(self.oil, until[0]), grid(self.gas, until[1])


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
    oil_terminal_decline: FloatArray  # tangent effective; 0 is none
    gas_terminal_decline: FloatArray
    keeps_oil_curve: BoolArray  # beside a forecast, whose oil is then left out
    keeps_gas_curve: BoolArray
    volume_factor: FloatArray  # scales what curves and forecasts yield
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
    segments: Segments | None = None
    reversions: Reversions | None = None
    capital: Capital | None = None

    def __post_init__(self) -> None:
        named = self._arrays()
        for product, curve in (("oil", self.oil), ("gas", self.gas)):
            named |= {f"{product}.{name}": array for name, array in vars(curve).items()}
        for name, array in named.items():
            shape, axes = np.shape(array), 2 if name in _SCHEDULES else 1
            if len(shape) != axes or shape[0] not in (1, self.count) or 0 in shape[1:]:
                wanted = f"({self.count} or 1{', years' if axes == 2 else ''})"
                raise ValueError(f"{name} has shape {shape}, not {wanted}")

    def in_order(self) -> "Wells":
        """The same wells with their entries sorted, as `take` needs them."""
        return replace(self, **{name: entries.in_order() for name, entries in self._related().items()})

    def take(self, rows: IntArray) -> "Wells":
        """The given wells, with every array written out to one row a well, and replaced curves at 0."""
        arrays: dict[str, Any] = {
            name: _take(array, rows).astype(_TYPES.get(name, np.float64), copy=False)
            for name, array in self._arrays().items()
        }
        related = {name: entries.take(rows) for name, entries in self._related().items()}
        replaces = related["forecast"].replaces if self.forecast else False
        oil, gas = (
            Curve(*(np.where(replaces & ~kept, 0.0, _take(a, rows)) for a in (c.rate, c.decline, c.b)))
            for c, kept in ((self.oil, arrays["keeps_oil_curve"]), (self.gas, arrays["keeps_gas_curve"]))
        )
        return replace(self, count=len(rows), oil=oil, gas=gas, **related, **arrays)

    def forecast_streams(self) -> BoolArray:
        """As (oil and gas, wells): which streams start on a forecast."""
        replaces = self.forecast.replaces if self.forecast else False
        return np.asarray(replaces & ~np.stack([self.keeps_oil_curve, self.keeps_gas_curve]))

    def _related(self) -> dict[str, Any]:
        return {name: entries for name in _RELATED if (entries := getattr(self, name))}

    def _arrays(self) -> dict[str, FloatArray]:
        names = (field.name for field in fields(self))
        return {name: getattr(self, name) for name in names if name not in ("count", "oil", "gas", *_RELATED)}


_RELATED = ("forecast", "segments", "reversions", "capital")
_TYPES = {"start": np.int64, "end": np.int64, "decline_basis": np.int64} | dict.fromkeys(
    ("keeps_oil_curve", "keeps_gas_curve"), np.bool_
)
_SCHEDULES = (
    *("oil_price", "gas_price", "ngl_price"),
    *("oil_severance", "gas_severance", "ad_valorem"),
    *("fixed_cost", "oil_cost", "gas_cost"),
)


def _take(array: Any, rows: IntArray) -> Any:
    # Not np.take, which would copy the whole of a transposed or broadcast array for every block.
    return np.repeat(array, len(rows), axis=0) if len(array) == 1 else array[rows]
