"""Whatever is done to rule text, the answer is a program or a diagnostic."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import HEADER, program_of
from wellcited.diagnostics import RuleError, Source, Span
from wellcited.language import library
from wellcited.language.checker.name_resolution import Register
from wellcited.language.checker.passes import check_leniently
from wellcited.language.parser.file_parser import parse
from wellcited.language.parser.formatter import formatted
from wellcited.language.syntax.tokenizer import tokens
from wellcited.language.syntax.vocabulary import KEYWORDS

SIGNS = [
    *'()[]{}"|#:=,.-+*/^<>$%\t\n \u201c\u2013\xa0\x00\x0c\u2028\u0663',
    "none",
    "yes",
    "years",
    "0",
    "\n  ",
    "\n",
]


def damaged(text, random):
    pieces = re.findall(r"[\w.]+|\s+|.", text)
    lines = text.split("\n")
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(pieces))
        new = [random.choice(SIGNS), f" {random.choice(sorted(KEYWORDS))} ", random.choice(pieces)]
        pieces[at : at + random.choice([0, 1, 1, 1, 9])] = random.choice(
            [*new, "", f"\n{random.choice(lines)}\n"]
        )
    return "".join(pieces)


def assert_answered(sources):
    try:
        rule_set = library.assemble([parse(source) for source in sources], [])
    except RuleError as error:
        errors = error.diagnostics
    else:
        program, errors = check_leniently(rule_set)
        assert errors or program.figures.keys() == Register(rule_set).drafts.keys()
    for error in errors:
        assert error.cure
        assert error.marks
        assert all(character == "\n" or character >= " " for character in str(error))
    for source in sources:
        if not parse(source).errors:
            assert formatted(Source("", text := formatted(source))) == text


@settings(max_examples=30)
@given(st.randoms(use_true_random=True))
def test_damaged_rules(random):
    whole = "\n".join(source.text for source in library.load("sp-recovery-ratings").sources)
    assert_answered([Source("test.rules", damaged(whole, random))])


@settings(max_examples=150)
@given(st.lists(st.sampled_from([*SIGNS, *sorted(KEYWORDS), "x", "25%"]) | st.text(max_size=3), max_size=12))
def test_any_words_at_all(words):
    source = Source("test.rules", f"{HEADER}paragraph 1\n  {' '.join(words)}")
    assert_answered([source])
    found = "".join(span.text for span, _ in tokens(Span(source, 0, len(source.text))))
    assert "".join(found.split()) == "".join(source.text.split())


def lines(shape, count):
    return "".join(shape.format(n=n, next=n + 1, indent=" " * (n + 3)) + "\n" for n in range(count))


HUGE = {
    "a long line": ("  x = 1" + " + 1" * 100_000, "longer than 10,000 characters"),
    "a long statement": ("  x = 1\n" + "    + 1\n" * 20_000, "longer than 10,000 characters"),
    "a long sum": ("  x = 1" + " + 1" * 2_000, "nested more than 100 deep"),
    "brackets": ("  x = " + "(" * 4_000 + "1" + ")" * 4_000, "nested more than 100 deep"),
    "open brackets": ("  x = " + "(" * 9_000, "never closed"),
    "many words": ("  " + "a " * 290 + "= !", "did not expect|name"),
    "indentation": ("  x = 1\n" + lines("{indent}x{n} = 1", 1_000), "cannot belong"),
    "branches": ("  x = by yes\n" + lines("{indent}otherwise: by yes", 1_000), "nested more than 100 deep"),
    "bad lines": ("  x = = 1\n" * 20_000, "reading stopped"),
    "bad columns": ("  table t\n" + "    x\n" * 20_000, "reading stopped"),
    "unknown names": (lines("  x{n} = y{n}", 400), "no figure or option called y399"),
    "circles": (lines("  x{n} = x{n}", 2_000), "needs itself"),
    "a long circle": (lines("  x{n} = x{next}", 2_000) + "  x2000 = x0", r"-> \.\.\. ->"),
    "a long chain": (lines("  x{n} = x{next}", 2_000) + "  x2000 = 1", "chain of more than 1,000 figures"),
    "overrides": (
        lines("  rule r{next} overrides r{n}\n    x = 1", 1_100) + "  rule r0\n    x = 1",
        "more than 1,000",
    ),
    "doubling formulas": (
        lines("  formula f{next}(a) = f{n}(a) + f{n}(a)", 30) + "  formula f0(a) = a\n  x = f30(1)\n  y = 1",
        "too large or too deep",
    ),
    "squared units": (lines("  x{next} = x{n} * x{n}", 80) + "  x0 = $1", "measures nothing"),
    "digits": ("  x = " + "9" * 5_000, "not a number"),
}


@pytest.mark.parametrize("name", HUGE)
def test_what_is_past_a_limit_is_refused(name):
    text, message = HUGE[name]
    with pytest.raises(RuleError, match=message):
        program_of(f"paragraph 1\n{text}\n")


@pytest.mark.parametrize(
    "shape", ["({} + 1)", "(if yes then {} else 1)", "(lesser of {} and 1)", "(size of {})"]
)
def test_nesting_within_the_limit_loads(shape):
    text = "1"
    for _ in range(49):
        text = shape.format(text)
    assert str(program_of(f"paragraph 1\n  x = {text}").figures["x"].type) == "number"
