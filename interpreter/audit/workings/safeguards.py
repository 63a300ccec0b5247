"""The lines that notice a change: so a held value never outlasts its inputs, and a bad input is told of."""

import graphlib
import itertools
from collections.abc import Iterable

import numpy as np

from ...diagnostics import listing
from ...engine.columns import expand, where
from ...language.program import NAMED, NUMBER, Figure, Kind
from .input_lines import GIVEN
from .ledger import Ledger
from .lines import NONE, UNKNOWN, Line, Part, Sort, Stored, cells, factor_of, marks, numeral, stored
from .operator_formulas import is_matched_plainly
from .scenarios import Need

AS_RUN = "Every input is as it was in the run."
CHANGED = "Inputs have been changed. These are not the run's figures."
OUT_OF_REACH = "A result shows n/a: the change needs a held value or a missing fact. Use wellcited run --set."
REFUSED = "The rules would refuse this case: a requirement is not met. Do not rely on these figures."
BAD_INPUT = "An input is empty, of the wrong kind or outside its limits. Do not rely on these figures."


class Safeguards:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._changes: dict[Line, Line] = {}
        self._control_totals: dict[str, Line | None] = {}
        self._placed = set(ledger.order)

    def guard_held_values(self) -> None:
        """Each guard watches the nearest lines that its figures rest on. What has no line cannot change."""
        ledger, same = self._ledger, dict[frozenset[Line], Line]()
        kept: dict[Line, Line] = {}
        for guard in dict.fromkeys(guard for line in ledger.order for guard in line.guards):
            if watched := self._nearest(*ledger.guards[guard]):
                kept[guard] = same.setdefault(watched, guard)
        for line in ledger.order:
            line.guards = list(dict.fromkeys(kept[guard] for guard in line.guards if guard in kept))
        for number, (watched, guard) in enumerate(same.items(), 1):
            lines = sorted(watched, key=lambda line: line.number)
            guard.formula, guard.name = (
                f"{_sum(self._change(it).whole() for it in lines)}=0",
                f"unchanged_{number}",
            )
            names = list(dict.fromkeys((line.name or line.label).removesuffix(f".{GIVEN}") for line in lines))
            guard.label, guard.note, guard.is_sure = (
                f"Unchanged {number}",
                listing(names, most=len(names)),
                True,
            )
            ledger.order.append(guard)
            for line in ledger.order:
                if guard in line.guards and (line.sort is Sort.HELD or "IFS(" in str(line.formula)):
                    limit = f"It cannot follow a change to {listing(names, most=6)}."
                    line.note = f"{line.note}\n{limit}".lstrip()
        self._note_inputs([line for watched in same for line in watched])

    def status(self, results: list[Line], requirements: list[Line]) -> Line:
        """One sentence on whether the figures can be relied on."""
        ledger = self._ledger
        inputs = [line for line in ledger.inputs if line in self._placed]
        tests = [
            ("Bad inputs", BAD_INPUT, [self._faults(it, ledger.inputs[it]).whole() for it in inputs]),
            ("Results that show n/a", OUT_OF_REACH, [f'COUNTIF({it.whole()},"{UNKNOWN}")' for it in results]),
            ("Requirements not met", REFUSED, [f"SUMPRODUCT(--({it.whole()}=FALSE))" for it in requirements]),
            ("Inputs changed", CHANGED, [self._change(it).whole() for it in inputs]),
        ]
        tests[1:3] = tests[2], tests[1]
        formula = f'"{AS_RUN}"'
        for label, said, counts in reversed(tests):
            parts = [self._count(label, _sum(counts[at : at + 60])) for at in range(0, len(counts), 60)]
            formula = f'IF({_sum(it.at() for it in parts)}>0,"{said}",{formula})'
        return ledger.add(
            "Status", NAMED["text"], {}, [AS_RUN], formula=formula, part=Part.RESULTS, name="status"
        )

    def _count(self, label: str, formula: str) -> Line:
        return self._ledger.add(label, NUMBER, {}, [0], formula=formula, part=Part.SAFEGUARDS)

    def _nearest(
        self, needs: Iterable[Need], recurrence: tuple[str, ...], summed: frozenset[str]
    ) -> frozenset[Line]:
        ledger, found = self._ledger, set[Line]()
        seen, pending = set(needs), list(needs)
        while pending:
            scenario, name = need = pending.pop()
            line = ledger.figures.get(need)
            if name not in scenario.assumed:
                found.update(ledger.entries.get(name, {}).values())
                plain = ledger.figures.get((ledger.root, name))
                line = plain if plain and plain.sort is Sort.INPUT else line
            if line and line.sort in (Sort.INPUT, Sort.FORMULA) and name not in recurrence:
                found.add(line)
                continue
            if name not in summed and (control := self._control_total(name)):
                found.add(control)
            fresh = [each for each in scenario.needs(name) if each not in seen]
            seen.update(fresh)
            pending += fresh
        return frozenset(found)

    def _control_total(self, name: str) -> Line | None:
        """The amounts on a large table's sheet are values, which a reader might type over."""
        if name not in self._control_totals:
            ledger, figure, line = self._ledger, self._ledger.program.figures[name], None
            if figure.type.kind is Kind.NUMBER and (column := ledger.listed(name)):
                value, count = ledger.run.evaluation.value(name), ledger.run.evaluation.rows(figure.table)
                amounts = np.abs(expand(where(~value.unknown, value.data, 0.0), count)) / factor_of(
                    figure.type
                )
                formula = f'SUMIFS({column},{column},">0")-SUMIFS({column},{column},"<0")'
                line = ledger.add(
                    f"the column {name}",
                    figure.type,
                    {},
                    [float(amounts.sum())],
                    formula=formula,
                    part=Part.SAFEGUARDS,
                )
            self._control_totals[name] = line
        return self._control_totals[name]

    def _change(self, line: Line) -> Line:
        """1 in each cell that is not as it was. A formula's last digits may differ from ours."""
        if line not in self._changes:
            add, place = self._ledger.add, {"part": Part.SAFEGUARDS, "heading": line.heading}
            before = add(
                f"{line.label}: in the run", line.type, line.axes, line.values, sort=Sort.FIXED, **place
            )
            now, then = line.at(), before.at()
            same = f"EXACT({now},{then})"
            if line.type.kind not in (Kind.TEXT, Kind.CHOICE):
                near = (
                    f"ABS({now}-{then})<=1E-11*ABS({then})"
                    if line.type.kind is Kind.NUMBER
                    else f"{now}={then}"
                )
                near = f"{now}={then}" if line.sort is Sort.INPUT else f"IFERROR({near},{now}={then})"
                same = f"AND(ISBLANK({now})=ISBLANK({then}),{near})" if line.sort is Sort.INPUT else near
            zeros: list[Stored] = [0] * len(line.values)
            formula = f"IFERROR(IF({same},0,1),1)"
            self._changes[line] = add(
                "Changed", NUMBER, line.axes, zeros, formula=formula, is_step=True, is_sure=True, **place
            )
        return self._changes[line]

    def _faults(self, line: Line, figure: Figure) -> Line:
        """1 in each cell that a case could not hold."""
        self._change(line)
        at, type = line.at(), line.type
        if type.choice:
            options = self._ledger.options(type.choice).whole()
            is_plain = is_matched_plainly(type.options)
            valid = (
                f"ISNUMBER(MATCH({at},{options},0))" if is_plain else f"SUMPRODUCT(--EXACT({at},{options}))>0"
            )
        elif type.kind in (Kind.TEXT, Kind.BOOLEAN):
            valid = (
                f"ISTEXT({at})"
                if type.kind is Kind.TEXT
                else f"AND(NOT(ISBLANK({at})),OR({at}=TRUE,{at}=FALSE))"
            )
        else:
            bounds = ((it.operator, stored(it.bound, type)) for it in figure.limits if factor_of(type))
            tests = [f"{at}{operator}{numeral(float(bound or 0))}" for operator, bound in bounds]
            tests += [f"{at}=INT({at})"] * (figure.whole or type.kind is not Kind.NUMBER)
            valid = f"IF(ISNUMBER({at}),AND({','.join(tests)}),FALSE)" if tests else f"ISNUMBER({at})"
        if line in self._ledger.entries.get(figure.name, {}).values():
            valid = f"OR(ISBLANK({at}),{valid})"
        elif not line.is_sure:
            valid = f'OR({at}="{NONE if line.may_be_none else UNKNOWN}",{valid})'
        zeros: list[Stored] = [0] * len(line.values)
        formula = f"IFERROR(IF({valid},0,1),1)"
        return self._ledger.add(
            f"{line.label}: not valid",
            NUMBER,
            line.axes,
            zeros,
            formula=formula,
            part=Part.SAFEGUARDS,
            is_step=True,
            is_sure=True,
        )

    def _note_inputs(self, watched: list[Line]) -> None:
        seen, pending = set(watched), list(watched)
        while pending:
            read = {self._ledger.lines[it.line] for text in pending.pop().formulas() for it in marks(text)}
            pending += read - seen
            seen |= read
        for line in seen:
            if line.sort is Sort.INPUT:
                line.note += " Held values rest on it, so a change may need a new run."


def circling(ledger: Ledger) -> tuple[str, ...]:
    """Figures that rest on themselves, and whose cells would still make a circle."""
    graph: dict[tuple[int, ...], list[tuple[int, ...]]] = {}
    for line in (each for each in ledger.order if each.recurrence):
        for index in cells(line.axes):
            read = (it for it in marks(line.formula_at(index)) if ledger.lines[it.line].recurrence)
            graph[line.number, *index.values()] = [
                (mark.line, *place) for mark in read for place in itertools.product(*mark.spans(index))
            ]
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return ledger.lines[int(error.args[1][0][0])].recurrence
    return ()


def _sum(parts: Iterable[str]) -> str:
    """A function takes at most 255 arguments."""
    found = list(parts)
    return "+".join(f"SUM({','.join(found[at : at + 250])})" for at in range(0, len(found), 250)) or "0"
