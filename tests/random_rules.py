"""Small well-typed rule sets with their cases, drawn from a seed, for naive_engine.py and the real one."""

import random
from dataclasses import dataclass, replace
from fractions import Fraction

from naive_engine import BLANK, FIRST_YEAR, Figure, Rule, World

KINDS = ("auto", "home", "trade")
AMOUNTS = [
    Fraction(each) for each in ("-2", "-0.3", "0", "0.1", "0.2", "0.3", "0.5", "1", "1", "2", "3", "7")
]
INPUTS = """
choice Kind: auto, home, trade
scale Grade: "A", "B"
fact rate: number
fact fee: number, optional
fact floor: number, default 1
table bank
  id: text
  size: number
table loan
  id: text
  kind: Kind
  amount: number
  pledge: number, optional
  lender: bank, optional
  parent: loan, optional
table other is loan
table pool for each kind in loan.pooled
timeline year from 2026 to 2026 + more_years
"""


def constant(value):
    return ("constant", value)


def named(name):
    return ("figure", name)


def parameter(name, value):
    return Figure(name, "number", "parameter", (Rule(name, None, constant(Fraction(value))),))


_POOLED = ("if", (">", named("loan.amount"), named("limit")), constant("home"), named("loan.kind"))
DECLARED = [
    Figure("rate", "number", "fact"),
    Figure("fee", "number", "optional"),
    Figure("floor", "number", "fact", (Rule("floor", None, constant(Fraction(1))),)),
    Figure("bank.id", "text", "fact"),
    Figure("bank.size", "number", "fact"),
    Figure("loan.id", "text", "fact"),
    Figure("loan.kind", "Kind", "fact"),
    Figure("loan.amount", "number", "fact"),
    Figure("loan.pledge", "number", "optional"),
    Figure("loan.lender", "text", "optional"),
    Figure("loan.parent", "text", "optional"),
    parameter("limit", 2),
    parameter("margin", "0.1"),
    parameter("more_years", 2),
    Figure("loan.pooled", "Kind", "derived", (Rule("loan.pooled", None, _POOLED),)),
    Figure("pool.kind", "Kind", "key"),
]


@dataclass(frozen=True)
class Scope:
    """What an expression may vary by."""

    table: str | None
    yearly: bool


