"""Totals over any number of rows. Each is a symbol, of which a few facts are known.

The facts name witnesses: if a sum has members, one of them is the lowest and one the highest. Two totals are
one symbol if their members and amounts are the same formulas in a row that might be any.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..logic import FALSE, ZERO, Formula, Sort, Symbol, all_of, choose, named
from .scope import Scope
from .symbolic_cells import Axis, Place

AtPlace = Callable[[Place], Formula]


@dataclass
class OpaqueRows:
    """The rows `over` that pass a `test`, for each place on the `outer` axes."""

    scope: Scope
    over: Axis
    outer: Sequence[Axis]
    test: AtPlace

    def any(self, place: Place) -> Formula:
        return self.count(place) >= 1

    def count(self, place: Place) -> Formula:
        return ZERO if self._key[0] is FALSE else self._count(*self._arguments(place))

    def reduce(self, function: str, amount: AtPlace, place: Place) -> Formula:
        """Only a sum means anything where there are no rows."""
        found = _Amounts(self, amount)
        arguments = self._arguments(place)
        return found.symbol(function)(*arguments)

    def _arguments(self, place: Place) -> list[Formula]:
        return [place[axis] for axis in self.outer]

    def place(self, row: Formula, outside: Sequence[Formula]) -> Place:
        return {**dict(zip(self.outer, outside, strict=True)), self.over: row}

    def passes(self, row: Formula, outside: Sequence[Formula]) -> Formula:
        there = self.scope.has(self.over, row) & self.scope.knows_extent(self.over)
        return there & self.test(self.place(row, outside))

    @cached_property
    def anywhere(self) -> tuple[Formula, list[Formula]]:
        inside = self.scope.anywhere([self.over], 1)[self.over]
        return inside, list(self.scope.anywhere(self.outer).values())

    @cached_property
    def label(self) -> tuple[Axis, ...]:
        return tuple(map(self.scope.base, (self.over, *self.outer)))

    @cached_property
    def _key(self) -> tuple[Formula, ...]:
        key = (self.passes(*self.anywhere),)
        return self.scope.case.as_before(("rows", self.label), key, key)

    def key_with(self, amount: Formula) -> object:
        key = (*self._key, choose(self._key[0], amount, FALSE if amount.is_truth else 0))
        return self.label, self.scope.case.as_before(("amounts", self.label), key, key)

    def rows_in_view(self, outside: Sequence[Formula]) -> Iterator[Formula]:
        """Those that a question is likely to be about: the one that might be any, and the one outside."""
        yield self.scope.anywhere([self.over])[self.over]
        yield from (row for axis, row in zip(self.label[1:], outside, strict=True) if axis == self.label[0])

    @cached_property
    def _count(self) -> Symbol:
        case, key = self.scope.case, (self.label, self._key)

        def facts(*outside: Formula) -> Formula:
            count = symbol(*outside)
            first, second = (case.symbol((it, key), Sort.NUMBER)(*outside) for it in ("first", "second"))
            tests = [
                count >= 0,
                (count >= 1).implies(self.passes(first, outside)),
                (count >= 2).implies(named(self.passes(second, outside) & ~first.equals(second))),
            ]
            for row in self.rows_in_view(outside):
                tests.append(
                    self.passes(row, outside).implies((count >= 2) | (count.equals(1) & row.equals(first)))
                )
            return all_of(tests)

        symbol = case.symbol(("count", key), Sort.WHOLE, facts)
        return symbol


class _Amounts:
    def __init__(self, rows: OpaqueRows, amount: AtPlace) -> None:
        self._rows, self._amount, self._case = rows, amount, rows.scope.case
        anywhere = amount(rows.place(*rows.anywhere))
        self._key, self._is_truth = rows.key_with(anywhere), anywhere.is_truth

    def symbol(self, function: str) -> Symbol:
        sort = Sort.TRUTH if self._is_truth else Sort.NUMBER
        found = self._case.symbol((function, self._key), sort, lambda *it: self._facts(function, found, it))
        if function == "sum" and not found.beside:
            found.family, found.beside = self._rows.label, self._beside
            found.origin = self
        return found

    def _at(self, row: Formula, outside: Sequence[Formula]) -> Formula:
        return self._amount(self._rows.place(row, outside))

    def _facts(self, function: str, symbol: Symbol, outside: Sequence[Formula]) -> Formula:
        rows, result = self._rows, symbol(*outside)
        count = rows.count(dict(zip(rows.outer, outside, strict=True)))
        ends = {"highest": ["highest"], "lowest": ["lowest"], "the": ["the"]}.get(
            function, ["lowest", "highest"]
        )
        witnesses = [self._case.symbol(("row", end, self._key), Sort.NUMBER)(*outside) for end in ends]
        amounts = [self._at(row, outside) for row in witnesses]
        low, high = amounts[0], amounts[-1]
        tests = [rows.passes(row, outside) for row in witnesses]
        for row in (*rows.rows_in_view(outside), *witnesses[:1]):
            own, is_in = self._at(row, outside), rows.passes(row, outside)
            tests += [is_in.implies(own >= low)] if "lowest" in ends else []
            tests += [is_in.implies(own <= high)] if "highest" in ends else []
            tests.append((is_in & count.equals(1)).implies(result.equals(own)))
        if function == "sum":
            tests += [(low >= 0).implies(result >= high), (high <= 0).implies(result <= low)]
            return choose(count >= 1, all_of(tests), result.equals(0))
        tests.append(result.equals(low) if len(ends) == 1 else (low <= result) & (result <= high))
        return (count >= 1).implies(all_of(tests))

    def _share(self, row: Formula, outside: Sequence[Formula]) -> Formula:
        return choose(self._rows.passes(row, outside), self._at(row, outside), 0)

    def _beside(self, symbol: Symbol, *outside: Formula) -> Formula:
        """One sum is above another only if it is so in some row."""
        other: _Amounts = symbol.origin
        row = self._case.symbol(("apart", self._key, other._key), Sort.NUMBER)(*outside)
        ours, theirs = self.symbol("sum")(*outside), symbol(*outside)
        own, others = self._share(row, outside), other._share(row, outside)
        return (ours > theirs).implies(own > others) & (ours < theirs).implies(own < others)
