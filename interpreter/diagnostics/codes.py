"""The kinds of diagnostic. A code never changes its meaning, whatever becomes of the message's wording."""

from enum import StrEnum


class Code(StrEnum):
    """docs/diagnostics.md says what each means."""

    # Rule files
    RULE_FILE = "rules/file"
    SYNTAX = "rules/syntax"
    MISPLACED = "rules/misplaced"
    INCOMPLETE = "rules/incomplete"
    DUPLICATE = "rules/duplicate"
    UNKNOWN_NAME = "rules/unknown-name"
    BAD_NAME = "rules/bad-name"
    BAD_LITERAL = "rules/bad-value"
    WRONG_TYPE = "rules/type"
    PERCENTAGE = "rules/percentage"
    EXTENT = "rules/rows"
    SELF_COMPARISON = "rules/self-comparison"
    BRANCHES = "rules/branches"
    OVERRIDE = "rules/override"
    CIRCLE = "rules/circle"
    EDITION = "rules/edition"
    RULE_LIMIT = "rules/limit"
    FAILED_EXAMPLE = "rules/example"
    POSSIBLE_CLASH = "rules/clash"
    UNREACHABLE = "rules/unreachable"
    UNUSED = "rules/unused"
    UNTESTED = "rules/untested"

    # Working out a case
    OUT_OF_SCOPE = "case/out-of-scope"
    REFUSED = "case/refused"
    WARNED = "case/warned"
    MISSING_FACT = "case/missing-fact"
    NO_RULE = "case/no-rule"
    CLASH = "case/clash"
    NO_VALUE = "case/no-value"
    UNREAD = "case/unread"
    DATA_CIRCLE = "case/circle"
    CASE_LIMIT = "case/limit"
    CALENDAR = "case/calendar"
    JUDGMENT = "case/judgment"
    LINK = "case/link"
    WHAT_IF = "case/what-if"

    # Reading a case
    INPUT_FILE = "input/file"
    INPUT_LIMIT = "input/limit"
    CASE_FILE = "input/case-file"
    JUDGMENT_ENTRY = "input/judgment"
    SHEET = "input/sheet"
    HEADER = "input/header"
    BAD_UNIT = "input/unit"
    BAD_CELL = "input/value"
    STRAY_ROW = "input/rows"
    TOTAL = "input/total"
    KEY = "input/key"

    # Commands
    USAGE = "command/usage"
    ARTICLE = "command/article"
    RECORD = "command/record"
    BASELINE = "command/baseline"
    OUTPUT = "command/output"
    MACHINE = "command/machine"
    INTERNAL = "command/internal"
