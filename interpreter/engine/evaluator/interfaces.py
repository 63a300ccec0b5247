"""What the evaluator's helpers may ask of an evaluation. One that needs more says so, in its own file."""

from typing import Protocol

from ...language.program import Program, Term
from ..columns import Value
from .shared import Shared


class Values(Protocol):
    """The values of figures and terms, and the rows and years that they run over."""

    @property
    def program(self) -> Program: ...

    @property
    def shared(self) -> Shared: ...

    def value(self, name: str) -> Value: ...

    def term(self, term: Term) -> Value: ...

    def rows(self, table: str | None) -> int: ...

    def years(self) -> int: ...

    def first_year(self) -> int: ...

    def extent_key(self, table: str | None) -> str | None: ...

    def knows_extent(self, table: str | None) -> bool: ...
