"""Summaries that give a figure which the rules beside them do not have."""

import math
import re
from collections.abc import Iterable, Iterator

from ...diagnostics import Code, Diagnostic, Mark, Span, nearest, warning
from ...frozen import frozen
from ...language import syntax
from ...language.program import QUOTATION, Constant, Figure, Kind, Paragraph, Program, Role, show
from ..text import figures_printed, kind_of, prints
from .discrepancies import is_printed

_CURE = "correct it, or quote the parameter so that it cannot go stale: {NAME}"


@frozen
class _Summary:
    """`figures` are those that its paragraph decides, and `sources` what is noted of where they come from."""

    text: str
    subject: str
    span: Span
    paragraph: Paragraph | None
    figures: list[Figure]
    sources: str = ""

    def stale(self, figure: str, problem: str) -> Diagnostic:
        message = f"the summary of {self.subject} says {figure}, {problem}"
        return warning(Code.STALE_SUMMARY, message, Mark(self.span), cure=_CURE, paragraph=self.paragraph)


def stale_summaries(program: Program) -> Iterator[Diagnostic]:
    """With one edition to go by: a share, a sum or a time in digits, where the paragraph has only others."""
    own = {file.source.path for file in program.rule_set.files}
    for summary in (each for each in _summaries(program) if each.span.source.path in own):
        yield from _bad_quotations(program, summary)
        held = [
            (it, _amount(it)) for it in _constants(program, summary.figures) if it.type.kind is Kind.NUMBER
        ]
        # Nothing and the whole stand in most arithmetic, and are no threshold.
        kinds = {kind_of(it.type.unit) for it, value in held if value not in (0, 1)} - {""}
        printed = [
            it for it in figures_printed(summary.text) if it.kind in kinds and re.search(r"\d", it.text)
        ]
        noted = [it.value for it in figures_printed(summary.sources)]
        for each in printed:
            is_held = any(prints(each.text, abs(value), it.type.unit) for it, value in held)
            if each.value > 0 and not is_held and not any(math.isclose(each.value, it) for it in noted):
                yield summary.stale(each.text, "a figure that its paragraph does not have")


def outdated_summaries(old: Program, new: Program) -> Iterator[Diagnostic]:
    """With two: any figure, in digits or words, that the old rules had there and the new ones have not."""
    for summary in _summaries(new):
        earlier = [old.figures[each.name] for each in summary.figures if each.name in old.figures]
        kept = set(map(_meaning, _constants(new, summary.figures)))
        gone = {_meaning(it): it for it in _constants(old, earlier) if _meaning(it) not in kept}
        for each in gone.values():
            if (_amount(each) or each.type.is_scale) and is_printed(each, _amount(each), summary.text):
                figure = show(each.value, each.type, exact=True)
                yield summary.stale(figure, "a figure that its paragraph no longer has")


def _summaries(program: Program) -> Iterator[_Summary]:
    decided: dict[Paragraph | None, dict[str, Figure]] = {}
    for figure in program.figures.values():
        for paragraph in filter(None, {figure.judgment, *(rule.paragraph for rule in figure.rules)}):
            decided.setdefault(paragraph, {})[figure.name] = figure
    within: dict[int, list[syntax.Declaration]] = {}
    for it in (it for each in program.rule_set.with_used() for it in each.declarations):
        within.setdefault(id(it.paragraph), []).append(it)

    for paragraph in program.paragraphs:
        written, figures = paragraph.written, list(decided.get(paragraph, {}).values())
        declarations = within.pop(id(written), [])
        sources = " ".join(it.notes.source for it in declarations)
        if written.summary:
            subject = f"paragraph {paragraph.citation}"
            yield _Summary(written.summary, subject, written.heading_span, paragraph, figures, sources)
        for it in (it for it in declarations if it.notes.summary):
            # An input's summary says how to fill it in, often with figures of its own.
            held = [] if isinstance(it, syntax.Fact | syntax.Table | syntax.Example) else figures
            yield _Summary(it.notes.summary, it.name.text, it.name.span, paragraph, held, sources)
    for it in (it for rest in within.values() for it in rest if it.notes.summary):
        yield _Summary(it.notes.summary, it.name.text, it.name.span, None, [])


def _constants(program: Program, figures: Iterable[Figure]) -> Iterator[Constant]:
    """Those in the figures' rules, and in the parameters and judgments that they name."""
    for figure in figures:
        named = (program.figures[name] for name in sorted(figure.needs))
        for each in (figure, *(it for it in named if it.role is Role.PARAMETER or it.judgment)):
            constants = (it for it in each.terms() if isinstance(it, Constant) and it.value is not None)
            yield from (it for it in constants if it.type.kind is Kind.NUMBER or it.type.is_scale)


def _meaning(constant: Constant) -> object:
    """A rating is held as its place on the scale, which moves if a step is added."""
    type = constant.type
    return show(constant.value, type) if type.is_scale else (type.unit, constant.value)


def _amount(constant: Constant) -> float:
    return float(constant.value or 0)


def _bad_quotations(program: Program, summary: _Summary) -> Iterator[Diagnostic]:
    """Other words in braces are prose, and are left alone."""
    for name in dict.fromkeys(QUOTATION.findall(summary.text)):
        meant = nearest(name, program.quotable)
        if name not in program.quotable and (name in program.figures or meant or "_" in name):
            cure = "only a parameter or a judgment with one written value can be quoted"
            yield warning(
                Code.STALE_SUMMARY,
                f"the summary of {summary.subject} quotes {{{name}}}, which is not filled in",
                Mark(summary.span),
                cure=f"did you mean {{{meant}}}?" if meant and name not in program.figures else cure,
                paragraph=summary.paragraph,
            )
