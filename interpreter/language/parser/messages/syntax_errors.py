"""Syntax errors, put in a criteria officer's words. The surest explanation is tried first."""

import re

from ....diagnostics import Code, Diagnostic, RuleError, Span, WellcitedError, fault, listing
from ...syntax import DETAIL_WORDS, KEYWORDS, STATEMENT_WORDS
from . import foreign_notation, repairs
from .parse_failure import ParseFailure

# Trying other wordings of a longer statement would take too long.
_LONGEST_TRIED = 600

_HOMES = {
    "header_line": "the `criteria` line",
    "example_line": "an `example`",
    "message_line": "a `require` or a `warn`",
    "report_line": "`report`",
    "entry_line": "a `table` in the report, or a chart of a tree",
    "step_line": "a `bridge`",
    "detail_line": "the fact, parameter or rule that it is about",
    "option_line": "its `choice` or `scale`",
    "rule_line": "a `rule`",
    "arm_line": "a line that ends with `by` and a figure",
}
_FORMS = {
    "criteria": 'criteria NAME "Title"',
    "use": "use RULE-SET",
    "paragraph": 'paragraph 13(h) "Title"',
    "report": "report, alone on its line",
    "choice": "choice NAME: first, second, third",
    "scale": 'scale NAME: "highest", "next", "lowest"',
    "unit": "unit NAME, or unit NAME = AMOUNT",
    "table": "table NAME, with its columns indented below",
    "timeline": "timeline NAME from FIRST_YEAR to LAST_YEAR",
    "fact": "fact NAME: TYPE",
    "parameter": "parameter NAME = VALUE",
    "judgment": "judgment NAME = NORMAL_VALUE",
    "reading": "reading NAME: chosen, or other",
    "formula": "formula NAME(a, b) = VALUE",
    "rule": "rule NAME, rule NAME overrides OTHER_RULE, or rule NAME cancels OTHER_RULE",
    "require": "require NAME: CONDITION",
    "always": "always NAME: CONDITION",
    "warn": "warn NAME when CONDITION",
    "may": "may ignore INPUT, or may ignore INPUT when CONDITION",
    "example": 'example "what it shows"',
    "header_line": 'publisher "...", edition 2026-01-31, effective from DATE by FACT or superseded by "..."',
    "column_line": "NAME: TYPE, and then any of optional, default VALUE, at least VALUE, at most VALUE",
    "option_line": 'OPTION also called "..."',
    "detail_line": 'at least VALUE, at most VALUE, default VALUE, source "..." or unverified "..."',
    "rule_line": "when CONDITION, or FIGURE = VALUE",
    "arm_line": "OPTION: VALUE, from LOW below HIGH: VALUE, above LOW up to HIGH: VALUE, or otherwise: VALUE",
    "heading_line": "the columns' options or bands, with commas between them",
    "grid_line": "OPTION: VALUE, VALUE, VALUE, with a value for each heading",
    "argument_line": "ARGUMENT = VALUE",
    "message_line": 'say "...", refuse "..." or out of scope "..."',
    "example_line": "given FIGURE = VALUE, or expect FIGURE = VALUE",
    "report_line": 'lead FIGURE "Label", show FIGURE, bridge, headroom, chart or table',
    "entry_line": 'show FIGURE "Label", or lead FIGURE "Label" when CONDITION',
    "step_line": 'step "Label" with FIGURE = VALUE, or step "Label" without RULE',
}


def explain_syntax_error(it: ParseFailure, fits: list[str]) -> WellcitedError:
    """`fits` are the other kinds of line that this one could be."""
    explanations = (
        *(repairs.wrong_keyword, _prose, foreign_notation.foreign_signs, repairs.capital_keyword, _brackets),
        *(
            foreign_notation.habit_at_failure,
            _equals_for_is,
            repairs.wrong_sign,
            _half_a_phrase,
            _missing_value,
        ),
        *(repairs.broken_name, repairs.missing_sign, _missing_operator),
    )
    found = _misplaced(it, fits)
    for explain in (
        explanations if len(it.text) <= _LONGEST_TRIED else (foreign_notation.foreign_signs, _brackets)
    ):
        found = found or explain(it)
    return RuleError(*(found or _unexpected(it)))


def _said(problem: str, place: Span, cure: str) -> list[Diagnostic]:
    return [fault(Code.SYNTAX, problem, place, cure=cure)]


def _misplaced(it: ParseFailure, fits: list[str]) -> list[Diagnostic]:
    opening = re.match(r"(\w+)\s*(=|:[\w/ ]+=)", it.code)
    if it.start == "statement" and opening and opening[1] in STATEMENT_WORDS and opening[1] != "unit":
        problem = f"`{opening[1]}` is a word of the language, so it cannot name a figure"
        return _said(problem, it.span(*opening.span(1)), f"choose another name, such as {opening[1]}_value")
    if it.start == "example_line" and "argument_line" in fits:
        cure = "begin it with `given` if it is an input, or `expect` if it is the answer"
        return _said("this line does not say whether it is given or expected", it.line, cure)
    if "statement" in fits and it.start in ("column_line", "arm_line") and "argument_line" in fits:
        cure = f"write {_FORMS[it.start].partition(',')[0]}; or, if it defines a figure, indent it less"
        return _said(
            f"a {'column' if it.start == 'column_line' else 'branch'} has a colon, not `=`", it.here, cure
        )
    if "statement" in fits:
        return _said("this line is indented too far", it.line, "line it up with the lines beside it")
    if "column_line" in fits and it.start in ("statement", "rule_line"):
        cure = "add `= VALUE`; or, for an input, begin it with `fact` or indent it under its `table`"
        return _said("this has a type but no value", it.line, cure)
    for kind, home in _HOMES.items():
        if kind in fits:
            return _said(f"this line belongs under {home}", it.line, "indent it below that line")
    if it.start == "statement" and re.match(r"[-+*/]|(and|or|then|else|where|with|otherwise)\b", it.code):
        cure = "to continue the line above, indent this one further than it"
        return _said("this line begins in the middle of something", it.line, cure)
    return []


