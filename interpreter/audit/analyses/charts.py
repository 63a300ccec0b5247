"""The numbers behind a chart that the rules declare, and an axis to draw them on."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from ...diagnostics import WellcitedError
from ...engine.columns import Cells, expand, where
from ...engine.evaluator import row_id
from ...engine.runs import Run
from ...engine.trace import checked
from ...frozen import frozen
from ...language.program import Chart, Figure, Kind, Type, show
from ..explaining import Subject, label, subject_of

MOST_BARS = 15
MOST_SERIES = 6
_MOST_TIMES = 100
_MULTIPLES = ((1e9, "billion"), (1e6, "million"), (1e3, "thousand"), (1.0, ""))


@frozen
class Axis:
    """Runs from `low` to `high`, which take in zero."""

    low: float
    high: float

    @classmethod
    def over(cls, values: Iterable[float]) -> "Axis":
        known = [0.0, *values]
        return cls(min(known), max(known) if any(known) else 1.0)

    def at(self, value: float) -> float:
        """How far along it a value lies, in percent."""
        return round(100 * (value - self.low) / (self.high - self.low), 2)

    def ticks(self, type: Type) -> tuple["Axis", dict[float, str], str, float]:
        """The axis widened to round numbers, those numbers with their labels, and their unit and its size."""
        factor = 0.01 if type.unit.is_percent else type.unit.factor
        rough = (self.high - self.low) / factor / 5
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
        counts = range(math.ceil(self.low / factor / step - 0.4), math.ceil(self.high / factor / step) + 1)
        multiple, word = next((each for each in _MULTIPLES if each[0] <= step), _MULTIPLES[-1])
        labels = {count * step * factor: f"{count * step / multiple:,g}" for count in counts}
        unit = "" if type.unit.name == "number" else type.unit.name
        return Axis(min(self.low, *labels), max(labels)), labels, f"{unit} {word}".strip(), multiple * factor


@frozen
class Series:
    label: str
    figure: str
    values: list[float]


@frozen
class Plot:
    """Each series has a value for each of the `places`: years, rows or groups of rows."""

    chart: Chart
    type: Type
    places: list[str]
    series: list[Series]
    over_time: bool = False
    against: Subject | None = None
    note: str = ""

    @property
    def is_stacked(self) -> bool:
        """Only parts of a whole are piled up. Two prices, say, stand side by side."""
        return bool(self.chart.against or (self.chart.by and len(self.chart.figures) == 1))

    @property
    def limit(self) -> float:
        return float(self.against.evaluation.value(self.against.name).at() or 0) if self.against else 0.0

    @property
    def shares_out(self) -> bool:
        """Whether the first figure divides the limit among the rows, which then stand end to end."""
        amounts = self.series[0].values
        is_within = min(amounts) >= 0 and sum(amounts) <= self.limit * (1 + 1e-9)
        return len(self.series) > 1 and not self.over_time and bool(self.against) and is_within

    @property
    def axis(self) -> Axis:
        ends = (end for place in range(len(self.places)) for _, _, end in self.pieces(place))
        return Axis.over([self.limit, *ends])

    def pieces(self, place: int) -> Iterator[tuple[Series, float, float]]:
        """Where each series starts and ends. Stacked gains go up from zero, and losses down."""
        reached = {True: sum(self.series[0].values[:place]) if self.shares_out else 0.0, False: 0.0}
        for series in self.series:
            value = series.values[place]
            start = reached[value > 0] if self.is_stacked else 0.0
            reached[value > 0] = start + value
            yield series, start, start + value


def plot(run: Run, chart: Chart) -> Plot:
    """One that the case cannot give has no series, and a note that says why. An empty one has neither."""
    try:
        return _plot(run, chart)
    except WellcitedError as error:
        type = run.program.figures[chart.figures[0]].type
        return Plot(chart, type, [], [], note=f"This cannot be drawn: {error.diagnostics[0].message}.")


def _plot(run: Run, chart: Chart) -> Plot:
    evaluation, program = run.evaluation, run.program
    figures = [program.figures[name] for name in chart.figures]
    first = figures[0]
    is_yearly, count = any(each.yearly for each in figures), evaluation.rows(first.table)
    arrays, present = [], np.zeros(count, bool)
    for figure in figures:
        value = evaluation.value(figure.name)
        arrays.append(
            expand(where(~value.unknown, value.data, 0), count, evaluation.years() if is_yearly else 1)
        )
        present |= expand(~value.unknown, count).any(axis=1)
    if count and not present.any():
        checked(run.evaluation, first.name)
    missing = count - int(present.sum())
    note = f"Rows with no such figure are left out: {missing:,} of {count:,}." if missing else ""
    if not any(array.any() for array in arrays):
        return Plot(chart, first.type, [], [])
    against = subject_of(evaluation, chart.against) if chart.against else None
    names, codes = _groups(run, chart, count, is_yearly)
    sums = [_summed(array, codes, len(names)) for array in arrays]
    keys = program.tables[first.table].keys if first.table else ()
    by_time = not chart.by and len(keys) == 1 and _is_time(program.figures[keys[0]]) and count <= _MOST_TIMES
    names, sums = _fewer(names, sums, MOST_SERIES if is_yearly else _MOST_TIMES if by_time else MOST_BARS)
    if not is_yearly:
        places = [
            name if isinstance(name, str) else row_id(evaluation, first.table or "", name) for name in names
        ]
        series = [
            Series(label(program, figure), figure.name, array[:, 0].tolist())
            for figure, array in zip(figures, sums, strict=True)
        ]
        return Plot(chart, first.type, places, series, by_time, against, note)
    years = max(int(np.flatnonzero(array.any(axis=0)).max(initial=0)) for array in sums) + 1
    series = [
        Series(_joined(label(program, figure) * (len(figures) > 1 or not name), name), figure.name, values)
        for figure, array in zip(figures, sums, strict=True)
        for name, values in zip(names, array[:, :years].tolist(), strict=True)
        if any(values)
    ]
    places = [str(evaluation.first_year() + year) for year in range(years)]
    return Plot(chart, first.type, places, series, True, against, note)


def _groups(run: Run, chart: Chart, count: int, is_yearly: bool) -> tuple[list[str | int], Cells]:
    """What each group is called, or its row where each row stands alone, and the group of each row."""
    if chart.by:
        value, type = checked(run.evaluation, chart.by), run.program.figures[chart.by].type
        distinct, codes = np.unique(expand(value.data, count)[:, 0], return_inverse=True)
        names: list[str | int] = [*(show(each, type) for each in distinct), "none"]
        codes = np.where(expand(value.unknown, count)[:, 0], len(distinct), codes)
        return names[: codes.max() + 1], codes
    if is_yearly or not run.program.figures[chart.figures[0]].table:
        return [""], np.zeros(count, np.intp)
    return list(range(count)), np.arange(count)


def _summed(array: Cells, codes: Cells, groups: int) -> Cells:
    return np.column_stack([np.bincount(codes, column, groups) for column in array.T])


def _fewer(names: list[str | int], sums: list[Cells], most: int) -> tuple[list[str | int], list[Cells]]:
    """The largest groups, and the rest as one."""
    if len(names) <= most:
        return names, sums
    order = np.argsort(-sum(np.abs(array).sum(axis=1) for array in sums), kind="stable")
    kept, rest = order[: most - 1], order[most - 1 :]
    return (
        [*(names[each] for each in kept), f"{len(rest):,} others together"],
        [np.vstack([array[kept], array[rest].sum(axis=0)]) for array in sums],
    )


def _is_time(key: Figure) -> bool:
    return key.type.kind in (Kind.DATE, Kind.PERIOD) or key.type.unit.is_calendar_year


def _joined(*words: object) -> str:
    return ", ".join(str(word) for word in words if word)
