"""Edits that can be made without typing rule text. Each is a span, and the text to put in its place."""

import re
from collections.abc import Iterator
from dataclasses import field
from decimal import Decimal

from ..diagnostics import Span
from ..engine.columns import expand
from ..engine.runs import Failure, Outcome
from ..frozen import frozen
from ..language import syntax
from ..proof import literal

Edit = tuple[Span, str]

_MOST_VALUES = 60


@frozen
class Field:
    """A value that stands alone. `branch` says when it applies. `choices` give each reading's text."""

    setting: syntax.Setting | syntax.Reading
    span: Span
    branch: str = ""
    choices: dict[str, str] = field(default_factory=dict)


def fields_of(it: syntax.Declaration) -> Iterator[Field]:
    """Those of a parameter, of a judgment's normal value, or of a reading."""
    if isinstance(it, syntax.Reading):
        span = it.options[0].span.to(it.options[-1].span)
        yield Field(it, span, choices={each.text: _chosen(span, it.options[0], each) for each in it.options})
    elif isinstance(it, syntax.Setting) and it.value:
        yield from (Field(it, span, branch) for span, branch in _values(it.value, ""))


def reworked(outcome: Outcome, failure: Failure) -> Edit | None:
    """Makes a failed expectation expect what the rules now give. None if they give nothing."""
    if not failure.expectation or failure.row is None:
        return None
    evaluation, actual = outcome.evaluation, failure.expectation.actual
    value, rows = evaluation.term(actual), evaluation.rows(actual.table)
    years = evaluation.years() if actual.yearly else 1
    data, blank = (expand(each, rows, years).ravel() for each in (value.data, value.blank))
    texts = [literal(None if none else each, actual.type) for each, none in zip(data, blank, strict=True)]
    texts = [re.sub(r"\$(\d{7,}(?:\.\d+)?)$", _in_millions, each) for each in texts]
    span = failure.expectation.expected.span
    if len(set(texts)) == 1:
        return span, texts[0]
    if years > 1 and span.text.startswith("["):
        texts = texts[: len(getattr(failure.expectation.expected, "items", texts))]
    return (span, f"[{', '.join(texts)}]") if min(rows, years) == 1 and len(texts) <= _MOST_VALUES else None


def reissued(header: syntax.Header, edition: str, effective: str) -> list[Edit]:
    """Names a new edition. If the header says when it is in force, that is now from `effective`."""
    found = re.search(r"(?m)^ +edition +(\S+)", header.span.text)
    assert found, "the parser refuses a header with no edition"
    start = header.span.start
    edits = [(Span(header.span.source, start + found.start(1), start + found.end(1)), edition)]
    for line in re.finditer(r"(?m)\n +(effective .*|superseded by .*)", header.span.text):
        is_dated = header.effective and effective and line[1].startswith("effective")
        dated = f"effective from {effective} by {header.effective.fact.text}" if header.effective else ""
        span = Span(header.span.source, start + line.start(1 if is_dated else 0), start + line.end())
        edits.append((span, dated if is_dated else ""))
    return edits


def _in_millions(dollars: re.Match[str]) -> str:
    return f"${Decimal(dollars[1]).scaleb(-6).normalize():f} million"


def _chosen(span: Span, first: syntax.Name, option: syntax.Name) -> str:
    """The first of a reading's options is the one that applies, so the two change places."""
    text = span.source.text
    between, rest = text[first.span.end : option.span.start], text[option.span.end : span.end]
    return span.text if option is first else f"{option.span.text}{between}{first.span.text}{rest}"


def _values(value: syntax.Expression, branch: str) -> Iterator[tuple[Span, str]]:
    if not isinstance(value, syntax.By):
        is_negative = isinstance(value, syntax.Apply) and value.operator == "negative"
        if is_negative or isinstance(value, syntax.Literal | syntax.Name):
            yield value.span, branch
        return
    for arm in value.arms:
        label = " and ".join(filter(None, [branch, _condition(value.subject, arm)]))
        yield from [(arm.value.span.to(arm.last.span), label)] if arm.last else _values(arm.value, label)


def _condition(subject: syntax.Expression, arm: syntax.Arm) -> str:
    """From its parts, since a grid's cell stands apart from its headings."""
    is_date = isinstance(arm.high, syntax.Literal) and arm.high.kind == "date"
    high = "up to" if arm.up_to else "before" if is_date else "below"
    ends = (("above" if arm.above else "from", arm.low), (high, arm.high))
    band = " and ".join(f"{word} {end.span.on_one_line}" for word, end in ends if end)
    options = " or ".join(each.span.on_one_line for each in arm.options)
    return f"{subject.span.on_one_line} is {options or band or 'anything else'}"
