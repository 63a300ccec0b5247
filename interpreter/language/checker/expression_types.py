"""Each kind of expression to its term: names resolved, formulas written out, types and units checked."""

from dataclasses import replace

from ...diagnostics import Code, RuleError, counted, listing, refusal
from .. import syntax
from ..program import Assuming, Constant, Kind, Operation, Reference, Solved, Term, Type, types
from ..syntax import Expression, Name
from . import aggregates, branching
from .literals import constant, literal, option
from .operator_types import FUNCTIONS, operation
from .reader import Reader
from .year_offsets import stray_offset

_ALIKE = {"is", "is not", "one of", "<", "<=", ">", ">=", "lesser", "greater", "+", "-"}


class ExpressionReader(Reader):
    def _term(self, it: Expression, hint: Type | None) -> Term:
        match it:
            case syntax.Literal():
                return literal(it, hint, self.register.units)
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
                try:
                    return self._apply(it, hint)
                except RuleError as error:
                    raise (error.diagnostics and stray_offset(it)) or error from None
            case syntax.Of(over=None, where=None) if it.function in FUNCTIONS:
                return operation(it.span, it.function, [self.term(it.operand)])
            case syntax.Of():
                return aggregates.aggregate(self, it)
            case syntax.Solve():
                return self._solve(it)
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
        if word in register.tables or word in register.aliases or word in register.choices or word == "years":
            raise refusal(
                Code.BAD_NAME, f"{word} is not a value", name.span, cure="name one of its columns or options"
            )
        if (meant := register.unaliased(word)) not in register.drafts:
            raise register.unknown_value(name)
        figure = self.figure(Name(name.span, meant))
        table = figure.table if meant == word else word.partition(".")[0]
        return Reference(name.span, figure.type, table, figure.yearly, meant)

    def _solve(self, it: syntax.Solve) -> Term:
        unknown = self.figure(it.unknown)
        if unknown.type.kind is not Kind.NUMBER:
            problem = f"{unknown.name} is {unknown.type}, and only a number can be solved for"
            raise refusal(Code.WRONG_TYPE, problem, it.unknown.span, cure="name an amount or a rate")
        low, high = (self.of_type(end, unknown.type, "each end of the range") for end in (it.low, it.high))
        figure, target = self.alike([it.figure, it.target])
        table = operation(it.span, ">=", [figure, target]).table
        for part in (low, high, figure, target):
            if part.yearly or part.table not in (None, table) or (table and table != unknown.table):
                cure = "total it with `sum of`; or, for a value in each row, solve for a column of that table"
                problem = f"this varies by row or by year where {unknown.name} does not"
                raise refusal(
                    Code.EXTENT,
                    problem,
                    part.span if part.table or part.yearly else it.figure.span,
                    cure=cure,
                )
        return Solved(it.span, unknown.type, table, False, unknown.name, low, high, figure, target)

    def _only_choice(self, name: Name) -> Type:
        choices = self.register.options[name.text]
        if len(choices) > 1:
            raise refusal(
                Code.BAD_NAME,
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
            raise refusal(
                Code.WRONG_TYPE,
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
            raise refusal(
                Code.MISPLACED,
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
            isinstance(first, Reference) and self.register.drafts[first.name].judgment
        ):
            raise refusal(
                Code.WRONG_TYPE,
                "this is not a judgment",
                first.span,
                cure=f"declare it: judgment {first.span.text}",
            )
        if it.operator == "in" and not first.yearly and not self.guessing:
            cure = "leave out `in` and the year; to test for several options, write: x is one of a, b"
            raise self.register.not_yearly(
                refusal(Code.EXTENT, "this is the same in every year", first.span, cure=cure)
            )
        return operation(it.span, it.operator, operands)
