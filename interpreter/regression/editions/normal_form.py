"""What a declaration means, however it is spelt, and the names that tie it to others."""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import fields

from ...language import syntax
from ...language.program import SIGNATURES, parse_foreign_quantity
from ...language.syntax import Declaration

# Parts whose order says nothing.
_UNORDERED = {
    (syntax.Rule, "overrides"),
    (syntax.Rule, "cancels"),
    (syntax.Rule, "conclusions"),
    (syntax.By, "arms"),
    (syntax.Arm, "options"),
    (syntax.Calculation, "arguments"),
    (syntax.Attributes, "limits"),
    (syntax.Attributes, "spellings"),
}
# Parts that only a person reads.
_PROSE = {"notes", "message", "mentions"}


def normal_form(node: object, local: Mapping[str, int] | None = None) -> Hashable:
    """Equal for two pieces of rule text that differ only in spelling, order or notes.

    `local` numbers a formula's parameters, whose names mean nothing outside it.
    """
    match node:
        case syntax.Name():
            return (local or {}).get(node.text, node.text)
        case syntax.Literal(kind="quantity"):
            try:
                amount, unit = parse_foreign_quantity(node.text)
            except ValueError:  # A formula that nothing calls is never checked.
                return node.text
            return f"{amount:.15g}", unit.dimensions
        case syntax.Apply(operator="one of"):
            subject, *options = (normal_form(each, local) for each in node.operands)
            return node.operator, subject, frozenset(options)
        case syntax.Formula():
            numbered = {name.text: number for number, name in enumerate(node.parameters)}
            return len(node.parameters), normal_form(node.body, numbered)
        case syntax.Reading():
            return node.options[0].text, frozenset(option.text for option in node.options)
        case syntax.Choice():
            words = [option.text for option in node.options]
            aliases = frozenset((option.text, alias) for option, said in node.aliases for alias in said)
            return tuple(words) if node.ordered else frozenset(words), aliases
        case syntax.Node() | syntax.Attributes():
            parts = [part.name for part in fields(node) if part.compare and part.name not in _PROSE]
            return type(node).__name__, *(_part(node, name, local) for name in parts)
        case tuple():
            return tuple(normal_form(each, local) for each in node)
    return node


def _part(node: object, name: str, local: Mapping[str, int] | None) -> Hashable:
    part = getattr(node, name)
    if (type(node), name) in _UNORDERED:
        return frozenset(normal_form(each, local) for each in part)
    return normal_form(part, local)


def subjects(declarations: Iterable[Declaration]) -> set[str]:
    """The figures, formulas and types that these declare or decide."""
    found: set[str] = set()
    for it in declarations:
        if isinstance(it, syntax.Rule):
            found.update(each.figure.text for each in it.conclusions)
        elif isinstance(it, syntax.Calculation):
            found.update(f"{it.name.text}.{output}" for output in SIGNATURES[it.function.text].outputs)
        else:
            found.add(it.name.text)
    return found


def defined(declarations: Iterable[Declaration]) -> set[str]:
    """Every name by which other rule text may refer to these. A column helps to define its table."""
    found: set[str] = set()
    for it in declarations:
        found |= {it.name.text, *subjects([it])}
        if isinstance(it, syntax.Choice | syntax.Reading):
            found.update(option.text for option in it.options)
        elif isinstance(it, syntax.Fact | syntax.Rows):
            found.add(it.name.text.partition(".")[0])
            if isinstance(it, syntax.Rows) and "." not in it.name.text:
                found.add("years")
    return found


def mentioned(nodes: Iterable[syntax.Node]) -> set[str]:
    """Every name in these: the table of each column too, an option in quotes, and the unit of a number."""
    found: set[str] = set()
    for node in syntax.walk(tuple(nodes)):
        if isinstance(node, syntax.Name):
            found |= {node.text, node.text.partition(".")[0]}
        elif isinstance(node, syntax.Literal) and node.kind == "text":
            found.add(node.text)
        elif isinstance(node, syntax.Literal):
            found.update(re.findall("[A-Za-z]+", node.text))
    return found
