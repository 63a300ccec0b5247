"""Sums, counts, medians and look-ups, over what `selection` has chosen."""

from typing import Protocol

import numpy as np

from ...frozen import frozen
from ...language.program import Aggregate
from ..columns import (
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
    missing,
    simplest,
    single,
    where,
    without_residue,
)
from .interfaces import Values
from .matching import Groups, Ranges
from .selection import Selection


class Selecting(Values, Protocol):
    def selection(self, term: Aggregate) -> Selection: ...

    def on_pairs(self, term: Aggregate) -> Values: ...


def aggregate(evaluation: Selecting, term: Aggregate, instead: Value | None = None) -> Value:
    """`instead` stands in for the operand."""
    if not evaluation.knows_extent(term.over):
        return missing(term.type)
    selection = evaluation.selection(term)
    if selection.is_empty:
        return single(0.0 if term.function in ("sum", "count") else None, term.type)
    chosen, unsure = members(evaluation, term)
    if pairs := selection.pairs:
        rows = _Rows(
            term,
            len(pairs.inner),
            chosen,
            Groups(pairs.outer, np.arange(pairs.counts[1])[:, None], pairs.counts[1]),
        )
        operand = evaluation.on_pairs(term).term(term.operand)
    else:
        rows = _Rows(term, selection.length, chosen, selection.ranges or selection.groups)
        operand = instead or evaluation.term(term.operand)
    with np.errstate(all="ignore"):
        data, faulty, blank = rows.reduced(operand)
    unplaced = fit(selection.unplaced, False, True)
    faulty = any_of([faulty, rows.any(unsure), unplaced, selection.outer_unknown])
    return Value(data, simplest(either(faulty, blank)), simplest(but_not(blank, faulty)))


def members(evaluation: Selecting, term: Aggregate) -> tuple[Mask, Mask]:
    """The cells, or the pairs, that meet the whole `where`; and those that may or may not."""
    selection = evaluation.selection(term)
    chosen, unsure = selection.chosen, selection.unsure
    if selection.pairs:
        chosen, unsure = (selection.pairs.spread(mask, term.over) for mask in (chosen, unsure))
        if term.paired:
            test = evaluation.on_pairs(term).term(term.paired)
            unsure = either(but_not(unsure, test.fails), both(chosen, test.unknown))
            chosen = both(chosen, test.holds)
    return chosen, unsure


@frozen
class _Rows:
    """What a total runs along, and which outside cells each step of that counts for."""

    term: Aggregate
    length: int
    chosen: Mask
    ties: Groups | Ranges | None

    def reduced(self, operand: Value) -> tuple[Cells, Mask, Mask]:
        """The data, where it is faulty, and where it is blank."""
        function = self.term.function
        count = self._total(np.add, self.chosen, 0).astype(float)
        blank = NOWHERE if function in ("sum", "count") else count == 0
        if function == "the":
            faulty = either(self.any(both(self.chosen, operand.faulty)), count > 1)
            return self._only(operand.data), faulty, either(blank, self.any(both(self.chosen, operand.blank)))
        faulty = self.any(both(self.chosen, operand.unknown))
        match function:
            case "count":
                data = count
            case "sum" | "mean":
                data = self._sum(where(self.chosen, operand.data, 0.0))
                data = np.divide(*align(data, np.maximum(count, 1))) if function == "mean" else data
                faulty = either(faulty, ~np.isfinite(data))
            case "median":
                data = self._median(where(self.chosen, operand.data, np.inf))
            case _:
                best, start = (np.maximum, -np.inf) if function == "highest" else (np.minimum, np.inf)
                data = self._total(best, where(self.chosen, operand.data, start), start)
        return np.where(np.isfinite(data), data, 0).astype(self.term.type.dtype), faulty, blank

    def any(self, mask: Mask) -> Mask:
        return self._total(np.add, mask, 0) > 0 if anywhere(mask) else NOWHERE

    def _lengthwise(self, array: Cells) -> Cells:
        return expand(array, self.length) if self.term.over else expand(array, len(array), self.length).T

    def _total(self, function: np.ufunc, array: Cells, start: float) -> Cells:
        array = self._lengthwise(array)
        if self.ties:
            return self.ties.total(function, array, start)
        if function is np.add and self.term.over and array.dtype == float:
            array = np.sort(array, axis=0)  # So that the order of the rows cannot move the last digit.
        reduced = function.reduce(array, axis=0, keepdims=True)
        return np.asarray(reduced if self.term.over else reduced.T)

    def _sum(self, amounts: Cells) -> Cells:
        total = self._total(np.add, amounts, 0)
        if amounts.min(initial=0) < 0:
            return without_residue(*align(total, self._total(np.minimum, amounts, 0)))
        return total

    def _median(self, amounts: Cells) -> Cells:
        """What is not chosen is infinite, and so sorts last in its group."""
        amounts = self._lengthwise(amounts)
        assert not isinstance(self.ties, Ranges)
        groups = self.ties or Groups(np.zeros(self.length, int), np.zeros((1, 1), int), 1)
        sizes = np.bincount(groups.inner, minlength=groups.count + 1)
        medians = np.zeros((groups.count + 1, amounts.shape[1]))
        for index, column in enumerate(amounts.T):
            ordered = np.append(column[np.lexsort((column, groups.inner))], np.inf)
            counts = np.bincount(groups.inner[np.isfinite(column)], minlength=groups.count + 1)
            middle = 2 * (np.cumsum(sizes) - sizes) + np.maximum(counts - 1, 0)
            medians[:, index] = (
                ordered[middle // 2] + ordered[np.minimum(middle + 1, 2 * self.length) // 2]
            ) / 2
        found = medians[groups.outer, 0] if amounts.shape[1] == 1 else medians[groups.outer[:, 0]]
        return np.asarray(found if self.term.over else found.T)

    def _only(self, data: Cells) -> Cells:
        """The value in the last chosen cell."""
        if not self.length:
            return missing(self.term.type).data
        places = np.arange(self.length).reshape((-1, 1) if self.term.over else (1, -1))
        place = self._total(np.maximum, where(self.chosen, places, 0), 0).astype(int)
        lengthwise = self._lengthwise(data)
        if not self.term.over:
            return np.asarray(lengthwise[place, np.arange(lengthwise.shape[1])[:, None]])
        years = max(lengthwise.shape[1], place.shape[1])
        column = np.minimum(np.arange(years), lengthwise.shape[1] - 1)
        return np.asarray(lengthwise[expand(place, len(place), years), column])
