"""A case file and its tables, read against the rules' declarations."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from ...diagnostics import Code, Diagnostic, InputError, RuleError, listing, refusal
from ...language import library
from ...language.program import Program
from ..case_file import (
    CaseFile,
    LongForm,
    Request,
    at_rates,
    case_model,
    input_tables,
    read_case_file,
    read_rates,
)
from ..file_store import Files
from ..loaded_case import Case, InputTable, LinkedTable
from ..reading_log import ReadingLog
from ..tables import check_links, single
from .company_facts import read_company_facts
from .edition_choice import with_edition
from .judgment_entries import how_to_set, read_judgments, value_of
from .table_entries import read_form


class PartlyRead(InputError):
    """A case with faults, and as much of it as could be read."""

    def __init__(self, diagnostics: Sequence[Diagnostic], program: Program, case: Case) -> None:
        super().__init__(*diagnostics)
        self.program, self.case = program, case

    def __reduce__(self) -> tuple[type[InputError], tuple[Diagnostic, ...]]:
        return InputError, self.diagnostics


def open_case(
    case: str | os.PathLike[str] | Mapping[str, Any],
    criteria: str | os.PathLike[str] | Program | None = None,
    *,
    tables: Mapping[str, Any] | None = None,
    also: Sequence[Program] = (),
) -> tuple[Program, Case]:
    """Reads a case file, or a mapping with the same content. Raises InputError, with every fault.

    `criteria` and `tables` take the place of the case's own, and their paths are from the working directory.
    What only the programs in `also` know is passed over.
    """
    log = ReadingLog()
    program = criteria if criteria is None or isinstance(criteria, Program) else library.load(criteria)
    if isinstance(case, Mapping):
        files, written = Files(), CaseFile("the case", case)
    else:
        path = Path(case)
        if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
            raise refusal(
                Code.CASE_FILE,
                f"{path} is a folder",
                "",
                cure=f"name the case file in it, such as {path / 'case.toml'}",
            )
        files = Files(path.parent)
        # Fetched by the name that the user wrote, which a refusal should give.
        files.contents[path.name] = Files().fetch(os.fspath(case))
        written = read_case_file(files.read(path.name), path.name, log)
        files.hold_all = not tables and not also
    if tables:
        given = {name: _from_folder(table, files.folder) for name, table in tables.items()}
        lines = {path: line for path, line in written.lines.items() if path[0] not in given}
        written = CaseFile(written.name, {**written.content, **given}, lines)
    return _read(files, written, program, also, log)


def read_case(
    files: Files, name: str, program: Program | None = None, also: Sequence[Program] = ()
) -> tuple[Program, Case]:
    """As `open_case`, for the case file of that name among `files`."""
    log = ReadingLog()
    return _read(files, read_case_file(files.read(name), name, log), program, also, log)


def _read(
    files: Files, case: CaseFile, program: Program | None, also: Sequence[Program], log: ReadingLog
) -> tuple[Program, Case]:
    program = files.programs[case.name] = program or rules_of(files, case)
    also = [*also, *files.other_editions(case.name)]
    elsewhere = {
        name for other in also for name in (*input_tables(other), *(fact.name for fact in other.facts()))
    }
    case.validate(
        case_model(program),
        case.content,
        (),
        log,
        lambda key: None if key in elsewhere else how_to_set(key, program),
    )
    rates = read_rates(case, program, log)
    declared, facts = {figure.name: at_rates(figure, rates) for figure in program.facts()}, {}
    tables: dict[str, InputTable | LinkedTable] = {}
    named = [key for key in case.content if key in input_tables(program)]
    for key, written in case.content.items():
        with log.catching(case.cell(key)):
            if key in declared and written is not None:
                cell = case.cell(key, written=written)
                facts[key] = single(value_of(written, declared[key], cell), declared[key], cell)
            elif key in named:
                table = read_form(
                    written, files, Request(program, key, LongForm(file=""), case, log, also, rates)
                )
                tables |= {key: table} if table else {}
    facts |= read_company_facts(files, case, program, log)
    check_links(program, tables, {*named} - {*tables}, log)
    judgments = read_judgments(case, program, also, rates, log)
    files.inferences |= log.inferences
    try:
        log.stop_on_errors()
    except InputError as error:
        partial = Case("", case.name, facts, tables, judgments, files=files)
        raise PartlyRead(error.diagnostics, program, partial) from None
    title = case.content.get("name", "").strip() or PurePosixPath(case.name).stem
    warnings, notes = tuple(log.warnings), tuple(log.notes)
    return program, Case(title, case.name, facts, tables, judgments, warnings, notes, files)


def rules_of(files: Files, case: CaseFile) -> Program:
    criteria = case.content.get("criteria")
    if not isinstance(criteria, str) or not criteria.strip():
        shipped = listing([*library.shipped()], "or")
        cure = f'begin it with criteria = "NAME", naming a folder of rules or {shipped}'
        raise refusal(
            Code.CASE_FILE,
            "the case does not say which criteria apply",
            case.cell("criteria") if criteria else case.name,
            cure=cure,
        )
    try:
        named = criteria.strip() if case.name in files.programs else with_edition(criteria.strip(), case)
        return files.rules(case.name, named)
    except RuleError as error:
        place = str(case.cell("criteria"))
        placed = (
            each if each.marks or each.place else replace(each, place=place) for each in error.diagnostics
        )
        raise RuleError(*placed) from None


def _from_folder(table: Any, folder: Path) -> Any:
    """A path from the working directory, as one from the case's folder."""
    if isinstance(table, Mapping):
        paths = {
            key: _from_folder(table[key], folder)
            for key in ("file", "case")
            if isinstance(table.get(key), str | os.PathLike)
        }
        return {**table, **paths}
    if isinstance(table, str | os.PathLike) and not Path(table).is_absolute():
        try:
            return os.path.relpath(Path(table).resolve(), folder.resolve())
        except ValueError:  # On another drive.
            return str(Path(table).resolve())
    return table
