"""What a name is: its unit, its paragraph and its summary, in Markdown."""

import re

from ..diagnostics import listing
from ..language import syntax
from ..language.program import Figure, Program, Role
from .analysis import Analysis
from .symbols import Symbol


def described(analysis: Analysis, symbol: Symbol) -> str:
    declared = analysis.declarations(symbol)
    if not analysis.program or not declared:
        return ""
    program, it = analysis.program, declared[0].within
    figure = program.figures.get(symbol.name) if symbol.kind == "figure" else None
    lines = [f"**{_escaped(symbol.name)}**: {_escaped(_what(figure) if figure else _kind(symbol, it))}"]
    lines += [_escaped(program.worded(it.notes.summary))]
    if isinstance(it, syntax.Setting) and it.value and not isinstance(it.value, syntax.By):
        lines.append(_escaped(f"{'Normally' if it.kind == 'judgment' else 'Set to'} {it.value.span.text}"))
    if it.notes.source:
        lines.append(_escaped(f"Source: {it.notes.source}"))
    if it.notes.unverified is not None:
        lines.append(_escaped(f"Unverified: {it.notes.unverified}".removesuffix(": ")))
    # Paragraphs are equal when they say the same, so they are told apart by where they stand.
    paragraphs = {
        each.within.paragraph.span: each.within.paragraph for each in declared if each.within.paragraph
    }
    lines += [_cited(program, paragraph) for paragraph in paragraphs.values()]
    return "\n\n".join(filter(None, lines))


def as_plain_text(markdown: str) -> str:
    """Undoes `described`'s emphasis and escapes, for an editor that does not draw Markdown."""
    return re.sub(r"\\(.)|\*", r"\1", markdown)


def _what(figure: Figure) -> str:
    role = "judgment" if figure.judgment else "" if figure.role is Role.DERIVED else figure.role.value
    extent = " and ".join(filter(None, [figure.table, "year" if figure.yearly else ""]))
    type = listing(figure.type.options, "or") if figure.role is Role.READING else str(figure.type)
    return ", ".join(filter(None, [type, extent and f"for each {extent}", role and f"a {role}"]))


def _kind(symbol: Symbol, it: syntax.Declaration) -> str:
    match it:
        case _ if symbol.owner:
            return f"an {symbol.kind} of {symbol.owner}"
        case syntax.Choice():
            return f"one of {listing([option.text for option in it.options], 'or')}"
        case syntax.Alias():
            return f"a second name for the rows of {it.of.text}"
        case syntax.Unit(size=size) if size:
            return f"a unit, of {size.span.text}"
        case syntax.Rule() if it.cancels:
            return f"a rule that cancels {listing([name.text for name in it.cancels])}"
        case syntax.Rule() if symbol.kind == "rule":
            over = f", over {listing([name.text for name in it.overrides])}" if it.overrides else ""
            return f"a rule for {listing([each.figure.text for each in it.conclusions])}{over}"
        case syntax.Formula():
            return f"a formula of {listing([name.text for name in it.parameters])}"
        case syntax.Calculation():
            return f"the calculation {it.function.text}"
        case syntax.Header():
            return f"{it.title}, edition {it.edition}"
    return f"a {symbol.kind}"


def _cited(program: Program, written: syntax.Paragraph) -> str:
    paragraph = next((each for each in program.paragraphs if each.written is written), written)
    return f"*Paragraph {_escaped(str(paragraph))}*. {_escaped(program.worded(written.summary))}".rstrip()


def _escaped(text: str) -> str:
    """An author's words are shown as words, never as a link or an image."""
    return re.sub(r"[][\\`*_<>#|!&~]", r"\\\g<0>", " ".join(text.split()))
