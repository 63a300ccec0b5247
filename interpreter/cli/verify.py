"""The commands that check and sign a record, or a folder of rules: `verify` and `sign`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from ..diagnostics import Code, refusal
from ..storage import refuse_unfinished
from .app import Format, FormatOption, app
from .printing import say, say_json

Folder = Annotated[
    Path,
    typer.Argument(
        metavar="DIR", help="A folder that `run --out` wrote, or a folder of rules.", show_default=False
    ),
]


@app.command()
def verify(
    folder: Folder,
    signers: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="OpenSSH's allowed signers. Exit 1 unless one of them has signed."),
    ] = None,
    format: FormatOption = Format.TEXT,
) -> None:
    """Check a record and replay its run, or check the approvals of some rules."""
    from ..audit.record import verify as verify_record
    from ..language import library
    from ..signing import approvals_of, read_signers
    from .verify_text import RecordOutcome, RulesOutcome

    refuse_unfinished(folder)
    allowed = read_signers(signers) if signers else None
    outcome: RecordOutcome | RulesOutcome
    if _holds_rules(folder):
        rule_set = library.read_rule_set(folder)
        outcome = RulesOutcome(folder, rule_set, approvals_of(rule_set, allowed), signers)
        if not (outcome.approvals or signers):
            cure = (
                "name a folder that `wellcited run --out` wrote, or approve the rules with `wellcited sign`"
            )
            raise refusal(Code.RECORD, f"{folder} is not a record, and its rules are not signed", cure=cure)
    else:
        outcome = RecordOutcome(folder, verify_record(folder, allowed), signers)
    if format is Format.JSON:
        say_json(outcome.to_dict())
    else:
        say(*outcome.lines())
    if not outcome.passes:
        raise typer.Exit(1)


@app.command()
def sign(
    folder: Folder,
    key: Annotated[
        Path, typer.Option("--key", metavar="KEY", help="Your private SSH key.", show_default=False)
    ],
    name: Annotated[
        str | None,
        typer.Option("--name", metavar="NAME", help="To sign under, in place of the key's comment."),
    ] = None,
) -> None:
    """Sign a record, or approve a folder of rules, with an SSH key."""
    from ..audit import MANIFEST
    from ..audit.record import sign_record
    from ..audit.record import verify as verify_record
    from ..language import library
    from ..signing import approve
    from .verify_text import RecordOutcome

    refuse_unfinished(folder)
    if _holds_rules(folder):
        for parent in folder.resolve().parents:
            if parent.name == "rules" and all(
                (parent.parent / it).is_file() for it in (MANIFEST, "result.json")
            ):
                cure = f"sign the record, {parent.parent}, or the rules in their own folder"
                raise refusal(
                    Code.SIGNATURE, f"{folder} is part of a record, which must not change", cure=cure
                )
        program = library.load(folder)
        signature, done = (
            approve(program.rule_set, folder, key, name),
            f"Approved {program.name}@{program.edition}",
        )
    else:
        outcome = RecordOutcome(folder, verify_record(folder), None)
        if not outcome.passes:
            say(*outcome.lines(), "It has not been signed.")
            raise typer.Exit(1)
        signature, done = (
            sign_record(folder, outcome.verdict.manifest, key, name),
            f"Verified and signed {folder}",
        )
    say(f'{done} as "{signature.claimed_name}", with key {signature.key}.', f"Wrote {signature.file}.")


def _holds_rules(folder: Path) -> bool:
    from ..audit import MANIFEST
    from ..language import library

    is_record = os.path.lexists(folder / MANIFEST)
    return not is_record and os.path.isdir(folder) and bool(library.rule_paths(folder))  # noqa: PTH112
