"""What a declaration means, however it is spelt.

Stored fingerprints are hashes of this text, so the same rules must give the same text in every later version.
A part that has its default value is left out of it. Give a new part of the syntax tree a default, then, and
rename none.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import fields

from .. import syntax
from ..program import parse_foreign_quantity

_COMPUTE_NOTHING = (
    syntax.Header,
    syntax.Use,
    syntax.Example,
    syntax.Waiver,
    syntax.Show,
    syntax.Bridge,
    syntax.Headroom,
    syntax.Chart,
    syntax.Tree,
    syntax.Schedule,
)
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


def computes(it: syntax.Declaration) -> bool:
    is_claim = isinstance(it, syntax.Check) and it.outcome == "always"
    return not (is_claim or isinstance(it, _COMPUTE_NOTHING))


def normal_form(node: object, local: Mapping[str, int] | None = None) -> str:
    """Equal for two pieces of rule text that differ only in spelling, order or notes.

    `local` numbers a formula's parameters, whose names mean nothing outside it.
    """
    match node:
        case syntax.Name():
            return json.dumps((local or {}).get(node.text, node.text))
        case syntax.Literal(kind="quantity"):
            try:
                amount, unit = parse_foreign_quantity(node.text)
            except ValueError:  # A formula that nothing calls is never checked.
                return _tagged("Quantity", json.dumps(node.text))
            # 487 days and 16 months move a date differently, and a judgment is read in its value's unit.
            written = [] if unit.factor == 1 else [f"{unit.factor:.15g}"]
            return _tagged("Quantity", f"{amount:.15g}", json.dumps(unit.dimensions), *written)
        case syntax.Apply(operator="one of"):
            subject, *options = (normal_form(each, local) for each in node.operands)
            return _tagged("OneOf", subject, _in_any_order(options))
        case syntax.Formula():
            numbered = {name.text: number for number, name in enumerate(node.parameters)}
            return _tagged("Formula", str(len(node.parameters)), normal_form(node.body, numbered))
        case syntax.Reading():
            return _tagged("Reading", normal_form(node.options[0]), normal_form(frozenset(node.options)))
        case syntax.Choice():
            aliases = frozenset((option, alias) for option, said in node.aliases for alias in said)
            words = node.options if node.ordered else frozenset(node.options)
            return _tagged("Choice", normal_form(words), normal_form(aliases))
        case syntax.Node() | syntax.Attributes():
            parts = (
                f"{part.name}={_part(node, part.name, local)}"
                for part in fields(node)
                if part.compare and part.name not in _PROSE and getattr(node, part.name) != part.default
            )
            return _tagged(type(node).__name__, *sorted(parts))
        case tuple():
            return _tagged("", *(normal_form(each, local) for each in node))
        case frozenset():
            return _in_any_order(normal_form(each, local) for each in node)
    return json.dumps(node)


def _part(node: object, name: str, local: Mapping[str, int] | None) -> str:
    part = getattr(node, name)
    if (type(node), name) in _UNORDERED and not _has_named_ends(node):
        return _in_any_order(normal_form(each, local) for each in part)
    return normal_form(part, local)


def _has_named_ends(node: object) -> bool:
    """Bands whose ends a case can move must be written from the lowest up."""
    ends = tuple((arm.low, arm.high) for arm in node.arms) if isinstance(node, syntax.By) else ()
    return any(isinstance(each, syntax.Name) for each in syntax.walk(ends))


def _tagged(tag: str, *parts: str) -> str:
    return f"{tag}({','.join(parts)})"


def _in_any_order(parts: Iterable[str]) -> str:
    return f"{{{','.join(sorted(set(parts)))}}}"
