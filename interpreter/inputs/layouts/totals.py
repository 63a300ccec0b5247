"""Rows of totals, which are never data. Total is also an oil company, so the word alone does not decide."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ...diagnostics import Code, counted
from ...language.program import Kind, Type, Unit
from ..case_file import Request
from ..cells import fold, option_named
from ..grid import Floats, Indices, Mask, Sheet, arrow
from ..headers import Match
from ..inferences import Inference
from ..reading_log import quoted
from .tie_out import is_sum_of_the_rest, last_digit, sums_its_group, tie_out, written_numbers

_COUNT = r"^(all|\d+) (wells|leases|properties|cases|rows)$"
_HINT = f"(?i)tot|sum|{_COUNT}"
_AMONG_WORDS = re.compile(rf"(?i)(?<![^\W_])((sub)?totals?|sum|s[ -]tot)(?![^\W_])|^tot$|{_COUNT}")
TOTAL_ALONE = r"(?i)^[\W_]*((grand[ _]|s(ub)?[-. ]?)?tot(als?)?|sum)[\W_]*$"
_ROUNDING = 0.005
_MOST_TOLD = 20
_MOST_SUMMED = 20_000  # a longer table was written by a program, which labels its totals
_AVERAGE = r"(?i)^(weighted |wtd\.? )?(average|avg\.?|mean|median):?$"


def drop_totals(sheet: Sheet, matches: dict[str, Match], decimal: str, request: Request) -> Sheet:
    """A row labelled Total goes. One with that among other words, or with no label, goes if it adds up."""
    types = {match.index: request.figures[name].type for name, match in matches.items()}
    keys = [matches[key].index for key in request.labels if key in matches]
    words = [index for index, type in types.items() if type.kind is not Kind.NUMBER or index in keys]
    keyless = _blank_in(sheet, keys, np.any) if keys else np.ones(len(sheet), bool)
    unlabelled = _blank_in(sheet, words, np.all) if words and keyless.any() else np.zeros(len(sheet), bool)
    # A row that has its key is labelled by that, whatever its other cells say.
    labels = _labels(sheet, np.flatnonzero(keyless), [*words, *range(min(2, len(sheet.columns)))])
    labels |= _labels(sheet, np.arange(len(sheet)), keys)
    for index, choice in ((index, choice) for index in keys if (choice := types[index].choice)):
        # The rules have a row of their own for `Total proved`, which may hold what its parts do not.
        column = sheet.columns[index]
        labels = {
            row: text for row, text in labels.items() if option_named(column.written(row), choice) is None
        }
    suspects = unlabelled.copy()
    suspects[list(labels)] = True
    amounts = {index: type.unit for index, type in types.items() if _can_be_added(type)}
    others = {index: type for index, type in types.items() if index not in keys}
    labels |= _summing_options(sheet, others, amounts, suspects, decimal)
    suspects[list(labels)] = True
    if suspects.all():
        # Totals by category are then the data, and a total of those has no category.
        suspects = _blank_in(sheet, [each for each in words if each not in keys], np.all) & suspects
    if suspects.all() or not suspects.any():
        return sheet
    request.log.inferences.add(Inference.TOTAL_ROW)
    of_several, of_one = _adding_up(sheet, amounts, suspects, decimal)
    totals = of_several | (of_one & unlabelled)
    if others:
        totals |= suspects & ~keyless & _blank_in(sheet, [*others], np.all)  # a label and nothing more
    if request.time_key in matches:
        # No period is called a total, whatever else its label says.
        totals[[*_labels(sheet, np.arange(len(sheet)), [matches[str(request.time_key)].index])]] = True
    choices = [index for index, type in types.items() if type.choice]
    told: set[int | str] = set()
    for row in np.flatnonzero(suspects).tolist():
        label = labels.get(row, "")
        is_alone, adds_up = bool(re.match(TOTAL_ALONE, label)), of_several[row] or of_one[row]
        # A numbered name with its neighbour's figures is a well of the same type.
        totals[row] |= is_alone or (of_one[row] and not re.search(r"\d", label))
        if len(told) < _MOST_TOLD and (totals[row] or (label and label not in told)):
            told.add(row if totals[row] else label)
            is_of_group = _names_a_group(label, sheet, choices, suspects)
            if is_of_group and not totals[row]:
                totals[row] = adds_up = sums_its_group(row, label, sheet, suspects, amounts, words, decimal)
            if is_of_group and not totals[row]:
                message = f"{quoted(label)} looks like the total of other rows, but is not their sum"
                cure = "delete it if it is one, or else rename it"
                request.log.error(Code.TOTAL, message, sheet.place(row), cure=cure)
            else:
                is_sure = (adds_up and (is_alone or keyless[row] or is_of_group)) or (
                    is_alone and request.time_key in matches
                )
                _tell(label, sheet, row, totals[row], is_sure, request)
    if totals.sum() > _MOST_TOLD:
        request.log.note(sheet.place(), f"{counted(int(totals.sum()), 'row')} of totals skipped in all")
    if totals.any():
        tie_out(sheet, totals, labels, amounts, words, decimal, request)
    return sheet.without(np.flatnonzero(totals))


def _summing_options(
    sheet: Sheet, types: dict[int, Type], amounts: dict[int, Unit], suspects: Mask, decimal: str
) -> dict[int, str]:
    """In a summary by category, a row such as `Proved Developed` may add up those above it."""
    labels = {}
    for index, choice in ((index, type.choice) for index, type in types.items() if type.choice):
        spelt = [*((option, option) for option in choice.options), *choice.aliases]
        sums = {choice.options.index(option) for text, option in spelt if _AMONG_WORDS.search(text)}
        texts, rows = sheet.columns[index].texts() if sums else ([], np.zeros(0, np.int32))
        for at in np.flatnonzero(np.bincount(rows) == 1)[:_MOST_TOLD].tolist():
            if _AMONG_WORDS.search(texts[at]) or option_named(texts[at], choice) in sums:
                labels[int(np.argmax(rows == at))] = texts[at]
    if not labels:
        return {}
    tried = suspects.copy()
    tried[list(labels)] = True
    of_several = _adding_up(sheet, amounts, tried, decimal)[0]
    return {row: label for row, label in labels.items() if of_several[row] and not suspects[row]}


def check_for_summaries(sheet: Sheet, matches: dict[str, Match], decimal: str, request: Request) -> None:
    """Warns of a row that no label calls a total, but that is the sum of the rest, or of its category."""
    types = {match.index: request.figures[name].type for name, match in matches.items()}
    keys = [matches[name].index for name in request.keys if name in matches]
    if len(keys) != 1 or types[keys[0]].kind is not Kind.TEXT or not 3 <= len(sheet) <= _MOST_SUMMED:
        return
    key = sheet.columns[keys[0]]
    groups: list[Indices] = [np.zeros(len(sheet), np.int32)]
    groups += [sheet.columns[index].texts()[1] for index, type in types.items() if type.choice]
    agree, stated = np.zeros((len(groups), len(sheet))), np.zeros(len(sheet))
    for index, type in types.items():
        if _can_be_added(type):
            values = np.nan_to_num(written_numbers(sheet.columns[index], decimal, type.unit))
            digit = last_digit(values)
            agree += [is_sum_of_the_rest(values, each, digit) for each in groups]
            stated += values != 0
    is_sum = np.logical_or.reduce(agree * 2 > stated)
    is_average = arrow.matching(arrow.as_text(key.cells), _AVERAGE)
    for row in np.flatnonzero(is_sum | is_average)[:_MOST_TOLD].tolist():
        why = "its numbers are the sums of other rows" if is_sum[row] else "it may be an average"
        message = f"{quoted(key.written(row))} is read as data, though {why}"
        request.log.warn(
            Code.TOTAL, message, sheet.place(row), cure="if it only sums up the others, delete it"
        )


def speaks_of_total(cells: Iterable[str]) -> bool:
    return any(_AMONG_WORDS.search(cell) for cell in cells)


def _names_a_group(label: str, sheet: Sheet, choices: list[int], suspects: Mask) -> bool:
    """As `Total PDP` does, where some rows of data are PDP. Where none is, it stands in for them."""
    rows = np.flatnonzero(~suspects)
    codes = (arrow.distinct(arrow.as_text(arrow.take(sheet.columns[at].cells, rows)))[0] for at in choices)
    group = fold(_AMONG_WORDS.sub("", label).strip(" :-"))
    return any(code and fold(code) == group for each in codes for code in each.to_pylist())


def _tell(label: str, sheet: Sheet, row: int, is_total: bool, is_sure: bool, request: Request) -> None:
    place, log = sheet.place(row), request.log
    if not is_total:
        message = f"{quoted(label)} is read as data, since its numbers are not the sums of other rows"
        log.warn(Code.TOTAL, message, place, cure="if it is a total, delete it")
    elif is_sure:
        log.note(place, f"skipped as a total: {quoted(label) if label else 'it has no label, and adds up'}")
    else:
        log.warn(
            Code.TOTAL, f"skipped as a total: {quoted(label)}", place, cure="if it is not one, rename it"
        )


def _blank_in(sheet: Sheet, columns: list[int], combine: Callable[..., Any]) -> Mask:
    blanks = [~arrow.filled(sheet.columns[index].cells) for index in columns]
    blank: Mask = combine(np.reshape(blanks, (len(columns), len(sheet))), axis=0)
    return blank


def _labels(sheet: Sheet, rows: Indices, columns: list[int]) -> dict[int, str]:
    """The cells that speak of a total, by row."""
    labels: dict[int, str] = {}
    for index in dict.fromkeys(columns if len(rows) else ()):
        texts = arrow.as_text(arrow.take(sheet.columns[index].cells, rows))
        hinted = np.flatnonzero(arrow.matching(texts, _HINT))
        found = zip(rows[hinted].tolist(), arrow.take(texts, hinted).to_pylist(), strict=True)
        labels |= {row: text for row, text in found if _AMONG_WORDS.search(text)}
    return labels


def _can_be_added(type: Type) -> bool:
    """Amounts and rates can. Prices and shares are averaged, if anything."""
    return [power for base, power in type.unit.dimensions if base != "year"] == [1]


def _adding_up(sheet: Sheet, amounts: dict[int, Unit], suspects: Mask, decimal: str) -> tuple[Mask, Mask]:
    """Where at least half the amounts are the sums of several rows, and where they are those of one.

    The rows tried are all of them, all above, the group just above, and the group just below.
    """
    at = np.flatnonzero(suspects)

    def sums(values: Floats) -> Floats:
        running = np.cumsum(np.where(suspects, 0, values))
        edges = np.concatenate([[0], running[at], running[-1:]])
        return np.array([np.full(len(at), running[-1]), edges[1:-1], np.diff(edges)[:-1], np.diff(edges)[1:]])

    agree, stated = np.zeros((4, len(at))), np.zeros(len(at))
    for index, unit in amounts.items():
        values = np.nan_to_num(written_numbers(sheet.columns[index], decimal, unit))
        agree += np.isclose(sums(values), values[at], rtol=_ROUNDING, atol=0) & (values[at] != 0)
        stated += values[at] != 0
    fits, sizes = (agree * 2 >= stated) & (stated > 0), sums(np.ones(len(sheet)))
    of_several, of_one = np.zeros(len(sheet), bool), np.zeros(len(sheet), bool)
    of_several[at], of_one[at] = (fits & (sizes > 1)).any(axis=0), (fits & (sizes == 1)).any(axis=0)
    return of_several, of_one
