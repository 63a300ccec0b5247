"""Habits from Word, spreadsheets and plain English that the language does not share."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ....diagnostics import Code, Diagnostic, Mark, fault
from .parse_failure import QUOTED, ParseFailure

DATE_CURE = "write year-month-day, as in 2026-01-31"


class Habit(NamedTuple):
    """`{0}` stands for all that the pattern finds, and `{1}` for its first group."""

    pattern: str
    problem: str
    cure: str


def _instead(pattern: str, meaning: str, ours: str) -> Habit:
    return Habit(pattern, "the language has no sign `{0}`", f"for {meaning}, write `{ours}`")


_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?"
_TAKE_TEXT = "source|unverified|publisher|example|say|refuse|out of scope|superseded by"

# These are wrong wherever they stand, so all that a line has are reported at once.
_ANYWHERE = (
    Habit(
        r"[\xa0\u2000-\u200a\u202f\u3000]+",
        "this is a non-breaking space, as Word makes",
        "delete it, and type a space",
    ),
    Habit(
        r"[\u2010-\u2015\u2212]",
        "`{0}` is a dash, as Word makes, and not a minus sign",
        "type - in its place",
    ),
    _instead(r"[\xd7\xb7\u2217]", "multiplication", "*"),
    _instead(r"\xf7", "division", "/"),
    _instead(r"\u2264|=<", "at most", "<="),
    _instead(r"\u2265|=>", "at least", ">="),
    _instead(r"\u2260|!=|<>", "two things that differ", "is not"),
    _instead(r"&&?", "two conditions that must both hold", "and"),
    _instead(r"\|\|", "two conditions of which one must hold", "or"),
    _instead(r"!(?=[\w(])", "the opposite", "not"),
    _instead(r"\*\*", "a power", "^"),
    Habit(
        r"(?<=^paragraph )\xa7+ *[\w.()-]+",
        "this label needs quotation marks",
        'write paragraph "{0}" "Title"',
    ),
    Habit(r"===?", "`{0}` is not how the rules compare", "write `is` to compare, and `=` to give a value"),
    Habit(
        r"//.*|/\*.*", "a comment begins with #", "begin it with #, or with | if it is a summary to publish"
    ),
    Habit(r"\|.*", "a summary has a line to itself", "move it to the next line, and indent it"),
    Habit(r"(?<![\w.)])(\$?)(\.\d+)", "a number begins with a digit", "write {1}0{2}"),
    Habit(r"\xa5", "more than one currency has this sign", "declare `unit JPY`, say, and write 500 JPY"),
    Habit(
        r"(?<![\w.])[A-Z]+[-+](?![\w($])",
        "{0} needs quotation marks, or its sign is read as arithmetic",
        'write "{0}"',
    ),
    Habit(
        rf"\b{_MONTH} +\d\d?,? +\d{{4}}|\b\d\d? +{_MONTH} +\d{{4}}|\b\d\d?[./]\d\d?[./]\d{{4}}",
        "{0} is not how a date is written",
        DATE_CURE,
    ),
)

# These are to blame only if the parser stopped on them.
_AT_THE_FAILURE = (
    Habit(
        rf"^({_TAKE_TEXT}) +([^\"\n:=]+)$", "the words after `{1}` need quotation marks", 'write {1} "{2}"'
    ),
    Habit(
        r'^paragraph +(\d\S*) +(?!also |narrative|deleted|\()([A-Za-z][^"\n]*)$',
        "a paragraph's title needs quotation marks",
        'write paragraph {1} "{2}"',
    ),
    Habit(
        r"^paragraph +(\d+) *\.?\(?([a-z])\)",
        "a paragraph's number has no spaces, and both its brackets",
        "write paragraph {1}({2})",
    ),
    Habit(
        r"^paragraph +([A-Z][a-z]+ +[\w.()-]+|\(\w+\))",
        "this label needs quotation marks",
        'write paragraph "{1}" "Title"',
    ),
    Habit(
        r"\bthe +[\w.]+ +(?:from .+ )?at +which\b.*",
        "this is not how the rules solve for a value",
        "write: the FIGURE from LOW to HIGH at which OTHER reaches TARGET",
    ),
    Habit(
        r"^(?:(?:from|below|above|up to) +[$\d][^\s:,]* +)+(?:from|above) +[$\d][^:,]*$",
        "a grid's headings have commas between them",
        "write them as in: below 1, from 1 below 2, from 2",
    ),
    Habit(
        r'^criteria +"',
        "the criteria need a short name before their title",
        'write criteria my-criteria "Title"',
    ),
    Habit(
        r"^rule( +(when|overrides)\b.*)?$",
        "this rule has no name",
        "give it one, by which others can override it: rule NAME",
    ),
    Habit(
        r"^(rule .*?) +when\b",
        "`when` begins a line of its own",
        "end this line after `{1}`, and indent `when` on the next",
    ),
    Habit(
        r"(?:is +)?(?:greater|more|higher|larger) +than +or +equal +to|(?:is +)?(?:no|not) +less +than",
        "`{0}` is not how the rules compare",
        "write `is at least`, or >=",
    ),
    Habit(
        r"(?:is +)?(?:less|lower|smaller) +than +or +equal +to|(?:is +)?(?:no|not) +more +than",
        "`{0}` is not how the rules compare",
        "write `is at most`, or <=",
    ),
    Habit(
        r"(?:is +)?(?:greater|more|higher|larger|better) +than|\bexceeds\b",
        "`{0}` is not how the rules compare",
        "write `is above`, or >",
    ),
    Habit(
        r"(?:is +)?(?:less|lower|smaller|worse) +than",
        "`{0}` is not how the rules compare",
        "write `is below`, or <",
    ),
    Habit(
        r"(?:is +)?equal +to\b|\bequals\b",
        "`{0}` is not how the rules compare",
        "write `is` to compare, and `=` to give a value",
    ),
    Habit(r"\bis +([<>]=?)", "`is` does not go with {1}", "write {1} alone"),
    Habit(r"(?:is +)?\bbetween(?= +\S)", "there is no `between`", "compare twice: x >= LOW and x <= HIGH"),
    Habit(
        r"[<>]=? *[\w.$%]+ *[<>]=?", "comparisons cannot be chained", "compare twice: x > LOW and x < HIGH"
    ),
    Habit(
        r"\bis +(?:not +)?in +[(\[\w][^,]*,?|\bone +of +\([^,]*,",
        "this is not how the rules test for several options",
        "write: x is one of a, b, c",
    ),
    Habit(
        r"\bif *\([^()]*,",
        "`if` is not written as in a spreadsheet",
        "write: if CONDITION then VALUE else VALUE",
    ),
    Habit(
        r"[-+*/] *if(?= +\S)",
        "an `if` inside arithmetic needs brackets",
        "write (if CONDITION then VALUE else VALUE)",
    ),
    Habit(
        r"(?<== )by +[\w.]+ +(?:[<>]=?|is\b)",
        "a condition after `by` needs brackets",
        "write by (CONDITION), or use `if`",
    ),
    Habit(r"(\d[\d.]*%) +of +\w", "`of` does not multiply", "write {1} * and then the figure"),
    Habit(r"(?<=[\w)%] )[xX](?= +[\w($])", "`x` does not multiply", "write *"),
    Habit(
        r"(?:US\$ *|USD *|\$ +)(\d[\d.]*)|(?<![\w.])(\d[\d.]*) *\$",
        "money is written with $ straight before its digits",
        "write ${1}{2}",
    ),
    Habit(
        r"(?<=[-+*/=<>] )([A-Z]{3}) +(\d[\d.]*(?: (?:thousand|million|billion))?)",
        "a unit comes after its number",
        "write {2} {1}",
    ),
    Habit(r"(?<![\w.])(\$?\d+),(\d\d?%?)(?!\d)", "a decimal point is a full stop", "write {1}.{2}"),
    Habit(
        r"(?<![\w.])\$?\d+(?:(?:\.\d{3}){2,}|(?: \d{3})+)",
        "a number is written without separators",
        "leave them out, or write thousand or million",
    ),
    Habit(
        r"\b\d[\d.]*[eE][-+]?\d+",
        "a number is written out in full",
        "write its digits, or thousand, million or billion",
    ),
    Habit(r"(?<=: )%", "`%` is not a type", "write percent"),
    Habit(r"(?<=: )\$((?:/\w+)*)(?![\d.])", "as a type, dollars are USD", "write USD{1}"),
    Habit(
        r"^from +([^:]+?) +(?:to|through|at most) +([^:]+)(?=:)",
        "this does not say whether the band takes in its upper end",
        "write `from {1} up to {2}` if it does, or `from {1} below {2}` if not",
    ),
    Habit(
        r"^[<>]?=? *\$?\d[^:=]*(?=:)",
        "a branch for numbers or dates is a band",
        "begin it with `from LOW`, `from LOW below HIGH` or `below HIGH`",
    ),
    Habit(
        r"[{}]",
        "only a message has braces",
        "use round brackets ( ) to group, and square ones [ ] for an example's list",
    ),
)

_QUOTES = {
    "curly": ("these are curly quotation marks, as Word makes", 'type straight ones: "{0}"'),
    "single": ("text stands in double quotation marks", 'write "{0}"'),
    "open": (
        "this quotation mark has no partner on its line",
        'put a " at each end of the text, on one line',
    ),
}


def foreign_signs(it: ParseFailure) -> list[Diagnostic]:
    """Everything on the line that is wrong wherever it stands, each kind once."""
    marks: dict[tuple[str, str], list[Mark]] = {}
    taken: set[int] = set()
    for start, end, problem, cure in _foreign_signs(it):
        if taken.isdisjoint(range(start, end)):
            taken.update(range(start, end))
            marks.setdefault((problem, cure), []).append(Mark(it.span(start, end)))
    return [
        fault(Code.SYNTAX, problem, *tuple(found[:10]), cure=cure) for (problem, cure), found in marks.items()
    ]


def habit_at_failure(it: ParseFailure) -> list[Diagnostic]:
    for habit in _AT_THE_FAILURE:
        for start, end, problem, cure in _occurrences(it, habit):
            if start <= it.at <= end + 1:
                return [fault(Code.SYNTAX, problem, Mark(it.span(start, end)), cure=cure)]
    return []


def _foreign_signs(it: ParseFailure) -> Iterator[tuple[int, int, str, str]]:
    for found in QUOTED.finditer(it.text):
        if found.lastgroup in _QUOTES:
            problem, cure = _QUOTES[found.lastgroup]
            yield *found.span(), problem, cure.format(found[0][1:].rstrip("\"'\u201c\u201d\u2018\u2019"))
        if found.lastgroup == "open":
            return  # What is text and what is not can no longer be told.
    for habit in _ANYWHERE:
        yield from _occurrences(it, habit)
    for found in re.finditer(r"[^ -~\t\n]", it.code):
        called = unicodedata.name(found[0], f"character {ord(found[0])}").lower()
        cure = (
            "delete it, and type the line again" if not found[0].isalpha() else "spell names with a to z only"
        )
        yield *found.span(), f"this {called} can stand only in quotation marks, a summary or a comment", cure


def _occurrences(it: ParseFailure, habit: Habit) -> Iterator[tuple[int, int, str, str]]:
    for found in re.finditer(habit.pattern, it.code):
        groups = [it.text[slice(*found.span(group))] for group in range(found.re.groups + 1)]
        yield *found.span(), habit.problem.format(*groups), habit.cure.format(*groups)
