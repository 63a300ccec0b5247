"""Sums, counts and look-ups: over a table, over its rows that match each outside value, or over the years."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ...language.program import Aggregate, Term
from ..columns import (
    EVERYWHERE,
    NOWHERE,
    Cells,
    Mask,
    Value,
    align,
    any_of,
    anywhere,
    both,
    but_not,
    either,
    expand,
    fit,
    known,
    missing,
    simplest,
    single,
    slack,
    where,
    without_residue,
)
from .interfaces import Values


@dataclass(frozen=True)
class Groups:
    """`inner` is each row's group. `outer` is the group that each outside cell matches, or -1."""

    inner: Cells
    outer: Cells
    count: int


@dataclass(frozen=True)
class Selection:
    """The cells that an aggregate runs over, `length` along its axis. `unsure` ones may or may not be in."""

    length: int
    chosen: Mask
    unsure: Mask
    groups: Groups | None = None
    outer_unknown: Mask | None = None


def select(evaluation: Values, term: Aggregate) -> Selection:
    length = evaluation.rows(term.over) if term.over else evaluation.years()
    if not length:
        return Selection(0, NOWHERE, NOWHERE)
    kept = evaluation.term(term.where) if term.where else known(EVERYWHERE)
    if not term.keys or not anywhere(either(kept.data, kept.unknown)):
        return Selection(length, kept.holds, kept.unknown)
    inner, outer = ([evaluation.term(pair[side]) for pair in term.keys] for side in (0, 1))
    # A reference to a row that is left blank refers to none. Any other key must be known.
    refers = [any(side.type.link for side in pair) for pair in term.keys]
    unlinked, unmatched = (
        any_of(key.blank for key, is_reference in zip(keys, refers, strict=True) if is_reference)
        for keys in (inner, outer)
    )
    unsure = either(kept.unknown, both(kept.data, any_of(key.unknown for key in inner)))
    groups = _groups(evaluation, [expand(key.data, length) for key in inner], [key.data for key in outer])
    if anywhere(unmatched):
        groups = replace(groups, outer=where(~unmatched, groups.outer, -1))
    outer_unknown = but_not(any_of(key.unknown for key in outer), unmatched)
    return Selection(length, but_not(kept.holds, unlinked), but_not(unsure, unlinked), groups, outer_unknown)


class Selecting(Values, Protocol):
    def selection(self, term: Aggregate) -> Selection: ...


def aggregate(evaluation: Selecting, term: Aggregate, value_of: Callable[[Term], Value]) -> Value:
    if not evaluation.knows_extent(term.over):
        return missing(term.type)
    selection = evaluation.selection(term)
    if not anywhere(either(selection.chosen, selection.unsure)):
        return single(0.0 if term.function in ("sum", "count") else None, term.type)
    operand, groups = value_of(term.operand), selection.groups

    def lengthwise(array: Cells) -> Cells:
        return expand(array, selection.length) if term.over else expand(array, len(array), selection.length).T

    def total(function: np.ufunc, array: Cells, start: float) -> Cells:
        """Reduces along the axis, and gives each outside cell its group's result."""
        array = lengthwise(array)
        if not groups:
            if function is np.add and term.over and array.dtype == float:
                array = np.sort(array, axis=0)  # So that the order of the rows cannot move the last digit.
            reduced = function.reduce(array, axis=0, keepdims=True)
            return np.asarray(reduced if term.over else reduced.T)
        totals = np.full((groups.count + 1, array.shape[1]), start, float)
        function.at(totals[:, 0] if array.shape[1] == 1 else totals, groups.inner, _flat(array))
        return totals[groups.outer, 0] if array.shape[1] == 1 else totals[groups.outer[:, 0]]

    def among_chosen(mask: Mask) -> Mask:
        mask = both(selection.chosen, mask)
        return total(np.add, mask, 0) > 0 if anywhere(mask) else NOWHERE

    count = total(np.add, selection.chosen, 0).astype(float)
    faulty = any_of(
        [
            among_chosen(operand.faulty if term.function == "the" else operand.unknown),
            # A row whose key is unknown might belong to any group.
            fit(selection.unsure, not term.over, bool(term.over)),
            NOWHERE if selection.outer_unknown is None else selection.outer_unknown,
        ]
    )
    blank = NOWHERE if term.function in ("sum", "count") else count == 0
    with np.errstate(all="ignore"):
        match term.function:
            case "count":
                data = count
            case "sum" | "mean":
                amounts = where(selection.chosen, operand.data, 0.0)
                data = total(np.add, amounts, 0)
                if amounts.min() < 0:
                    data = without_residue(*align(data, total(np.minimum, amounts, 0)))
                data = np.divide(*align(data, np.maximum(count, 1))) if term.function == "mean" else data
                faulty = either(faulty, ~np.isfinite(data))
            case "highest" | "lowest":
                function, start = (
                    (np.maximum, -np.inf) if term.function == "highest" else (np.minimum, np.inf)
                )
                data = total(function, where(selection.chosen, operand.data, start), start)
            case _:
                places = np.arange(selection.length).reshape((-1, 1) if term.over else (1, -1))
                place = total(np.maximum, where(selection.chosen, places, 0), 0).astype(int)
                data = _pick(term, lengthwise(operand.data), place)
                faulty, blank = either(faulty, count > 1), either(blank, among_chosen(operand.blank))
    if term.function != "the":
        data = np.where(np.isfinite(data), data, 0).astype(term.type.dtype)
    return Value(data, simplest(either(faulty, blank)), simplest(but_not(blank, faulty)))


