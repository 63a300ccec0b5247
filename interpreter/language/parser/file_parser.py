"""A rule file's outline to its paragraphs and declarations."""

import re
from dataclasses import dataclass, field, replace

from ...diagnostics import MAX_MISTAKES, Code, Diagnostic, RuleError, Source, fault, nearest, refusal
from ..syntax import (
    ANYTHING,
    Declaration,
    Header,
    Line,
    Name,
    Notes,
    Outline,
    Paragraph,
    RuleFile,
    odd_indentation,
    outline,
)
from .bad_lines import Mistakes
from .bodies import read_line
from .declarations import read_declarations
from .line_parser import Phrase

_AT_THE_MARGIN = {"criteria", "use", "report", "paragraph"}
_ANYWHERE = {"choice", "unit", "table", "alias", "derived_table", "timeline", "fact", "waiver"}


def parse(source: Source) -> RuleFile:
    """Reads all that can be read. Mistakes are kept in the result, not raised."""
    odd = odd_indentation(source)
    if not odd:
        return _FileReader().read(outline(source))
    # A tab is taken at the width that makes most sense, so that it is the only thing reported.
    readings = (_FileReader().read(outline(source, tab_width)) for tab_width in (2, 4))
    best = min(readings, key=lambda file: len(file.errors))
    place = odd.marks[0].span
    paragraph = next((str(each) for each in best.paragraphs if each.span.holds(place)), "")
    return replace(best, errors=(replace(odd, paragraph=paragraph), *best.errors))


@dataclass
class _FileReader:
    paragraphs: list[Paragraph] = field(default_factory=list)
    declarations: list[Declaration] = field(default_factory=list)
    mistakes: Mistakes = field(default_factory=Mistakes)

    def read(self, layout: Outline) -> RuleFile:
        errors, unread = self.mistakes.errors, self.mistakes.unread
        empty: Paragraph | None = None
        for line in self.mistakes.each(layout.lines):
            before, paragraphs = len(errors), len(self.paragraphs)
            self._statement(line, None)
            # A paragraph is not empty if its rules only lack their indentation.
            if empty and (len(errors) == before or len(self.paragraphs) > paragraphs):
                errors.append(_holds_nothing(empty))
            is_bare = len(self.paragraphs) > paragraphs and all(each.is_summary for each in line.children)
            empty = self.paragraphs[-1] if is_bare and not self.paragraphs[-1].status else None
        errors += [_holds_nothing(empty)] if empty else []
        errors.sort(key=lambda error: error.marks[0].span.start)
        if self.mistakes.too_many:
            problem = f"this file has {MAX_MISTAKES} mistakes or more, so reading stopped"
            errors.append(
                fault(
                    Code.RULE_LIMIT, problem, *errors[-1].marks[:1], cure="mend those above, and check again"
                )
            )
        return RuleFile(
            layout, tuple(self.paragraphs), tuple(self.declarations), tuple(errors), frozenset(unread)
        )

    def _statement(self, line: Line, paragraph: Paragraph | None) -> None:
        self.mistakes.paragraph = str(paragraph or "")
        inner: Paragraph | None = None
        with self.mistakes.within(line):
            try:
                phrase = _read_statement(line, paragraph)
            except RuleError as error:
                if not (inner := self._stand_in(line, paragraph)):
                    raise
                self.mistakes.note(error)
            else:
                if phrase.kind == "paragraph":
                    self.paragraphs.append(inner := _paragraph(line, phrase))
                else:
                    self.declarations += read_declarations(line, phrase, paragraph, self.mistakes)
        for child in self.mistakes.each(line.children if inner else []):
            if not child.is_summary:
                self._statement(child, inner)

    def _stand_in(self, line: Line, paragraph: Paragraph | None) -> Paragraph | None:
        """Makes up for a bad line that others depend on. For a paragraph's, gives one to hold its rules."""
        opening = re.match("[A-Za-z]*", line.span.text)
        meant = nearest(opening[0] if opening else "", ("criteria", "use", "paragraph", "para", "section"))
        if meant == "use":
            self.mistakes.unread.add(ANYTHING)
        elif meant == "criteria" and not paragraph:
            self.declarations.append(Header(line.whole, Name(line.span, ""), None, Notes(), "", "", "", ""))
        elif meant and not paragraph:
            return Paragraph(line.whole, "", line.span, line.span, "", (), "", "")
        return None


def _read_statement(line: Line, paragraph: Paragraph | None) -> Phrase:
    if line.is_summary:
        raise refusal(
            Code.MISPLACED, "this summary belongs to nothing", line.span, cure="indent it under its paragraph"
        )
    phrase = read_line(line, "statement")
    _check_place(phrase, paragraph)
    return phrase


def _holds_nothing(paragraph: Paragraph) -> Diagnostic:
    cure = "indent its rules under it; or, if it has none, end this line with `narrative` or `deleted`"
    return fault(
        Code.INCOMPLETE, "this paragraph has no rules", paragraph.heading_span, cure=cure, paragraph=paragraph
    )


def _check_place(phrase: Phrase, paragraph: Paragraph | None) -> None:
    if paragraph and phrase.kind in _AT_THE_MARGIN:
        raise refusal(
            Code.MISPLACED,
            f"`{phrase.words[0]}` cannot be indented",
            phrase.span,
            cure="start it at the margin",
        )
    if not paragraph and phrase.kind not in _AT_THE_MARGIN | _ANYWHERE:
        raise refusal(
            Code.MISPLACED,
            "this stands outside any paragraph, so it could cite none",
            phrase.span,
            cure="indent it under the `paragraph` that it comes from",
        )
    if paragraph and paragraph.status and not paragraph.continues:
        raise refusal(
            Code.MISPLACED,
            f"a {paragraph.status} paragraph holds no rules",
            phrase.span,
            cure=f"take the word `{paragraph.status}` off the paragraph, or move this line",
        )


def _paragraph(line: Line, phrase: Phrase) -> Paragraph:
    label = phrase.names("LABEL", "STRING")[0]
    aliases, status = phrase.part("aliases"), phrase.part("status")
    summary = (child.span.text[1:].strip() for child in line.children if child.is_summary)
    return Paragraph(
        line.whole,
        label.text,
        label.span,
        line.span,
        "".join(phrase.strings()),
        tuple(alias.text for alias in aliases.names("LABEL", "STRING")) if aliases else (),
        status.words[0] if status else "",
        " ".join(filter(None, summary)),
    )