def _prose(it: ParseFailure) -> list[Diagnostic]:
    opens_with_keyword = it.text.split()[0] in (*STATEMENT_WORDS, *DETAIL_WORDS)
    words = [word for word in re.findall(r"(?<![\w.])[A-Za-z]+\b", it.code) if word.lower() not in KEYWORDS]
    is_sentence = (it.text[0].isupper() and it.text.endswith(".")) or (
        len(words) >= 3 and not re.search('[<>:_"]', it.code)
    )
    if opens_with_keyword or "=" in it.code or not is_sentence:
        return []
    cure = "begin each line of a summary with |, or of a private comment with #"
    return _said("this reads as a sentence, not a rule", it.line, cure)


def _brackets(it: ParseFailure) -> list[Diagnostic]:
    if it.code.startswith("paragraph"):
        return []
    opened: list[re.Match[str]] = []
    for bracket in re.finditer(r"[][()]", it.code):
        if bracket[0] in "([":
            opened.append(bracket)
        elif not opened or opened.pop()[0] + bracket[0] not in ("()", "[]"):
            cure = f"take it out, or put a {'(' if bracket[0] == ')' else '['} where the group begins"
            return _said(f"this {bracket[0]} closes nothing", it.span(*bracket.span()), cure)
    if not opened:
        return []
    cure = f"put a {')' if opened[-1][0] == '(' else ']'} where the group ends"
    return _said("this bracket is never closed", it.span(*opened[-1].span()), cure)


def _equals_for_is(it: ParseFailure) -> list[Diagnostic]:
    if it.found == "=" and it.accepts("is not") and it.accepts(">="):
        return _said("`=` gives a figure its value, and does not compare", it.here, "write `is`")
    return []


def _half_a_phrase(it: ParseFailure) -> list[Diagnostic]:
    ifs = list(re.finditer(r"(?<![\w.])if\b", it.code))
    if it.start == "rule_line" and ifs and ifs[0].start() == 0:
        return _said("a rule's condition begins with `when`", it.span(0, 2), "write: when CONDITION")
    for partner in ("then", "else"):
        if len(re.findall(rf"\b{partner}\b", it.code)) < len(ifs):
            cure = "write: if CONDITION then VALUE else VALUE"
            cure += "; where there is no value, end with `else none`" if partner == "else" else ""
            return _said(f"this `if` has no `{partner}`", it.span(*ifs[-1].span()), cure)
    if it.code.startswith("when ") and it.found == "then":
        cure = "leave out `then`, and put what follows it on the next line, lined up with `when`"
        return _said("`when` takes no `then`", it.here, cure)
    extreme = re.search(r"\b(lesser|greater)\b(?! +of\b[\s\S]*\band\b)", it.code)
    if extreme and extreme.start() <= it.at:
        cure = f"write: {extreme[1]} of a and b; or, for more, {extreme[1]} of a, b and c"
        return _said(
            f"`{extreme[1]}` needs `of`, and `and` before its last value", it.span(*extreme.span()), cure
        )
    return []


def _missing_value(it: ParseFailure) -> list[Diagnostic]:
    joiner = r"(?:[-+*/^=<>,:]|\b(?:and|or|then|else|is|of|where|when|overrides|by)\b)"
    gap = re.search(rf"({joiner})\s*(?:$|[*/^,)\]]|\b(?:and|or|then|else)\b(?<!, or))", it.code)
    if not gap or gap.start() > it.at:
        return []
    cure = "put in what is missing, or take it out; a line that continues another is indented further"
    return _said(f"something is missing after `{gap[1]}`", it.span(*gap.span(1)), cure)


def _missing_operator(it: ParseFailure) -> list[Diagnostic]:
    before = re.search(r"(?:[\w.$%]+|\))\s*$", it.code[: it.at])
    if not (before and re.match(r"[\w($]", it.found) and it.found not in KEYWORDS and it.accepts("*")):
        return []
    cure = "put a sign such as + or * between them"
    if before[0].strip().replace(".", "").isidentifier() and it.found.isidentifier():
        cure += f"; or, if they are one name, write {before[0].strip()}_{it.found}"
    both = it.span(before.start(), it.at + len(it.found))
    return _said("these stand side by side with nothing to join them", both, cure)


def _unexpected(it: ParseFailure) -> list[Diagnostic]:
    problem = f"did not expect `{it.found[:40]}` here" if it.found else "this line stops short"
    opening = it.text.split()[0] if it.start in ("statement", "") else it.start
    if opening in _FORMS:
        cure = f"the form is: {_FORMS[opening]}"
    elif "=" in it.code:
        cure = "the form is: FIGURE = VALUE, where names and numbers are joined by signs such as + and *"
    else:
        cure = f"write FIGURE = VALUE, or begin with {listing(STATEMENT_WORDS, 'or')}"
    return _said(problem, it.here, cure)
