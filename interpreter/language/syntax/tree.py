"""The syntax tree. Nodes are equal when they say the same, wherever and however they are laid out."""

from collections.abc import Iterator
from dataclasses import field, fields
from datetime import date
from functools import cache

from ...diagnostics import Diagnostic, Source, Span
from ...frozen import frozen
from .outline import Outline


@frozen
class Node:
    span: Span = field(compare=False, repr=False)


@frozen
class Notes:
    """What may be said under any line. `unverified` is None, or the reason, which may be empty."""

    summary: str = field(default="", compare=False)
    source: str = ""
    unverified: str | None = None


# ---- Expressions


@frozen
class Name(Node):
    text: str


@frozen
class Literal(Node):
    kind: str  # quantity, date or text
    text: str


@frozen
class Apply(Node):
    """An operator as it is spelt (`+`, `is not`, `lesser`, `if`, `list`), and its operands."""

    operator: str
    operands: tuple["Expression", ...]


@frozen
class Of(Node):
    """`year of x`, or an aggregate: `sum of x over years where y`."""

    function: str
    operand: "Expression"
    over: Name | None = None
    where: "Expression | None" = None


@frozen
class Call(Node):
    formula: Name
    arguments: tuple["Expression", ...]


@frozen
class Arm(Node):
    """A branch of `by`: for some options, for a band from `low` to below `high`, or for all else.

    `above` and `up_to` say that the band leaves out its low end, or takes in its high one.
    With a `last`, the value slides from `value` at the low end to that at the high.
    """

    options: tuple["Expression", ...]
    low: "Expression | None"
    high: "Expression | None"
    value: "Expression"
    notes: Notes
    above: bool = False
    up_to: bool = False
    last: "Expression | None" = None


@frozen
class By(Node):
    subject: "Expression"
    arms: tuple[Arm, ...]


@frozen
class Binding(Node):
    """`name = value`; after `without`, a rule's name and no value."""

    name: Name
    value: "Expression | None"


@frozen
class Assuming(Node):
    body: "Expression"
    assumptions: tuple[Binding, ...]


@frozen
class Solve(Node):
    """`the unknown from low to high at which figure reaches target`."""

    unknown: Name
    low: "Expression"
    high: "Expression"
    figure: "Expression"
    target: "Expression"


Expression = Name | Literal | Apply | Of | Call | By | Assuming | Solve


# ---- Declarations


@frozen
class Paragraph(Node):
    """`span` is the whole paragraph. One without a number is labelled by its heading."""

    label: str
    label_span: Span = field(compare=False, repr=False)
    heading_span: Span = field(compare=False, repr=False)
    title: str
    aliases: tuple[str, ...]
    status: str  # empty, narrative, deleted or continued
    summary: str

    @property
    def continues(self) -> bool:
        """Whether it only adds to the paragraph of the same label, which is written elsewhere."""
        return self.status == "continued"

    def __str__(self) -> str:
        return f'{self.label} "{self.title}"' if self.title != self.label and self.title else self.label


@frozen
class Declaration(Node):
    """`span` is the line and all under it. The name is the identity; the paragraph is only a label."""

    name: Name
    paragraph: Paragraph | None = field(compare=False, repr=False)
    notes: Notes


@frozen
class Limit(Node):
    operator: str
    bound: Expression


@frozen
class Spelling(Node):
    """Another header for a column, the unit of the numbers under it, and whether they are 100% less ours."""

    header: str
    unit: Name | None
    remainder: bool


@frozen
class Attributes:
    flags: frozenset[str] = frozenset()
    default: Expression | None = None
    limits: tuple[Limit, ...] = ()
    spellings: tuple[Spelling, ...] = ()


@frozen
class Choice(Declaration):
    options: tuple[Name, ...]
    ordered: bool
    aliases: tuple[tuple[Name, tuple[str, ...]], ...]


@frozen
class Unit(Declaration):
    """With no `size`, a new kind of quantity."""

    size: Expression | None


@frozen
class Table(Declaration):
    """An input table. Its columns are facts named `table.column`."""


@frozen
class Alias(Declaration):
    """A second name for a table's rows."""

    of: Name


@frozen
class Rows(Declaration):
    """The key of a derived table (`deck.year`), or the timeline: an interval, or the values of `of`."""

    interval: tuple[Expression, ...]
    of: Name | None