class Drawer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.figures = {figure.name: figure for figure in DECLARED}
        self.pick, self.chance = self.random.choice, lambda share: self.random.random() < share

    def world(self):
        for number in range(self.random.randint(4, 8)):
            figure = self.pick([*[self.figure] * 7, self.carried, self.rolled_up, self.banded, self.shared])(
                number
            )
            self.figures[figure.name] = figure
        return World(self.figures, self.case())

    def case(self):
        def amounts(**chances):
            return {name: self.pick(AMOUNTS) for name, share in chances.items() if self.chance(share)}

        banks = [{"id": f"B{row}", **amounts(size=1)} for row in range(self.random.randint(1, 3))]
        loans = [
            {"id": f"L{row}", "kind": self.pick(KINDS), **amounts(amount=0.98, pledge=0.6)}
            | ({"lender": self.pick(banks)["id"]} if self.chance(0.7) else {})
            for row in range(self.pick([0, 1, 2, 3, 4, 4, 5]))
        ]
        for row, loan in enumerate(loans):
            # Now and then a parent is any loan at all, which may make a circle.
            if parents := loans if self.chance(0.1) else loans[:row] * self.chance(0.8):
                loan["parent"] = self.pick(parents)["id"]
        return {**amounts(rate=0.9, fee=0.6, floor=0.5), "bank": banks, "loan": loans}

    def figure(self, number):
        scope = Scope(self.pick([None, None, None, "loan", "loan", "bank", "pool"]), self.chance(0.25))
        name, type = f"{scope.table}.f{number}".removeprefix("None."), self.pick([*["number"] * 4, "yes/no"])
        draw = self.number if type == "number" else self.condition
        rules = [Rule(f"r{number}", None, draw(scope, 3))]
        while self.chance(0.35):
            overridden = {self.pick(rules).name, *([rules[0].name] * self.chance(0.5))}
            value = constant(BLANK) if self.chance(0.1) else draw(scope, 2)
            rules.append(
                Rule(f"r{number}_{len(rules)}", self.condition(scope, 1), value, (*sorted(overridden),))
            )
        while rules[1:] and self.chance(0.3):
            name_of = self.pick(rules[1:]).name
            rules.append(Rule(f"r{number}_{len(rules)}", self.condition(scope, 1), None, cancels=name_of))
        parts = [part for rule in rules for part in (rule.condition, rule.value) if part]
        return Figure(name, type, "derived", tuple(rules), any(self.extent(part)[1] for part in parts))

    def simple(self, name, value):
        rule = Rule(name.replace(".", "_"), None, value)
        return Figure(name, "number", "derived", (rule,), self.extent(value)[1])

    def carried(self, number):
        """A balance that rests on its own last year."""
        scope = Scope(self.pick([None, "loan"]), True)
        name = f"{scope.table}.f{number}".removeprefix("None.")
        start, change = self.number(scope, 1), self.number(scope, 1)
        self.figures[name] = Figure(name, "number", "derived", yearly=True)
        last = ("in", named(name), ("-", ("year",), constant(Fraction(1))))
        is_first = ("is", ("year",), constant(Fraction(FIRST_YEAR - self.chance(0.15))))
        return self.simple(name, ("if", is_first, start, (self.pick(["+", "greater"]), last, change)))

    def rolled_up(self, number):
        """A value that rests on those of the loans under it."""
        name, own = f"loan.f{number}", self.number(Scope("loan", False), 1)
        self.figures[name] = Figure(name, "number", "derived")
        test = (">", ("other", name), constant(Fraction(0))) if self.chance(0.3) else None
        tie = (("other", "loan.parent"), "is", named("loan.id"), True)
        below = (
            "total",
            self.pick(["sum", "highest", "median"]),
            "other",
            ("other", name),
            test,
            (tie,),
            None,
        )
        return self.simple(name, ("+", own, ("otherwise", below, constant(Fraction(1)))))

    def banded(self, number):
        scope = Scope(self.pick([None, "loan"]), False)
        values = tuple(self.number(scope, 0) for _ in range(4))
        bands = ("bands", self.number(scope, 1), named("margin"), named("limit"), values)
        return self.simple(f"{scope.table}.f{number}".removeprefix("None."), bands)

    def shared(self, number):
        """A waterfall in each pool."""
        tie = (named("pool.kind"), "is", named("loan.pooled"), False)
        available = ("total", "sum", "pool", self.number(Scope("pool", False), 1), None, (tie,), None)
        claim, seniority = (self.number(Scope("loan", False), 1) for _ in range(2))
        name = f"loan.f{number}.paid"
        return Figure(
            name, "number", "derived", (Rule(name, None, ("paid", available, ("size", claim), seniority)),)
        )

    def extent(self, expression):
        """Whether it varies by row, and by year."""
        kind, *parts = expression
        if kind in ("constant", "year"):
            return False, kind == "year"
        if kind == "bands":
            return self.extent(("+", *parts[:3], *parts[3]))
        if kind in ("figure", "other"):
            return bool(self.figures[parts[0]].table), self.figures[parts[0]].yearly
        if kind in ("with", "without"):
            return self.extent(parts[0])
        if kind == "total":
            _, over, operand, test, ties, paired = parts
            inner = [self.extent(each) for each in (operand, test, paired) if each]
            if over == "years":
                return any(rows for rows, _ in inner), False
            return bool(ties or paired), any(years for _, years in inner)
        rows, years = zip(*map(self.extent, parts), strict=True)
        return any(rows), years[1] if kind == "in" else any(years)

    def reference(self, scope, type, *, own=False):
        fits = [
            figure
            for figure in self.figures.values()
            if figure.type == type
            and figure.table in ((scope.table,) if own else (None, scope.table))
            and (scope.yearly or not figure.yearly)
            and figure.name != "more_years"
        ]
        derived = [figure for figure in fits if figure.role == "derived"]
        return named(self.pick(derived if derived and self.chance(0.6) else fits).name) if fits else None

    def number(self, scope, depth):
        if depth <= 0 or self.chance(0.1):
            if scope.yearly and self.chance(0.3):
                return ("-", ("year",), constant(Fraction(FIRST_YEAR)))
            return self.reference(scope, "number") if self.chance(0.8) else constant(self.pick(AMOUNTS))

        def part():
            return self.number(scope, depth - 1)

        match self.pick(
            [*["two"] * 4, "one", "rounded", "if", "otherwise", "in", *["total", "assuming"] * 3]
        ):
            case "two":
                return (self.pick(["+", "+", "-", "-", "*", "/", "lesser", "greater"]), part(), part())
            case "one":
                return self.pick(
                    [("negative", part()), ("size", part()), ("^", part(), constant(Fraction(2)))]
                )
            case "rounded":
                way = self.pick(["rounded to", "rounded down to", "rounded up to"])
                return (way, part(), constant(Fraction(self.pick(["0.1", "0.2", "1"]))))
            case "if":
                other = constant(BLANK) if self.chance(0.15) else part()
                return ("if", self.condition(scope, depth - 1), part(), other)
            case "otherwise":
                return ("otherwise", part(), part())
            case "in":
                series = ("+", self.number(replace(scope, yearly=True), depth - 1), ("year",))
                last = ("greater", ("-", ("year",), constant(Fraction(1))), constant(Fraction(FIRST_YEAR)))
                year = last if scope.yearly else constant(Fraction(FIRST_YEAR + self.pick([0, 1, 2])))
                return ("-", ("in", series, year), constant(Fraction(FIRST_YEAR)))
            case "total":
                return self.total(scope, depth)
        return self.assuming(scope, self.reference(scope, "number") if self.chance(0.7) else part(), depth)

    def assuming(self, scope, body, depth):
        if self.chance(0.2):
            rules = [
                rule for it in self.figures.values() for rule in it.rules if rule.overrides or rule.cancels
            ]
            return ("without", body, self.pick(rules).name) if rules else body
        if self.chance(0.05):
            return ("with", body, "more_years", constant(Fraction(self.pick([1, 3]))), (False, False))
        target = self.figures[self.reference(Scope(self.pick([None, "loan", "pool"]), True), "number")[1]]
        own = Scope(target.table, target.yearly)
        value = named(target.name) if self.chance(0.25) else self.number(own, min(depth - 1, 1))
        return ("with", body, target.name, value, self.extent(value))

    def total(self, scope, depth):
        over = self.pick(["loan", "loan", "bank", "pool", "years"])
        inner = Scope(scope.table, True) if over == "years" else Scope(over, scope.yearly)
        function = self.pick(["sum", "sum", "count", "mean", "median", "highest", "lowest", "the"])
        operand = constant(Fraction(1)) if function == "count" else self.number(inner, depth - 1)
        test = self.condition(inner, 1) if self.chance(0.4) else None
        # Twice denied, a yearly `is` stays a filter, and is not taken for a key.
        test = test and ("not", ("not", test))
        if scope.table != "loan" or over != "loan" or self.chance(0.2):
            key = self.key(over, scope.table)
            return ("total", function, over, operand, test, (key,) if key else (), None)
        return ("total", function, "other", *self.against_own_rows(function, scope))

    def against_own_rows(self, function, scope):
        def theirs(yearly=False):
            return ("other", self.reference(Scope("loan", yearly), "number", own=True)[1])

        def ours():
            return self.reference(Scope("loan", False), "number", own=True)

        column, orders = theirs(), ["<", "<=", ">", ">="]
        ties = [(column, self.pick(orders), ours(), False) for _ in range(self.pick([0, 1, 1, 1, 2]))]
        ties += [(("other", "loan.kind"), "is", named("loan.kind"), False)] * self.chance(0.4)
        paired = ("is not", theirs(), ours()) if self.chance(0.3) or not ties else None
        test = (">", theirs(scope.yearly), constant(Fraction(0))) if self.chance(0.3) else None
        operand = ("/", theirs(), ours()) if self.chance(0.2) else theirs(scope.yearly)
        return constant(Fraction(1)) if function == "count" else operand, test, tuple(ties), paired

    def key(self, over, outside):
        """The two sides of an `is` between tables, and whether one refers to the other's rows."""
        if over == "years" or outside in (None, over) or self.chance(0.2):
            return None
        columns = {"loan": "loan.pooled", "pool": "pool.kind"}
        if "bank" in (over, outside):
            columns = {"loan": "loan.lender", "bank": "bank.id"}
        if columns.keys() == {over, outside} and self.chance(0.7):
            return named(columns[over]), "is", named(columns[outside]), "bank" in columns
        sides = [self.reference(Scope(table, False), "number", own=True) for table in (over, outside)]
        return (
            (("+", sides[0], constant(Fraction("0.1"))), self.pick(["is", "is", "<="]), sides[1], False)
            if all(sides)
            else None
        )

    def condition(self, scope, depth):
        kind = self.pick(["compare", "compare", "given", "figure", *(["logic", "not"] if depth > 0 else [])])
        if kind == "logic":
            return (self.pick(["and", "or"]), *(self.condition(scope, depth - 1) for _ in range(2)))
        if kind == "not":
            return ("not", self.condition(scope, depth - 1))
        if kind == "given":
            return ("given", self.reference(scope, "number"))
        if kind == "figure" and (found := self.reference(scope, "yes/no")):
            return found
        sides = (self.number(scope, depth - 1) for _ in range(2))
        return (self.pick(["<", "<=", ">", ">=", "is", "is not"]), *sides)


