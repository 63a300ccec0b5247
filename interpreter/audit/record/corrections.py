"""The known ways in which a later version calculates differently, and which of them could bear on a record.

A release that changes what sound rules and inputs give adds its corrections here.
"""

import re
from collections.abc import Callable, Collection, Sequence

from ...diagnostics import Code
from ...frozen import frozen
from ...inputs import Inference
from ...language.program import (
    COMPARISONS,
    ROUNDINGS,
    Aggregate,
    Assuming,
    Calculated,
    Enumerated,
    Figure,
    Kind,
    Operation,
    Term,
)

Test = Callable[[Figure], bool]


@frozen
class Correction:
    """It can bear only on a figure that it `touches`, or on one that rests on such a figure.

    One that turned a figure into an error `raises` that code. It `is_certain` if nothing else raises that.
    One in how files are read bears only where a reader drew its `inference`.
    """

    version: str
    what: str
    touches: Test | None = None
    raises: Code | None = None
    is_certain: bool = False
    inference: Inference | None = None


def _with_term(test: Callable[[Term], bool]) -> Test:
    return lambda figure: any(map(test, figure.terms()))


def _with_operation(operators: Collection[str], operand: Callable[[Term], bool]) -> Test:
    return _with_term(
        lambda it: isinstance(it, Operation) and it.operator in operators and any(map(operand, it.operands))
    )


def _is_number(term: Term) -> bool:
    return term.type.kind is Kind.NUMBER


def _matches_numbers(term: Term) -> bool:
    match term:
        case Aggregate():
            return any(_is_number(inner) for inner, _ in term.keys)
        case Enumerated(how="distinct"):
            return any(map(_is_number, term.operands))
    return isinstance(term, Calculated) and term.function == "waterfall"


def _is_share_of_a_number(term: Term) -> bool:
    if not (isinstance(term, Operation) and term.operator == "*" and _is_number(term)):
        return False
    unit = term.type.unit
    return not (unit.dimensions or unit.is_percent) and any(it.type.unit.is_percent for it in term.operands)


def _assumes(term: Term) -> bool:
    return isinstance(term, Assuming)


CORRECTIONS = (
    Correction(
        "0.2.0",
        "days and calendar months are told apart when a date is moved",
        _with_term(
            lambda it: isinstance(it, Operation) and it.operator in ("+", "-") and it.type.kind is Kind.DATE
        ),
    ),
    Correction(
        "0.2.0",
        "rounding no longer moves a large amount by a cent",
        _with_operation(ROUNDINGS, _is_number),
    ),
    Correction(
        "0.2.0",
        "large amounts that are a cent apart are no longer equal",
        _with_operation(("is", "is not", "one of", *COMPARISONS), lambda it: it.type.unit.is_money),
    ),
    Correction(
        "0.2.0",
        "amounts that all but cancel keep their decimal value, without a float's error",
        _with_term(
            lambda it: (
                _is_number(it)
                and (
                    (isinstance(it, Operation) and it.operator in ("+", "-"))
                    or (isinstance(it, Aggregate) and it.function == "sum")
                )
            )
        ),
    ),
    Correction(
        "0.2.0",
        "a figure that is assumed at its present value is held there under an inner `with`",
        _with_term(_assumes),
    ),
    Correction(
        "0.2.0",
        "joins, groups and seniorities match numbers as `is` does",
        _with_term(_matches_numbers),
    ),
    Correction(
        "0.2.0",
        "a share of a plain number is a number, and not a percentage",
        _with_term(_is_share_of_a_number),
    ),
    Correction(
        "0.2.0",
        "a calendar year that is not whole is no longer rounded",
        lambda figure: (
            figure.type.unit.is_calendar_year
            and any(isinstance(it, Operation | Aggregate) and _is_number(it) for it in figure.terms())
        ),
    ),
    Correction(
        "0.2.0",
        "moving a rating by part of a notch is an error",
        _with_operation(("+", "-"), lambda it: it.type.is_scale),
        Code.NO_VALUE,
    ),
    Correction(
        "0.2.0",
        "where two rules apply, a `none` from one no longer hides a fact that the other lacks",
        lambda figure: (
            len(figure.rules) > 1
            and any(it.type.kind is Kind.NOTHING or getattr(it, "value", 0) is None for it in figure.terms())
        ),
        Code.MISSING_FACT,
    ),
    Correction(
        "0.2.0",
        "there is a limit to the sets of assumptions behind one figure",
        _with_term(_assumes),
        Code.RULE_LIMIT,
    ),
    Correction(
        "0.2.0", "comparing a row with itself is an error", raises=Code.SELF_COMPARISON, is_certain=True
    ),
    Correction(
        "0.2.0",
        "a pinned edition that is not the one found is an error",
        raises=Code.EDITION,
        is_certain=True,
    ),
    Correction("0.2.0", "a linked table is held to the limits and keys of its reader", raises=Code.LINK),
    Correction(
        "0.2.0",
        "a workbook's formula that was never calculated, or its error in a cell with no address, is refused",
        raises=Code.BAD_CELL,
    ),
    Correction(
        "0.2.0",
        "a number format that scales a cell, or shows a unit beside it, is heeded",
        inference=Inference.NUMBER_FORMAT,
    ),
    Correction(
        "0.2.0",
        "a date saved as a number counts from its file's own epoch, and is refused if it is far off",
        inference=Inference.EPOCH,
    ),
    Correction(
        "0.2.0",
        "a merged name or date holds for each row, and a merged number is refused, in every format",
        inference=Inference.MERGED_CELL,
    ),
    Correction(
        "0.2.0",
        "a name above a header, such as `Gross` or `Net`, tells it from its twin",
        inference=Inference.GROUP_NAME,
    ),
    Correction(
        "0.2.0",
        "a second column that gives a row's class, unit, currency or convention is heeded",
        inference=Inference.SECOND_COLUMN,
    ),
    Correction(
        "0.2.0",
        "more rows are known for totals, such as `S TOT`, and are not counted as data",
        inference=Inference.TOTAL_ROW,
    ),
    Correction(
        "0.2.0",
        "section headings, a row for each product, and periods across the page are read as such",
        inference=Inference.LAYOUT,
    ),
)


def release_of(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"[0-9]{1,9}", version)[:3]))


def bearing_on(
    version: str, figures: Sequence[Figure], errors: Collection[Code], inferences: Collection[Inference]
) -> list[Correction]:
    """Those since `version` that could explain a difference. `figures` are all that it rests on."""
    # Where an input was refused, nothing had yet been worked out.
    figures = () if any(code.startswith("input/") for code in errors) else figures
    found = [
        each
        for each in CORRECTIONS
        if release_of(each.version) > release_of(version)
        and (each.raises is None or each.raises in errors)
        and (each.inference is None or each.inference in inferences)
        and (each.touches is None or any(map(each.touches, figures)))
    ]
    return sorted(found, key=lambda each: (not each.is_certain, not each.inference, not each.raises))
