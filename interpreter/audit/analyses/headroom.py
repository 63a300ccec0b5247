"""How far a figure can fall before each rating changes."""

import gc
from dataclasses import dataclass, field

import numpy as np

from ...diagnostics import OutOfScope, WellcitedError
from ...engine.columns import Cells, Mask
from ...engine.evaluator import Evaluation, first_place
from ...engine.runs import Run, check_scope
from ...engine.trace import find_usage, reference
from ...frozen import frozen
from ...language.program import Calculated, Figure, Shown, Solved, show
from ..explaining import Subject, subject_of
from .rating_changes import counterpart, ratings

MOST_ROWS = 20
_FEW_TERMS = 60
# Each sample may project every row again, so a large case is searched less finely: (steps in 100%, stride).
_LARGE, _FINE, _COARSE = 2_000, (1000, 100), (100, 25)


@frozen
class Margin:
    """A rating holds for a `fall`, which leaves the figure at `level`. Past that it `becomes` another."""

    fall: float
    level: str
    becomes: str


@frozen
class Headroom:
    """`margins` go with `rated_cells`, with None where no fall changes the rating.

    There are none at all where the ratings do not rest on the figure. `step` is the search's finest.
    """

    shown: Shown
    now: str
    step: float
    margins: tuple[Margin | None, ...] = ()


def rated_cells(run: Run) -> list[tuple[Shown, Subject]]:
    """Row by row, the ratings that have a value."""
    cells = [
        (each, subject_of(run.evaluation, each.figure, row))
        for each in ratings(run.program)
        for row in range(min(run.evaluation.rows(run.program.figures[each.figure].table), MOST_ROWS))
        if run.evaluation.value(each.figure).at(row) is not None
    ]
    return sorted(cells, key=lambda cell: (cell[1].figure.table or "", cell[1].row))


def headroom(run: Run) -> list[Headroom]:
    cells = [subject for _, subject in rated_cells(run)]
    if not cells or not run.program.report.headroom:
        return []
    read = find_usage(reference(run.evaluation, each.figure) for each in ratings(run.program)).figures
    is_large = any(run.evaluation.rows(table) > _LARGE for table in _tables_read(run))
    steps, stride = _COARSE if is_large else _FINE
    found = []
    for shown in run.program.report.headroom:
        if not any(name == shown.figure and each.case is run.case for each, name in read):
            found.append(Headroom(shown, "", 1 / steps))
            continue
        search = _Search(run.evaluation, run.program.figures[shown.figure], cells, steps, is_large)
        margins = tuple(
            search.margin(index, _stride(run, shown.figure, stride)) for index in range(len(cells))
        )
        found.append(Headroom(shown, search.level(0), 1 / steps, margins))
    return found


def _stride(run: Run, name: str, usual: int) -> int:
    """Where little must be worked out again, no narrow band is stepped over."""
    reached = [run.program.figures[each] for each in run.program.reached_by(frozenset([name]))]
    terms = [term for figure in reached for term in figure.terms()]
    is_slow = any(
        isinstance(term, Calculated | Solved) for term in terms
    ) or not run.program.recurrences.keys().isdisjoint(it.name for it in reached)
    return usual if is_slow or len(terms) > _FEW_TERMS or usual != _FINE[1] else 1


def _tables_read(run: Run) -> set[str | None]:
    return {each.program.figures[name].table for each, name in run.usage.figures if each.case is run.case}


@dataclass
class _Search:
    """Falls are counted in `steps` to the whole. All the ratings share the `samples` that any has needed."""

    evaluation: Evaluation
    figure: Figure
    cells: list[Subject]
    steps: int
    is_large: bool
    samples: dict[int, list[str]] = field(default_factory=dict)

    def margin(self, index: int, stride: int) -> Margin | None:
        def differs(falls: Cells) -> Mask:
            return np.array([self._sample(int(falls[0]))[index] != self.cells[index].text])

        if not (changed := int(first_place(differs, 1, self.steps, stride)[0])):
            return None
        return Margin((changed - 1) / self.steps, self.level(changed - 1), self.samples[changed][index])

    def level(self, fall: int) -> str:
        if self.figure.table:
            return ""
        value = self._lowered(fall).value(self.figure.name)
        year = f" in {self.evaluation.first_year()}" if value.data.shape[1] > 1 else ""
        return show(value.at(), self.figure.type) + year

    def _sample(self, fall: int) -> list[str]:
        if fall not in self.samples:
            if self.is_large:
                gc.collect(0)  # The last sample's evaluations hold each other, and copies of columns.
            lowered = self._lowered(fall)
            try:
                with lowered.shared.forgetting():
                    check_scope(lowered)
                    subjects = (counterpart(each, self.evaluation, lowered) for each in self.cells)
                    self.samples[fall] = [each.text if each else "none" for each in subjects]
            except OutOfScope:
                self.samples[fall] = ["out of scope"] * len(self.cells)
            except WellcitedError:
                self.samples[fall] = ["none"] * len(self.cells)
        return self.samples[fall]

    def _lowered(self, fall: int) -> Evaluation:
        return self.evaluation.scaling(self.figure.name, 1 - fall / self.steps)
