"""The commands that work on one case: `run` and `explain`."""

import gc
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..diagnostics import Code, refusal
from ..storage import restore_folder
from .app import CriteriaOption, Format, FormatOption, app
from .printing import progress_bar, say, say_json, tell

if TYPE_CHECKING:  # `_run` loads it.
    from ..engine.runs import Run

CaseFile = Annotated[
    Path, typer.Argument(metavar="CASE", help="A case file, such as case.toml.", show_default=False)
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="A what-if for a fact, parameter, reading or judgment."),
]


@app.command()
def run(
    case: Annotated[
        Path, typer.Argument(metavar="CASE", help="A case file, or a folder of cases.", show_default=False)
    ],
    criteria: CriteriaOption = None,
    settings: Settings = None,
    format: FormatOption = Format.TEXT,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the audit trail to this folder.")
    ] = None,
    article: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --out: your copy of the article, to quote.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=A,B,...", help="A what-if with several values. Two make a grid."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="For a folder: run this many cases at once.")
    ] = None,
) -> None:
    """Apply the criteria to a case, or to a folder of them."""
    from ..audit.explaining import result_data
    from .cases_text import summary

    if vary or os.path.isdir(case):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        from .many_cases import run_many

        if article:
            raise refusal(Code.USAGE, "--article is quoted in one run's audit trail", cure="leave it out")
        as_json = format is Format.JSON
        raise typer.Exit(
            run_many(case, criteria, _what_ifs(settings), vary or [], out, jobs, as_json=as_json)
        )
    if article and not out:
        raise refusal(Code.USAGE, "--article is quoted in the report", cure="add --out DIR")
    if out:
        restore_folder(out)  # First, since the case may be the record's own copy.
    done = _run(case, criteria, settings)
    if out:
        from ..audit.record import write_record

        # All that is loaded stays alive, and this spares the collector a slow search to find that out.
        gc.freeze()
        gc.unfreeze()
        with progress_bar("Writing the audit trail") as done.evaluation.shared.progress:
            write_record(done, out, article)
    tell(done.warnings)
    if format is Format.JSON:
        say_json(result_data(done))
    else:
        say(*summary(done), *(["", f"Audit trail: {out / 'report.html'}"] if out else []))


@app.command()
def explain(
    case: CaseFile,
    figure: Annotated[
        str, typer.Argument(metavar="FIGURE", help="A figure's name, or TABLE.COLUMN with --id.")
    ],
    row: Annotated[str | None, typer.Option("--id", metavar="ROW", help="The row's id.")] = None,
    criteria: CriteriaOption = None,
    settings: Settings = None,
    depth: Annotated[int | None, typer.Option(min=0, metavar="N", help="Stop this many steps down.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Every step, however many.")] = False,
    years: Annotated[
        bool, typer.Option("--years", help="The yearly cash flows of the wells behind it.")
    ] = False,
    months: Annotated[bool, typer.Option("--months", help="The same, month by month.")] = False,
    format: FormatOption = Format.TEXT,
) -> None:
    """Derive one figure, down to paragraphs and input cells."""
    from ..audit.explaining import default_text, statements_behind
    from ..audit.explaining import explain as explain_figure
    from .cases_text import statement_lines

    done, is_opened = _run(case, criteria, settings), years or months
    explanation = explain_figure(done, figure, row, 0 if is_opened and depth is None else depth)
    statements = statements_behind(explanation, monthly=months) if is_opened else []
    if is_opened and not statements:
        problem = f"{figure} rests on the value of no modelled well{' in this row' * bool(row)}"
        raise refusal(Code.USAGE, problem, cure="leave out --years and --months, to see what it does rest on")
    if format is Format.JSON:
        say_json(
            explanation.to_dict() | ({"statements": [it.to_dict() for it in statements]} if is_opened else {})
        )
        return
    is_whole = everything or is_opened or depth is not None
    text = str(explanation) if is_whole else default_text(explanation, is_on_screen=sys.stdout.isatty())
    say(*text.split("\n"), *(line for it in statements for line in statement_lines(it)))
    if not is_whole and "from well_cash_flows" in text:
        say("", "--years gives the cash flow statement behind this, and --months its months.")


def _run(case: Path, criteria: str | None, settings: list[str] | None) -> "Run":
    from ..engine.evaluator import Shared
    from ..engine.runs import run_file

    what_ifs = _what_ifs(settings)
    with progress_bar("Reading and valuing") as progress:
        return run_file(case, criteria, what_ifs, shared=Shared(progress))


def _what_ifs(settings: list[str] | None) -> dict[str, str]:
    what_ifs: dict[str, str] = {}
    for setting in settings or []:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or name in what_ifs:
            problem = f"{name} is set twice" if equals else "there is no value"
            raise refusal(Code.WHAT_IF, problem, f"--set {setting}", cure="write --set NAME=VALUE, once")
        what_ifs[name] = value
    return what_ifs
