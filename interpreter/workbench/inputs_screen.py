"""A case's facts, rows and judgments, as forms drawn from what its rules declare.

A field is named by its path in the case file. A row that the page has added has a text for an index.
"""

import datetime
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..diagnostics import BadValue, Code, Diagnostic, InputError, WellcitedError, fault, printable, refusal
from ..inputs import Files, ReadingLog
from ..inputs.case_file import at_rates, input_tables, read_case_file, read_rates
from ..inputs.cells import read_value
from ..inputs.drafting import open_questions, with_row_removed, with_value, without_question
from ..inputs.grid import text_of
from ..language.program import Figure, Kind, Program, plain
from ..starters import EXAMPLE
from .case_text import CaseText
from .handlers import Ask, Reply, handles, link, problem
from .plain_words import labeller

JUDGMENT, REMOVE = "judgment", "-"
_MOST_ROWS = 100


@handles("inputs", is_page=True)
def inputs_page(ask: Ask) -> Reply:
    case = CaseText(ask.desk, ask["case"])
    try:
        program, content = case.program, case.written.content
    except WellcitedError as error:
        return ask.html("text", case=case, diagnostics=error.diagnostics)
    asked = {name: each for each in open_questions(case.text) if not each.table for name in each.answer}
    example = _example(program)
    usual = [*example, *asked, *content]
    facts = sorted(
        program.facts(), key=lambda each: usual.index(each.name) if each.name in usual else len(usual)
    )
    first = [
        each for each in facts if each.name in usual or (not example and _is_needed(each)) or len(facts) <= 12
    ]
    leading = {program.figures[each.figure].table for each in program.report.shown if each.leads}
    tables = [
        {
            "name": name,
            "summary": program.worded(program.tables[name].notes.summary),
            "is_usual": name in content or name in leading or len(input_tables(program)) <= 3,
            "written": content.get(name),
            "sample": next(iter(_rows(example, name)), {}),
            "rows": (rows := _rows(content, name)),
            "is_editable": name not in content
            or (isinstance(content[name], list) and len(rows) <= _MOST_ROWS),
            "columns": _columns(program, name, [*_rows(example, name)[:1], *rows]),
        }
        for name in input_tables(program)
    ]
    judgments = [each for each in program.figures.values() if each.judgment]
    return ask.html(
        "inputs",
        case=case,
        program=program,
        content=content,
        example=example,
        asked=asked,
        facts=(first, [each for each in facts if each not in first]),
        tables=tables,
        judgments=sorted(
            judgments, key=lambda each: program.paragraphs.index(each.judgment or program.paragraphs[0])
        ),
        judged=[(row, _judgment(program, row)) for row in _rows(content, JUDGMENT)],
        labelled=labeller(program),
        as_typed=as_typed,
        field_name=field_name,
    )


@handles("save_inputs")
def save_inputs(ask: Ask) -> Reply:
    """Only what differs is written, and nothing if any of it is at fault."""
    case = CaseText(ask.desk, ask["case"])
    case.refuse_if_changed(ask["version"])
    text, faults = case.text, dict[str, Diagnostic]()
    groups: dict[tuple[Any, ...], dict[str, str]] = {}
    for name in (each for each in ask.values if each.startswith("[")):
        *place, key = json.loads(name)
        groups.setdefault(tuple(place), {})[key] = ask[name].strip()
    removed = sorted(
        (place for place, typed in groups.items() if typed.pop(REMOVE, "") and isinstance(place[1], int)),
        reverse=True,
    )
    for place, typed in groups.items():
        is_blank_new_row = bool(place) and isinstance(place[1], str) and not any(typed.values())
        if place not in removed and not is_blank_new_row:
            text = _with_group(case, text, place, typed, faults)
    if faults:
        said = fault(Code.CASE_FILE, "nothing was saved", cure="mend the fields that are marked")
        return problem(ask, said) | {"fields": {name: it.to_dict() for name, it in faults.items()}}
    for table, index in removed:
        text = with_row_removed(text, table, index)
    for question in open_questions(case.text):
        if question not in open_questions(text):
            text = without_question(text, question)
    case.save(text, ask["version"])
    return {"go": link("result", case=case.file)}


def field_name(*path: object) -> str:
    return json.dumps(path)


def as_typed(value: object) -> str:
    """A value of a case file, as a field shows it."""
    if isinstance(value, list):
        return "; ".join(map(as_typed, value))
    if isinstance(value, Mapping):
        return " and ".join(f"{name} = {as_typed(each)}" for name, each in value.items())
    if isinstance(value, bool):
        return "yes" if value else "no"
    return printable(" ".join(text_of(value).split()))