@frozen
class Fact(Declaration):
    type: Name
    attributes: Attributes


@frozen
class Setting(Declaration):
    """A parameter, or a judgment. A judgment without a value lets a case depart from another figure."""

    kind: str
    type: Name | None
    value: Expression | None
    attributes: Attributes


@frozen
class Reading(Declaration):
    options: tuple[Name, ...]  # the chosen one first


@frozen
class Formula(Declaration):
    parameters: tuple[Name, ...]
    body: Expression


@frozen
class Conclusion(Node):
    figure: Name
    type: Name | None
    value: Expression


@frozen
class Rule(Declaration):
    """A bare `figure = value` is a rule too, named after its figure. One that `cancels` concludes nothing."""

    overrides: tuple[Name, ...]
    condition: Expression | None
    conclusions: tuple[Conclusion, ...]
    cancels: tuple[Name, ...] = ()


@frozen
class Calculation(Declaration):
    function: Name
    arguments: tuple[Binding, ...]


@frozen
class Check(Declaration):
    """`require`, `warn` or `always`. `mentions` are the figures that the message names in braces."""

    outcome: str  # say, refuse, out of scope or always
    condition: Expression
    message: str
    mentions: tuple[Name, ...]


@frozen
class Waiver(Declaration):
    """`may ignore`: no harm is done if a case gives this input, or this table, and no rule reads it."""

    condition: Expression | None


@frozen
class Expectation(Node):
    actual: Expression
    expected: Expression
    within: Expression | None


@frozen
class Example(Declaration):
    givens: tuple[Binding, ...]
    expectations: tuple[Expectation, ...]


# ---- The report


@frozen
class Show(Declaration):
    label: str
    leads: bool


@frozen
class Step(Node):
    label: str
    assumptions: tuple[Binding, ...]


@frozen
class Bridge(Declaration):
    label: str
    steps: tuple[Step, ...]


@frozen
class Headroom(Declaration):
    label: str


@frozen
class Chart(Declaration):
    label: str
    figures: tuple[Name, ...]
    by: Name | None
    against: Name | None


@frozen
class Entry(Node):
    """A line of a schedule, or of each box of a tree. There is a label, perhaps empty, for each figure."""

    figures: tuple[Name, ...]
    labels: tuple[str, ...]
    leads: bool
    condition: Expression | None


@frozen
class Schedule(Declaration):
    """Its name is its heading."""

    entries: tuple[Entry, ...]


@frozen
class Tree(Declaration):
    """Its name is its heading."""

    flows: tuple[Name, ...]
    parent: Name
    entries: tuple[Entry, ...]


# ---- Files


@frozen
class Effective(Node):
    """When an edition is in force: from `start`, and before `until`. `fact` dates a case."""

    start: date | None
    until: date | None
    fact: Name
    note: str

    def covers(self, day: date) -> bool:
        return (not self.start or self.start <= day) and (not self.until or day < self.until)

    def __str__(self) -> str:
        ends = {"from": self.start, "until": self.until}
        return " ".join(f"{word} {day}" for word, day in ends.items() if day)


@frozen
class Header(Declaration):
    title: str
    publisher: str
    edition: str
    superseded_by: str
    effective: Effective | None = None


@frozen
class Use(Declaration):
    pass


# Among the unread words, this says that any name at all may have been declared.
ANYTHING = "*"


@frozen
class RuleFile:
    """All that could be read. `unread` are the words on bad lines, which later passes do not report again."""

    outline: Outline
    paragraphs: tuple[Paragraph, ...]
    declarations: tuple[Declaration, ...]
    errors: tuple[Diagnostic, ...]
    unread: frozenset[str]

    @property
    def source(self) -> Source:
        return self.outline.source


def walk(node: object) -> Iterator[Node]:
    """A node and every node within it, parents first."""
    pending = [node]
    while pending:
        current = pending.pop()
        if isinstance(current, tuple):
            pending += reversed(current)
        elif isinstance(current, Node | Attributes):
            if isinstance(current, Node):
                yield current
            kind: type = type(current)
            pending += [getattr(current, name) for name in _parts(kind)]


@cache
def _parts(kind: type) -> list[str]:
    return [part.name for part in reversed(fields(kind)) if part.compare and part.type is not str]
