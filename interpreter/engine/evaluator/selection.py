"""The rows, or the years, that a total runs over."""

from dataclasses import replace

import numpy as np

from ...diagnostics import Code, refusal
from ...frozen import frozen
from ...language.program import Aggregate
from ..columns import (
    EVERYWHERE,
    NOWHERE,
    Cells,
    Mask,
    Value,
    any_of,
    anywhere,
    both,
    but_not,
    either,
    expand,
    fit,
    known,
    where,
)
from .interfaces import Values
from .matching import Groups, Ranges, groups_of, ranges_of

MAX_PAIRS = 10_000_000


@frozen
class Pairs:
    """Each row of `over` with each outside row that its keys and bounds allow, as if they were one table."""

    over: str
    inner: Cells
    outer: Cells
    counts: tuple[int, int]

    def spread(self, array: Cells, table: str | None) -> Cells:
        """A column of either table, with a row for each pair."""
        return array[self.inner if table == self.over else self.outer] if table and len(array) > 1 else array

    def of(self, value: Value, table: str | None) -> Value:
        return Value(*(self.spread(each, table) for each in (value.data, value.unknown, value.blank)))

    def rows(self, cells: Mask, table: str | None) -> Mask:
        """The rows of either table that are in some of the pairs."""
        if not table:
            return cells
        side = int(table != self.over)
        pair, year = np.nonzero(expand(cells, len(self.inner)))
        found = np.zeros((self.counts[side], cells.shape[1]), bool)
        found[(self.inner, self.outer)[side][pair], year] = True
        return found


@frozen
class Selection:
    """The cells that a total runs over, `length` along its axis.

    `unsure` ones may or may not be in. `unplaced` ones lack a key, and might go with any outside cell.
    """

    length: int
    chosen: Mask
    unsure: Mask
    unplaced: Mask
    outer_unknown: Mask
    groups: Groups | None = None
    ranges: Ranges | None = None
    pairs: Pairs | None = None

    @property
    def is_empty(self) -> bool:
        return not anywhere(any_of([self.chosen, self.unsure, self.unplaced]))

    def behind(self, term: Aggregate, wanted: Mask) -> Mask:
        """The cells that the keys and bounds tie to the `wanted` cells of the total."""
        if not term.over:
            return wanted
        ties = self.ranges or self.groups
        return ties.behind(wanted) if ties else fit(wanted, False, term.yearly)


def select(evaluation: Values, term: Aggregate) -> Selection:
    length = evaluation.rows(term.over) if term.over else evaluation.years()
    if not length or not evaluation.rows(term.table):
        return Selection(0, NOWHERE, NOWHERE, NOWHERE, NOWHERE)
    kept = evaluation.term(term.where) if term.where else known(EVERYWHERE)
    found = Selection(length, kept.holds, kept.unknown, NOWHERE, NOWHERE)
    if found.is_empty:
        return found
    if term.ties:
        found = _tied(evaluation, term, found)
    if term.over and term.table and (term.bounds or needs_pairs(term)):
        found = _ranged(evaluation, term, found)
    return found


def needs_pairs(term: Aggregate) -> bool:
    is_about_outside = bool(term.over) and term.operand.table not in (None, term.over)
    return bool(term.paired or is_about_outside or (term.function == "median" and term.bounds))


def _tied(evaluation: Values, term: Aggregate, found: Selection) -> Selection:
    inner, outer = ([evaluation.term(pair[side]) for pair in term.ties] for side in (0, 1))
    # A reference to a row that is left blank refers to none. Any other key must be known.
    refers = [any(side.type.link for side in pair) for pair in term.ties]
    unlinked, unmatched = (
        any_of(key.blank for key, is_reference in zip(keys, refers, strict=True) if is_reference)
        for keys in (inner, outer)
    )
    groups, count = None, len(term.keys)
    if term.keys:
        ours = [expand(key.data, found.length) for key in inner[:count]]
        groups = groups_of(evaluation.shared, ours, [key.data for key in outer[:count]])
        groups = replace(groups, outer=where(~unmatched, groups.outer, -1))
    chosen, unsure = (but_not(mask, unlinked) for mask in (found.chosen, found.unsure))
    unplaced = both(either(chosen, unsure), any_of(key.unknown for key in inner))
    outer_unknown = but_not(any_of(key.unknown for key in outer), unmatched)
    return Selection(found.length, chosen, unsure, unplaced, outer_unknown, groups)


def _ranged(evaluation: Values, term: Aggregate, found: Selection) -> Selection:
    assert term.over
    outside = evaluation.rows(term.table)
    groups = found.groups or Groups(np.zeros(found.length, int), np.zeros((1, 1), int), 1)
    column = evaluation.term(term.bounds[0][0]).data if term.bounds else np.zeros((1, 1))
    bounds = [(operator, evaluation.term(outer).data[:, 0]) for _, operator, outer in term.bounds]
    # Rows that the filter leaves out go in a group of their own, so that they make no pairs.
    kept = expand(fit(either(found.chosen, found.unsure), True, False), found.length)[:, 0]
    groups = replace(groups, inner=np.where(kept, groups.inner, groups.count))
    ranges = ranges_of(groups, outside, expand(column, found.length)[:, 0], bounds)
    if not needs_pairs(term):
        return replace(found, ranges=ranges)
    is_yearly = any(part.yearly for part in term.parts)
    count = int((ranges.stop - ranges.start).sum()) * (evaluation.years() if is_yearly else 1)
    if count > MAX_PAIRS:
        raise refusal(
            Code.CASE_LIMIT,
            f"this would have to try {count:,} pairs of rows, and the limit is {MAX_PAIRS:,}",
            term.span,
            cure="`is`, and < or > on one column, need no pairs; split it into totals that use only those",
        )
    return replace(found, ranges=ranges, pairs=Pairs(term.over, *ranges.pairs(), (found.length, outside)))
