"""What `inspect` prints of a table or a case."""

from collections.abc import Iterable

from ..diagnostics import counted, listing
from ..inputs import Case, InputTable, Note
from ..inputs.drafting import Inspection
from ..language.program import Program
from .printing import aligned, say, tell

_WIDEST = 36


def say_inspection(found: Inspection) -> None:
    say(*_described(found))
    told = {warning.message for warning in found.log.warnings}
    say(*_notes(note for note in found.log.notes if note.text not in told))
    say("In the case file, after its facts:", "", *found.long_form)
    tell(found.log.warnings)


def say_case(program: Program, case: Case) -> None:
    rows = [
        [name, f"{counted(table.count, 'row')}, {counted(len(table.columns), 'column')}"]
        if isinstance(table, InputTable)
        else [name, f"from {table.case}"]
        for name, table in case.tables.items()
    ]
    counts = f"{counted(len(case.facts), 'fact')} and {counted(len(case.judgments), 'judgment')}"
    say(f"{case.name}, for {program.name}: {counts}", "", *aligned(rows))
    told = {warning.message for warning in case.warnings}
    say(*_notes(note for note in case.notes if note.text not in told))
    tell(case.warnings)


def _described(found: Inspection) -> list[str]:
    rows = [["", "Header", "Read as", "First values", "Which are"]]
    for column in found.columns:
        written, held = " | ".join(column.written), " | ".join(column.held)
        cells = [column.header, column.name or "(not used)", written, "" if held == written else held]
        rows.append(
            [
                column.letter,
                *(cell if len(cell) <= _WIDEST else f"{cell[: _WIDEST - 3]}..." for cell in cells),
            ]
        )
    absent = ["", f"No column, and no default, for {listing(found.absent)}."] if found.absent else []
    return [f"{found.place}: {counted(found.count, 'row')} of {found.table}", "", *aligned(rows), *absent]


def _notes(notes: Iterable[Note]) -> list[str]:
    lines = [f"{note.place}: {note.text}" for note in notes]
    return ["", *lines, ""] if lines else [""]
