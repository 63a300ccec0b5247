"""Gives each line its cells and its name, and writes the sheets."""

import itertools
import math
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ...engine.evaluator import row_ids
from ...engine.runs import Run
from ...language.program import Kind, Role
from ..explaining import label
from ..rendering import Calculation, Entry, Look, Styled, Workbook, cell_range, shape_of
from .input_lines import JUDGED
from .ledger import Ledger, Listing, TooLarge
from .lines import FAIL, UNKNOWN, YEARS, Index, Line, Mark, Part, Sort, Stored, cells, pieces
from .safeguards import AS_RUN, Safeguards, circling
from .translation import figure_line

WORKINGS, BY_YEAR, SAFEGUARDS = "Workings", "Workings by year", "Workings safeguards"
# The most rows that a table may have and still get formulas, and the same for one that leads the report.
MOST_ROWS = ((40, 250), (10, 250), (0, 40), (0, 0))

_MOST_FORMULA = 8_192
_COLUMNS = {"Figure": 36, "Paragraph": 17, "Rule": 58, "Name": 24, "Unit": 9}
_LIKE_A_CELL = re.compile(r"[a-z]{1,4}\d+|r\d*(c\d*)?|c\d*|true|false|\d.*", re.IGNORECASE)
_SHAPES = {Kind.BOOLEAN: '"TRUE";"TRUE";"FALSE"', Kind.PERIOD: "0000\\-00"}
_LOOKS = {Sort.INPUT: Look.INPUT, Sort.HELD: Look.HELD, Sort.FORMULA: Look.FIGURE, Sort.FIXED: Look.FIGURE}
_KEY = (
    (
        Look.INPUT,
        "Input",
        "Change it, and the workings' formulas follow. The other sheets stay as the run left them.",
    ),
    (
        Look.HELD,
        "Held",
        "No formula can give this, so it is the run's value. It turns to n/a if what it rests on changes.",
    ),
    (
        Look.TEXT,
        "1E-12, LOG10",
        "These keep a figure that is exactly on a threshold from missing it by a computer's last digit.",
    ),
    (
        Look.TEXT,
        "none, n/a",
        "`none` does not apply. `n/a` cannot be worked out here, and harms only what needs it.",
    ),
)

Row = Sequence[Entry] | tuple[Line, int]


