"""The names that tie a declaration to others."""

import re
from collections.abc import Iterable

from ...language import syntax
from ...language.program import SIGNATURES
from ...language.syntax import Declaration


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
