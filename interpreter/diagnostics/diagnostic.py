"""What went wrong, where, and how to cure it."""

from dataclasses import replace
from typing import Literal

from ..frozen import frozen
from .codes import Code
from .excerpts import excerpt, printable
from .spans import Mark, Span

# Past this many, more messages are of no use to anyone.
MAX_MISTAKES = 100


@frozen
class Diagnostic:
    """A fault in rule text has `marks`; one in data has a `place`, such as a file and cell.

    `subject` names the input that it is about, where another part needs to know.
    """

    code: Code
    message: str
    marks: tuple[Mark, ...] = ()
    cure: str = ""
    place: str = ""
    paragraph: str = ""
    severity: Literal["error", "warning"] = "error"
    subject: str = ""

    @property
    def location(self) -> str:
        return self.place or (str(self.marks[0].span) if self.marks else "")

    def __str__(self) -> str:
        where = ", ".join(filter(None, [self.location, self.paragraph and f"in paragraph {self.paragraph}"]))
        lines = [f"{self.severity}: {self.message} [{self.code}]"]
        lines += [f"  {where}"] if where else []
        lines += excerpt(self.marks)
        lines += [f"  help: {self.cure}"] if self.cure else []
        return "\n".join(map(printable, lines))

    def to_dict(self) -> dict[str, str | None]:
        return {
            "code": self.code.value,
            "severity": self.severity,
            "message": self.message,
            "cure": self.cure or None,
            "place": self.location or None,
            "paragraph": self.paragraph or None,
        }


def fault(code: Code, message: str, *where: object, cure: str = "", paragraph: object = "") -> Diagnostic:
    """`where` is spans or marks in rule text, or else one thing that names a place, such as a cell."""
    marks = tuple(it if isinstance(it, Mark) else Mark(it) for it in where if isinstance(it, Span | Mark))
    place = str(where[0]) if where and not marks else ""
    return Diagnostic(code, message, marks, cure, place, str(paragraph or ""))


def warning(code: Code, message: str, *where: object, cure: str = "", paragraph: object = "") -> Diagnostic:
    return replace(fault(code, message, *where, cure=cure, paragraph=paragraph), severity="warning")
