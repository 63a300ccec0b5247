"""Which of the rules' tables a sheet is, by its headers, its values and its name."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...diagnostics import Code, InputError
from ...frozen import frozen
from ...language.program import Program
from ..case_file import CaseFile, LongForm, Request, Settings, input_tables
from ..grid import Sheet
from ..headers import find_heading, free_columns, header_key, likely_columns
from ..layouts import blocks_of, part_of
from ..loading import checked_form
from ..reading_log import ReadingLog
from ..tables import lay_out, read_table
from .known_layouts import KnownLayout

_SAMPLE_ROWS = 300
_LEAST_POINTS, _CLOSE, _MOST_GUESSES = 2.5, 2, 4


@frozen
class Candidate:
    """A sheet, or a part of one, read as a table. `settings` are those of its long form that are sure.

    `sure` and `likely` are the headers of its columns for inputs other than keys. `faults` counts those
    among its cells.
    """

    table: str
    sheet: Sheet
    settings: Settings
    points: float = 0
    sure: frozenset[str] = frozenset()
    likely: frozenset[str] = frozenset()
    faults: int = 0
    layout: KnownLayout | None = None

    @property
    def place(self) -> str:
        return ", ".join(filter(None, [str(self.sheet.place()), self.settings.get("range")]))


def request_for(
    program: Program, table: str, settings: Settings, facts: Mapping[str, object] | None = None
) -> Request:
    """Its advice is to add to a long form."""
    case = CaseFile("", facts or {}, {(table, "file"): 1})
    return Request(program, table, LongForm.model_validate(settings), case, ReadingLog())


def find_tables(
    sheet: Sheet, file: str, program: Program, layouts: Sequence[KnownLayout]
) -> list[list[Candidate]]:
    """For each table on a sheet, what it could be: one thing if that is clear, and otherwise several."""
    if any(each.rules_out(sheet) for each in layouts):
        return []
    base: Settings = {"file": file, **({"sheet": sheet.name} if sheet.name else {})}
    whole = _ranked(sheet, base, program, layouts)
    ranges = [] if whole and whole[0].layout and not whole[0].layout.recognised_by else blocks_of(sheet)
    parts = (
        [_ranked(sheet, {**base, "range": each}, program, layouts) for each in ranges] if ranges[1:] else []
    )
    parts = [each for each in parts if each]
    if (
        len(parts) == 1
        and whole
        and (whole[0].points, -whole[0].faults) >= (parts[0][0].points, -parts[0][0].faults)
    ):
        parts = []
    if (
        parts[1:]
        and whole
        and not whole[0].faults
        and whole[0].points > max(each[0].points for each in parts)
    ):
        parts = []  # one table, with a blank column in it
    if not parts and not (whole and whole[0].sure) and not sheet.headed and len(sheet) <= _SAMPLE_ROWS:
        turned = _ranked(sheet, {**base, "transposed": True}, program, layouts)
        whole = turned if turned and turned[0].sure and not turned[0].faults else whole
    return parts or ([whole] if whole else [])


def _ranked(
    sheet: Sheet, base: Settings, program: Program, layouts: Sequence[KnownLayout]
) -> list[Candidate]:
    tried = (_tried(sheet, base, program, table, layouts) for table in input_tables(program))
    # Of two that are as likely, the one with fewer inputs is the more nearly complete.
    ranked = sorted(
        (each for each in tried if each.points >= _LEAST_POINTS),
        key=lambda each: (-each.points, len([*program.facts(each.table)])),
    )
    if not ranked:
        return []
    best, *others = [each for each in ranked if each.layout] or ranked
    # A sheet of results may hold both volumes and cash flows, and only its owner knows which is meant.
    rivals = (
        each
        for each in others
        if each.points == best.points
        or (each.points > best.points - _CLOSE and not (each.sure | each.likely) & (best.sure | best.likely))
    )
    return [best, *rivals]


def _tried(
    sheet: Sheet, base: Settings, program: Program, table: str, layouts: Sequence[KnownLayout]
) -> Candidate:
    request = request_for(program, table, base)
    try:
        part = part_of(sheet, request)
        known, more = next(
            ((each, found) for each in layouts if (found := each.settings_for(part, request)) is not None),
            (None, {}),
        )
        settings = {**base, **more, **base}
        request = request_for(program, table, settings)
        request = replace(request, form=checked_form(request.form, request))
        part = part_of(sheet, request)
        part = part.take(np.arange(min(len(part), _SAMPLE_ROWS)))
    except InputError:
        return Candidate(table, sheet, base)
    keys = {*request.labels, *(request.term or ())}
    try:
        layout = lay_out(part, request)
    except InputError:
        heading = find_heading(part, request)
        sure = heading.known - keys
        points = 2 * len(heading.known) * bool(sure) + _by_name(sheet, table) + 4 * bool(known)
        return Candidate(table, sheet, settings, points * bool(sure or known), sure, faults=1, layout=known)
    if known and known.recognised_by and request.time_key and request.time_key not in layout.matches:
        return Candidate(table, sheet, base)  # the vendor's totals for a whole life, under the same headers
    absent = [name for name in request.figures if name not in layout.matches]
    guessed = likely_columns(
        layout.sheet, free_columns(layout.sheet, layout.matches, request), absent, request
    )
    found = {name: match.index for name, match in layout.matches.items()}
    sure, likely = (
        frozenset(layout.sheet.columns[at].header for name, at in each.items() if name not in keys)
        for each in (found, guessed)
    )
    points = 2 * len(found) + min(len(guessed), _MOST_GUESSES) + _by_name(sheet, table) + 4 * bool(known)
    if {*filter(None, (request.time_key, *(request.term or ())))} - {*found, *guessed}:
        points -= 4
    points -= len(
        {*request.keys} - {*found, *guessed} - {name for name in keys if request.figures[name].type.link}
    )
    if len(request.labels) == 1 and (at := (found | guessed).get(request.labels[0])) is not None:
        points -= 3 * (
            len(layout.sheet.columns[at].texts()[0]) - 1 <= len(layout.sheet) / 2
        )  # it tells no rows apart
    with request.log.catching(""):
        read_table(layout, request)
    faults = sum(each.code in (Code.BAD_CELL, Code.KEY) for each in request.log.errors)
    return Candidate(table, sheet, settings, points * bool(sure or likely), sure, likely, faults, known)


def _by_name(sheet: Sheet, table: str) -> float:
    names, key = [header_key(each) for each in (Path(sheet.file).stem, sheet.name)], header_key(table)
    return 6 if {key, f"{key}s"} & {*names} else 1.5 if any(key in name for name in names) else 0
