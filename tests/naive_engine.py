"""The language's meaning, one cell at a time, in exact fractions, with nothing cached or skipped.

It shares no code with the engine. An expression is a tuple that begins with its kind.
"""

import math
import operator
import statistics
from dataclasses import dataclass, field, replace
from fractions import Fraction

BLANK, FAULT = "<none>", "<fault>"
FIRST_YEAR = 2026

ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": lambda base, power: base ** int(power),
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "is": operator.eq,
    "is not": operator.ne,
    "lesser": min,
    "greater": max,
    "negative": operator.neg,
    "size": abs,
    "not": operator.not_,
    "rounded down to": lambda x, step: math.floor(x / step) * step,
    "rounded up to": lambda x, step: math.ceil(x / step) * step,
    "rounded to": lambda x, step: math.floor(abs(x) / step + Fraction(1, 2)) * step * (1 if x > 0 else -1),
}
TOTALS = {"mean": statistics.mean, "highest": max, "lowest": min}


@dataclass(frozen=True)
class Rule:
    name: str
    condition: tuple | None
    value: tuple
    overrides: tuple = ()


@dataclass(frozen=True)
class Figure:
    """`role` is fact, optional, parameter or derived. A fact's one rule is its default."""

    name: str
    type: str
    role: str
    rules: tuple = ()
    yearly: bool = False

    @property
    def table(self):
        return self.name.partition(".")[0] if "." in self.name else None


def is_unknown(value):
    return value in (BLANK, FAULT)


@dataclass(frozen=True)
class World:
    """A rule set and a case, under some assumptions. A row goes by its key."""

    figures: dict
    case: dict
    assumed: dict = field(default_factory=dict)
    set_aside: frozenset = frozenset()

    def rows(self, table):
        if table is None:
            return [None]
        if table != "pool":
            return [row["id"] for row in self.case[table]]
        kinds = [self.figure("loan.pooled", row, None) for row in self.rows("loan")]
        return FAULT if FAULT in kinds else sorted(set(kinds) - {BLANK})

    def years(self):
        return list(range(FIRST_YEAR, FIRST_YEAR + int(self.figure("more_years", None, None)) + 1))

    def supplied(self, name, row, year):
        if name in self.assumed:
            value, (has_rows, has_years), world = self.assumed[name]
            table = self.figures[name].table
            if has_rows and (world.rows(table) is FAULT or row not in world.rows(table)):
                return FAULT
            return (
                FAULT if has_years and year not in world.years() else world.value(value, {table: row}, year)
            )
        table, _, column = name.rpartition(".")
        holder = next(each for each in self.case[table] if each["id"] == row) if table else self.case
        return holder.get(column, BLANK)

    def figure(self, name, row, year):
        figure = self.figures[name]
        if name == "pool.kind":
            return row
        if figure.role in ("fact", "optional"):
            value = self.supplied(name, row, year)
            if value is BLANK and figure.rules:
                return self.value(figure.rules[0].value, {figure.table: row}, year)
            return FAULT if value is BLANK and figure.role == "fact" else value
        if name in self.assumed:
            return self.supplied(name, row, year)
        return self.decide(figure, {figure.table: row}, year)

    def decide(self, figure, rows, year):
        rules = {rule.name: rule for rule in figure.rules}

        def beats(rule, other):
            return any(name == other.name or beats(rules[name], other) for name in rule.overrides)

        live = [rule for rule in figure.rules if rule.name not in self.set_aside]
        holds = {it.name: self.value(it.condition, rows, year) if it.condition else True for it in live}
        possible = [rule for rule in live if holds[rule.name] is not False]
        winners = [rule for rule in possible if not any(beats(other, rule) for other in possible)]
        if any(is_unknown(holds[rule.name]) for rule in winners):
            return FAULT
        values = {self.value(rule.value, rows, year) for rule in winners}
        return values.pop() if len(values) == 1 else FAULT

    def value(self, expression, rows, year):
        """`rows` holds the row in hand of each table."""
        kind, *parts = expression

        def of(part):
            return self.value(part, rows, year)

        match kind:
            case "constant":
                return parts[0]
            case "year":
                return Fraction(year)
            case "figure":
                return self.figure(parts[0], rows.get(self.figures[parts[0]].table), year)
            case "and" | "or":
                sides, settles = [of(part) for part in parts], kind == "or"
                if any(side is settles for side in sides):
                    return settles
                return FAULT if any(map(is_unknown, sides)) else not settles
            case "if":
                return FAULT if is_unknown(test := of(parts[0])) else of(parts[1] if test else parts[2])
            case "given":
                is_fact = parts[0][0] == "figure" and self.figures[parts[0][1]].role in ("fact", "optional")
                table = is_fact and self.figures[parts[0][1]].table
                value = self.supplied(parts[0][1], rows.get(table), year) if is_fact else of(parts[0])
                return FAULT if value is FAULT else value is not BLANK
            case "otherwise":
                return of(("if", ("given", parts[0]), *parts))
            case "in":
                return self.value(parts[0], rows, when) if (when := of(parts[1])) in self.years() else FAULT
            case "with":
                body, name, value, extent = parts
                return replace(self, assumed={**self.assumed, name: (value, extent, self)}).value(
                    body, rows, year
                )
            case "without":
                return replace(self, set_aside=self.set_aside | {parts[1]}).value(parts[0], rows, year)
            case "scale":
                return value if is_unknown(value := of(parts[0])) else value * parts[1]
            case "total":
                return self.total(*parts, rows, year)
        operands = [of(part) for part in parts]
        if any(map(is_unknown, operands)) or (kind == "/" and not operands[1]):
            return FAULT
        return ARITHMETIC[kind](*operands)

    def total(self, function, over, operand, test, key, rows, year):
        """A row that may or may not belong spoils the total. A blank reference belongs to no row."""
        if over != "years" and self.rows(over) is FAULT:
            return FAULT
        places = (
            [(rows, each) for each in self.years()]
            if over == "years"
            else [({**rows, over: each}, year) for each in self.rows(over)]
        )
        values = []
        for place in places:
            kept = self.value(test, *place) if test else True
            if key and kept is not False:
                inner, outer = self.value(key[0], *place), self.value(key[1], rows, year)
                if key[2] and inner is BLANK:
                    continue
                if is_unknown(inner) or outer is FAULT or (outer is BLANK and not key[2]):
                    return FAULT
                kept = kept if is_unknown(kept) else inner == outer
            if is_unknown(kept):
                return FAULT
            values += [self.value(operand, *place)] if kept else []
        if function == "the":
            return values[0] if len(values) == 1 else FAULT if values else BLANK
        if any(map(is_unknown, values)):
            return FAULT
        if function in ("sum", "count"):
            return sum(values, Fraction(0))
        return TOTALS[function](values) if values else BLANK
