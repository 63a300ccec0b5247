"""A case's files: each sheet with how its columns were read, and the doubts, each settled by a click."""

import json
import re
import shutil
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from ..diagnostics import Code, WellcitedError, refusal
from ..frozen import frozen
from ..inputs.case_file import input_tables, toml_of
from ..inputs.drafting import (
    OpenQuestion,
    TableView,
    open_questions,
    reading_column_as,
    view_table,
    with_settings,
    with_value,
    without_question,
)
from ..language.program import Figure
from ..starters import case_from
from .case_text import CaseText
from .handlers import Ask, Reply, handles
from .inputs_screen import as_typed, checked, field_name, several
from .plain_words import in_words, labeller, settings_of

_UNKNOWN, _MOST_CODES = "?", 30
_CAVEAT = re.compile(r"(?m)^#   ((?:Not read,|Read as ).*(?:\n#   .*)*)")


@frozen
class Doubt:
    """`answers` are settings of a table's long form or, with no table, keys of the case.

    One that the reader raises has a `place`. Any other is only a `question` in the case's comments.
    """

    text: str
    table: str | None
    answers: list[Mapping[str, Any]]
    question: OpenQuestion | None = None
    place: str = ""

    @property
    def can_be_left(self) -> bool:
        return not self.place


@frozen
class Blank:
    """A value in an answer that the user may give, or change. An `example` is never filled in for them."""

    path: tuple[str, ...]
    figure: Figure
    value: str
    example: str = ""


@handles("files", is_page=True)
def files_page(ask: Ask) -> Reply:
    return ask.html("files", case=CaseText(ask.desk, ask["case"]))


@handles("sheets", lane="case")
def sheets(ask: Ask) -> Reply:
    case = CaseText(ask.desk, ask["case"])
    ask.stage("Reading the files")
    program, questions, content = case.program, questions_of_files(case), case.written.content
    tables = input_tables(program)
    views = [view for name in tables if (view := view_table(case.files, case.written, program, name))]
    raised = [each for view in views for each in _doubts(view, questions)]
    taken = [each.question for each in raised]
    asked = [_asked(it, views) for it in questions if it not in taken]
    in_files = [view.table for view in views]
    return ask.html(
        "sheets",
        case=case,
        program=program,
        views=views,
        beside=_files_beside(case),
        doubts=[*raised, *asked],
        open_tables=[name for name in tables if name not in content or name in in_files],
        blanks=lambda doubt, answer: list(_blanks(case, doubt.table, answer)),
        caveats=[each.replace("\n#   ", " ") for each in _CAVEAT.findall(case.text)],
        labelled=labeller(program),
        toml_of=toml_of,
        in_words=in_words,
        settings_of=lambda form: list(settings_of(form)),
        field_name=field_name,
    )


def questions_of_files(case: CaseText) -> list[OpenQuestion]:
    """Those about facts are asked by the forms."""
    tables = input_tables(case.program)
    return [it for it in open_questions(case.text) if it.table or not it.answer or it.answer.keys() & tables]


@handles("settle")
def settle(ask: Ask) -> Reply:
    """With `leave`, the question is only taken away."""
    case, table = CaseText(ask.desk, ask["case"]), ask["table"]
    case.refuse_if_changed(ask["version"])
    text, answer = case.text, {} if ask["leave"] else tomllib.loads(f"it = {ask['answer']}")["it"]
    for blank in _blanks(case, table or None, answer):
        holder, typed = answer, ask[field_name(*blank.path)].strip()
        if not typed:
            raise refusal(Code.USAGE, "a field is empty", cure="fill in each one")
        for key in blank.path[:-1]:
            holder = holder[key]
        holder[blank.path[-1]] = checked(case, blank.figure, typed)
    for question in open_questions(text):
        if question.written.strip() == ask["question"].strip():
            text = without_question(text, question)
    if table and answer:
        text = with_settings(text, table, answer)
    for key, value in () if table else answer.items():
        text = with_value(text, (key,), value)
    case.save(text, ask["version"])
    return {"refresh": True}


@handles("read_column")
def read_column(ask: Ask) -> Reply:
    case, table, name, column = CaseText(ask.desk, ask["case"]), ask["table"], ask["name"], ask["column"]
    case.refuse_if_changed(ask["version"])
    text, unit, kept = case.text, ask["unit"].strip(), ask["keep"].strip()
    if name != ask["was"] or not (name or kept):
        text = reading_column_as(text, table, column, ask["was"], name)
    for each in (
        it for it in open_questions(text) if it.table == table and name in it.answer.get("fill", ())
    ):
        text = without_question(text, each)
    if name and unit:
        text = with_settings(text, table, {"units": {name: unit}})
    elif name and isinstance(case.written.content[table], Mapping):
        text = with_value(text, (table, "units", name), None)
    if kept:
        text = with_settings(text, table, {"keep": {column: several(kept)}})
    case.save(text, ask["version"])
    return {"refresh": True}


@handles("fill_column")
def fill_column(ask: Ask) -> Reply:
    case, table, name = CaseText(ask.desk, ask["case"]), ask["table"], ask["name"]
    if not (figure := case.program.figures.get(f"{table}.{name}")):
        raise refusal(Code.USAGE, "no input is chosen", cure="choose one from the list")
    value = checked(case, figure, ask["value"].strip())
    case.save(with_settings(case.text, table, {"fill": {name: value}}), ask["version"])
    return {"refresh": True}


