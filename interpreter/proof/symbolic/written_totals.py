"""Totals over the few rows of a small case, written out row by row."""

from collections.abc import Callable
from dataclasses import dataclass

from ..logic import ZERO, Formula, choose, floor, some_of, total
from .scope import Scope
from .symbolic_cells import Axis, Place

AtPlace = Callable[[Place], Formula]


@dataclass
class WrittenRows:
    """The rows `over` that pass a `test`."""

    scope: Scope
    over: Axis
    test: AtPlace

    def any(self, place: Place) -> Formula:
        return some_of(is_in for is_in, _ in self._members(place))

    def count(self, place: Place) -> Formula:
        return total(choose(is_in, 1, 0) for is_in, _ in self._members(place))

    def reduce(self, function: str, amount: AtPlace, place: Place) -> Formula:
        members = [(is_in, amount(at)) for is_in, at in self._members(place)]
        if function in ("sum", "mean"):
            whole = total(choose(is_in, each, 0) for is_in, each in members)
            return whole if function == "sum" else whole / self.count(place)
        if function == "the":
            return _last(members)
        last = self.count(place) - 1
        ranks = {"lowest": [ZERO], "highest": [last]}.get(function) or [floor(last / 2), -floor(-last / 2)]
        return total(_at_rank(members, rank) for rank in ranks) / len(ranks)

    def _members(self, place: Place) -> list[tuple[Formula, Place]]:
        places = ((there, {**place, self.over: row}) for row, there in self.scope.rows(self.over))
        return [(there & self.test(at), at) for there, at in places]


def _last(members: list[tuple[Formula, Formula]]) -> Formula:
    found = members[0][1]
    for is_in, each in members[1:]:
        found = choose(is_in, each, found)
    return found


def _at_rank(members: list[tuple[Formula, Formula]], rank: Formula) -> Formula:
    """The amount that has `rank` others below it, once they are in order."""

    def stands_there(amount: Formula) -> Formula:
        below = total(choose(is_in & (each < amount), 1, 0) for is_in, each in members)
        up_to = total(choose(is_in & (each <= amount), 1, 0) for is_in, each in members)
        return (below <= rank) & (rank < up_to)

    return _last([(is_in & stands_there(each), each) for is_in, each in members])
