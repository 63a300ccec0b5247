"""A figure's draft to the checked figure: its type, its rules in order, and what it needs."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from ...diagnostics import Code, Mark, RuleError, refusal
from .. import syntax
from ..program import (
    SIGNATURES,
    Aggregate,
    Calculated,
    Enumerated,
    Figure,
    Kind,
    Limit,
    Reference,
    Role,
    Rule,
    Spelling,
    Term,
    Type,
    terms,
    types,
)
from .builtin_calls import calculated
from .literals import constant
from .name_resolution import Draft
from .operator_types import clash, common_type, extent, refuse_bare_percentage, rounded_if, written_values
from .reader import Reader


def check_figure(reader: Reader, draft: Draft, beats: dict[str, frozenset[str]]) -> Figure:
    register, it = reader.register, draft.declaration
    name, table = draft.name.text, register.table_of(draft.name.text)
    declared = declared_type(reader, draft)
    role, rules = _own_rule(reader, draft, declared)
    hint = declared or (rules[0].value.type if rules else None)
    for rule, conclusion in draft.conclusions:
        condition = None
        with register.noting(rule):
            if rule.condition:
                condition = reader.condition(rule.condition)
                _check_extent(draft, table, condition)
        with register.noting(rule):
            value = (
                reader.of_type(conclusion.value, declared, name)
                if declared
                else reader.term(conclusion.value, hint)
            )
            _check_extent(draft, table, value)
            paragraph = register.paragraph(rule)
            rules.append(
                Rule(
                    rule.name.text,
                    rule.span,
                    paragraph,
                    condition,
                    value,
                    beats[rule.name.text],
                    rule.notes,
                    frozenset(name.text for name in rule.cancels),
                )
            )
            hint = hint or (None if rule.cancels else value.type)
    if not declared and not rules:
        raise RuleError
    type = declared or common_type(
        [rule.value for rule in rules], f"have one rule give {name} as {{0}}, another as {{1}}"
    )
    lacks_a_rule = len(rules) < len(draft.conclusions) or name.rpartition(".")[2] in register.unread
    if not declared and lacks_a_rule and type.kind in (Kind.NOTHING, Kind.TEXT):
        raise RuleError  # The rule that would give its type has a mistake.
    if type.kind is Kind.NOTHING:
        raise refusal(
            Code.WRONG_TYPE,
            f"{name} is never anything but `none`",
            draft.name.span,
            cure=f"give its type: {name}: USD = none",
        )

    type = rounded_if(type, any(rule.value.type.is_rounded for rule in rules))
    written = [term for rule in rules for term in (rule.condition, rule.value) if term]
    yearly = any(term.yearly for term in written)
    is_claim = isinstance(it, syntax.Check) and it.outcome == "always"
    if yearly and role in (Role.FACT, Role.CHECK) and not is_claim:
        cure = "pick a year (x in 2030), or count them: (count of years where ...) > 0"
        raise refusal(Code.EXTENT, f"{name} cannot differ from year to year", draft.name.span, cure=cure)
    figure = Figure(
        name,
        role,
        type,
        table,
        yearly,
        tuple(sorted(rules, key=lambda rule: (-len(rule.overrides), rule.name))),
        draft.name.span,
        register.paragraph(draft.first),
        draft.first.notes,
        register.paragraph(draft.judgment) if draft.judgment else None,
        needs=frozenset(_needs(reader, written, table, yearly)) - {name},
    )
    for declaration in (it, draft.judgment if draft.judgment is not it else None):
        if isinstance(declaration, syntax.Fact | syntax.Setting):
            with register.noting(declaration):
                figure = _with_attributes(reader, figure, declaration)
    return figure


def declared_type(reader: Reader, draft: Draft) -> Type | None:
    own = draft.declaration.type if isinstance(draft.declaration, syntax.Fact | syntax.Setting) else None
    names = [name for name in (own, *(conclusion.type for _, conclusion in draft.conclusions)) if name]
    declared = [reader.register.type_named(name) for name in names]
    for name, type in zip(names, declared, strict=True):
        if type != declared[0]:
            marks = name.span, Mark(names[0].span, "and here")
            raise refusal(Code.DUPLICATE, f"{draft.name.text} is given two types", *marks, cure="keep one")
    return next(iter(declared), None)


def _own_rule(reader: Reader, draft: Draft, declared: Type | None) -> tuple[Role, list[Rule]]:
    """The figure's role, and the rule that its declaration amounts to."""
    it, name = draft.declaration, draft.name.text
    role, written = Role.DERIVED, None
    value: Term | None = None
    match it:
        case syntax.Fact() if not draft.conclusions:
            role, written = Role.FACT, it.attributes.default
        case syntax.Fact() if reader.register.rules.get(name) is it:
            written = it.attributes.default
        case syntax.Setting():
            role, written = Role.PARAMETER if it.kind == "parameter" else Role.DERIVED, it.value
        case syntax.Reading():
            choice = Type(Kind.CHOICE, choice=reader.register.choices[f"reading {name}"])
            role, value = Role.READING, constant(it.options[0].span, choice, 0)
        case syntax.Check():
            role, value = Role.CHECK, reader.condition(it.condition)
        case syntax.Rows():
            role, value = Role.KEY, _enumerated(reader, it)
        case syntax.Calculation():
            value = calculated(reader, it, name.rpartition(".")[2])
    if written and it:
        # With its type known, the figure can still be used while its value has a mistake.
        with reader.register.noting(it):
            value = reader.of_type(written, declared, name) if declared else reader.term(written)
    if not (it and value):
        return role, []
    _check_extent(draft, reader.register.table_of(name), value)
    return role, [Rule(it.name.text, it.span, reader.register.paragraph(it), None, value, notes=it.notes)]


