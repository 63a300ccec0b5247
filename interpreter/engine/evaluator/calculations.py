"""A `calculate`: its arguments gathered, the rows that have all they need passed to the core."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ...language.program import SIGNATURES, Calculated, Extent, Kind
from ..columns import (
    EVERYWHERE,
    NOWHERE,
    Cells,
    Mask,
    Value,
    any_of,
    anywhere,
    both,
    expand,
    fit,
    known,
    missing,
    rows_of,
    simplest,
    where,
)
from .builtins import BUILTINS, Arguments, Frame, Unfit
from .interfaces import Values
from .matching import codes, positions
from .shared import Shared


@dataclass(frozen=True)
class Call:
    """`needed` is where each argument matters, `owners` each entry's row, `unready` the rows lacking one."""

    arguments: Arguments
    needed: dict[str, Mask]
    owners: Cells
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
    slots, given = SIGNATURES[term.function].arguments, dict(term.arguments)
    count = evaluation.rows(term.table)
    entries = {name: each for name, each in given.items() if slots[name].extent is Extent.ENTRY}
    entry_count = (
        evaluation.rows(next(filter(None, (each.table for each in entries.values())), None)) if entries else 0
    )

    values: dict[str, Value] = {}
    arguments: Arguments = {}
    owners = np.zeros(0, int)
    for name, slot in slots.items():
        value = values[name] = (
            evaluation.term(given[name]) if name in given else known(np.array([[slot.default]]))
        )
        data = value.data
        if slot.type == "option" and given[name].type.kind is Kind.CHOICE:
            data = np.array(given[name].type.options, object)[data]
        elif data.dtype == float and anywhere(value.unknown):
            data = where(~value.unknown, data, 0.0)
        if slot.extent is Extent.ENTRY:
            data = expand(data, entry_count)
        if slot.type == "id":
            ids = expand(evaluation.value(f"{term.table}.id").data, count)
            data = (
                evaluation.shared.remembered(positions, data, ids[:, 0]) if entry_count else owners[:, None]
            )
            owners = data[:, 0]
        arguments[name] = data

    builtin = BUILTINS[term.function]
    needed = dict.fromkeys(slots, EVERYWHERE) | builtin.needed(arguments, count)
    lacking = [
        NOWHERE
        if evaluation.knows_extent(None) or not SIGNATURES[term.function].needs_timeline
        else EVERYWHERE
    ]
    for name, value in values.items():
        if name not in entries:
            lacking.append(fit(both(needed[name], value.unknown), True, False))
        elif entry_count and anywhere(value.unknown):
            spoilt = owners[rows_of(value.unknown, entry_count)]
            lacking.append(np.isin(np.arange(count), spoilt)[:, None] if (spoilt >= 0).all() else EVERYWHERE)
    call = Call(arguments, needed, owners, simplest(any_of(lacking)))
    if not (pool := builtin.pooled_by):
        return call
    arguments[pool] = evaluation.shared.remembered(_pools, arguments[pool])
    # A row that cannot be placed might belong to any pool.
    call = replace(call, pools=np.zeros((1, 1), int) if anywhere(values[pool].unknown) else arguments[pool])
    return replace(call, unready=simplest(call.with_pools(call.unready)))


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
    return Value(data if unknown is NOWHERE else np.where(np.isfinite(data), data, 0.0), unknown, NOWHERE)


def _work_out(
    function: str, arguments: Arguments, unready: Mask, frame: Frame, *, shared: Shared
) -> Arguments:
    """Every output, with NaN in the rows that are not ready."""
    work = BUILTINS[function].work
    if not anywhere(unready):
        return work(arguments, frame, shared)
    ready = rows_of(~unready, frame.rows)
    slots = SIGNATURES[function].arguments
    renumbered = np.full(frame.rows + 1, -1)
    renumbered[ready] = np.arange(len(ready))
    subset = {}
    for name, data in arguments.items():
        if slots[name].type == "id":
            data = renumbered[data]
        elif slots[name].extent is not Extent.ENTRY and len(data) > 1:
            data = data[ready]
        subset[name] = data
    results = {}
    for name, part in work(subset, frame._replace(rows=len(ready)), shared).items():
        results[name] = np.full((frame.rows, part.shape[1]), np.nan)
        results[name][ready] = part
    return results
