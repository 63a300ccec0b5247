"""The `inspect` command."""

from pathlib import Path
from typing import Annotated

import typer

from ..diagnostics import Code, listing, refusal
from .app import app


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
    from ..inputs.drafting import inspect_file
    from ..inputs.loading import open_case
    from ..language import library
    from .inspect_text import say_case, say_inspection

    if file.suffix.lower() == ".toml":
        say_case(*open_case(file, criteria))
        return
    if not criteria:
        cure = f"add --criteria with a folder of rules, or {listing(list(library.shipped()), 'or')}"
        raise refusal(Code.USAGE, "a table is read by the columns that its rules declare", cure=cure)
    found = inspect_file(file, library.load(criteria), table, sheet)
    say_inspection(found)
    found.log.stop_on_errors()