def _enumerated(reader: Reader, it: syntax.Rows) -> Enumerated:
    table = reader.register.table_of(it.name.text)
    if it.of and it.of.text in reader.register.choices:
        return Enumerated(it.span, reader.register.type_named(it.of), table, False, "options", ())
    if it.of:
        column = reader.term(it.of)
        if not column.table or column.yearly:
            raise refusal(
                Code.EXTENT,
                f"{it.of.text} is not a column",
                it.of.span,
                cure="name a column of a table, or a choice",
            )
        return Enumerated(it.span, column.type, table, False, "distinct", (column,))
    ends = tuple(reader.of_type(end, types.YEAR, "the first or last year") for end in it.interval)
    if extent(ends) != (None, False):
        raise refusal(
            Code.EXTENT,
            "the first and the last must each be one value",
            ends[0].span.to(ends[1].span),
            cure="for a column, write `lowest of` or `highest of` it",
        )
    return Enumerated(it.span, types.YEAR, table, not table, "interval", ends)


def _check_extent(draft: Draft, table: str | None, term: Term) -> None:
    name, own = draft.name.text, f"for each {table}" if table else "one value"
    if term.table not in (None, table):
        raise refusal(
            Code.EXTENT,
            f"{name} is {own}, but this is for each {term.table}",
            term.span,
            cure=(
                "total it with `sum of`, or look a row up with `the ... where`"
                if table
                else f"call it {term.table}.{name}, or total it with `sum of`"
            ),
        )


def _needs(reader: Reader, written: list[Term], table: str | None, yearly: bool) -> Iterator[str]:
    tables, timeline = {table}, yearly
    for term in (part for whole in written for part in terms.walk(whole)):
        if isinstance(term, Reference):
            yield term.name
        elif isinstance(term, Aggregate):
            tables.add(term.over)
            timeline |= term.over is None
        timeline |= isinstance(term, Calculated) and SIGNATURES[term.function].needs_timeline
    for each in (reader.register.tables[reader.register.aliases.get(name, name)] for name in tables if name):
        if each.derived:
            yield each.keys[0]
    if timeline and reader.register.timeline:
        yield reader.register.timeline


def _with_attributes(reader: Reader, figure: Figure, it: syntax.Fact | syntax.Setting) -> Figure:
    said = it.attributes
    if isinstance(it, syntax.Setting) and (said.default or said.spellings or said.flags - {"whole"}):
        raise refusal(
            Code.WRONG_TYPE,
            f"a {it.kind} can have limits, but nothing else that a fact has",
            it.name.span,
            cure="take out `default`, `optional`, `key` and `also called`; or make it a `fact`",
        )
    literals = [limit.bound for limit in said.limits if isinstance(limit.bound, syntax.Literal)]
    for literal, rule in product(literals, figure.rules if it.type is None else ()):
        # With no type declared, the slip may as well be in the value as in its limit.
        if (bound := reader.term(literal, figure.type)).type != figure.type:
            raise clash("hold {0} within a limit in {1}", rule.value, bound)
    limits = tuple(
        Limit(limit.span, limit.operator, reader.literal(limit.bound, figure.type, "a limit"))
        for limit in said.limits
    )
    in_percent = any(limit.bound.span.text.endswith("%") for limit in said.limits)
    for rule in figure.rules:
        if in_percent:
            refuse_bare_percentage(rule.value, reader.figures)
        for written, limit in product(written_values(rule.value), limits):
            if written.value is not None and not limit.allows(written.value):
                marks = written.span, Mark(limit.span, "its limit")
                cure = "correct the value or, if the criteria allow it, the limit"
                raise refusal(Code.BAD_LITERAL, f"{figure.name} is outside its own limit", *marks, cure=cure)
    spellings = tuple(_spelling(reader, figure, each) for each in said.spellings)
    if not (said.flags or limits or spellings):
        return figure
    return replace(
        figure,
        optional="optional" in said.flags or figure.optional,
        whole="whole" in said.flags or figure.whole,
        limits=figure.limits + limits,
        spellings=figure.spellings + spellings,
    )


def _spelling(reader: Reader, figure: Figure, written: syntax.Spelling) -> Spelling:
    type = reader.register.type_named(written.unit) if written.unit else None
    if written.unit and type != figure.type:
        raise refusal(
            Code.WRONG_TYPE,
            f"{figure.name} is {figure.type}, so it cannot be in {type}",
            written.unit.span,
            cure=f"name a unit that measures what {figure.type} does",
        )
    if written.remainder and not figure.type.unit.is_percent:
        raise refusal(
            Code.WRONG_TYPE, "only a percentage has a remainder", written.span, cure="take out `as remainder`"
        )
    return Spelling(written.header, type.unit if type else None, written.remainder)