def written(expression):
    """As rule text, with every part in brackets."""
    kind, *parts = expression
    match kind:
        case "constant" if isinstance(parts[0], Fraction):
            return f"({float(parts[0]):g})"
        case "constant":
            return "none" if parts[0] is BLANK else parts[0]
        case "year":
            return "year"
        case "figure":
            return parts[0]
        case "other":
            return parts[0].replace("loan", "other")
        case "bands":
            subject, low, high = map(written, parts[:3])
            below, first, last, above = map(written, parts[3])
            arms = (
                f"below {low}: {below}",
                f"from {low} up to {high}: {first} to {last}",
                f"above {high}: {above}",
            )
            return "\n      ".join([f"by {subject}", *arms])
        case "with":
            return f"({written(parts[0])} with {parts[1]} = {written(parts[2])})"
        case "without":
            return f"({written(parts[0])} without {parts[1]})"
        case "total":
            function, over, operand, test, ties, paired = parts
            tests = [f"{written(inner)} {how} {written(outer)}" for inner, how, outer, _ in ties]
            where = " and ".join(tests + [written(each) for each in (test, paired) if each])
            what = over if function == "count" else f"{written(operand)} over {over}"
            return f"({function}{' of' * (function != 'the')} {what}{where and f' where {where}'})"
    forms = {
        "if": "(if {} then {} else {})",
        "given": "({} is given)",
        "negative": "(-{})",
        "not": "(not {})",
        "size": "(size of {})",
        "lesser": "(lesser of {} and {})",
        "greater": "(greater of {} and {})",
    }
    return forms.get(kind, f"({{}} {kind} {{}})").format(*map(written, parts))


