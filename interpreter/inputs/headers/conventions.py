"""A header may name a convention that the case also states as a fact. The two must agree.

The rules tie a column to such a fact by spelling both alike: the column is also called `Di Eff-Sec`,
say, and one of the fact's options `Eff-Sec`.
"""

import contextlib
import re
from dataclasses import replace

import numpy as np

from ...diagnostics import BadValue, Code
from ...language.program import Choice, Figure
from ..case_file import Request
from ..cells import option_named, read_value
from ..grid import Sheet, arrow
from ..inferences import Inference
from ..reading_log import quoted, rows_named
from .column_matching import Match, free_columns


def check_conventions(sheet: Sheet, matches: dict[str, Match], request: Request) -> None:
    for fact in request.program.facts():
        if not (choice := fact.type.choice) or not choice.aliases:
            continue
        if any(_is_tied(request.figures[name], choice) for name in matches):
            _check_rows(sheet, free_columns(sheet, matches, request), fact, choice, request)
        for name, match in matches.items():
            column = match.column(sheet)
            named = _named_in(column.header, choice) if _is_tied(request.figures[name], choice) else set()
            if len(named) != 1:
                continue
            option, stated = named.pop(), stated_option(fact, choice, request)
            message = f"{quoted(column.header)} says that {fact.name} is {option}"
            line = f'{fact.name} = "{option}"'
            if stated == option or not (stated or fact.rules):
                request.log.note(sheet.heading(column), message)
            elif stated:
                where = replace(request.case.cell(fact.name), column="")
                cure = f"write {line} at {where}, or mend the header"
                request.log.error(
                    Code.HEADER, f"{message}, but the case says {stated}", sheet.heading(column), cure=cure
                )
            else:
                cure = f"write {line} at the top of the case file"
                request.log.error(
                    Code.HEADER, f"{message}, but the case does not", sheet.heading(column), cure=cure
                )


def _check_rows(sheet: Sheet, free: list[int], fact: Figure, choice: Choice, request: Request) -> None:
    """A column of nothing but the fact's options states it for each row."""
    stated = stated_option(fact, choice, request)
    for column in (sheet.columns[at] for at in free if stated):
        if any(
            text and option_named(text, choice) is not None
            for text in arrow.as_text(column.cells[:5]).to_pylist()
        ):
            texts, text_of_row = column.texts()
            options = [option_named(text, choice) for text in texts[:100]]
            others = [
                at for at, each in enumerate(options) if each is not None and choice.options[each] != stated
            ]
            if len(rows := np.flatnonzero(np.isin(text_of_row, others))):
                cell = sheet.cell(column, int(rows[0]))
                message = f"{quoted(cell.written)} is not {stated}, which the case gives as {fact.name}"
                cure = f"one {fact.name} holds for every row, so restate {rows_named(sheet.rows[rows])}"
                request.log.inferences.add(Inference.SECOND_COLUMN)
                request.log.error(Code.HEADER, message, cell, cure=cure)


def _is_tied(column: Figure, choice: Choice) -> bool:
    return any(_has(each.header, alias) for each in column.spellings for alias, _ in choice.aliases)


def _named_in(header: str, choice: Choice) -> set[str]:
    spelt = [*((option, option) for option in choice.options), *choice.aliases]
    return {option for spelling, option in spelt if _has(header, spelling)}


def _has(header: str, spelling: str) -> bool:
    """As whole words, whatever stands between them."""
    words = r"[\W_]*".join(re.findall(r"[^\W_]+", spelling))
    return bool(words and re.search(rf"(?i)(?<![^\W_]){words}(?![^\W_])", header))


def stated_option(fact: Figure, choice: Choice, request: Request) -> str | None:
    """A value that is at fault is reported with the other facts."""
    with contextlib.suppress(BadValue):
        return choice.options[int(read_value(request.case.content.get(fact.name), fact))]
    return None