def members(term: Aggregate, selection: Selection, wanted: Mask) -> Mask:
    """The cells that lie behind the `wanted` cells of an aggregate, before its `where` is applied."""
    if not term.over:
        return wanted
    groups = selection.groups
    if not groups:
        return fit(wanted, False, term.yearly)
    wanted, outer = np.broadcast_arrays(*align(wanted, groups.outer))
    asked = np.zeros(groups.count + 1, bool)
    asked[outer[wanted]] = True
    return np.asarray(asked[groups.inner][:, None])


def positions(keys: Cells, among: Cells) -> Cells:
    """Where each key stands in `among`, whose values are distinct, or -1."""
    if keys.dtype == object:
        index = {key: place for place, key in enumerate(among.tolist())}
        found = (index.get(key, -1) for key in keys.ravel().tolist())
        return np.fromiter(found, np.intp, keys.size).reshape(keys.shape)
    order = np.argsort(among)
    near = slack(keys) if keys.dtype == float else 0
    nearest = order[np.minimum(np.searchsorted(among, keys - near, sorter=order), len(among) - 1)]
    return np.where((among[nearest] >= keys - near) & (among[nearest] <= keys + near), nearest, -1)


def distinct(values: Cells) -> Cells:
    """In order, so that the order of the rows changes nothing."""
    if values.dtype == object:
        return np.array(sorted(set(values.tolist())), object)
    found = np.unique(values)
    if found.dtype != float or len(found) < 2:
        return found
    # Numbers that `is` takes for equal make one group.
    return np.asarray(found[np.append(True, np.diff(found) > slack(found[1:]))])


def _flat(array: Cells) -> Cells:
    """In the form for which `ufunc.at` has a fast path."""
    return (array[:, 0] if array.shape[1] == 1 else array).astype(float, copy=False)


def _pick(term: Aggregate, lengthwise: Cells, place: Cells) -> Cells:
    if not term.over:
        return np.asarray(lengthwise[place, np.arange(lengthwise.shape[1])[:, None]])
    years = max(lengthwise.shape[1], place.shape[1])
    column = np.minimum(np.arange(years), lengthwise.shape[1] - 1)
    return np.asarray(lengthwise[expand(place, len(place), years), column])


def _groups(evaluation: Values, inner: list[Cells], outer: list[Cells]) -> Groups:
    groups = evaluation.shared.remembered(_match, inner[0], outer[0])
    for ours, theirs in zip(inner[1:], outer[1:], strict=True):
        more = evaluation.shared.remembered(_match, ours, theirs)
        first, second = align(groups.outer, more.outer)
        pairs = np.where((first < 0) | (second < 0), -1, first * more.count + second)
        groups = _match((groups.inner * more.count + more.inner)[:, None], pairs)
    return groups


def _match(inner: Cells, outer: Cells) -> Groups:
    keys = distinct(inner[:, 0])
    ours = (
        np.searchsorted(keys, inner[:, 0], "right") - 1
        if keys.dtype == float
        else positions(inner[:, 0], keys)
    )
    return Groups(ours, positions(outer, keys), len(keys))
