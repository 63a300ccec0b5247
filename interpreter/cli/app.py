"""The command line's frame, and the arguments that several commands share."""

from enum import StrEnum
from typing import Annotated

import typer

from ..version import __version__
from .printing import say

app = typer.Typer(
    help="Published credit and appraisal criteria as rules that run, where every figure cites its paragraph.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(asked: bool) -> None:
    if asked:
        say(f"wellcited {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    pass


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


_CRITERIA = "A shipped rule set (NAME or NAME@EDITION), or a folder of .rules files."

Criteria = Annotated[str, typer.Argument(metavar="CRITERIA", help=_CRITERIA, show_default=False)]
CriteriaOption = Annotated[
    str | None,
    typer.Option("--criteria", metavar="CRITERIA", help=f"In place of the case's own. {_CRITERIA}"),
]
FormatOption = Annotated[Format, typer.Option("--format", help="text for people, json for programs.")]
Seconds = Annotated[
    float,
    typer.Option(min=0, max=86_400, metavar="N", help="What a proof has not settled by then is undecided."),
]
