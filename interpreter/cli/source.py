"""`wellcited source`: the rules against their article, or one printing of it against another."""

from pathlib import Path
from typing import Annotated

import typer

from ..diagnostics import Code, refusal
from ..storage import refuse_unfinished, restore_files
from .app import Criteria, Format, FormatOption, app


@app.command()
def source(
    criteria: Criteria,
    article: Annotated[
        Path, typer.Argument(metavar="ARTICLE", help="A .txt, .md, .html or .pdf file.", show_default=False)
    ],
    against: Annotated[
        Path | None,
        typer.Option(metavar="OLD_ARTICLE", help="An earlier printing: say what became of each paragraph."),
    ] = None,
    renumber: Annotated[
        bool, typer.Option("--renumber", help="With --against: give a folder of rules the new numbers.")
    ] = False,
    format: FormatOption = Format.TEXT,
) -> None:
    """Hold the rules against the text of their article."""
    from ..articles import read_article
    from ..articles.reprints import compare
    from ..articles.reprints import renumber as renumber_rules
    from ..language import library
    from .source_text import say_discrepancies, say_reprint

    if renumber and not against:
        cure = "add --against OLD_ARTICLE, the printing that the rules follow now"
        raise refusal(Code.USAGE, "--renumber needs two printings", cure=cure)
    (restore_files if renumber else refuse_unfinished)(library.locate(criteria))
    program, new = library.load(criteria), read_article(article)
    if against:
        comparison = compare(read_article(against), new)
        relabelled = renumber_rules(program, comparison) if renumber else None
        say_reprint(program, comparison, relabelled, format)
        raise typer.Exit(int(comparison.differs))
    raise typer.Exit(0 if say_discrepancies(program, new, format) else 1)
