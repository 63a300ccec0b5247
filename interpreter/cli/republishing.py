"""The commands for republished criteria: `diff` and `regress`."""

import gc
from collections.abc import Callable
from contextlib import AbstractContextManager
from itertools import dropwhile
from pathlib import Path
from typing import Annotated

import typer

from ..storage import save_file
from .app import CriteriaOption, Format, FormatOption, Seconds, app
from .printing import progress_bar, say, say_json
from .proving import prove_editions

_EDITION = "A shipped rule set (NAME@EDITION), or a folder of .rules files."
_BEYOND_THE_PROOF = "But figures moved in the cases above, which rest on more than the proof covers."

Jobs = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Run this many cases at once. [default: one for each core]"),
]


def _portfolio(label: str) -> AbstractContextManager[Callable[[int, int], None]]:
    # Each case leaves large arrays for the collector, which `main` has told to wait.
    gc.set_threshold(50_000)
    return progress_bar(label)


@app.command()
def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help=_EDITION, show_default=False)],
    new: Annotated[str, typer.Argument(metavar="NEW", help=_EDITION, show_default=False)],
    cases: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[CASE or FOLDER]...", help="Cases to run under both.", show_default=False),
    ] = None,
    format: FormatOption = Format.TEXT,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the impact report to this folder.")
    ] = None,
    jobs: Jobs = None,
    prove: Annotated[
        bool, typer.Option("--prove", help="Prove that no case at all tells them apart, or find one.")
    ] = False,
    seconds: Seconds = 120,
) -> None:
    """Compare two editions, and their effect on cases."""
    from ..regression.impact import NONMATERIAL, PAGE, compare_editions
    from ..regression.portfolio import Workers
    from .republishing_text import impact_lines, tell_errors

    is_proved, proof, proof_lines = prove_editions(old, new, seconds) if prove else (False, {}, [])
    with _portfolio("Comparing") as progress:
        impact = compare_editions(old, new, cases or [], Workers(jobs=jobs, progress=progress))
    tell_errors((case.file, case.errors) for case in impact.failed)
    if is_proved and impact.moves_old_figures:
        is_proved, proof_lines = False, [*proof_lines, _BEYOND_THE_PROOF]
    if format is Format.JSON:
        say_json(impact.to_dict() | proof)
    else:
        say(*impact_lines(impact, with_advice=not prove), *proof_lines)
    if out:
        impact.save(out)
        if format is Format.TEXT:
            say(f"Impact report: {out / PAGE}")
    is_same = is_proved if prove else impact.verdict == NONMATERIAL
    raise typer.Exit(2 if impact.failed else int(not is_same))


@app.command()
def regress(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A folder of cases.", show_default=False)],
    criteria: CriteriaOption = None,
    accept: Annotated[bool, typer.Option("--accept", help="Store the results as the new baselines.")] = False,
    relative_tolerance: Annotated[
        float | None,
        typer.Option(metavar="FRACTION", help="Pass a number this near its baseline. [default: 1e-9]"),
    ] = None,
    absolute_tolerance: Annotated[
        float | None, typer.Option(metavar="AMOUNT", help="Or this near, in its own unit. [default: 1e-6]")
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML to this file.")] = None,
    format: FormatOption = Format.TEXT,
    jobs: Jobs = None,
) -> None:
    """Compare cases with their stored results."""
    from ..regression.baselines import DEFAULT_TOLERANCE, compare_with_baselines, junit_xml
    from ..regression.movement import Tolerance
    from ..regression.portfolio import Workers
    from .republishing_text import regression_lines, tell_errors

    tolerance = Tolerance(
        DEFAULT_TOLERANCE.relative if relative_tolerance is None else relative_tolerance,
        DEFAULT_TOLERANCE.absolute if absolute_tolerance is None else absolute_tolerance,
    )
    with _portfolio("Running") as progress:
        found = compare_with_baselines(
            folder, criteria, accept, tolerance, Workers(jobs=jobs, progress=progress)
        )
    tell_errors((case.file, case.errors) for case in found.failed)
    if format is Format.JSON:
        say_json(found.to_dict())
    else:
        say(*dropwhile(lambda line: not line, regression_lines(found)))
    if junit:
        save_file(junit, junit_xml(found))
    raise typer.Exit(2 if found.failed else int(not found.passed))
