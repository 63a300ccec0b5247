"""An expression to its term: names resolved, formulas written out, types and units checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from . import aggregates, branching, syntax, types
from .diagnostics import Diagnostic, RuleError, counted, listing, mistake
from .literals import constant, literal, option
from .operators import FUNCTIONS, extent, operation, refuse_bare_percentage, require_type
from .program import Figure
from .register import Register
from .syntax import Expression, Name
from .terms import Assuming, Assumption, Constant, Listed, Operation, Reference, Term
from .types import Kind, Type

MAX_TERMS = 200_000
MAX_DEPTH = 120
_ALIKE = {"is", "is not", "one of", "<", "<=", ">", ">=", "lesser", "greater", "+", "-"}


@dataclass
class _Budget:
    terms: int = 0
    depth: int = 0


@dataclass(frozen=True)
class Reader:
    """`figures` are those checked so far. In a formula, `arguments` are what its parameters stand for."""

    register: Register
    figures: dict[str, Figure]
    arguments: Mapping[str, tuple[Expression, "Reader"]] = field(default_factory=dict)
    budget: _Budget = field(default_factory=_Budget)

    def term(self, expression: Expression, hint: Type | None = None) -> Term:
        """`hint` is the type wanted, which tells an option of one choice from its namesake in another."""
        self.budget.terms += 1
        self.budget.depth += 1
        try:
            if self.budget.terms > MAX_TERMS + 1:
                raise RuleError  # It has been said once.
            if self.budget.terms > MAX_TERMS or self.budget.depth > MAX_DEPTH:
                raise mistake(
                    "with its formulas written out, this is too large or too deep",
                    expression.span,
                    cure="give its parts names of their own",
                )
            return self._term(expression, hint)
        finally:
            self.budget.depth -= 1

    def of_type(self, expression: Expression, wanted: Type, what: str) -> Term:
        term = self.term(expression, wanted)
        require_type(term, wanted, what)
        if wanted.unit.is_percent:
            refuse_bare_percentage(term, self.figures)
        return term

    def condition(self, expression: Expression) -> Term:
        return self.of_type(expression, types.BOOLEAN, "a condition")

    def alike(self, expressions: Sequence[Expression], hint: Type | None = None) -> list[Term]:
        """Terms meant to share a type. Bare options come last, and take theirs from the others."""
        terms: dict[int, Term] = {}
        errors: dict[Diagnostic, None] = {}
        failed = False
        for index in sorted(range(len(expressions)), key=lambda index: self._is_option(expressions[index])):
            try:
                terms[index] = self.term(expressions[index], hint)
                hint = terms[index].type if terms[index].type.choice else hint
            except RuleError as error:
                # An option may be unclear only for want of the type of what failed before it.
                if not (failed and self._is_option(expressions[index])):
                    errors |= dict.fromkeys(error.diagnostics)
                failed = True
        if failed:
            raise RuleError(*errors)
        if any(it.type.unit.is_percent and not it.type.unit.is_doubtful for it in terms.values()):
            for term in terms.values():
                refuse_bare_percentage(term, self.figures)
        return [terms[index] for index in range(len(expressions))]

    def literal(self, expression: Expression, wanted: Type, what: str) -> float:
        names = (node.text for node in syntax.walk(expression) if isinstance(node, Name))
        is_fixed = not any(name in self.register.drafts for name in names)
        term = self.of_type(expression, wanted, what) if is_fixed else None
        if not isinstance(term, Constant) or term.value is None or not wanted.is_ordered:
            raise mistake(
                f"{what} must be a number, a date or a step of a scale, written out",
                expression.span,
                cure="write the value itself; to compare with another figure, use `require` or `if`",
            )
        return float(term.value)

    def figure(self, name: Name) -> Figure:
        if name.text in self.figures:
            return self.figures[name.text]
        if name.text in self.register.drafts:
            raise RuleError  # Its own mistake has been reported.
        raise self.register.unknown(name, "figure", self.register.drafts)

    def assumption(self, binding: syntax.Binding, *, lists: bool = False) -> Assumption:
        name = binding.name
        if binding.value is None:
            if name.text not in self.register.rules:
                raise self.register.unknown(name, "rule", self.register.rules)
            return Assumption(binding.span, name.text, None)
        figure = self.figure(name)
        value = self.value_for(binding.value, figure.type, figure.table, name.text, lists=lists)
        if value.table not in (None, figure.table) or (value.yearly and not figure.yearly):
            problem = f"this varies by row or by year where {name.text} does not"
            error = mistake(problem, value.span, cure=f"give one value for {name.text}")
            raise error if value.table else self.register.not_yearly(error)
        return Assumption(binding.span, name.text, value)

    def value_for(self, value: Expression, type: Type, table: str | None, what: str, *, lists: bool) -> Term:
        if not (lists and isinstance(value, syntax.Apply) and value.operator == "list"):
            return self.of_type(value, type, what)
        items = tuple(self.of_type(item, type, what) for item in value.operands)
        if extent(items) != (None, False):
            raise mistake("each item of a list is one value", value.span, cure="write each value out")
        return Listed(value.span, type, table, not table, items)

    def _is_option(self, expression: Expression) -> bool:
        if isinstance(expression, Name):
            return expression.text in self.register.options
        return isinstance(expression, syntax.Literal) and expression.kind == "text"

    def _term(self, it: Expression, hint: Type | None) -> Term:
        match it:
            case syntax.Literal():
                return literal(it, hint)
            case Name():
                return self._name(it, hint)
            case syntax.Call():
                return self._call(it, hint)
            case syntax.By():
                return branching.by(self, it, hint)
            case syntax.Apply(operator="if"):
                return branching.conditional(self, it, hint)
            case syntax.Apply(operator="otherwise"):
                return branching.fallback(self, it, hint)
            case syntax.Apply():
                return self._apply(it, hint)
            case syntax.Of(over=None, where=None) if it.function in FUNCTIONS:
                return operation(it.span, it.function, [self.term(it.operand)])
            case syntax.Of():
                return aggregates.aggregate(self, it)
            case syntax.Assuming():
                body = self.term(it.body, hint)
                assumptions = tuple(map(self.assumption, it.assumptions))
                return Assuming(it.span, body.type, body.table, body.yearly, body, assumptions)

    def _name(self, name: Name, hint: Type | None) -> Term:
        word, register = name.text, self.register
        if word in self.arguments:
            argument, caller = self.arguments[word]
            return caller.term(argument, hint)
        if word in ("yes", "no"):
            return constant(name.span, types.BOOLEAN, word == "yes")
        if word == "none":
            return constant(name.span, types.NOTHING, None)
        if word in register.options:
            return option(name, hint if hint and hint.choice else self._only_choice(name))
        if word in register.tables or word in register.choices or word == "years":
            raise mistake(f"{word} is not a value", name.span, cure="name one of its columns or options")
        if word not in register.drafts:
            raise register.unknown_value(name)
        figure = self.figure(name)
        return Reference(name.span, figure.type, figure.table, figure.yearly, word)

    def _only_choice(self, name: Name) -> Type:
        choices = self.register.options[name.text]
        if len(choices) > 1:
            raise mistake(
                f"{name.text} is an option of {listing([choice.name for choice in choices])}",
                name.span,
                cure=f"say which, by giving the figure its type: figure: {choices[0].name} = ...",
            )
        return Type(Kind.CHOICE, choice=choices[0])

    def _call(self, call: syntax.Call, hint: Type | None) -> Term:
        formula = self.register.formulas.get(call.formula.text)
        if not formula:
            raise self.register.unknown(call.formula, "formula", self.register.formulas)
        if f"{call.formula.text}()" in self.register.circling:
            raise RuleError  # The circle has been reported.
        parameters = [name.text for name in formula.parameters]
        if len(parameters) != len(call.arguments):
            raise mistake(
                f"{call.formula.text} takes {counted(len(parameters), 'value')}, not {len(call.arguments)}",
                call.span,
                cure=f"write {call.formula.text}({', '.join(parameters)})",
            )
        arguments = {
            name: (argument, self) for name, argument in zip(parameters, call.arguments, strict=True)
        }
        body = replace(self, arguments=arguments).term(formula.body, hint)
        return Operation(call.span, body.type, body.table, body.yearly, "formula", (body,))

    def _apply(self, it: syntax.Apply, hint: Type | None) -> Term:
        if it.operator == "list":
            raise mistake(
                "a list can stand only after `given` or `expect` in an example",
                it.span,
                cure="group with round brackets; to test for several options, write: x is one of a, b",
            )
        if it.operator in _ALIKE:
            operands = self.alike(it.operands, hint if it.operator in ("lesser", "greater") else None)
        else:
            operands = [self.term(operand) for operand in it.operands]
        first = operands[0]
        if it.operator == "negative" and isinstance(first, Constant) and first.type.kind is Kind.NUMBER:
            return constant(it.span, first.type, -float(first.value or 0))
        if it.operator == "judged" and not (
            isinstance(first, Reference) and self.figures[first.name].judgment
        ):
            raise mistake(
                "this is not a judgment", first.span, cure=f"declare it: judgment {first.span.text}"
            )
        if it.operator == "in" and not first.yearly:
            cure = "leave out `in` and the year; to test for several options, write: x is one of a, b"
            raise self.register.not_yearly(mistake("this is the same in every year", first.span, cure=cure))
        return operation(it.span, it.operator, operands)
