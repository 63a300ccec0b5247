"""`fmt` and `lsp`."""

from typing import Annotated

import typer

from ..diagnostics import Code, counted, refusal
from ..storage import refuse_unfinished, restore_files, save_files
from .app import Criteria, app
from .printing import say


@app.command()
def fmt(
    criteria: Criteria,
    check: Annotated[
        bool,
        typer.Option("--check", help="Change nothing. List the files that would change, and exit with 1."),
    ] = False,
) -> None:
    """Lay out rule files in the one way, keeping their comments and meaning."""
    from ..editor import changed_by_formatting
    from ..language import library

    folder = library.locate(criteria)
    (refuse_unfinished if check else restore_files)(folder)
    changed = changed_by_formatting(folder)
    if not changed:
        say("Every file is laid out already.")
    elif check:
        say(*map(str, changed), f"{counted(len(changed), 'file')} would change.")
        raise typer.Exit(1)
    elif criteria.partition("@")[0] in library.shipped():
        cure = f"work on a copy (wellcited criteria copy {criteria} DIR), or name the folder by its path"
        raise refusal(Code.USAGE, f"{criteria} is a shipped rule set, so it is left as it is", cure=cure)
    else:
        save_files(folder, changed)
        say(*(f"Laid out {path}" for path in changed))


@app.command()
def lsp(
    # Editors' clients add this flag of their own accord.
    stdio: Annotated[bool, typer.Option("--stdio", hidden=True)] = True,
) -> None:
    """Serve an editor on standard input and output (the Language Server Protocol)."""
    from ..editor import serve

    serve()
