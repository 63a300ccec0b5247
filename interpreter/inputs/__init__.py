"""Case files and their tables, to typed columns that remember their cells.

1. `file_store`: each file's bytes, read once and kept.
2. `case_file`: the TOML, its shape, and what it asks of each table.
3. `formats`: bytes to a `grid` of cells.
4. `headers`: the header row, and which column holds which input.
5. `layouts`: the steps that leave one row of data for each of ours.
6. `cells`: a cell to a number, a date or a choice.
7. `tables`: drives the last four, and checks the keys.
8. `loading`: the facts, tables and judgments together, as a `loaded_case`.

Every stage writes to one `reading_log`, with the `inferences` that it drew.
`drafting` helps a user towards a case.
This door loads neither pyarrow nor pydantic, so a command that reads no case does not pay for them.
"""

from .file_store import MAX_FILE_BYTES, Files
from .inferences import Inference
from .loaded_case import Case, Cell, Column, InputTable, Judgment, LinkedTable, Note
from .reading_log import ReadingLog

__all__ = [
    "MAX_FILE_BYTES",
    "Case",
    "Cell",
    "Column",
    "Files",
    "Inference",
    "InputTable",
    "Judgment",
    "LinkedTable",
    "Note",
    "ReadingLog",
]
