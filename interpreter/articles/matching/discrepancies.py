"""Holds a rule set against its article, and says where the two disagree."""

import re
from collections.abc import Iterator

from ...diagnostics import Span, listing, nearest
from ...frozen import frozen
from ...language import syntax
from ...language.program import Kind, Program, Role, terms
from ..text import Article, Passage, figures_printed, kind_of, prints
from .cited_passages import cited_passages, covering_labels, declared_in, is_addition, written_label

# What renumbering puts before the label of a deleted paragraph when another takes its number.
FORMER = "Former "

_MOVED = re.compile(r"\b(?:moved|deleted|removed|superseded)\b")


@frozen
class Discrepancy:
    """`kind` is missing, uncited, deleted or figure. `span` is the place in the rules, if there is one."""

    kind: str
    paragraph: str
    message: str
    cure: str
    span: Span | None = None


def find_discrepancies(program: Program, article: Article) -> list[Discrepancy]:
    cited = cited_passages(program, article)
    return [
        *_missing(program, article),
        *(each for it in program.rule_set.paragraphs for each in _of_paragraph(program, article, it, cited)),
        *_unprinted(program, article, cited),
    ]


def _missing(program: Program, article: Article) -> Iterator[Discrepancy]:
    covered = covering_labels(program, article)
    itemised = {each.parent for each in article.passages if each.label in covered}
    for passage in article.passages:
        if passage.label in covered or (passage.parent and passage.parent not in itemised):
            continue
        if not passage.text and passage.label in itemised:
            continue
        line = f"paragraph {written_label(passage.label)}"
        cure = f"add `{line}` with its rules, or `{line} narrative` if it has none"
        yield Discrepancy(
            "missing",
            passage.label,
            f"the rules lack {line}: {opening(passage.text)}",
            f"add `{line} deleted`" if passage.is_withdrawn else cure,
        )


def _of_paragraph(
    program: Program, article: Article, it: syntax.Paragraph, cited: dict[str, Passage]
) -> Iterator[Discrepancy]:
    passage, name = cited.get(it.label), f"paragraph {written_label(it.label)}"
    is_gone = passage.is_withdrawn if passage else it.label.startswith(FORMER)
    if is_gone and (rules := declared_in(program, it.label)):
        message = f"the article has deleted {name}, which still holds {listing(rules, most=5)}"
        yield Discrepancy("deleted", it.label, message, "take those out, or move them", it.label_span)
    elif passage and it.status == "deleted" and not is_gone:
        if len(passage.text) > 150 or not _MOVED.search(passage.text):
            message = f"the rules mark {name} as deleted, but the article has: {opening(passage.text)}"
            yield Discrepancy(
                "deleted", it.label, message, "write its rules, or mark it narrative", it.label_span
            )
    elif not passage and not is_addition(it, article) and it.status != "deleted":
        yield Discrepancy(
            "uncited", it.label, f"the article has no {name}", _advice(it, article), it.label_span
        )


def _advice(paragraph: syntax.Paragraph, article: Article) -> str:
    labels = [each.label for each in article.passages]
    if article.numbered:
        return (
            f"its paragraphs are {listing(labels, most=60)}. After a republication, use --renumber; "
            'if the paragraph is your own, label it with a heading: paragraph "Heading"'
        )
    close = nearest(paragraph.label, labels)
    return (
        f'did you mean "{close}"?'
        if close
        else f"its headings are {listing(list(map(written_label, labels)))}"
    )


def _unprinted(program: Program, article: Article, cited: dict[str, Passage]) -> Iterator[Discrepancy]:
    parameters = (each for each in program.figures.values() if each.role is Role.PARAMETER)
    for figure, rule in ((each, rule) for each in parameters for rule in each.rules):
        label = rule.paragraph.citation if rule.paragraph else ""
        if label not in cited or figure.notes.source or rule.notes.source:
            continue
        text = article.whole_text(cited[label])
        for constant, value in _unsourced(rule.value):
            if not is_printed(constant, value, text):
                shown = constant.span.text if value == constant.value else f"-{constant.span.text}"
                message = f"{figure.name} has {shown}, which paragraph {written_label(label)} does not print"
                yield Discrepancy(
                    "figure", label, message, _figure_advice(article, text, constant, value), constant.span
                )


def _unsourced(term: terms.Term, sign: int = 1) -> Iterator[tuple[terms.Constant, float]]:
    """The figures in a value, leaving out conditions, and branches that name their own source."""
    match term:
        case terms.Constant(value=float() | int() as value) if (
            term.type.kind is Kind.NUMBER or term.type.is_scale
        ):
            yield term, sign * value
        case terms.Branching():
            for branch in term.branches:
                yield from () if branch.notes.source else _unsourced(branch.value, sign)
        case terms.Operation(operands=(operand,)) if term.span.text.startswith("-"):
            yield from _unsourced(operand, -sign)
        case terms.Operation():
            # The whole that a share is taken from, as in 100% - 3%, is arithmetic and no figure.
            found = (each for operand in term.operands for each in _unsourced(operand))
            yield from ((each, value) for each, value in found if value != 1 or each.type.unit.dimensions)


def is_printed(constant: terms.Constant, value: float, text: str) -> bool:
    if constant.type.is_scale:
        option = re.escape(constant.type.options[int(value)])
        return bool(re.search(rf"(?<!\w){option}(?![\w+-])", re.sub("[\u2013\u2212]", "-", text)))
    return value == 0 or prints(text, value, constant.type.unit)


def _figure_advice(article: Article, text: str, constant: terms.Constant, value: float) -> str:
    kind = kind_of(constant.type.unit)
    alike = list(dict.fromkeys(each.text for each in figures_printed(text) if kind and each.kind == kind))
    others = [each.label for each in article.passages if is_printed(constant, value, each.text)]
    hints = [f"it prints {listing(alike, most=8)}"] if alike else []
    hints += [f"the figure stands in {listing(list(map(written_label, others)), most=5)}"] if others else []
    return "; ".join([*hints, 'correct the figure, or say where it comes from: source "..."'])


def opening(text: str, width: int = 60) -> str:
    """The first words of a passage, to know it by."""
    return text if len(text) <= width else f"{text[:width].rsplit(' ', 1)[0]} ..."
