"""A rule set as one page for a committee to review, with the JSON Schema of its case files."""

import json
from pathlib import Path

from ...audit.rendering import render
from ...inputs.case_file import case_schema
from ...language.identity import identify
from ...language.program import Program
from ...storage import holds_only, saving_folder
from ..examples import ExampleResult, measure_coverage, run_examples
from ..lint import lint
from ..own_rules import programs
from . import appendices
from .chapters import Links, make_chapter, name_anchor, paragraph_anchor

PAGE, SCHEMA = "index.html", "case.schema.json"
_MARK = "data-wellcited-book"


def write_book(program: Program, folder: Path) -> list[ExampleResult]:
    """Gives the examples, as the page shows them. Only an earlier book is replaced."""
    runs = [(each, run_examples(each)) for each in programs(program)]
    chapters = [make_chapter(program, each.rule_set, results) for each, results in runs]
    results = [result for _, results in runs for result in results]
    page = render(
        "book.html.j2",
        mark=_MARK,
        schema=SCHEMA,
        worded=program.worded,
        identity=identify(program.rule_set),
        chapters=chapters,
        links=Links(program, chapters),
        name_anchor=name_anchor,
        paragraph_anchor=paragraph_anchor,
        results=results,
        rules=[item for run in runs for each in measure_coverage(*run).values() for item in each.rules],
        warnings=lint(program),
        readings=appendices.readings(program),
        judgments=list(appendices.settings(program, "judgment")),
        parameters=list(appendices.settings(program, "parameter")),
        unverified=list(appendices.unverified(program)),
        inputs=list(appendices.inputs(program)),
    )
    with saving_folder(folder, _is_book) as draft:
        (draft / PAGE).write_bytes(page.encode())
        (draft / SCHEMA).write_bytes(f"{json.dumps(case_schema(program), indent=2)}\n".encode())
    return results


def _is_book(folder: Path) -> bool:
    only_ours = holds_only(folder, PAGE, SCHEMA)
    return only_ours and (folder / PAGE).exists() and _MARK.encode() in (folder / PAGE).read_bytes()
