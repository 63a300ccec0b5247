"""The command that publishes a rule set as a page: `book`."""

from pathlib import Path
from typing import Annotated

import typer

from ..diagnostics import Code, counted, warning
from .app import Criteria, app
from .printing import say, tell


@app.command()
def book(
    criteria: Criteria,
    out: Annotated[
        Path,
        typer.Option(metavar="DIR", help="A new or empty folder, or an earlier book.", show_default=False),
    ],
) -> None:
    """Publish the rules as a readable page, with the JSON Schema of their case files."""
    from ..language import load
    from ..review.book import PAGE, SCHEMA, write_book

    results = write_book(load(criteria), out)
    if failed := sum(not result.passed for result in results):
        message = f"the book shows {counted(failed, 'example')} as failing"
        tell([warning(Code.FAILED_EXAMPLE, message, cure=f"see why with: wellcited test {criteria}")])
    say(f"Wrote {out / PAGE} and {out / SCHEMA}")
