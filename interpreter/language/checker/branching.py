"""`if`, `otherwise` and `by` as ordered branches, with none missing and none overlapping."""

from dataclasses import replace

from ...diagnostics import Code, Mark, Span, listing, refusal
from .. import syntax
from ..program import Branch, Branching, Constant, Term, Type, types
from .bands import Bands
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
    bands = Bands(reader, it, subject, arms) if any(arm.low or arm.high for arm in arms) else None
    conditions = bands.conditions() if bands else _options(reader, it, subject, arms)
    values = reader.alike([arm.value for arm in it.arms], hint)
    for index, arm in enumerate(arms):
        if bands and arm.last:
            values[index] = bands.sliding(index, *reader.alike([arm.value, arm.last], hint))
    branches = [
        Branch(arm.span, condition, value, arm.notes)
        for arm, condition, value in zip(it.arms, [*conditions, None], values, strict=False)
    ]
    found = replace(_branching(it.span, branches), subject=subject)
    return replace(found, bands=bands.as_they_stand(), in_order=bands.in_order()) if bands else found


def _branching(span: Span, branches: list[Branch]) -> Branching:
    values = [branch.value for branch in branches]
    type = common_type(values, "have one branch give {0} and another {1}")
    table, yearly = extent([*values, *(branch.condition for branch in branches if branch.condition)])
    return Branching(span, type, table, yearly, tuple(branches))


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
