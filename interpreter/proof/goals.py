"""What is to be proved, and what came of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Literal, NamedTuple

from ..diagnostics import Span
from ..engine.columns import rows_of
from ..engine.evaluator import Evaluation
from ..frozen import frozen
from .logic import Formula, some_of
from .symbolic import Place, SymbolicEvaluation, axes_of

State = Literal["fails", "faulty", "unknown"]


class Standing(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    UNDECIDED = "undecided"


class Topic(StrEnum):
    CLASH = "clash"
    GAP = "gap"
    CLAIM = "claim"
    DIVISION = "division"
    INPUT = "input"
    FIGURE = "figure"
    ACCEPTANCE = "acceptance"


class Event(NamedTuple):
    """That a figure of one edition is in some state, in any of its cells."""

    edition: int
    figure: str
    state: State

    def formula(self, editions: Sequence[SymbolicEvaluation], fixed: Place | None = None) -> Formula:
        """In one row or year that might be any, unless it is `fixed`; or in a small case, in any there is."""
        root, fixed = editions[self.edition], fixed or {}
        free = (axis for axis in axes_of(root.program.figures[self.figure]) if axis not in fixed)
        return some_of(
            there & getattr(root.value(self.figure, place | fixed), self.state)
            for place, there in root.places(free)
        )

    def happens(self, editions: Sequence[Evaluation]) -> bool:
        run = editions[self.edition]
        cells = getattr(run.value(self.figure), self.state)
        return bool(len(rows_of(cells, run.rows(run.program.figures[self.figure].table))))


class Evidence(NamedTuple):
    """What the engine did with a case, and what an example for one `edition` should expect instead."""

    message: str
    expectations: tuple[str, ...]
    edition: int = 0


@dataclass(frozen=True, eq=False)
class Goal:
    """That no case makes `broken` hold, unless one of the `excuses` happens in it too.

    Each of `wider` holds in any case in which `broken` does, and may be easier to rule out.
    """

    topic: Topic
    subject: str
    statement: str
    span: Span
    broken: Callable[[Sequence[SymbolicEvaluation]], Formula]
    confirm: Callable[[Sequence[Evaluation]], Evidence | None]
    excuses: tuple[Event, ...]
    wider: tuple[Callable[[Sequence[SymbolicEvaluation]], Formula], ...] = ()


@frozen
class Finding:
    """`detail` says what a refuting case does, or why nothing is decided. `example` is rule text."""

    topic: Topic
    subject: str
    statement: str
    span: Span
    standing: Standing
    detail: str = ""
    example: str = ""

    def to_dict(self) -> dict[str, str | None]:
        return {
            "topic": self.topic.value,
            "subject": self.subject,
            "statement": self.statement,
            "place": str(self.span),
            "standing": self.standing.value,
            "detail": self.detail or None,
            "example": self.example or None,
        }


@frozen
class Proof:
    findings: tuple[Finding, ...]

    @property
    def standing(self) -> Standing:
        """A division by zero is pointed out, and decides nothing: it gives no wrong figure."""
        found = {each.standing for each in self.findings if each.topic is not Topic.DIVISION}
        return next((it for it in (Standing.REFUTED, Standing.UNDECIDED) if it in found), Standing.PROVED)

    @property
    def is_proved(self) -> bool:
        return self.standing is Standing.PROVED

    def to_dict(self) -> dict[str, Any]:
        return {"standing": self.standing.value, "findings": [each.to_dict() for each in self.findings]}