@handles("take_setting_out")
def take_setting_out(ask: Ask) -> Reply:
    case = CaseText(ask.desk, ask["case"])
    case.save(with_value(case.text, tuple(json.loads(ask["path"])), None), ask["version"])
    return {"refresh": True}


@handles("add_file", lane="long")
def add_file(ask: Ask) -> Reply:
    """The file is dropped, or stands `beside` the case. It is read as the table's last file was, if any."""
    desk, case, table = ask.desk, CaseText(ask.desk, ask["case"]), ask["table"]
    case.refuse_if_changed(ask["version"])
    if table not in input_tables(case.program):
        raise refusal(Code.USAGE, "no table is chosen", cure="first choose which table the file holds")
    ask.stage("Reading your file")
    name, stated = ask["beside"], case.written.content.get(table)
    if "uploads" in ask.values or name not in _files_beside(case):
        upload = desk.uploaded(ask.values.get("uploads"))[0]
        desk.move(upload, target := desk.vacant(desk.name_of(case.path.parent), upload.stem, upload.suffix))
        name = target.name
    text = with_value(case.text, (table, "file") if isinstance(stated, Mapping) else (table,), name)
    if sheet := ask["sheet"].strip():
        text = with_settings(text, table, {"sheet": sheet})
    elif stated is None and (drafted := _drafted(case, table, name)):
        text = f"{case.text.rstrip()}\n\n[{table}]\n{drafted}"
    case.save(text, ask["version"])
    return {"reload": True}


def _files_beside(case: CaseText) -> list[str]:
    found = (each for each in case.path.parent.iterdir() if each.is_file() and each.name[0] not in ".~")
    return sorted(each.name for each in found if each.suffix.lower() not in (".toml", ".json", ".rules"))


def _drafted(case: CaseText, table: str, name: str) -> str:
    """The table's section as `new --from` would write it, if that recognises the file."""
    scratch = case.desk.vacant(f"{case.desk.name_of(case.desk.own_folder())}/uploads", "draft")
    try:
        text = case_from(case.program.rule_set.folder or "", scratch, [case.path.parent / name]).text
    except WellcitedError:
        return ""
    shutil.rmtree(scratch)
    return re.split(r"\n\[|\n#   (?:A case may|Not read)", text.partition(f"\n[{table}]\n")[2])[0]


@handles("choose_header")
def choose_header(ask: Ask) -> Reply:
    case = CaseText(ask.desk, ask["case"])
    case.save(with_settings(case.text, ask["table"], {"header": int(ask["row"])}), ask["version"])
    return {"refresh": True}


def _doubts(view: TableView, questions: list[OpenQuestion]) -> Iterator[Doubt]:
    """What the reader offers now is used in place of a comment that asks the same."""
    asked = [it for it in questions if it.table == view.table]
    unread = [it.address for it in view.columns if not it.name]
    for each in dict.fromkeys((*view.log.errors, *view.log.warnings)):
        if offers := view.log.offered_by(each):
            same = (
                it for it in asked if each.message.casefold() in it.text.casefold() or it.answer in offers
            )
            guessed = [it for it in offers[0].get("columns", {}).values() if it in unread]
            refused = [{"ignore": guessed}] if guessed and each.severity == "warning" else []
            yield Doubt(each.message, view.table, [*offers, *refused], next(same, None), each.place)
        elif "not used: " in each.message and not any("ignore" in it.answer for it in asked):
            unused = [it.address for it in view.columns if not it.name and f"`{it.header}`" in each.message]
            text = f"{each.message}. If one is needed, click what it is read as, below."
            yield Doubt(text, view.table, [{"ignore": unused}], None, each.place)
    for column in (it for it in view.columns if it.codes and view.log.errors):
        if not any(column.name in it.answer.get("values", {}) for it in asked):
            answer = {"values": {column.name: dict.fromkeys(column.codes[:_MOST_CODES], _UNKNOWN)}}
            text = f"what does each of these stand for, under `{column.header}`?"
            yield Doubt(text, view.table, [answer], None, view.place)


def _asked(question: OpenQuestion, views: list[TableView]) -> Doubt:
    """Of rows that are only an example, the ids alone are the user's. A column now read is not left out."""
    answer, text = question.answer, question.text
    if question.is_only_an_example and not question.table:
        answer = {name: [{"id": row["id"]} for row in rows] for name, rows in answer.items()}
        text = text.partition(". ")[0] + ". Its rows can be filled in under Facts and judgments."
    elif question.is_only_an_example:
        text = "Some rows have no " + text.replace("This is only an example.", "").replace("_", " ")
    elif "ignore" in answer:
        read = [
            it.address for view in views if view.table == question.table for it in view.columns if it.name
        ]
        answer = answer | {"ignore": [each for each in answer["ignore"] if each not in read]}
    return Doubt(text, question.table, [answer] if answer else [], question)


def _blanks(case: CaseText, table: str | None, answer: Mapping[str, Any]) -> Iterator[Blank]:
    figures = {each.short_name: each for each in case.program.facts(table)} if table else {}
    for name, value in answer.get("fill", {}).items() if table else ():
        if name in figures:
            typed = as_typed(value).replace(_UNKNOWN, "")
            yield Blank(("fill", name), figures[name], typed * bool(figures[name].type.link), typed)
    for name, codes in answer.get("values", {}).items() if table else ():
        for code, value in codes.items():
            if name in figures and value != "":
                yield Blank(("values", name, code), figures[name], as_typed(value).replace(_UNKNOWN, ""))
