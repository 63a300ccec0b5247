"""A case's departures from the normal values, each with its reason."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...diagnostics import BadValue, Code, listing, refusal, suggest
from ...language.program import Figure, Program, Role, Scalar
from ..case_file import CaseFile, JudgmentForm, KeyPath, Rates, at_rates, misplaced
from ..cells import read_value
from ..grid import text_of
from ..loaded_case import Cell, Judgment
from ..reading_log import ReadingLog, quoted
from ..tables import conversion

_REASON = 'add because = "...", saying why the normal value does not hold'


def read_judgments(
    case: CaseFile, program: Program, also: Sequence[Program], rates: Rates, log: ReadingLog
) -> tuple[Judgment, ...]:
    entries = case.content.get("judgment", [])
    if not isinstance(entries, list | tuple) or not all(isinstance(entry, Mapping) for entry in entries):
        log.error(
            Code.JUDGMENT_ENTRY,
            "this is not a list of judgments",
            case.cell("judgment"),
            cure="begin each with [[judgment]], in double brackets",
        )
        return ()
    judgments = []
    values: dict[tuple[str, str], Scalar] = {}  # Many are alike, and each is slow to read.
    for index, entry in enumerate(entries):
        path = ("judgment", index)
        if not text_of(entry.get("because")).strip():
            log.error(
                Code.JUDGMENT_ENTRY,
                f"the judgment {quoted(entry.get('name', ''))} gives no reason",
                case.cell(*path),
                cure=_REASON,
            )
            entry = {**entry, "because": ""}
        form = case.validate(JudgmentForm, entry, path, log, lambda key: misplaced(key, program))
        if form and (
            form.name in program.judgments or not any(form.name in other.judgments for other in also)
        ):
            with log.catching(case.cell(*path)):
                judgments.append(_judgment(form, case, path, program, rates, values))
    return tuple(judgments)


def how_to_set(name: str, program: Program) -> str:
    """The cure for a name that the rules have, but not as a fact."""
    figure = program.figures.get(name)
    if name in program.judgments:
        return f'{name} is a judgment; give it under [[judgment]], with name = "{name}", a value and a reason'
    if figure and figure.role in (Role.PARAMETER, Role.READING):
        return f"{name} is a {figure.role} of the rules; try another value with --set {name}=..."
    if tables := [
        each.table
        for each in program.figures.values()
        if each.table and each.role is Role.FACT and each.short_name == name
    ]:
        return f"{name} is a column of {listing(tables)}; put it in that table, or under its `fill`"
    if figure and figure.role is Role.FACT:
        return f"{name} is a fact; write {name} = ... at the top of the case file"
    return f"the rules work {name} out, so a case cannot give it" if figure or name in program.tables else ""


def value_of(written: object, figure: Figure, place: Cell) -> Scalar:
    try:
        return read_value(written, figure)
    except BadValue as error:
        raise refusal(Code.BAD_CELL, error.problem, place, cure=error.cure) from None


def _judgment(
    form: JudgmentForm,
    case: CaseFile,
    path: KeyPath,
    program: Program,
    rates: Rates,
    values: dict[tuple[str, str], Scalar],
) -> Judgment:
    figure = at_rates(_figure(form, case.cell(*path, "name"), program), rates)
    cell = replace(case.cell(*path, "value", written=form.value), column=f"judgment {form.name}")
    if (key := (figure.name, repr(form.value))) not in values:
        values[key] = value_of(form.value, figure, cell)
    value = values[key]
    if form.id is not None and form.where is not None:
        raise refusal(
            Code.JUDGMENT_ENTRY,
            "a judgment has both `id` and `where`",
            case.cell(*path),
            cure="choose its rows with one of them",
        )
    ids = [] if form.id is None else _listed(form.id, case.cell(*path, "id"))
    if form.where == {}:
        raise refusal(
            Code.JUDGMENT_ENTRY,
            "this chooses no rows",
            case.cell(*path, "where"),
            cure="name a column and its values",
        )
    inputs = {each.short_name: each for each in program.facts(figure.table)} if form.where else {}
    where = {}
    for name, written in (form.where or {}).items():
        place = case.cell(*path, "where", name)
        if name not in inputs:
            cure = suggest(name, inputs, f"rows are chosen by the table's inputs: {listing([*inputs])}")
            raise refusal(
                Code.JUDGMENT_ENTRY, f"{figure.table} has no input called {quoted(name)}", place, cure=cure
            )
        where[inputs[name].name] = tuple(
            value_of(each, inputs[name], place) for each in _listed(written, place)
        )
    cell = replace(cell, conversion=conversion(cell.written, value, figure))
    named = tuple(unicodedata.normalize("NFC", text_of(each).strip()) for each in ids)
    return Judgment(figure.name, value, form.because.strip(), cell, named, where)


def _figure(form: JudgmentForm, place: Cell, program: Program) -> Figure:
    named = program.judgments.get(form.name)
    if not named:
        known = sorted({each.short_name for each in program.figures.values() if each.judgment})
        otherwise = f"the judgments are {listing(known)}" if known else "these rules have none"
        cure = how_to_set(form.name, program) or suggest(form.name, known, otherwise)
        raise refusal(
            Code.JUDGMENT_ENTRY, f"there is no judgment called {quoted(form.name)}", place, cure=cure
        )
    columns = [each for each in named if each.table]
    if form.id is None and form.where is None:
        fitting = [each for each in named if not each.table] or columns
    elif not (fitting := columns):
        raise refusal(
            Code.JUDGMENT_ENTRY,
            f"{form.name} is for the whole case, not for rows",
            place,
            cure="take out its `id` or `where`",
        )
    if len(fitting) > 1:
        cure = f"write {listing([each.name for each in fitting], 'or')}"
        raise refusal(
            Code.JUDGMENT_ENTRY, f"several tables have a judgment called {form.name}", place, cure=cure
        )
    return fitting[0]


def _listed(written: Any, place: Cell) -> list[Any]:
    values = list(written) if isinstance(written, list | tuple) else [written]
    if not values:
        raise refusal(Code.JUDGMENT_ENTRY, "this chooses no rows", place, cure="give at least one value")
    return values
