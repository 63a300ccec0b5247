"""Text to an outline: which lines continue each other, and which belong under which."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...diagnostics import Code, Diagnostic, Mark, Source, Span, counted, fault

_CODE = re.compile(r'(?:[^"#]|"[^"]*"?)*')
_QUOTED = re.compile(r'"[^"]*"?')
_JOINING_WORDS = "and|or|then|else|where|with|without|otherwise|rounded"
_ASKS_FOR_MORE = re.compile(rf"(?:[-+*/^=,:<>]|(?<![\w.])(?:{_JOINING_WORDS}|of|overrides))$")
_CARRIES_ON = re.compile(rf"[-+*/^=<>]|(?:{_JOINING_WORDS}|is|overrides|at which)\b(?!\s*:|\.)")
_HEADING = re.compile(r"(?:paragraph|criteria|table|rule|example|report)(?: [^=]*)?:$", re.IGNORECASE)
_ODD_MARGIN = re.compile(r"^ *[^\S \n][^\S\n]*(?=\S)", re.MULTILINE)


@dataclass
class Line:
    """One statement, which may run over several lines of the file, or one `|` line of a summary.

    `span` holds any comments between its lines. `comments` stand above it, and `remark` after it.
    """

    span: Span
    indent: int
    comments: list[Span] = field(default_factory=list)
    remark: Span | None = None
    after_blank: bool = False
    children: list["Line"] = field(default_factory=list)

    @property
    def is_summary(self) -> bool:
        return self.span.source.text[self.span.start] == "|"

    @property
    def whole(self) -> Span:
        """This line and all that belongs under it."""
        last = self
        while last.children:
            last = last.children[-1]
        return self.span.to(last.span)

    def descendants(self) -> Iterator["Line"]:
        """All that belongs under this line, in the order of the file."""
        pending = self.children[::-1]
        while pending:
            yield (line := pending.pop())
            pending += reversed(line.children)


@dataclass
class Outline:
    source: Source
    lines: list[Line]
    closing_comments: list[Span]


def outline(source: Source, tab_width: int = 2) -> Outline:
    top: list[Line] = []
    ancestors: list[Line] = []
    comments: list[Span] = []
    last: Line | None = None
    after_blank, unfinished, open_brackets = False, False, 0
    for start, text in zip(source.line_starts, source.text.split("\n"), strict=True):
        content = text.strip()
        if not content:
            after_blank = True
            continue
        margin = len(text) - len(text.lstrip())
        begin, indent = start + margin, len(text[:margin].expandtabs(tab_width))
        if content[0] == "#":
            comments.append(Span(source, begin, begin + len(content)))
            continue
        is_summary = content[0] == "|"
        code = content if is_summary else _without_comment(content)
        span = Span(source, begin, begin + len(code))

        if last and not is_summary and _continues(last, code, indent, unfinished, open_brackets):
            last.span = last.span.to(span)
        else:
            last, open_brackets = Line(span, indent, comments, after_blank=after_blank), 0
            while ancestors and ancestors[-1].indent >= indent:
                ancestors.pop()
            (ancestors[-1].children if ancestors else top).append(last)
            if not is_summary:
                ancestors.append(last)

        remark = content[len(code) :].lstrip()
        last.remark = (
            Span(source, begin + len(content) - len(remark), begin + len(content)) if remark else None
        )
        bare = _QUOTED.sub('""', code)
        open_brackets += sum(map(bare.count, "([")) - sum(map(bare.count, ")]"))
        # A stray colon after a heading must not swallow the line below it.
        unfinished = bool(_ASKS_FOR_MORE.search(bare[-20:])) and not _HEADING.match(bare)
        comments, after_blank = [], False
    return Outline(source, top, comments)


def odd_indentation(source: Source) -> Diagnostic | None:
    """Tabs and non-breaking spaces look like any indentation, but each editor sizes them its own way."""
    margins = list(_ODD_MARGIN.finditer(source.text))
    if not margins:
        return None
    what = "a tab" if "\t" in margins[0][0] else "a non-breaking space"
    others = f", as {'is' if len(margins) == 2 else 'are'} {counted(len(margins) - 1, 'other')}"
    return fault(
        Code.SYNTAX,
        f"this line is indented with {what}{others if margins[1:] else ''}",
        Mark(Span(source, *margins[0].span())),
        cure="indent with ordinary spaces; `wellcited fmt` on this folder puts them in for you",
    )


def _without_comment(content: str) -> str:
    found = _CODE.match(content)
    return found[0].rstrip() if found else content


def _continues(last: Line, code: str, indent: int, unfinished: bool, open_brackets: int) -> bool:
    """Only a deeper line continues, so that a stray operator cannot swallow the next statement."""
    if last.is_summary:
        return False
    if open_brackets > 0:
        return indent > last.indent or code[0] in ")]"
    takes_when = last.span.source.text.startswith(("warn ", "may ignore ", "show ", "lead "), last.span.start)
    is_its_when = takes_when and code.startswith("when ")
    return indent > last.indent and (unfinished or is_its_when or bool(_CARRIES_ON.match(code)))
