"""The commands to start from: `new` and `criteria`."""

from pathlib import Path
from typing import Annotated

import typer

from .app import Criteria, app
from .printing import aligned, say

NewFolder = Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.", show_default=False)]

criteria_app = typer.Typer(rich_markup_mode=None)


@app.command()
def new(
    criteria: Criteria,
    folder: NewFolder,
    xlsx: Annotated[
        bool, typer.Option("--xlsx", help="Write the tables as workbooks, with drop-down lists.")
    ] = False,
    example: Annotated[
        str, typer.Option(metavar="NAME", help="Another of the rule set's examples, such as annual-report.")
    ] = "",
) -> None:
    """Write a working example case and its tables."""
    from ..starters import new_case, other_examples

    case = new_case(criteria, folder, xlsx=xlsx, example=example)
    say(f"Wrote {case}. Next: wellcited run {case}")
    for other in () if example else other_examples(criteria):
        say(f"For another starting point, add: --example {other}")


@criteria_app.callback(invoke_without_command=True)
def list_criteria(context: typer.Context) -> None:
    """List the shipped rule sets, or copy one out to edit."""
    from ..language import library

    if context.invoked_subcommand:
        return
    rows = [["Rule set", "Edition", "In force", "Title"]]
    for name, editions in library.shipped().items():
        for edition, folder in reversed(editions.items()):
            header = library.read_rule_set(folder).header
            title = header.title + " (archived)" * bool(header.superseded_by)
            rows.append([name, edition, str(header.effective or ""), title])
    say(*aligned(rows))


@criteria_app.command()
def copy(criteria: Criteria, folder: NewFolder) -> None:
    """Copy a rule set, with those that it uses and its example case, to a folder."""
    from ..signing import APPROVALS
    from ..starters import copy_criteria

    copy_criteria(criteria, folder)
    say(f"Wrote {folder}. After editing: wellcited test {folder}")
    if (folder / APPROVALS).is_dir():
        say(f"An edit will void its approvals. To start without them, delete {folder / APPROVALS}.")


app.add_typer(criteria_app, name="criteria")
