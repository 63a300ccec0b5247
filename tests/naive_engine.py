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
TOTALS = {"mean": statistics.mean, "highest": max, "lowest": min, "median": statistics.median}


@dataclass(frozen=True)
class Rule:
    name: str
    condition: tuple | None
    value: tuple
    overrides: tuple = ()
    cancels: str | None = None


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
    waiting: set = field(default_factory=set, init=False)
    circles: list = field(default_factory=list, init=False)
    settled: dict = field(default_factory=dict, init=False)

    def rows(self, table):
        if table is None:
            return [None]
        table = table.replace("other", "loan")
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
        if (cell := (name, row, year if figure.yearly else None)) in self.settled:
            return self.settled[cell]
        if cell in self.waiting:
            self.circles.append(cell)
            return FAULT
        circles = len(self.circles)
        self.waiting.add(cell)
        value = self.decide(figure, {figure.table: row}, year)
        self.waiting.remove(cell)
        if len(self.circles) == circles:
            self.settled[cell] = value
        return value

    def decide(self, figure, rows, year):
        rules = {rule.name: rule for rule in figure.rules}

        def beats(rule, other):
            return any(name == other.name or beats(rules[name], other) for name in rule.overrides)

        live = [rule for rule in figure.rules if rule.name not in self.set_aside]

        def condition(rule):
            whole = rule.condition or ("constant", True)
            for other in (each for each in live if each.cancels == rule.name):
                whole = ("and", whole, ("not", condition(other)))
            return whole

        holds = {it.name: self.value(condition(it), rows, year) for it in live}
        possible = [rule for rule in live if holds[rule.name] is not False and not rule.cancels]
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
            case "other":
                return self.figure(parts[0], rows["other"], year)
            case "bands":
                return self.band(*parts, of)
            case "paid":
                return self.paid(*parts, rows["loan"])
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
                assumed = {**self.assumed, name: (value, extent, self)}
                return replace(self, assumed=assumed).value(body, rows, year)
            case "without":
                without = replace(self, set_aside=self.set_aside | {parts[1]})
                return without.value(parts[0], rows, year)
            case "scale":
                return value if is_unknown(value := of(parts[0])) else value * parts[1]
            case "total":
                return self.total(*parts, rows, year)
        operands = [of(part) for part in parts]
        if any(map(is_unknown, operands)) or (kind == "/" and not operands[1]):
            return FAULT
        return ARITHMETIC[kind](*operands)

    def band(self, subject, low, high, values, of):
        """Below `low`; from there up to `high`, sliding; and above it."""
        subject, low, high = of(subject), of(low), of(high)
        if any(map(is_unknown, (subject, low, high))) or low > high or low == subject == high:
            return FAULT
        if not low <= subject <= high:
            return of(values[0] if subject < low else values[-1])
        first, last = of(values[1]), of(values[2])
        return (
            FAULT
            if is_unknown(first) or is_unknown(last)
            else first + (last - first) * (subject - low) / (high - low)
        )

    def paid(self, available, claim, seniority, row):
        """Each pool's amount goes to its loans, the more senior first."""
        kinds = {each: self.figure("loan.pooled", each, None) for each in self.rows("loan")}
        peers = [each for each, kind in kinds.items() if kind == kinds[row]]
        known = {
            each: [self.value(it, {"loan": each}, None) for it in (available, claim, seniority)]
            for each in peers
        }
        if any(map(is_unknown, [*kinds.values(), *(value for values in known.values() for value in values)])):
            return FAULT
        amount, own, rank = known[row]
        left = max(amount - sum(owed for _, owed, other in known.values() if other > rank), 0)
        equal = sum(owed for _, owed, other in known.values() if other == rank)
        return own if left >= equal else own * left / equal

    def total(self, function, over, operand, test, ties, paired, rows, year):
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
            sides = [
                (self.value(a, *place), how, self.value(b, rows, year), link) for a, how, b, link in ties
            ]
            if kept is False or any(inner is BLANK and link for inner, _, _, link in sides):
                continue
            if any(is_unknown(inner) for inner, *_ in sides):
                return FAULT
            if any(outer is BLANK and link for _, _, outer, link in sides):
                continue
            if any(is_unknown(outer) for _, _, outer, _ in sides):
                return FAULT
            fits = self.value(paired, *place) if paired else True
            if fits is False or not all(ARITHMETIC[how](inner, outer) for inner, how, outer, _ in sides):
                continue
            if is_unknown(kept) or is_unknown(fits):
                return FAULT
            values.append(self.value(operand, *place))
        if function == "the":
            return values[0] if len(values) == 1 else FAULT if values else BLANK
        if any(map(is_unknown, values)):
            return FAULT
        if function in ("sum", "count"):
            return sum(values, Fraction(0))
        return TOTALS[function](values) if values else BLANK
