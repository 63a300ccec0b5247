"""A `calculate`: its arguments gathered, the rows that have all they need passed to the core."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from ...frozen import frozen
from ...language.program import SIGNATURES, Calculated, Extent, Kind, Term
from ...valuation import BLANK, Calendar, Rates, Wells, rates, statements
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
    expand,
    fit,
    known,
    missing,
    rows_of,
    simplest,
    where,
)
from .builtins import BUILTINS, Arguments, Frame, Unfit, modelled_wells
from .interfaces import Values
from .matching import codes, positions
from .shared import Shared


@frozen
class Call:
    """`needed` is where each argument matters, and `unready` the rows that lack one.

    `owners` has, for each related table, the row that each of its entries belongs to.
    """

    arguments: Arguments
    needed: dict[str, Mask]
    owners: dict[str, Cells]
    unready: Mask
    pools: Cells | None = None

    def with_pools(self, rows: Mask) -> Mask:
        """Some rows, and all that are worked out together with them."""
        if self.pools is None or len(rows) == 1:
            return rows
        return EVERYWHERE if len(self.pools) == 1 else np.isin(self.pools, self.pools[rows])


class Calling(Values, Protocol):
    def call(self, term: Calculated) -> Call: ...


def prepare(evaluation: Values, term: Calculated) -> Call:
    signature, given = SIGNATURES[term.function], dict(term.arguments)
    slots, count = signature.arguments, evaluation.rows(term.table)
    entry_counts = {
        related: _entry_count(evaluation, [given[name] for name in names if name in given])
        for related, names in signature.relations.items()
    }

    values: dict[str, Value] = {}
    arguments: Arguments = {}
    owners: dict[str, Cells] = {}
    for name, slot in slots.items():
        entries = entry_counts.get(slot.related)
        is_read = name in given and entries != 0
        default = 0.0 if slot.default is None else slot.default
        value = values[name] = evaluation.term(given[name]) if is_read else known(np.array([[default]]))
        data = value.data
        if slot.type == "option" and given[name].type.kind is Kind.CHOICE:
            data = np.array(given[name].type.options, object)[data]
        elif data.dtype == float and anywhere(value.unknown):
            data = where(~value.unknown, data, BLANK if slot.optional else 0.0)
        if entries is not None:
            data = expand(data, entries)
        if slot.type == "id":
            data = _owners(evaluation, term, data)
            owners[slot.related] = data[:, 0]
        arguments[name] = data

    builtin = BUILTINS[term.function]
    needed = dict.fromkeys(slots, EVERYWHERE) | builtin.needed(arguments, count)
    lacking = [NOWHERE if evaluation.knows_extent(None) or not signature.needs_timeline else EVERYWHERE]
    for name, value in values.items():
        slot = slots[name]
        if slot.optional:
            needed[name] = but_not(needed[name], value.blank)
        unknown = both(needed[name], value.unknown)
        if not slot.related:
            lacking.append(fit(unknown, True, False))
        elif anywhere(unknown):
            spoilt = owners[slot.related][rows_of(unknown, entry_counts[slot.related])]
            lacking.append(np.isin(np.arange(count), spoilt)[:, None] if (spoilt >= 0).all() else EVERYWHERE)
    call = Call(arguments, needed, owners, simplest(any_of(lacking)))
    if not (pool := builtin.pooled_by):
        return call
    arguments[pool] = evaluation.shared.remembered(_pools, arguments[pool])
    # A row that cannot be placed might belong to any pool.
    call = replace(call, pools=np.zeros((1, 1), int) if anywhere(values[pool].unknown) else arguments[pool])
    return replace(call, unready=simplest(call.with_pools(call.unready)))


def _entry_count(evaluation: Values, columns: list[Term]) -> int:
    return evaluation.rows(next(filter(None, (each.table for each in columns)), None)) if columns else 0


def _owners(evaluation: Values, term: Calculated, references: Cells) -> Cells:
    if not len(references):
        return np.zeros((0, 1), int)
    ids = expand(evaluation.value(f"{term.table}.id").data, evaluation.rows(term.table))
    return evaluation.shared.remembered(positions, references, ids[:, 0])


def _pools(keys: Cells) -> Cells:
    return codes(keys[:, 0])[:, None] if len(keys) else np.zeros((1, 1), int)


def output(evaluation: Calling, term: Calculated) -> Value:
    try:
        return _output(evaluation, term)
    except Unfit:
        return missing(term.type)


def objection(evaluation: Calling, term: Calculated) -> Unfit | None:
    """Why the built-in will not take arguments that are all known."""
    try:
        _output(evaluation, term)
    except Unfit as unfit:
        return unfit
    return None


def _output(evaluation: Calling, term: Calculated) -> Value:
    call, count, shared = evaluation.call(term), evaluation.rows(term.table), evaluation.shared
    if not anywhere(~call.unready):
        return missing(term.type)
    timed = SIGNATURES[term.function].needs_timeline
    frame = Frame(
        count, evaluation.first_year() if timed else 0, evaluation.years() if timed else 1, term.yearly
    )
    results = shared.remembered(_work_out, term.function, call.arguments, call.unready, frame, shared=shared)
    data = results[term.output]
    unknown = simplest(~np.isfinite(data))
    absent = simplest(data == BLANK) if SIGNATURES[term.function].outputs[term.output].optional else NOWHERE
    return Value(data if unknown is NOWHERE else np.where(np.isfinite(data), data, 0.0), unknown, absent)


def _work_out(
    function: str, arguments: Arguments, unready: Mask, frame: Frame, *, shared: Shared
) -> Arguments:
    """Every output, with NaN in the rows that are not ready."""
    work = BUILTINS[function].work
    if not anywhere(unready):
        return work(arguments, frame, shared)
    ready = rows_of(~unready, frame.rows)
    subset = _of_rows(function, arguments, ready, frame.rows)
    results = {}
    for name, part in work(subset, frame._replace(rows=len(ready)), shared).items():
        results[name] = np.full((frame.rows, part.shape[1]), np.nan)
        results[name][ready] = part
    return results


def _of_rows(function: str, arguments: Arguments, rows: Cells, count: int) -> Arguments:
    slots = SIGNATURES[function].arguments
    renumbered = np.full(count + 1, -1)
    renumbered[rows] = np.arange(len(rows))
    subset = {}
    for name, data in arguments.items():
        if slots[name].type == "id":
            data = renumbered[data]
        elif slots[name].extent is not Extent.ENTRY and len(data) > 1:
            data = data[rows]
        subset[name] = data
    return subset


def statements_of(
    evaluation: Calling, term: Calculated, groups: Sequence[Cells]
) -> tuple[dict[str, Cells], Calendar]:
    """The lines behind a call of `well_cash_flows`, as (periods, groups). The groups share no row."""
    wells, steps = _wells(evaluation, term, np.concatenate(groups))
    numbers = np.repeat(np.arange(len(groups)), [len(rows) for rows in groups])
    return statements(wells, steps, numbers, evaluation.shared.threads), steps


def rates_of(evaluation: Calling, term: Calculated, rows: Cells) -> tuple[list[Rates], Calendar]:
    wells, steps = _wells(evaluation, term, rows)
    return rates(wells, steps), steps


def _wells(evaluation: Calling, term: Calculated, rows: Cells) -> tuple[Wells, Calendar]:
    given = _of_rows(term.function, evaluation.call(term).arguments, rows, evaluation.rows(term.table))
    return modelled_wells(given, Frame(len(rows), evaluation.first_year(), evaluation.years(), False))
