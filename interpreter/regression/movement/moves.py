"""The cells in which two snapshots differ."""

from collections.abc import Iterator
from dataclasses import field
from typing import Any, NamedTuple

import numpy as np

from ...engine.columns import Cells, Mask
from ...frozen import frozen
from ...language.program import Plain, Unit, number, show
from .snapshots import Ids, Place, Series, Snapshot, listed

JOINT = "joint effect"

_ABSENT = Series([], np.empty(0, object))


@frozen
class Tolerance:
    """Numbers are the same if they are within either margin. `absolute` is in the figure's own unit."""

    relative: float
    absolute: float

    def exceeded(self, old: Cells, new: Cells) -> Mask:
        if old.dtype != float or new.dtype != float:
            return np.array([a != b for a, b in zip(listed(old), listed(new), strict=True)], bool)
        margin = np.maximum(self.relative * np.maximum(abs(old), abs(new)), self.absolute)
        return np.asarray((abs(new - old) > margin) | (np.isnan(old) != np.isnan(new)))


class Move(NamedTuple):
    """One cell. `only` is the side, old or new, that alone has this figure or row.

    `together` are the changes without any one of which a rating's joint effect would not come about.
    """

    figure: str
    id: str | None
    year: int | None
    old: Plain
    new: Plain
    unit: str | None
    old_unit: str | None
    is_rating: bool
    only: str | None
    by: dict[str, Plain]
    together: list[str]

    @property
    def change(self) -> float | None:
        if isinstance(self.old, float) and isinstance(self.new, float) and self.unit == self.old_unit:
            return self.new - self.old
        return None

    @property
    def share(self) -> float | None:
        """The change as a share of the old value."""
        return (
            self.change / abs(self.old) if self.change and isinstance(self.old, float) and self.old else None
        )

    @property
    def subject(self) -> str:
        """What moved, in words."""
        return " ".join(
            filter(None, [self.figure, self.id and f"({self.id})", f"in {self.year}" if self.year else ""])
        )

    @property
    def old_text(self) -> str:
        return "absent" if self.only == "new" else shown(self.old, self.old_unit, self._is_fine)

    @property
    def new_text(self) -> str:
        return "absent" if self.only == "old" else shown(self.new, self.unit, self._is_fine)

    @property
    def _is_fine(self) -> bool:
        """Whether it takes all the digits to see the move."""
        return shown(self.old, self.old_unit) == shown(self.new, self.unit)

    @property
    def change_text(self) -> str:
        """In percent of the old value, or for a share, in points."""
        if self.change and self.unit == "fraction":
            return self._signed(self.change)
        return f"{self.share:+,.1%}" if self.share else ""

    @property
    def causes(self) -> list[tuple[str, str]]:
        """Each cause's amount, or what it gives alone, and its name."""
        causes = []
        for name, part in self.by.items():
            if self.change is not None and isinstance(part, float):
                causes.append((self._signed(part), name))
            elif name == JOINT:
                causes += [("together", each) for each in self.together or [JOINT]]
            else:
                causes.append(("alone" if part == self.new else f"{shown(part, self.unit)} alone", name))
        return causes

    def _signed(self, amount: float) -> str:
        text = ("+" if amount > 0 else "") + shown(amount, self.unit)
        return f"{text.removesuffix('%')} points" if self.unit == "fraction" else text

    def to_dict(self) -> dict[str, Any]:
        return {
            "figure": self.figure,
            "id": self.id,
            "year": self.year,
            "unit": self.unit,
            "old": self.old,
            "new": self.new,
            "only": self.only,
        }


@frozen
class Moved:
    """The rows of one figure that moved, as columns: a hundred thousand wells may all move.

    `by` holds, for each cause, the rows that it bears on and its part in each.
    """

    place: Place
    old: Series
    new: Series
    only: dict[str | None, str]
    by: dict[str, tuple[Mask, Cells]] = field(default_factory=dict)
    together: dict[str, Mask] = field(default_factory=dict)

    @property
    def ids(self) -> Ids:
        return self.new.ids

    @property
    def is_rating(self) -> bool:
        return self.old.is_rating or self.new.is_rating

    def __iter__(self) -> Iterator[Move]:
        parts = [(name, rows.tolist(), listed(values)) for name, (rows, values) in self.by.items()]
        (figure, year), units = self.place, (self.new.unit, self.old.unit)
        cells = zip(self.ids, listed(self.old.values), listed(self.new.values), strict=True)
        for row, (id, old, new) in enumerate(cells):
            by = {name: values[row] for name, rows, values in parts if rows[row]}
            together = [name for name, rows in self.together.items() if rows[row]]
            yield Move(figure, id, year, old, new, *units, self.is_rating, self.only.get(id), by, together)


def find_moves(before: Snapshot, after: Snapshot, tolerance: Tolerance) -> Iterator[Moved]:
    """Rows are matched by id. A cell that one side lacks has moved, unless it is none on the other."""
    for place in after | before:
        old, new = before.get(place, _ABSENT), after.get(place, _ABSENT)
        if old is new:
            continue
        same_rows = old.ids == new.ids
        ids = new.ids if same_rows else list(dict.fromkeys([*new.ids, *old.ids]))
        was, now = old.at(ids), new.at(ids)
        if same_rows and old.unit == new.unit and was.dtype == now.dtype and (was == now).all():
            continue
        differs = tolerance.exceeded(was, now)
        if old.unit and new.unit and old.unit != new.unit:
            differs |= ~np.isnan(now)
        if len(rows := np.flatnonzero(differs)):
            moved = [ids[row] for row in rows.tolist()]
            only = {} if same_rows else _sides(old.ids, new.ids)
            old, new = new if old is _ABSENT else old, old if new is _ABSENT else new
            sides = (
                Series(moved, was[rows], old.unit, old.is_rating),
                Series(moved, now[rows], new.unit, new.is_rating),
            )
            yield Moved(place, *sides, only)


def shown(value: Plain, unit: str | None, exact: bool = False) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    return show(value, number(Unit((), "percent" if unit == "fraction" else unit or "number")), exact=exact)


def _sides(old: Ids, new: Ids) -> dict[str | None, str]:
    return dict.fromkeys(set(old).difference(new), "old") | dict.fromkeys(set(new).difference(old), "new")
