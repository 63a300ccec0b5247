"""The exceptions that carry diagnostics, and the one way to make them."""

from .codes import Code
from .diagnostic import Diagnostic, fault


class WellcitedError(Exception):
    """A fault that the user can mend. It carries every diagnostic that was found."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class RuleError(WellcitedError):
    """The rule files do not load."""


class InputError(WellcitedError):
    """The case, or one of its tables, cannot be read or lacks what the rules need."""


class OutOfScope(WellcitedError):
    """The criteria do not cover this case."""


def refusal(
    code: Code, message: str, *where: object, cure: str = "", paragraph: object = ""
) -> WellcitedError:
    """A `fault` ready to raise. Its code says which kind of error it is."""
    kind = RuleError if code.startswith("rules/") else OutOfScope if code is Code.OUT_OF_SCOPE else InputError
    return kind(fault(code, message, *where, cure=cure, paragraph=paragraph))


class BadValue(ValueError):
    """Some text is no value of the kind wanted. Whoever knows where it stands makes a diagnostic of it."""

    def __init__(self, problem: str, cure: str = "") -> None:
        super().__init__(f"{problem}; {cure}" if cure else problem)
        self.problem, self.cure = problem, cure
