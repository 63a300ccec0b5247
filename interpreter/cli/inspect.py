"""The `inspect` command."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..diagnostics import Code, counted, listing, refusal
from .app import app
from .printing import aligned, say, tell

if TYPE_CHECKING:
    from ..inputs import Note
    from ..inputs.cases import Inspection

_WIDEST = 36


@app.command()
def inspect(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table's file, or a case file.", show_default=False)
    ],
    criteria: Annotated[
        str | None,
        typer.Option("--criteria", metavar="CRITERIA", help="The rules to read it by. A case names its own."),
    ] = None,
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which table it is, if its headers do not show.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")] = None,
) -> None:
    """Show how a file would be read, and print its long form to paste into a case."""
    from ..inputs.cases import inspect_file
    from ..language import library

    if file.suffix.lower() == ".toml":
        _inspect_case(file, criteria)
        return
    if not criteria:
        cure = f"add --criteria with a folder of rules, or {listing(list(library.shipped()), 'or')}"
        raise refusal(Code.USAGE, "a table is read by the columns that its rules declare", cure=cure)
    found = inspect_file(file, library.load(criteria), table, sheet)
    say(*_described(found))
    told = {warning.message for warning in found.findings.warnings}
    say(*_notes(note for note in found.findings.notes if note.text not in told))
    say("In the case file, after its facts:", "", *found.long_form)
    tell(found.findings.warnings)
    found.findings.stop_on_errors()


def _inspect_case(file: Path, criteria: str | None) -> None:
    from ..inputs import InputTable
    from ..inputs.cases import open_case

    program, case = open_case(file, criteria)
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


def _described(found: "Inspection") -> list[str]:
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


def _notes(notes: Iterable["Note"]) -> list[str]:
    lines = [f"{note.place}: {note.text}" for note in notes]
    return ["", *lines, ""] if lines else [""]
