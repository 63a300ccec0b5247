"""A case as the engine gets it: typed columns in base units, each value with its cell."""

from collections.abc import Callable
from dataclasses import field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..diagnostics import Diagnostic
from ..frozen import frozen
from ..language.program import Scalar
from .file_store import Files


@frozen
class Cell:
    """Where a value was written. `row` is the line of a text file, or the row of a sheet.

    `column` is the header or key as the user wrote it, and `conversion` says what was done to the value.
    """

    file: str
    sheet: str = ""
    row: int | None = None
    column: str = ""
    letter: str = ""
    written: str = ""
    conversion: str = ""

    def __str__(self) -> str:
        row = f"{'line' if self.file.endswith('.toml') else 'row'} {self.row}" if self.row else ""
        column = f"column {self.letter} ({self.column})" if self.letter else self.column
        return ", ".join(filter(None, [self.file, self.sheet and f"sheet {self.sheet}", row, column]))


@frozen
class Column:
    """`values` are held as language/types.py says, with a filler where not `given`. A fact has one row."""

    values: NDArray[Any]
    given: NDArray[np.bool_]
    cell: Callable[[int], Cell]


@frozen
class InputTable:
    """`columns` go by full name (`table.column`); one that the file lacks is left out.

    `place` gives a row's file, sheet and number.
    """

    count: int
    columns: dict[str, Column]
    place: Callable[[int], Cell]


@frozen
class LinkedTable:
    """A table that another case works out. It is run only if a rule reads the table.

    `case` is its name among the `Files`, and `columns` maps our short names to theirs, where they differ.
    """

    case: str
    table: str | None
    columns: dict[str, str]
    cell: Cell


@frozen
class Judgment:
    """A departure from a figure's normal value: everywhere, for the rows `ids`, or for rows matching `where`.

    `where` maps full column names to the held values that choose a row.
    """

    figure: str
    value: Scalar
    because: str
    cell: Cell
    ids: tuple[str, ...] = ()
    where: dict[str, tuple[Scalar, ...]] = field(default_factory=dict)


@frozen
class Note:
    """What an auditor should know of how a file was read: a mapping, a conversion, a skipped row."""

    place: str
    text: str


@frozen
class Case:
    """`file` is the case file's name among `files`. A fact or table that the case lacks is left out."""

    name: str = ""
    file: str = "the case"
    facts: dict[str, Column] = field(default_factory=dict)
    tables: dict[str, InputTable | LinkedTable] = field(default_factory=dict)
    judgments: tuple[Judgment, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()
    notes: tuple[Note, ...] = ()
    files: Files = field(default_factory=Files)
