"""The `workbench` command."""

import sys
import threading
import webbrowser
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from ..diagnostics import Code, refusal
from .app import app
from .printing import say


@app.command()
def workbench(
    folder: Annotated[
        Path, typer.Argument(metavar="[FOLDER]", help="Your cases and rules. Nothing outside it is touched.")
    ] = Path(),
    port: Annotated[
        int,
        typer.Option(
            min=0, max=65_535, metavar="N", help="Listen here. [default: any free port]", show_default=False
        ),
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Work on rules, cases and republications in your browser."""
    if not all(map(find_spec, ("starlette", "uvicorn"))):
        cure = 'install them: pip install "wellcited[workbench]"'
        raise refusal(Code.USAGE, "the workbench needs two more packages", cure=cure)
    if not folder.is_dir():
        raise refusal(
            Code.USAGE, f"there is no folder {folder}", cure="make it first, or name one that is there"
        )
    from ..workbench import serve

    def announce(address: str) -> None:
        say(f"The workbench for {folder.resolve()} is at", "", f"  {address}", "", "Ctrl-C stops it.")
        sys.stdout.flush()
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(folder, port, announce)
