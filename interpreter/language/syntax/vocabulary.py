"""The language's own words. A test holds them against the grammar."""

# These begin a line. Elsewhere they are free to be names.
STATEMENT_WORDS = (
    *("criteria", "use", "paragraph", "report", "choice", "scale", "unit", "table", "timeline", "fact"),
    *("parameter", "judgment", "reading", "formula", "rule", "require", "warn", "may ignore", "example"),
    "always",
)
DETAIL_WORDS = (
    *("publisher", "edition", "superseded", "source", "unverified", "when", "say", "refuse", "out of scope"),
    *("given", "expect", "lead", "show", "bridge", "headroom", "chart", "step", "effective"),
)

# These follow a comma or begin a line, under or after a fact.
ATTRIBUTE_WORDS = ("optional", "key", "whole", "default")

# These stand within a line.
JOINING_WORDS = (
    *("also cited as", "also called", "as remainder", "for each", "at least", "at most", "one of"),
    *("rounded down to", "rounded up to", "rounded to", "is not given", "is given", "judged"),
    *("at which", "up to", "reaches", "across", "cancels", "until"),
    *(
        "above",
        "against",
        "and",
        "below",
        "by",
        "calculate",
        "continued",
        "deleted",
        "else",
        "from",
        "greater",
    ),
    *("if", "in", "is", "lesser", "narrative", "not", "of", "or", "otherwise", "over", "overrides"),
    *("the", "then", "to", "when", "where", "with", "within", "without"),
)

CONSTANTS = ("yes", "no", "none")

KEYWORDS = frozenset(
    word
    for phrase in (*STATEMENT_WORDS, *DETAIL_WORDS, *ATTRIBUTE_WORDS, *JOINING_WORDS)
    for word in phrase.split()
)


def _cures(cures: dict[str, str]) -> dict[str, str]:
    return {word: cure for words, cure in cures.items() for word in words.split()}


# What people bring from spreadsheets and programming, by what it was taken for, and how to say it here.
BORROWED = {
    "figure or option": _cures(
        {
            "true": "write yes",
            "false": "write no",
            "null nil na blank empty missing": "write none; or, to test for no value, x is not given",
            "else default other": "the branch for all the rest is `otherwise: VALUE`",
        }
    ),
    "formula": _cures(
        {
            "min minimum": "write: lesser of a and b; or, over a table's rows, lowest of x",
            "max maximum": "write: greater of a and b; or, over a table's rows, highest of x",
            "sum total sumif": "write: sum of x, or sum of x where CONDITION",
            "average avg mean": "write: mean of x",
            "median": "write: median of x",
            "rank": "write: 1 + (count of OTHER where OTHER.x > TABLE.x), after `table OTHER is TABLE`",
            "count countif": "write: count of TABLE where CONDITION",
            "abs": "write: size of x",
            "round floor ceiling": "write: x rounded to STEP, x rounded down to STEP or x rounded up to STEP",
            "if": "write: if CONDITION then VALUE else VALUE",
            "year": "write: year of x",
            "vlookup lookup": "write: the TABLE.x where TABLE.id is y",
        }
    ),
    "type": _cures(
        {
            "boolean bool flag": "write yes/no",
            "string str": "write text",
            "integer int float decimal": "write number",
            "money currency amount": "write USD",
        }
    ),
}
