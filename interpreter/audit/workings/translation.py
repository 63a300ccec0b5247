"""A line for each figure that the results rest on, and a formula for each term."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Self

from ...language.program import (
    Aggregate,
    Assuming,
    Branching,
    Calculated,
    Constant,
    Figure,
    Kind,
    Operation,
    Reference,
    Role,
    Solved,
    Term,
    days_to_date,
)
from ..explaining import label
from .date_formulas import on_dates
from .input_lines import GIVEN, JUDGED, entries, paragraphs_of, plain_input, reference_to
from .ledger import Inexpressible, Ledger, Site, read
from .lines import (
    FAIL,
    NONE,
    UNKNOWN,
    YEARS,
    Formula,
    Line,
    Sort,
    axes_of,
    doubtful,
    factor_of,
    made_of,
    numeral,
    scaled,
    stored,
)
from .operator_formulas import operate
from .restating import branching, by_rules
from .scenarios import Need, Scenario
from .sheet_totals import listed_total
from .total_formulas import in_year, total
from .waterfall_formulas import waterfall

# A part longer than this gets a step of its own. That also keeps within Excel's 64 levels of brackets.
_SHORT, _LONG, _MOST_BRANCHES = 26, 500, 12
_UNWORKED = "The run did not need this, and the workbook cannot work it out."


def figure_line(ledger: Ledger, scenario: Scenario, name: str) -> Line:
    need = scenario, name = scenario.owner(name), name
    if need in ledger.figures:
        return ledger.figures[need]
    figure = ledger.program.figures[name]
    if name not in scenario.assumed and scenario.set_aside.isdisjoint(it.name for it in figure.rules):
        known = ledger.figures.get((ledger.root, name))
        line = known or (None if name in ledger.entries else plain_input(ledger, figure))
        if line and line.sort in (Sort.INPUT, Sort.FIXED):
            ledger.figures[ledger.root, name] = ledger.figures[need] = line
            return line
    return _Translation(ledger, scenario, figure).figure_line()


class _Translation(Site):
    def under(self, scenario: Scenario) -> Self:
        return replace(self, scenario=scenario)

    # ---- Figures

    def figure_line(self) -> Line:
        ledger, scenario, figure = self.ledger, self.scenario, self.figure
        term, value = reference_to(figure), ledger.figure_value(scenario, figure.name)
        axes = ledger.sized(axes_of(term))
        line = self.step(label(ledger.program, figure), figure.type, axes, ledger.spread(value, term, axes))
        line.name, line.is_step = "" if scenario.parent else figure.name, False
        line.paragraph, line.note = paragraphs_of(figure), self._wording()
        ledger.figures[scenario, figure.name] = line
        written = {} if figure.name in scenario.assumed else entries(ledger, figure)
        if value is None:
            body, line.note = doubtful(FAIL), _UNWORKED
        elif self.recurrence in ledger.held:
            for entry in written.values():  # The held value has them in it, and must see them change.
                entry.note += " The figure is held."
            return self._hold(line, scenario.needs(figure.name), "it rests on itself", figure.name)
        elif not (written or figure.role is Role.FACT or figure.name in scenario.assumed):
            return self._fill(line, by_rules(figure, scenario.set_aside))
        else:
            body = self._normal()
        text = scaled(body, 1 / factor_of(figure.type)).text
        for entry in written.values():
            text = f"IF(ISBLANK({entry.at()}),{text},{entry.at()})"
        line.formula, line.may_be_none = text, body.may_be_none
        line.is_sure = not (body.doubts or line.guards)
        ledger.order.append(line)
        return line

    def _normal(self) -> Formula:
        """What a figure is where nothing is written for it."""
        figure, assumed = self.figure, self.scenario.assumed.get(self.figure.name)
        given = self.under(assumed[0]).formula(assumed[1]) if assumed else None
        if given and (figure.role is not Role.FACT or not given.may_be_none):
            return given
        if figure.role is Role.FACT and not figure.rules:
            normal = doubtful(f'"{NONE}"' if figure.optional else FAIL, may_be_none=figure.optional)
        else:
            is_fact = figure.role is Role.FACT
            normal = self.formula(
                figure.rules[0].value if is_fact else by_rules(figure, self.scenario.set_aside)
            )
        if not assumed:
            return normal
        text = self.under(assumed[0]).short(assumed[1]).text
        return doubtful(f'IF({text}="{NONE}",{normal.text},{text})', may_be_none=normal.may_be_none)

    def _wording(self) -> str:
        figure = self.figure
        if figure.name in self.scenario.assumed:
            return f"Assumed: {self.scenario.assumed[figure.name][1].span.on_one_line}"
        if figure.role is Role.FACT:
            return "As given" + "".join(f", or else {it.value.span.on_one_line}" for it in figure.rules)
        said = []
        for rule in (each for each in figure.rules if each.name not in self.scenario.set_aside):
            cited = f"[{rule.paragraph.citation}] " if rule.paragraph and figure.rules[1:] else ""
            when = f"when {rule.condition.span.on_one_line}: " if rule.condition else ""
            what = f"not {', '.join(sorted(rule.cancels))}" if rule.cancels else _words(rule.value)
            said.append(f"{cited}{when}{what}")
        return "\n".join(said)

    # ---- Lines

    def line(self, term: Term) -> Line:
        if isinstance(term, Reference):
            return figure_line(self.ledger, self.scenario, term.name)
        if isinstance(term, Operation) and term.operator == "formula":
            return self.line(term.operands[0])
        steps, key = self.ledger.steps, (self.scenario, self.recurrence, term)
        if key not in steps:
            axes, value = self.ledger.sized(axes_of(term)), self.ledger.value(self.scenario, term)
            line = self.step(_words(term), term.type, axes, self.ledger.spread(value, term, axes))
            if value is None:
                line.formula, line.note, line.may_be_none = FAIL, _UNWORKED, False
                self.ledger.order.append(line)
            steps[key] = line if value is None else self._fill(line, term)
        return steps[key]

    def _fill(self, line: Line, term: Term) -> Line:
        try:
            if not all(map(self.ledger.is_small, line.axes)):
                raise Inexpressible("its rows or years are not known")
            found = self._whole(line, term)
            if isinstance(found, Line) and (found.axes, factor_of(found.type)) == (
                line.axes,
                factor_of(line.type),
            ):
                self.ledger.order.remove(found)
                line.formula, line.guards, line.may_be_none = found.formula, found.guards, found.may_be_none
            else:
                found = read(found) if isinstance(found, Line) else found
                if found.size > 4 * _LONG:
                    raise Inexpressible("its formula would be too long")
                line.formula, line.may_be_none = (
                    scaled(found, 1 / factor_of(line.type)).text,
                    found.may_be_none,
                )
                line.is_sure = not (found.doubts or line.guards)
        except Inexpressible as why:
            return self._hold(line, self.scenario.needs_of(term), str(why))
        self.ledger.order.append(line)
        return line

    def _hold(self, line: Line, needs: Iterable[Need], why: str, *itself: str) -> Line:
        needs = [*needs, *((self.scenario, name) for name in itself)]
        line.guards.append(self.ledger.guard(needs, self.recurrence))
        line.sort, line.may_be_none = Sort.HELD, NONE in line.values
        line.note = f"Held, as {why}.\n{line.note}".strip()
        self.ledger.order.append(line)
        return line

    def _whole(self, line: Line, term: Term) -> Formula | Line:
        """The terms that may be held, or that hold only while something else does, each fill a line."""
        ledger = self.ledger
        match term:
            case Aggregate():
                line.guards += ledger.extent_guards(self.scenario, [term.over or YEARS])
                if ledger.is_small(term.over or YEARS):
                    return total(self, term)
                found = listed_total(self, term)
                columns = [term.operand, *filter(None, [term.where]), *(inner for inner, _ in term.keys)]
                needs = [need for each in columns for need in self.scenario.needs_of(each)]
                line.guards.append(ledger.guard(needs, self.recurrence, (name for _, name in needs)))
                return found
            case Calculated(function="waterfall"):
                return waterfall(self, term)
            case Calculated():
                raise Inexpressible(f"it comes from the built-in {term.function}")
            case Solved():
                raise Inexpressible("it is found by a search")
            case Operation(operator="in"):
                if not ledger.is_small(YEARS):
                    raise Inexpressible("its years are not known")
                line.guards += ledger.extent_guards(self.scenario, [YEARS])
                return in_year(self, term)
        return self._translated(term)

    # ---- Terms

    def formula(self, term: Term) -> Formula:
        if fixed := self._fixed(term):
            return fixed
        is_year = isinstance(term, Operation) and term.operator == "in"
        if not (is_year or isinstance(term, Aggregate | Calculated | Solved)):
            try:
                if (found := self._translated(term)).size <= _LONG:
                    return found
            except Inexpressible:
                pass
        return self._read(term)

    def _fixed(self, term: Term) -> Formula | None:
        """So the rules for a table that the case lacks take up no lines."""
        is_test = term.type.kind is Kind.BOOLEAN and not (term.table or term.yearly)
        if not (is_test or isinstance(term, Aggregate)) or not self.ledger.is_fixed(self.scenario, term):
            return None
        if isinstance(term, Aggregate):
            count = self.ledger.run.evaluation.rows(term.over)
            is_number = term.function in ("sum", "count")
            return Formula(str(count)) if is_number else doubtful(f'"{NONE}"', may_be_none=True)
        (value,) = self.values(term, {})
        return Formula(self.ledger.literal(value)) if isinstance(value, bool) else None

    def short(self, term: Term) -> Formula:
        found = self.formula(term)
        return found if found.size <= _SHORT or isinstance(term, Constant) else self._read(term)

    def _read(self, term: Term) -> Formula:
        return read(self.line(term), *axes_of(term))

    def _translated(self, term: Term) -> Formula:
        match term:
            case Reference():
                return self._read(term)
            case Constant() if term.value is None:
                return doubtful(f'"{NONE}"', may_be_none=True)
            case Constant() if term.type.kind is Kind.NUMBER:
                return Formula(text := numeral(float(term.value or 0)), binding=1 if text[0] == "-" else 9)
            case Constant() if (
                term.type.kind is Kind.DATE and (day := days_to_date(float(term.value or 0))).year > 1900
            ):
                return Formula(f"DATE({day.year},{day.month},{day.day})")
            case Constant():
                return Formula(self.ledger.literal(stored(term.value, term.type)))
            case Branching():
                return self._branching(term)
            case Assuming():
                return self.under(self._entered(term)).formula(term.body)
            case Operation(operator="formula"):
                return self.formula(term.operands[0])
            case Operation(operator="given"):
                return self._given(term.operands[0])
            case Operation(operator="judged", operands=(Reference(name=name),)):
                return self._judged(self.ledger.program.figures[name], term.operands[0])
            case Operation():
                return on_dates(self, term) or operate(self, term)
        raise Inexpressible("a spreadsheet has nothing like it")

    def _entered(self, term: Assuming) -> Scenario:
        ledger, scenario = self.ledger, self.scenario
        keys = [ledger.program.timeline, *(it.keys[0] for it in ledger.program.tables.values() if it.derived)]
        for assumption in term.assumptions:
            scenario = scenario.assuming([assumption])
            for key in scenario.reached.intersection(keys):
                old, new = (ledger.figure_value(each, key) for each in (ledger.root, scenario))
                if not (old and new and old.same_as(new)):
                    raise Inexpressible("its assumption changes which rows or years there are")
        return scenario

    def _branching(self, term: Branching) -> Formula:
        arms = [(each.condition, each.value) for each in term.branches]
        if len(arms) > _MOST_BRANCHES:
            rest = branching(term.span, term.type, arms[_MOST_BRANCHES - 1 :])
            arms[_MOST_BRANCHES - 1 :] = [(None, rest)]
        opened: list[tuple[Formula, Formula]] = []
        last = made_of(FAIL, may_fail=True)
        for condition, value in arms:
            test = self.formula(condition) if condition else Formula("TRUE")
            if test.text == "TRUE":
                is_rest = len(term.branches) > _MOST_BRANCHES and value is arms[-1][1]
                last = self._read(value) if is_rest else self.formula(value)
                break
            if test.text != "FALSE":
                opened.append((test, self.formula(value)))
        if not opened and not term.in_order:
            return last
        text = (
            "".join(f"IF({test.text},{value.text}," for test, value in opened) + last.text + ")" * len(opened)
        )
        text = f"IF({self.formula(term.in_order).text},{text},{FAIL})" if term.in_order else text
        values = [last, *(value for _, value in opened)]
        may_fail = term.in_order or any(it.doubts for it in (*values, *(test for test, _ in opened)))
        soft, may_be_none = any(it.soft for it in values), any(it.may_be_none for it in values)
        return Formula(text, frozenset([text] * bool(may_fail)), soft, may_be_none)

    def _given(self, term: Term) -> Formula:
        figure = self.ledger.program.figures[term.name] if isinstance(term, Reference) else None
        if figure and figure.role is Role.FACT:
            if assumed := self.scenario.assumed.get(figure.name):
                site, value = self.under(assumed[0]), assumed[1]
                if value.table not in (None, term.table):
                    raise Inexpressible("it asks whether an assumed fact is given in other rows")
                return site._has_value(value)
            line = self.line(term)
            if line.sort in (Sort.INPUT, Sort.FIXED):
                at = line.at(*axes_of(term))
                return Formula("TRUE" if line.is_sure else f'AND({at}<>"{NONE}",{at}<>"{UNKNOWN}")')
            return self._is_written(figure, term, lambda how: how in (GIVEN, JUDGED))
        return self._has_value(term)

    def _has_value(self, term: Term) -> Formula:
        if not self.formula(term).doubts:
            return Formula("TRUE")
        if isinstance(term, Constant):
            return Formula("FALSE")
        while isinstance(term, Operation) and term.operator == "formula":
            term = term.operands[0]
        at = self.line(term).at(*axes_of(term))
        return made_of(f'IF({at}="{UNKNOWN}",{FAIL},{at}<>"{NONE}")', may_fail=True)

    def _judged(self, figure: Figure, term: Term) -> Formula:
        if figure.name in self.scenario.assumed:
            return Formula("FALSE" if figure.role is Role.FACT else "TRUE")
        return self._is_written(figure, term, lambda how: how == JUDGED)

    def _is_written(self, figure: Figure, term: Term, counts: Callable[[str], bool]) -> Formula:
        lines = [line for how, line in entries(self.ledger, figure).items() if counts(how)]
        tests = [f"NOT(ISBLANK({line.at(*filter(None, [term.table]))}))" for line in lines]
        return Formula(f"OR({','.join(tests)})" if tests[1:] else "".join(tests) or "FALSE")


def _words(term: Term) -> str:
    if isinstance(term, Calculated):
        given = "; ".join(f"{name} = {value.span.on_one_line}" for name, value in term.arguments)
        return f"{term.output}, by {term.function}" + (f": {given}" if len(term.arguments) < 5 else "")
    return term.span.on_one_line
