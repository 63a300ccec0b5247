"""A well's life as phases, in each of which both streams keep to one curve."""

from functools import partial
from typing import NamedTuple

import numpy as np

from .decline import Arps, Curve
from .grids import BLANK, BoolArray, FloatArray, IntArray
from .timeline import NEVER
from .wells import Wells


class Stream(NamedTuple):
    """One product's curve, and the month in which that curve started."""

    curve: Arps
    origin: IntArray

    def take(self, rows: IntArray) -> "Stream":
        return Stream(self.curve.take(rows), self.origin[rows])

    def ages(self, months: IntArray) -> FloatArray:
        return np.subtract(months, self.origin, dtype=np.float64)

    def rate_in(self, month: IntArray) -> FloatArray:
        """As the month opens."""
        return self.curve.rate_at(self.ages(month))

    def volumes(self, edges: IntArray) -> FloatArray:
        """The volume between each row of `edges` and the next. None of them is before the origin."""
        return self.curve.volumes(self.ages(edges))


class Phase(NamedTuple):
    """From month `begin` to just before `end`. A well with fewer phases than others has its last at NEVER."""

    begin: IntArray
    end: IntArray
    oil: Stream
    gas: Stream

    def take(self, rows: IntArray) -> "Phase":
        return Phase(self.begin[rows], self.end[rows], self.oil.take(rows), self.gas.take(rows))

    @property
    def streams(self) -> tuple[Stream, Stream]:
        return self.oil, self.gas

    def yields(self, edges: IntArray) -> BoolArray:
        """Which wells have any volume between the first of these months and the last."""
        flows = (self.oil.curve.rate != 0) | (self.gas.curve.rate != 0)
        return np.asarray(flows & (self.begin < edges[-1]) & (self.end > edges[0]))

    def volumes(self, edges: IntArray) -> tuple[FloatArray, FloatArray]:
        """Oil and gas between each row of `edges` and the next, so far as they lie within the phase."""
        edges = np.maximum(edges, self.begin)
        np.minimum(edges, self.end, out=edges)
        return self.oil.volumes(edges), self.gas.volumes(edges)

    def stepped_volumes(self, edges: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The same, for a grid of periods."""
        edges = np.maximum(edges, self.begin.astype(np.float64))
        np.minimum(edges, self.end.astype(np.float64), out=edges)
        oil, gas = (it.curve.stepped_volumes(edges - it.origin.astype(np.float64)) for it in self.streams)
        return oil, gas


def phases_of(wells: Wells) -> tuple[tuple[Phase, ...], IntArray]:
    """The phases; and, as (oil and gas, wells), the month from which a forecast no longer counts."""
    terminal = wells.oil_terminal_decline, wells.gas_terminal_decline
    streams = [
        Stream(Arps.of(curve, wells.decline_basis, final), wells.start)
        for curve, final in zip((wells.oil, wells.gas), terminal, strict=True)
    ]
    never = np.full(wells.count, NEVER)
    phases = [Phase(wells.start, never, *streams)]
    forecast_ends = np.where(wells.forecast_streams(), NEVER, 0)

    for segment, present in wells.segments.turns(wells.count) if wells.segments else ():
        month = np.where(present, segment.month, NEVER)
        curves = (
            Curve(segment.oil_rate, segment.oil_decline, segment.oil_b),
            Curve(segment.gas_rate, segment.gas_decline, segment.gas_b),
        )
        for product, (old, new) in enumerate(zip(tuple(streams), curves, strict=True)):
            changes = present & (new.decline != BLANK)
            hands_over = changes & (forecast_ends[product] == NEVER)
            reached = old.rate_in(month)
            if wells.forecast and hands_over.any():
                reached = np.where(hands_over, wells.forecast.volumes_in(month - 1)[product], reached)
                forecast_ends[product, hands_over] = month[hands_over]
            rate = np.where(new.rate == BLANK, 12 * reached, new.rate)
            rate[month < wells.start] = np.nan
            curve = Arps.of(
                Curve(rate, new.decline, new.b), wells.decline_basis, terminal[product], may_rise=True
            )
            streams[product] = _either(changes, Stream(curve, month), old)
        begin = np.maximum(month, wells.start)
        phases[-1] = phases[-1]._replace(end=begin)
        # An unused phase takes the first curves, since a build-up would overflow long before NEVER.
        phases.append(Phase(begin, never, *map(partial(_either, present), streams, phases[0].streams)))
    return tuple(phases), forecast_ends


def switches(phases: tuple[Phase, ...], limit: FloatArray) -> FloatArray:
    """As (oil and gas, wells): the last month before `limit` in which a curve turned exponential."""
    found = np.full((2, len(limit)), BLANK)
    for phase in phases:
        for months, (curve, origin) in zip(found, phase.streams, strict=True):
            month = origin + np.floor(curve.switch)
            turns = (curve.switch > 0) & (curve.rate > 0) & (month >= phase.begin)
            np.copyto(months, month, where=turns & (month < np.minimum(phase.end, limit)) & (limit > 0))
    return found


def _either(condition: BoolArray, new: Stream, old: Stream) -> Stream:
    curve = Arps(*(np.where(condition, *pair) for pair in zip(new.curve, old.curve, strict=True)))
    return Stream(curve, np.where(condition, new.origin, old.origin))
