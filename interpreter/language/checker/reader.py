"""The means by which every part of the checker has an expression turned into a term of the type it wants."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...diagnostics import Code, Diagnostic, RuleError, refusal
from ...frozen import frozen
from .. import syntax
from ..program import Assumption, Constant, Figure, Listed, Operation, Term, Type, types
from ..syntax import Expression, Name
from .name_resolution import Register
from .operator_types import extent, refuse_bare_percentage, require_type, unmatched_rows

MAX_TERMS = 200_000
MAX_DEPTH = 120


@dataclass
class _Budget:
    terms: int = 0
    depth: int = 0


@frozen
class Reader:
    """`figures` are those checked so far. In a formula, `arguments` are what its parameters stand for.

    `in_total` lets two tables' rows meet. `guessing` says that some figures are not yet known to be yearly.
    """

    register: Register
    figures: dict[str, Figure]
    arguments: Mapping[str, tuple[Expression, "Reader"]] = field(default_factory=dict)
    budget: _Budget = field(default_factory=_Budget)
    in_total: bool = False
    guessing: bool = False

    def term(self, expression: Expression, hint: Type | None = None) -> Term:
        """`hint` is the type wanted, which tells an option of one choice from its namesake in another."""
        self.budget.terms += 1
        self.budget.depth += 1
        try:
            if self.budget.terms > MAX_TERMS + 1:
                raise RuleError  # It has been said once.
            if self.budget.terms > MAX_TERMS or self.budget.depth > MAX_DEPTH:
                raise refusal(
                    Code.RULE_LIMIT,
                    "with its formulas written out, this is too large or too deep",
                    expression.span,
                    cure="give its parts names of their own",
                )
            term = self._term(expression, hint)
            if term.is_paired and not self.in_total:
                raise unmatched_rows(term.parts)
            return term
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
        if percents := [each for each in terms.values() if each.type.unit.is_percent]:
            beside = [each for each in percents if isinstance(each, Operation) or each.type.unit.share_of]
            for term in terms.values():
                refuse_bare_percentage(term, self.figures, beside if len(beside) == len(percents) else ())
        return [terms[index] for index in range(len(expressions))]

    def literal(self, expression: Expression, wanted: Type, what: str) -> float:
        names = (node.text for node in syntax.walk(expression) if isinstance(node, Name))
        is_fixed = not any(self.register.unaliased(name) in self.register.drafts for name in names)
        term = self.of_type(expression, wanted, what) if is_fixed else None
        if not isinstance(term, Constant) or term.value is None or not wanted.is_ordered:
            raise refusal(
                Code.BAD_LITERAL,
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
            error = refusal(Code.EXTENT, problem, value.span, cure=f"give one value for {name.text}")
            raise error if value.table else self.register.not_yearly(error)
        return Assumption(binding.span, name.text, value)

    def value_for(self, value: Expression, type: Type, table: str | None, what: str, *, lists: bool) -> Term:
        if not (lists and isinstance(value, syntax.Apply) and value.operator == "list"):
            return self.of_type(value, type, what)
        items = tuple(self.of_type(item, type, what) for item in value.operands)
        if extent(items) != (None, False):
            raise refusal(
                Code.EXTENT, "each item of a list is one value", value.span, cure="write each value out"
            )
        return Listed(value.span, type, table, not table, items)

    def _is_option(self, expression: Expression) -> bool:
        if isinstance(expression, Name):
            return expression.text in self.register.options
        return isinstance(expression, syntax.Literal) and expression.kind == "text"

    def _term(self, it: Expression, hint: Type | None) -> Term:
        """ExpressionReader knows each kind of expression, and the files for each kind know only this."""
        raise NotImplementedError
