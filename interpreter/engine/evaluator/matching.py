"""Ties rows inside a total to rows outside it: by equal keys, or by their places in a sorted column."""

from collections.abc import Sequence
from itertools import repeat

import numpy as np

from ...frozen import frozen
from ..columns import Cells, Mask, align, slack
from .shared import Shared


@frozen
class Groups:
    """`inner` is each row's group. `outer` is the group that each outside cell matches, or -1."""

    inner: Cells
    outer: Cells
    count: int

    def total(self, function: np.ufunc, array: Cells, start: float) -> Cells:
        """For each outside cell, its group's rows reduced."""
        totals = np.full((self.count + 1, array.shape[1]), start, float)
        if array.shape[1] > 1:
            function.at(totals, self.inner, array.astype(float, copy=False))
            return np.asarray(totals[self.outer[:, 0]])
        function.at(
            totals[:, 0], self.inner, array[:, 0].astype(float, copy=False)
        )  # This form is far faster.
        return np.asarray(totals[self.outer, 0])

    def behind(self, wanted: Mask) -> Mask:
        """The rows in the groups of some outside cells."""
        wanted, outer = np.broadcast_arrays(*align(wanted, self.outer))
        asked = np.zeros(self.count + 1, bool)
        asked[outer[wanted]] = True
        return np.asarray(asked[self.inner][:, None])


@frozen
class Ranges:
    """With the inside rows in `order`, each outside row has those from its `start` to before its `stop`."""

    order: Cells
    start: Cells
    stop: Cells

    def total(self, function: np.ufunc, array: Cells, start: float) -> Cells:
        """A range is a few blocks of 1, 2, 4... rows, so no sum is the difference of two large ones."""
        blocks, at, lengths = array[self.order].astype(float), self.start.copy(), self.stop - self.start
        totals, size = np.full((len(at), array.shape[1]), start, float), 1
        while size <= lengths.max():
            taking = np.flatnonzero(lengths & size)
            totals[taking] = function(totals[taking], blocks[at[taking]])
            at[taking] += size
            blocks, size = function(blocks[:-size], blocks[size:]), size * 2
        return totals

    def behind(self, wanted: Mask) -> Mask:
        asked, room = np.broadcast_to(wanted.any(axis=1), self.start.shape), len(self.order) + 1
        opened, closed = (np.bincount(ends[asked], minlength=room) for ends in (self.start, self.stop))
        found = np.zeros((len(self.order), 1), bool)
        found[self.order, 0] = np.cumsum(opened - closed)[:-1] > 0
        return found

    def pairs(self) -> tuple[Cells, Cells]:
        """The inside row and the outside row of each."""
        lengths = self.stop - self.start
        outer = np.repeat(np.arange(len(lengths)), lengths)
        return self.order[np.arange(len(outer)) + (self.stop - np.cumsum(lengths))[outer]], outer


def groups_of(shared: Shared, inner: Sequence[Cells], outer: Sequence[Cells]) -> Groups:
    groups = _match(shared, inner[0], outer[0])
    for ours, theirs in zip(inner[1:], outer[1:], strict=True):
        more = _match(shared, ours, theirs)
        first, second = align(groups.outer, more.outer)
        pairs = np.where((first < 0) | (second < 0), -1, first * more.count + second)
        groups = _match(shared, (groups.inner * more.count + more.inner)[:, None], pairs)
    return groups


def ranges_of(groups: Groups, outside: int, column: Cells, bounds: Sequence[tuple[str, Cells]]) -> Ranges:
    """Within its group, the rows whose `column` is as each bound says."""
    values, ranks = np.unique(column, return_inverse=True)
    low, high = np.zeros(outside, int), np.full(outside, len(values))
    for operator, bound in bounds:
        near = slack(bound) if bound.dtype == float else 0
        is_past = operator in (">", "<=")
        place = np.searchsorted(
            values, bound + near if is_past else bound - near, "right" if is_past else "left"
        )
        low, high = (np.maximum(low, place), high) if ">" in operator else (low, np.minimum(high, place))
    places = groups.inner * (len(values) + 1) + ranks
    order = np.argsort(places, kind="stable")
    start, stop = (
        np.searchsorted(places[order], groups.outer[:, 0] * (len(values) + 1) + it) for it in (low, high)
    )
    return Ranges(order, start, np.maximum(start, stop))


def codes(values: Cells) -> Cells:
    """For each value, its place among the distinct ones."""
    return _places(values, distinct(values))


def positions(keys: Cells, among: Cells) -> Cells:
    """Where each key stands in `among`, whose values are distinct, or -1."""
    if keys.dtype == object:
        index = dict(zip(among.tolist(), range(len(among)), strict=True))
        found = map(index.get, keys.ravel().tolist(), repeat(-1))
        return np.fromiter(found, np.intp, keys.size).reshape(keys.shape)
    order = np.argsort(among)
    near = slack(keys) if keys.dtype == float else 0
    nearest = order[np.minimum(np.searchsorted(among, keys - near, sorter=order), len(among) - 1)]
    return np.where((among[nearest] >= keys - near) & (among[nearest] <= keys + near), nearest, -1)


def distinct(values: Cells) -> Cells:
    """In order, so that the order of the rows changes nothing."""
    if values.dtype == object:
        return np.array(sorted(dict.fromkeys(values.tolist())), object)
    found = np.unique(values)
    if found.dtype != float or len(found) < 2:
        return found
    # Numbers that `is` takes for equal make one group.
    return np.asarray(found[np.append(True, np.diff(found) > slack(found[1:]))])


def _places(values: Cells, keys: Cells) -> Cells:
    return np.searchsorted(keys, values, "right") - 1 if keys.dtype == float else positions(values, keys)


def _match(shared: Shared, inner: Cells, outer: Cells) -> Groups:
    """One column is often matched with several, so its own groups are remembered apart."""
    keys, places = shared.remembered(_grouped, inner)
    return Groups(places, shared.remembered(positions, outer, keys), len(keys))


def _grouped(inner: Cells) -> tuple[Cells, Cells]:
    keys = distinct(inner[:, 0])
    return keys, _places(inner[:, 0], keys)