def rule_lines(figure, rule):
    overrides = f" overrides {', '.join(rule.overrides)}" if rule.overrides else ""
    yield f"  rule {rule.name.replace('.', '_')}{f' cancels {rule.cancels}' if rule.cancels else overrides}"
    if rule.condition:
        yield f"    when {written(rule.condition)}"
    if rule.value:
        yield f"    {figure.name}: {figure.type} = {written(rule.value)}"


def rule_text(figures):
    lines = ["paragraph 1"]
    for figure in figures.values():
        if figure.role == "parameter":
            lines.append(f"  parameter {figure.name} = {written(figure.rules[0].value)}")
        elif figure.name.endswith(".paid"):
            lines += [
                f"  {figure.name.removesuffix('.paid')} = calculate waterfall",
                "    group = loan.pooled",
            ]
            arguments = zip(("available", "claim", "seniority"), figure.rules[0].value[1:], strict=True)
            lines += [f"    {name} = {written(value)}" for name, value in arguments]
        elif figure.role == "derived":
            lines += [line for rule in figure.rules for line in rule_lines(figure, rule)]
    return INPUTS + "\n".join(lines) + "\n"


def case_data(case):
    """As a case file would hold it."""
    if isinstance(case, dict):
        return {name: case_data(value) for name, value in case.items() if value != []}
    if isinstance(case, list):
        return [case_data(row) for row in case]
    return float(case) if isinstance(case, Fraction) else case
