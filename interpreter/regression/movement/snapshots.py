"""A case's results as plain columns, which can be held against those of other rules, or stored ones."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ...audit.explaining import plain_cells, unit_name
from ...engine.columns import Cells, expand
from ...engine.evaluator import Evaluation, row_ids
from ...frozen import frozen
from ...language.program import Figure, Kind, Plain, Role

# A figure's name and, if it changes with the years, one of them.
Place = tuple[str, int | None]
Ids = Sequence[str | None]


@frozen
class Series:
    """One figure by row. Outside a table there is one row, with the id None.

    Numbers are floats in `unit`, with NaN for none. All else has no unit, and is held as objects.
    """

    ids: Ids
    values: Cells
    unit: str | None = None
    is_rating: bool = False

    def at(self, ids: Ids) -> Cells:
        """The values of these rows, and none for a row that is not here."""
        if ids is self.ids or ids == self.ids:
            return self.values
        rows = {id: row for row, id in enumerate(self.ids)}
        padded = np.append(self.values, np.array([None], self.values.dtype))
        return padded[[rows.get(id, -1) for id in ids]]


Snapshot = dict[Place, Series]


def take_snapshot(evaluation: Evaluation, wanted: Iterable[Figure]) -> Snapshot:
    """Those of the figures that the rules have, each in the unit that it is wanted in."""
    snapshot: Snapshot = {}
    ids: dict[str | None, Ids] = {None: [None]}
    for like in wanted:
        if figure := evaluation.program.figures.get(like.name):
            if figure.table and figure.table not in ids:
                ids[figure.table] = _distinct(row_ids(evaluation, figure.table))
            shown = like if like.type == figure.type else figure
            snapshot.update(_series(evaluation, figure, shown, ids[figure.table]))
    return snapshot


def listed(values: Cells) -> list[Plain]:
    """As JSON has them."""
    return [None if each != each else each for each in values.tolist()]


def _series(
    evaluation: Evaluation, figure: Figure, shown: Figure, ids: Ids
) -> Iterator[tuple[Place, Series]]:
    value, type = evaluation.value(figure.name), shown.type
    years = evaluation.years() if figure.yearly else 1
    if type.kind is Kind.NUMBER:
        data, none = value.data / type.unit.factor + 0.0, np.array(np.nan)
    else:
        data, none = plain_cells(value.data, type), np.array(None)
    cells = np.where(expand(value.unknown, len(ids), years), none, expand(data, len(ids), years))
    for year in range(years):
        place = figure.name, evaluation.first_year() + year if figure.yearly else None
        yield (
            place,
            Series(ids, cells[:, year], unit_name(shown), type.is_scale and figure.role is Role.DERIVED),
        )


def _distinct(ids: list[str]) -> list[str]:
    """Keys that differ only past the digits shown must not hide each other."""
    if len(set(ids)) == len(ids):
        return ids
    seen: Counter[str] = Counter()
    numbered = []
    for id in ids:
        seen[id] += 1
        numbered.append(id if seen[id] == 1 else f"{id} ({seen[id]})")
    return numbered
