"""Accounts for the columns that hold no input, and for the keys that have no column."""

import re
from collections.abc import Collection, Mapping

from ...diagnostics import Code, counted
from ...language.program import Figure, Kind
from ..case_file import Request
from ..grid import Sheet, arrow
from ..reading_log import quoted, some
from .column_matching import Match, columns_named, free_columns, name_of
from .header_spellings import ROW_NUMBER, Vocabulary, header_key, without_unit, words_of
from .likeness import likely_columns, meant_by, resemblances
from .qualifiers import contradiction


def check_keys_are_there(sheet: Sheet, matches: Mapping[str, Match], request: Request) -> None:
    missing = [
        key for key in request.keys if key not in (*matches, *request.form.fill, *request.form.columns)
    ]
    likely = likely_columns(sheet, free_columns(sheet, matches, request), missing, request) if missing else {}
    headers = some([column.header for column in sheet.columns if column.header], 12) or "blank"
    for key in missing:
        cure = "name its column under `columns`, or give one value for every row under `fill`"
        if key in likely:
            theirs = name_of(sheet.columns[likely[key]], sheet)
            cure = f"if it is {quoted(theirs)}, {request.setting('columns', {key: theirs}, 'rename that')}"
        elif key == "id" and len(request.keys) == 1:
            cure = f"to number the rows, {request.setting('columns', {key: ROW_NUMBER}, 'add it')}"
        message = f"there is no column for {key}, which tells the rows of {request.table} apart"
        request.log.error(Code.HEADER, f"{message}; the headers are {headers}", sheet.place(), cure=cure)


def account_for_unused(sheet: Sheet, matches: Mapping[str, Match], request: Request) -> set[int]:
    """A misspelt column is an error, since its input would otherwise take its default unseen.

    Gives the columns that look like no input, and so may safely be ignored.
    """
    vocabulary, elsewhere, log = (
        Vocabulary(request.figures.values()),
        Vocabulary(request.elsewhere),
        request.log,
    )
    kept = {at for name in request.form.keep for at in columns_named(name, sheet)}
    free = (at for at in free_columns(sheet, matches, request) if at not in kept)
    unused = [
        at
        for at in free
        if arrow.filled(sheet.columns[at].cells).any() and not elsewhere.claims(sheet.columns[at].header)
    ]
    absent = [
        name for name in request.figures if name not in (*matches, *request.form.columns, *request.keys)
    ]
    spelt = {
        spelling.header if spelling else figure.short_name: figure
        for key, named in vocabulary.names.items()
        for figure, rank, spelling in named
        if figure.short_name in absent and (len(key) > 7 or not rank)
    }
    judged = {
        header_key(figure.short_name): figure.short_name
        for figure in request.program.figures.values()
        if unused
        and figure.judgment
        and figure.table == request.table
        and figure.short_name not in request.figures
    }
    listed, misspelt = [], []
    for index in unused:
        column = sheet.columns[index]
        key, place = header_key(without_unit(column.header))[:100], sheet.heading(column)
        if key in judged:
            message = f"{judged[key]} is a judgment, which needs a reason, so it is not read from a table"
            log.error(
                Code.HEADER, message, place, cure="give it under [[judgment]], and then take the column out"
            )
        elif not vocabulary.claims(column.header) and (figure := meant_by(column, spelt)):
            if word := contradiction(words_of(column.header), figure, request):
                message = f"{quoted(column.header)} says {word}, which {figure.short_name} is not"
                cure = f"give a column of {figure.short_name}, or else give this one a header unlike ours"
                log.error(Code.HEADER, message, place, cure=cure)
                continue
            misspelt.append(figure.short_name)
            rename = request.setting("columns", {figure.short_name: name_of(column, sheet)}, "rename it")
            message = f"{quoted(column.header)} looks like a misspelling of {figure.short_name}"
            log.error(
                Code.HEADER, message, place, cure=f"if it is, {rename}; if not, give it a header unlike ours"
            )
        elif (other := _other_basis(column.header, absent, vocabulary, request)) is not None:
            message = f"{quoted(column.header)} is not used, since the rules take {other.short_name} to be"
            basis = "gross" if "net" in words_of(column.header) else "net"
            cure = f"give the {basis} figures under the header {other.short_name}"
            log.warn(Code.HEADER, f"{message} {basis}", place, cure=cure)
        else:
            listed.append(index)
    absent = [name for name in absent if name not in (*request.form.fill, *misspelt)]
    likely = likely_columns(sheet, listed, absent, request)
    for name, index in likely.items():
        column = sheet.columns[index]
        cure = f"if it is, {request.setting('columns', {name: name_of(column, sheet)}, 'rename it')}"
        log.warn(
            Code.HEADER,
            f"{quoted(column.header)} is not used, and may be {name}",
            sheet.heading(column),
            cure=cure,
        )
    if others := [index for index in listed if index not in likely.values()]:
        columns = (sheet.columns[index] for index in others)
        headers = [each.header or f"column {each.letter}, which has no header" for each in columns]
        cure = "name each under `columns` to read it, or under `ignore` to say that it is not needed"
        message = f"{counted(len(others), 'column')} not used: {some(headers, 60)}"
        log.warn(Code.HEADER, message, sheet.place(), cure=cure if request.form.file else "")
    if request.form.ignore:
        log.note(sheet.place(), f"left out, as the case asks: {some(request.form.ignore, 60)}")
    claimed = (
        at
        for at in others
        for claim in vocabulary.claims(sheet.columns[at].header)
        if claim.figure.type.kind is not Kind.TEXT
    )
    unfound = [
        *(absent if likely else ()),
        *(key for key in request.keys if key not in (*matches, *request.form.fill)),
    ]
    return {*others} - {*claimed, *(index for _, index, _ in resemblances(sheet, others, unfound, request))}


def _other_basis(
    header: str, absent: Collection[str], vocabulary: Vocabulary, request: Request
) -> Figure | None:
    """The input that `Net Capex` would be, if it were not net."""
    claims = vocabulary.claims(re.sub(r"(?i)(?<![a-z])(net|gross)[ _]?", "", header))
    figures = (each.figure for each in claims if each.figure.short_name in absent)
    return next((each for each in figures if contradiction(words_of(header), each, request)), None)