@dataclass
class Workings:
    """The sheets of formulas for one run. `listings` are the sheets that list its tables."""

    run: Run
    listings: Mapping[str, Listing]
    _rows: dict[str, list[Row]] = field(default_factory=dict)
    _places: dict[Line, tuple[str, int]] = field(default_factory=dict)
    _names: dict[Line, str] = field(default_factory=dict)
    _titles: dict[str, str] = field(default_factory=dict)
    _ids: dict[str, list[str]] = field(default_factory=dict)

    def write(self, book: Workbook) -> None:
        self._titles = {name: book.reserve(name) for name in (WORKINGS, BY_YEAR, SAFEGUARDS)}
        sheets: dict[str, list[Sequence[Entry]]] = {
            WORKINGS: [[Styled("These rules need too many cells to be set out as formulas.", Look.TITLE)]]
        }
        for most in MOST_ROWS:
            try:
                self._arrange(*self._translate(*most))
                sheets = {name: [self._row(name, row) for row in rows] for name, rows in self._rows.items()}
                break
            except TooLarge:
                self._names = {}
        for name, rows in sheets.items():
            book.add_form(self._titles[name], list(_COLUMNS.values()), rows, calm=AS_RUN)
        for line, name in self._names.items():
            book.define(
                name, self._address(Mark(line.number, (*map(range, line.axes.values()),)), {}, "", False)
            )

    @property
    def names(self) -> list[str]:
        """Of the named cells, once they are written."""
        return list(self._names.values())

    # ---- The lines

    def _translate(self, most: int, most_leading: int) -> tuple[Line, list[Line]]:
        program, evaluation, held = self.run.program, self.run.evaluation, frozenset[tuple[str, ...]]()
        leading = {program.figures[each.figure].table for each in program.report.shown if each.leads}
        probe = Ledger(self.run, {}, frozenset(), held)
        small = frozenset(
            name
            for name, table in program.tables.items()
            if not probe.is_unopened(name)
            and not (table.derived and probe.figure_value(probe.root, table.keys[0]) is None)
            and evaluation.knows_extent(name)
            and evaluation.rows(name) <= (most_leading if name in leading else most)
        )

        def lines_of(names: Iterator[str]) -> list[Line]:
            tables = ((name, program.figures[name].table) for name in dict.fromkeys(names))
            fitting = (name for name, it in tables if not it or (it in small and evaluation.rows(it)))
            return [figure_line(ledger, ledger.root, name) for name in fitting]

        while True:
            self._ledger = ledger = Ledger(self.run, self.listings, small, held)
            results = lines_of(each.figure for each in program.report.shown)
            required = lines_of(each.figure for each in program.checks if each.outcome != "say")
            if not (circle := circling(ledger)):
                break
            held |= {circle}
        safeguards = Safeguards(ledger)
        safeguards.guard_held_values()
        status = safeguards.status(results, required)
        leads = []
        for line in lines_of(each.figure for each in program.report.shown if each.leads):
            name = label(program, program.figures[line.name]) if line.name else line.label
            more = {"formula": line.at(), "paragraph": line.paragraph, "part": Part.RESULTS, "is_sure": True}
            leads.append(ledger.add(name, line.type, line.axes, line.values, **more))
        for line in (each for each in ledger.order if each.sort is Sort.HELD):
            for value in line.values:
                ledger.literal(value)  # Some texts need a cell, and so a place.
        for line in ledger.inputs:
            if line.type.choice:
                ledger.options(line.type.choice)
        return status, leads

    # ---- Their places

    def _arrange(self, status: Line, leads: list[Line]) -> None:
        order = self._ledger.order
        self._status, self._rows, self._places, self._names = status, {}, {status: (WORKINGS, 0)}, {}

        def part(wanted: Part) -> list[Line]:
            return [line for line in order if line.part is wanted]

        self._start(WORKINGS).extend(
            [Styled(word, look), Styled(said, Look.REMARK)] for look, word, said in _KEY
        )
        self._section("Results", leads)
        self._section("Inputs", sorted(part(Part.INPUTS), key=self._input_order))
        workings = part(Part.WORKINGS)
        for heading in dict.fromkeys(["", *(line.heading for line in workings)]):
            title = f"The same, {heading}" if heading else "From the inputs to the results"
            self._section(title, [line for line in workings if line.heading == heading])
        self._section("Scales, options and texts", part(Part.LISTS), SAFEGUARDS)
        self._section("What has changed since the run", part(Part.SAFEGUARDS), SAFEGUARDS)
        self._rows = {name: self._rows[name] for name in self._titles if name in self._rows}
        taken = set[str]()
        for line in sorted(
            self._places, key=lambda line: (line.part is Part.SAFEGUARDS, line is status, bool(line.axes))
        ):
            if name := re.sub(r"\W", "_", line.name, flags=re.ASCII)[:200]:
                name = f"_{name}" if _LIKE_A_CELL.fullmatch(name) else name
                while name.lower() in taken:
                    name += "_"
                taken.add(name.lower())
                self._names[line] = name

    def _input_order(self, line: Line) -> tuple[object, ...]:
        figure = self._ledger.inputs[line]
        kind = (
            3
            if line.name == f"{figure.name}.{JUDGED}"
            else (Role.FACT, Role.PARAMETER, Role.READING).index(figure.role)
        )
        return figure.table or "", kind, figure.span.source.path, figure.span.start

    def _start(self, sheet: str) -> list[Row]:
        if sheet not in self._rows:
            headings = [Styled(each, Look.HEADING) for each in (*_COLUMNS, "Value")]
            self._rows[sheet] = [(self._status, 0), headings]
        return self._rows[sheet]

    def _section(self, title: str, lines: list[Line], sheet: str = "") -> None:
        across: dict[str, str] = {}
        for line in lines:
            rows = self._start(name := sheet or (BY_YEAR if YEARS in line.axes else WORKINGS))
            if name not in across:
                rows += [[], [Styled(title, Look.TITLE)]]
                across[name] = ""
            axis = self.run.program.base(next(reversed(line.axes), ""))
            if axis and axis != across[name]:
                heads = [
                    Styled(it, Look.BAND)
                    for it in ("By year" if axis == YEARS else f"By {axis}", *[""] * len(_COLUMNS))
                ]
                rows.append([*heads, *(Styled(it, Look.KEY) for it in self._keys(axis))])
                across[name] = axis
            self._places[line] = name, len(rows)
            rows += [(line, down) for down in range(math.prod(list(line.axes.values())[:-1]))]

    def _keys(self, axis: str) -> list[str]:
        if axis not in self._ids:
            evaluation, first = self.run.evaluation, self.run.evaluation.first_year() if axis == YEARS else 0
            years = [str(first + it) for it in range(evaluation.years())] if axis == YEARS else None
            self._ids[axis] = years or row_ids(evaluation, self.run.program.base(axis))
        return self._ids[axis]

    def _address(self, mark: Mark, index: Index, sheet: str, by_name: bool = True) -> str:
        line, spans = self._ledger.lines[mark.line], mark.spans(index)
        if by_name and line in self._names and mark.selectors == (*map(range, line.axes.values()),):
            return self._names[line]
        home, top = self._places[line]
        first = last = 0
        for span, size in zip(spans[:-1], line.axes.values(), strict=False):
            first, last = first * size + span[0], last * size + span[-1]
        across, left = spans[-1] if spans else range(1), len(_COLUMNS) + bool(spans)
        left *= line is not self._status
        address = cell_range(top + first, left + across[0], top + last, left + across[-1], fixed=not by_name)
        return address if home == sheet else f"'{self._titles[home]}'!{address}"

    # ---- Their cells

    def _row(self, sheet: str, row: Row) -> Sequence[Entry]:
        if not (
            isinstance(row, tuple) and isinstance(line := row[0], Line) and isinstance(down := row[1], int)
        ):
            return row  # type: ignore[return-value]
        if line is self._status:
            formula = self._resolved(line.formula_at({}) if sheet == WORKINGS else line.at(), {}, sheet)
            return [Styled(Calculation(formula, AS_RUN), Look.TITLE)]
        width = next(reversed(line.axes.values()), 1)
        indexes = list(itertools.islice(cells(line.axes), down * width, (down + 1) * width))
        which = ", ".join(self._keys(axis)[indexes[0][axis]] for axis in list(line.axes)[:-1])
        name = textwrap.shorten(line.label, 160, placeholder=" ...") if line.is_step else line.label
        unit = line.type.unit.name if line.type.kind is Kind.NUMBER else ""
        texts = [name, line.paragraph, line.note[:1500], self._names.get(line, "")] if not down else [""] * 4
        if which:
            texts[0] = f"{texts[0]}: {which}".removeprefix(": ")
        looks = [Look.STEP if line.is_step else Look.TEXT, Look.TEXT, Look.NOTE, Look.NOTE, Look.NOTE]
        texts.append("" if unit in ("number", "percent", "year") else unit)
        values = zip(indexes, line.values[down * width :], strict=False)
        said = [Styled(text, look) if text else None for text, look in zip(texts, looks, strict=True)]
        return [*said, *[None] * bool(line.axes), *(self._cell(sheet, line, *each) for each in values)]

    def _cell(self, sheet: str, line: Line, index: Index, value: Stored) -> Entry:
        shape, look = _SHAPES.get(line.type.kind) or shape_of(line.type), _LOOKS[line.sort]
        if line.sort is Sort.INPUT:
            options = line.type.choice and self._names[self._ledger.options(line.type.choice)]
            return Styled(
                value, look, "@" if line.type.kind in (Kind.TEXT, Kind.CHOICE) else shape, options or ""
            )
        if line.sort is Sort.FIXED or (line.sort is Sort.HELD and not line.guards):
            return Styled(value, look, shape)
        formula = self._ledger.literal(value) if line.sort is Sort.HELD else line.formula_at(index)
        if formula == FAIL:
            return Styled(UNKNOWN, look, shape)
        if line.sort is Sort.FORMULA and not line.is_sure:
            formula = f'IFERROR({formula},"{UNKNOWN}")'
        if tests := ",".join(guard.at() for guard in line.guards):
            formula = f'IF({f"AND({tests})" if line.guards[1:] else tests},{formula},"{UNKNOWN}")'
        return Styled(Calculation(self._resolved(formula, index, sheet), value), look, shape)

    def _resolved(self, formula: str, index: Index, sheet: str) -> str:
        text = "".join(
            it if isinstance(it, str) else self._address(it, index, sheet) for it in pieces(formula)
        )
        if len(text) > _MOST_FORMULA:
            raise TooLarge
        return text
