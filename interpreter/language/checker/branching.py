"""`if`, `otherwise` and `by` as ordered branches, with none missing and none overlapping."""

import bisect
import math
from collections.abc import Sequence
from itertools import pairwise

from ...diagnostics import Code, Mark, Span, listing, refusal
from .. import syntax
from ..program import Branch, Branching, Constant, Term, Type, types
from .operator_types import common_type, extent, operation
from .reader import Reader


def conditional(reader: Reader, it: syntax.Apply, hint: Type | None) -> Term:
    condition = reader.condition(it.operands[0])
    then, other = reader.alike(it.operands[1:], hint)
    return _branching(it.span, [Branch(then.span, condition, then), Branch(other.span, None, other)])


def fallback(reader: Reader, it: syntax.Apply, hint: Type | None) -> Term:
    """`a otherwise b otherwise c`: the first that is given."""
    first, rest = it.operands[0], [it.operands[1]]
    while isinstance(first, syntax.Apply) and first.operator == "otherwise":
        rest.insert(0, first.operands[1])
        first = first.operands[0]
    written = [first, *rest]
    values = reader.alike(written, hint)
    tests = [operation(each.span, "given", [reader.term(each, hint)]) for each in written[:-1]]
    return _branching(
        it.span, [Branch(v.span, test, v) for test, v in zip([*tests, None], values, strict=True)]
    )


def by(reader: Reader, it: syntax.By, hint: Type | None) -> Term:
    subject = reader.term(it.subject)
    if subject.type == types.NOTHING:
        raise refusal(
            Code.BRANCHES,
            "`none` has no branches to choose between",
            subject.span,
            cure="name a figure after `by`",
        )
    for arm in it.arms[:-1]:
        if not (arm.options or arm.low or arm.high):
            raise refusal(
                Code.BRANCHES, "`otherwise` is not the last branch", arm.span, cure="move it below the others"
            )
    arms = [arm for arm in it.arms if arm.options or arm.low or arm.high]
    bands: list[tuple[float, float]] = []
    if any(arm.low or arm.high for arm in arms):
        bands = _bands(reader, subject, arms)
        conditions = [_within(reader, it, arm, *band) for arm, band in zip(arms, bands, strict=True)]
    else:
        conditions = _options(reader, it, subject, arms)
    values = reader.alike([arm.value for arm in it.arms], hint)
    branches = [
        Branch(arm.span, condition, value, arm.notes)
        for arm, condition, value in zip(it.arms, [*conditions, None], values, strict=False)
    ]
    return _branching(it.span, branches, subject, bands)


def _branching(
    span: Span, branches: list[Branch], subject: Term | None = None, bands: Sequence[tuple[float, float]] = ()
) -> Branching:
    values = [branch.value for branch in branches]
    type = common_type(values, "have one branch give {0} and another {1}")
    table, yearly = extent([*values, *(branch.condition for branch in branches if branch.condition)])
    return Branching(span, type, table, yearly, tuple(branches), subject, tuple(bands))


def _options(reader: Reader, it: syntax.By, subject: Term, arms: list[syntax.Arm]) -> list[Term]:
    seen: dict[object, Span] = {}
    conditions: list[Term] = []
    for arm in arms:
        options = [reader.of_type(option, subject.type, "a branch's option") for option in arm.options]
        for option in options:
            if not isinstance(option, Constant) or option.value is None:
                raise refusal(
                    Code.BRANCHES,
                    "a branch begins with one of the options",
                    option.span,
                    cure="to test anything else, use `if`",
                )
            if seen.setdefault(option.value, option.span) is not option.span:
                marks = option.span, Mark(seen[option.value], "and here")
                raise refusal(Code.BRANCHES, f"{option.span.text} has two branches", *marks, cure="keep one")
        conditions.append(operation(arm.span, "one of", [reader.term(it.subject), *options]))
    words = ("no", "yes") if subject.type == types.BOOLEAN else subject.type.options
    missing = [word for code, word in enumerate(words) if code not in seen]
    if missing and len(arms) == len(it.arms):
        raise refusal(
            Code.BRANCHES,
            f"there is no branch for {listing(missing, 'or')}",
            it.subject.span,
            cure=f"add `{missing[0]}: ...`, or a last branch `otherwise: ...`",
        )
    return conditions


def _bands(reader: Reader, subject: Term, arms: list[syntax.Arm]) -> list[tuple[float, float]]:
    """A band with no `below` runs up to the next one."""
    for arm in arms:
        if arm.options:
            raise refusal(
                Code.BRANCHES,
                "bands and options cannot be mixed",
                arm.span,
                cure="begin each with `from` or `below`",
            )
    lows = [reader.literal(arm.low, subject.type, "a band's start") if arm.low else -math.inf for arm in arms]
    bands, starts = [], [*sorted(lows), math.inf]
    for arm, low in zip(arms, lows, strict=True):
        following = starts[bisect.bisect_right(starts, low)]
        high = reader.literal(arm.high, subject.type, "a band's end") if arm.high else following
        if high <= low:
            raise refusal(
                Code.BRANCHES,
                "this band ends before it starts",
                arm.span,
                cure="put the lower figure after `from`",
            )
        bands.append((low, high))
    for lower, upper in pairwise(sorted(range(len(arms)), key=bands.__getitem__)):
        if bands[lower][1] > bands[upper][0]:
            spans = arms[upper].span, arms[lower].span
            raise refusal(
                Code.BRANCHES,
                "these two bands overlap",
                *spans,
                cure="end the lower one where the higher one starts",
            )
    return bands


def _within(reader: Reader, it: syntax.By, arm: syntax.Arm, low: float, high: float) -> Term:
    tests = []
    for operator, bound, written in ((">=", low, arm.low), ("<", high, arm.high)):
        if math.isfinite(bound):
            subject = reader.term(it.subject)
            edge = Constant((written or arm).span, subject.type, None, False, bound)
            tests.append(operation(arm.span, operator, [subject, edge]))
    return operation(arm.span, "and", tests) if len(tests) > 1 else tests[0]
