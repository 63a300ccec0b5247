"""Finds where something first happens as a figure is moved: a rule's break-even, or a rating's headroom."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from ...frozen import frozen
from ...language.program import Kind, Solved
from ..columns import NOWHERE, Cells, Mask, Value, any_of, both, but_not, equal, expand, simplest
from .interfaces import Values

LOOKS = 32
_PLACES = LOOKS * 2**40
# A figure that moves in small steps, as a well's value does with its last month, may stop this near.
_NEAR_ENOUGH = 0.01


def first_place(is_past: Callable[[Cells], Mask], rows: int, places: int, stride: int) -> Cells:
    """For each row, the first of 1 to `places` that is past, or 0. It looks each `stride`, then by halves."""
    after = np.zeros(rows, np.int64)
    for place in range(stride, places + 1, stride):
        after = np.where((after == 0) & is_past(np.full(rows, place)), place, after)
        if after.all():
            break
    before = np.maximum(after - stride, 0)
    while (after - before > 1).any():
        middle = (before + after + 1) // 2
        past = is_past(middle)
        before, after = np.where(past, before, middle), np.where(past, middle, after)
    return after


class Trying(Values, Protocol):
    def trying(self, term: Solved, amounts: Cells) -> Values: ...


@frozen
class Solution:
    """`amounts` are the answers or, in a row with none, where the search failed. The masks say why."""

    amounts: Cells
    unworkable: Mask
    unreached: Mask
    repeated: Mask
    skipped: Mask

    @property
    def value(self) -> Value:
        failed = any_of([self.unworkable, self.unreached, self.repeated, self.skipped])
        return Value(self.amounts, simplest(failed), NOWHERE)


def solve(evaluation: Trying, term: Solved) -> Solution:
    return _Search(evaluation, term).solution()


class _Search:
    def __init__(self, evaluation: Trying, term: Solved) -> None:
        self._evaluation, self._term, self._rows = evaluation, term, max(evaluation.rows(term.table), 1)
        self._low, self._high = (evaluation.term(end) for end in (term.low, term.high))
        self._tried: dict[bytes, tuple[Cells, Cells]] = {}
        self._broken_at = np.full((self._rows, 1), np.nan)

    def solution(self) -> Solution:
        stride = _PLACES // LOOKS
        looks = [self._at(np.full(self._rows, place)) for place in range(0, _PLACES + 1, stride)]
        gaps, sides = (np.hstack(each) for each in zip(*looks, strict=True))
        first = sides[:, :1]
        arrivals = (sides[:, :-1] != 0) & (sides[:, 1:] != sides[:, :-1])
        stays = (sides[:, :-1] == 0) & (sides[:, 1:] == 0)
        count = (first == 0) + arrivals.sum(axis=1, keepdims=True)
        # One that starts on its target and stays there has no place at which it gets there.
        count = count + both(stays[:, :1], self._low.data != self._high.data)
        place = first_place(lambda places: (self._at(places)[1] != first)[:, 0], self._rows, _PLACES, stride)
        amounts = self._tidied(self._amounts(np.where(first[:, 0] == 0, 0, place)))
        gap, side = self._try(amounts)
        step = np.take_along_axis(np.abs(np.diff(gaps)), arrivals.argmax(axis=1)[:, None], axis=1)
        skipped = (side != 0) & (
            np.abs(gap) > _NEAR_ENOUGH * step * (self._term.figure.type.kind is Kind.NUMBER)
        )
        is_broken = ~np.isnan(self._broken_at)
        unworkable = any_of([self._low.unknown, self._high.unknown, is_broken])
        failures = (but_not(mask, unworkable) for mask in (count == 0, count > 1, both(count == 1, skipped)))
        return Solution(np.where(is_broken, self._broken_at, amounts), unworkable, *failures)

    def _amounts(self, places: Cells) -> Cells:
        return np.asarray(self._low.data + (self._high.data - self._low.data) * (places / _PLACES)[:, None])

    def _tidied(self, amounts: Cells) -> Cells:
        """$42.50, and not a hair beside it, wherever that is as good an answer."""
        width = np.abs(self._high.data - self._low.data) / self._term.type.unit.factor
        scale = 10.0 ** (9 - np.floor(np.log10(np.where(width > 0, width, 1)))) / self._term.type.unit.factor
        tidy = np.rint(amounts * scale) / scale
        return np.where(np.abs(self._try(tidy)[0]) <= np.abs(self._try(amounts)[0]), tidy, amounts)

    def _at(self, places: Cells) -> tuple[Cells, Cells]:
        return self._try(self._amounts(places))

    def _try(self, amounts: Cells) -> tuple[Cells, Cells]:
        """How far the figure is from its target, and on which side: -1, 0 or 1."""
        if (key := amounts.tobytes()) not in self._tried:
            under = self._evaluation.trying(self._term, amounts)
            figure, target = under.term(self._term.figure), under.term(self._term.target)
            is_new = expand(any_of([figure.unknown, target.unknown]), self._rows) & np.isnan(self._broken_at)
            self._broken_at = np.where(is_new, amounts, self._broken_at)
            gap = expand(figure.data.astype(float) - target.data, self._rows)
            self._tried[key] = (
                gap,
                np.where(equal(figure.data, target.data, self._term.figure.type), 0, np.sign(gap)),
            )
        return self._tried[key]
