"""The commands to start from: `new` and `criteria`."""

from pathlib import Path
from typing import Annotated

import typer

from ..diagnostics import Code, counted, refusal
from .app import Criteria, app
from .printing import aligned, say

NewFolder = Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.", show_default=False)]

criteria_app = typer.Typer(rich_markup_mode=None)


@app.command()
def new(
    criteria: Criteria,
    folder: NewFolder,
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[--from FILE...]", help="Your own tables.", show_default=False),
    ] = None,
    is_from: Annotated[
        bool, typer.Option("--from", help="Draft the case from the files that follow.")
    ] = False,
    mapping: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A saved mapping, or an earlier case, that says how to read them."),
    ] = None,
    xlsx: Annotated[
        bool, typer.Option("--xlsx", help="Write the tables as workbooks, with drop-down lists.")
    ] = False,
    example: Annotated[
        str, typer.Option(metavar="NAME", help="Another of the rule set's examples, such as annual-report.")
    ] = "",
) -> None:
    """Write a working example case and its tables, or draft a case from your own files."""
    from ..starters import case_from, new_case, other_examples

    if files and not is_from:
        raise refusal(Code.USAGE, f"{files[0]} is one argument too many", cure="put --from before your files")
    if is_from and not files:
        raise refusal(
            Code.USAGE,
            "--from names no file",
            cure="write it last: wellcited new CRITERIA DIR --from FILE...",
        )
    if ((xlsx or example) and files) or (mapping and not files):
        raise refusal(
            Code.USAGE, "--mapping goes with --from, and --xlsx and --example without it", cure="leave it out"
        )
    if not files:
        case = new_case(criteria, folder, xlsx=xlsx, example=example)
        say(f"Wrote {case}. Next: wellcited run {case}")
        for other in () if example else other_examples(criteria):
            say(f"For another starting point, add: --example {other}")
        return
    draft, case = case_from(criteria, folder, files, mapping or ()), folder / "case.toml"
    first = f"answer the {counted(draft.questions, 'question')} in it, then " if draft.questions else ""
    say(*draft.told, "", f"Wrote {case}. Next: {first}wellcited run {case}")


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
