"""The command that replays a record."""

from pathlib import Path
from typing import Annotated

import typer

from ..diagnostics import counted
from ..storage import refuse_unfinished
from .app import app
from .printing import say

MOST_DIFFERENCES = 40


@app.command()
def verify(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="A folder that `run --out` wrote.", show_default=False)
    ],
) -> None:
    """Check a record's hashes, and replay its run."""
    from ..audit.record import verify as verify_record
    from ..language.identity import identify

    refuse_unfinished(folder)
    verdict = verify_record(folder)
    manifest, found, run = verdict.manifest, verdict.differences, verdict.run
    if found or not run:
        more = [f"... and {len(found) - MOST_DIFFERENCES:,} more"] if len(found) > MOST_DIFFERENCES else []
        say(
            *found[:MOST_DIFFERENCES],
            *more,
            f"{folder} does not verify: {counted(len(found), 'difference')}.",
        )
        raise typer.Exit(1)
    what_if = f", a what-if on {', '.join(manifest.what_if)}" if manifest.what_if else ""
    say(
        f"{run.case.name}, under {run.program.name}@{run.program.edition}{what_if}",
        f"Rules: {identify(run.program.rule_set).described}",
        *(
            f"Modified: {it}"
            for each in run.with_linked
            for it in identify(each.program.rule_set).modifications
        ),
        f"Recorded by wellcited {manifest.version}.",
        f"Verified: {counted(len(manifest.sha256), 'file')} match their hashes, and the replay agrees.",
    )
