"""Lark's tree of an expression to syntax nodes."""

import re
from dataclasses import replace

from ...diagnostics import Code, refusal
from ..syntax import Apply, Assuming, Binding, Call, Expression, Literal, Name, Of, Solve
from .line_parser import Phrase

MAX_NESTING = 100
ORDERS = {"above": ">", "below": "<", "at least": ">=", "at most": "<="}
_MISWRITTEN_DATE = re.compile(r"\d\d?([-/])\d\d?\1(\d\d|\d{4})|\d{4}([-/])\d\d?\3\d\d?")


def read_expression(phrase: Phrase, depth: int = 0) -> Expression:
    span = phrase.span
    if depth > MAX_NESTING:
        raise refusal(
            Code.RULE_LIMIT,
            f"this is nested more than {MAX_NESTING} deep",
            span,
            cure="give its parts names of their own",
        )
    words = phrase.words
    parts = [part for part in phrase.parts() if part.kind not in ("order", "assumption", "interval")]
    operands = tuple(read_expression(part, depth + 1) for part in parts)
    match phrase.kind:
        case "name":
            return Name(span, words[0])
        case "quantity":
            return Literal(span, phrase.kind, " ".join(words[0].split()).replace(" %", "%"))
        case "date" | "text":
            return Literal(span, phrase.kind, words[0].strip('"'))
        case "bracketed":
            # A name keeps its own span, which renaming and filling in replace.
            return operands[0] if isinstance(operands[0], Name) else replace(operands[0], span=span)
        case "unary":
            return Apply(span, "negative" if words[0] == "-" else "not", operands)
        case "ordered":
            return Apply(span, read_order(phrase), operands)
        case "conditional" | "extreme":
            return Apply(span, words[0], operands)
        case "listed":
            return Apply(span, "list", operands)
        case "one_of" | "test":
            test = Apply(span, "one of" if phrase.kind == "one_of" else words[-1], operands)
            return Apply(span, "not", (test,)) if "not" in words else test
        case "call":
            return Call(span, phrase.names()[0], operands)
        case "of":
            return Of(span, words[0], operands[0], phrase.names()[-1] if "over" in words[1:] else None)
        case "where":
            if not isinstance(operands[0], Of) or operands[0].where:
                raise refusal(
                    Code.SYNTAX,
                    "`where` must follow a sum, a count or a look-up directly",
                    span,
                    cure="put brackets round the sum and its `where`: total - (sum of x where y)",
                )
            return replace(operands[0], span=span, where=operands[1])
        case "solve":
            ends = (read_expression(end, depth + 1) for end in phrase.parts("interval")[0].parts())
            return Solve(span, phrase.names()[0], *ends, *operands)
        case "assuming":
            return Assuming(span, operands[0], read_assumptions(phrase, depth))
    if _MISWRITTEN_DATE.fullmatch(span.text):
        cure = "write a date as year-month-day, as in 2026-01-31; or put spaces round the signs"
        raise refusal(
            Code.SYNTAX,
            f"{span.text} looks like a date, but would be worked out as arithmetic",
            span,
            cure=cure,
        )
    return Apply(span, " ".join(words), operands)


def read_order(phrase: Phrase) -> str:
    return ORDERS[" ".join(phrase.parts("order")[0].words)]


def read_binding(phrase: Phrase, depth: int = 0) -> Binding:
    return Binding(phrase.span, phrase.names()[0], read_expression(phrase.parts()[0], depth + 1))


def read_assumptions(phrase: Phrase, depth: int = 0) -> tuple[Binding, ...]:
    found: list[Binding] = []
    for assumption in phrase.parts("assumption"):
        found += [read_binding(binding, depth) for binding in assumption.parts("binding")]
        found += [
            Binding(rule.span, rule, None) for names in assumption.parts("names") for rule in names.names()
        ]
    return tuple(found)