def checked(case: CaseText, figure: Figure, typed: str) -> object:
    """What was typed, as the case file should have it. The reader of cases decides whether it will do."""
    try:
        value = read_value(typed, at_rates(figure, read_rates(case.written, case.program, ReadingLog())))
    except BadValue as error:
        raise refusal(Code.BAD_CELL, error.problem, cure=error.cure) from None
    if figure.type.kind is Kind.DATE:
        return datetime.date.fromisoformat(str(plain(value, figure.type)))
    if figure.type.kind is Kind.BOOLEAN:
        return bool(value)
    if figure.type.kind is Kind.NUMBER and re.fullmatch(r"-?\d{1,15}(\.\d+)?", typed):
        return float(typed) if "." in typed else int(typed)
    return typed


def _with_group(
    case: CaseText, text: str, place: tuple[Any, ...], typed: dict[str, str], faults: dict[str, Diagnostic]
) -> str:
    """The facts, or one row."""
    program, content = case.program, case.written.content
    table, is_new = place[0] if place else None, bool(place) and isinstance(place[1], str)
    stated = {} if is_new else _rows(content, place[0])[place[1]] if place else content
    figures: dict[str, Figure | None] = {each.short_name: each for each in program.facts(table)}
    needed = (
        [program.figures[key].short_name for key in program.tables[table].keys]
        if table in program.tables
        else []
    )
    if table == JUDGMENT:
        figures, needed = {"value": _judgment(program, {**stated, **typed})}, ["value", "because"]
    changed: dict[str, object] = {}
    for key, each in typed.items():
        try:
            if not each and key in needed:
                cure = (
                    "say why the normal value does not hold"
                    if key == "because"
                    else "fill it in, or remove the row"
                )
                raise refusal(
                    Code.CASE_FILE,
                    "a reason is required" if key == "because" else "this is required",
                    cure=cure,
                )
            if each != as_typed(stated.get(key)):
                changed[key] = _written(case, figures.get(key), key if table == JUDGMENT else "", each)
        except InputError as error:
            faults[field_name(*place, key)] = error.diagnostics[0]
    if is_new:
        index = len(_rows(read_case_file(text.encode(), case.file, ReadingLog()).content, place[0]))
        return with_value(text, (place[0], index), changed) if changed else text
    for key, value in changed.items():
        text = with_value(text, (*place, key), value)
    return text


def _written(case: CaseText, figure: Figure | None, key: str, typed: str) -> object:
    if not typed:
        return None
    if key == "where":
        pairs = [each.partition("=") for each in typed.split(" and ")]
        if not all(values.strip() for _, _, values in pairs):
            raise refusal(
                Code.JUDGMENT_ENTRY, "this chooses no rows", cure="write a column, =, and its values"
            )
        return {name.strip(): several(values) for name, _, values in pairs}
    return checked(case, figure, typed) if figure else several(typed) if key == "id" else typed


def several(typed: str) -> str | list[str]:
    items = [each.strip() for each in typed.split(";") if each.strip()]
    return items[0] if len(items) == 1 else items


def _judgment(program: Program, row: Mapping[str, Any]) -> Figure | None:
    named, is_for_rows = program.judgments.get(str(row.get("name")), []), row.get("id") or row.get("where")
    return min(named, key=lambda each: bool(each.table) != bool(is_for_rows), default=None)


def _rows(content: Mapping[str, Any], table: str) -> list[Mapping[str, Any]]:
    rows = content.get(table)
    return rows if isinstance(rows, list) and all(isinstance(each, Mapping) for each in rows) else []


def _columns(
    program: Program, table: str, rows: list[Mapping[str, Any]]
) -> tuple[list[Figure], list[Figure]]:
    """Those to show at once, and the rest."""
    keys = [program.figures[key].short_name for key in program.tables[table].keys]
    usual = list(dict.fromkeys([*keys, *(key for row in rows for key in row)]))
    facts = program.facts(table)
    first = [each for each in facts if each.short_name in usual or _is_needed(each) or len(facts) <= 6]
    first.sort(key=lambda each: usual.index(each.short_name) if each.short_name in usual else len(usual))
    return first, [each for each in facts if each not in first]


def _is_needed(figure: Figure) -> bool:
    return not (figure.optional or figure.rules)


def _example(program: Program) -> Mapping[str, Any]:
    """The rule set's example case shows which inputs are the usual ones, and how they are written."""
    with suppress(WellcitedError):
        if folder := program.rule_set.folder:
            return read_case_file(
                Files(folder / EXAMPLE).read("case.toml"), "case.toml", ReadingLog()
            ).content
    return {}
