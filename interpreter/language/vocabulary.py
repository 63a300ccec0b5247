"""The language's own words. A test holds them against the grammar."""

# These begin a line. Elsewhere they are free to be names.
STATEMENT_WORDS = (
    *("criteria", "use", "paragraph", "report", "choice", "scale", "table", "timeline", "fact"),
    *("parameter", "judgment", "reading", "formula", "rule", "require", "warn", "example"),
)
DETAIL_WORDS = (
    *("publisher", "edition", "superseded", "source", "unverified", "when", "say", "refuse", "out of scope"),
    *("given", "expect", "lead", "show", "bridge", "headroom", "chart", "step"),
)

# These follow a comma or begin a line, under or after a fact.
ATTRIBUTE_WORDS = ("optional", "key", "whole", "default")

# These stand within a line.
JOINING_WORDS = (
    *("also cited as", "also called", "as remainder", "for each", "at least", "at most", "one of"),
    *("rounded down to", "rounded up to", "rounded to", "is not given", "is given", "judged"),
    *("above", "against", "and", "below", "by", "calculate", "deleted", "else", "from", "greater"),
    *("if", "in", "is", "lesser", "narrative", "not", "of", "or", "otherwise", "over", "overrides"),
    *("the", "then", "to", "when", "where", "with", "within", "without"),
)

CONSTANTS = ("yes", "no", "none")

KEYWORDS = frozenset(
    word
    for phrase in (*STATEMENT_WORDS, *DETAIL_WORDS, *ATTRIBUTE_WORDS, *JOINING_WORDS)
    for word in phrase.split()
)
