"""Meaning that stands outside a column's header: in a name above it, or in a second column.

The rules say what each input is, so it is their words that a qualifier is held against.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ...diagnostics import Code
from ...language.program import Choice, Figure, Kind
from ..case_file import Request
from ..cells import currency_in, currency_of, fold, is_currency_alone, option_named
from ..grid import RawColumn, Sheet, arrow, joined, text_of
from ..inferences import Inference
from ..reading_log import quoted
from .column_matching import Match, free_columns
from .header_spellings import fits, is_named, words_of

_OPPOSITES = {"net": "gross", "gross": "net"}
_AFTER_TAX = r"(after|post)[- ](deduct\w+ )?(federal |future )?(income[- ])?tax(es)?|afit|atax"
_QUALIFIERS = re.compile(
    rf"(?i)\b(net|gross|cum(ulative)?|{_AFTER_TAX}|prior|previous|last year|risked"
    r"|(un)?discounted|average|daily|monthly|annual|8/8(ths)?|company|share|low|high|escalated|incremental"
    r"|change|variance|hedged|historical|actual|per \w+)\b"
)
_TITLE_QUALIFIER = re.compile(r"(?i)\b(net|gross) (production|volumes?|oil|gas|sales|costs?|capital|capex)\b")
# What a title may say of all the table's money, or of all its volumes.
_OF_MONEY = re.compile(rf"(?i)^(?!.*\b(before|pre)\b).*?\b(?P<words>{_AFTER_TAX})\b")
_OF_VOLUMES = re.compile(
    r"(?i)\b(?P<words>(daily|cumulative) (net |gross )?(production|volumes?|rates?|sales)|per day)\b"
)
_UNITS_HEADER = re.compile(r"(?i)(.*?)[ _]?(units?|uom|unit of measure|currency|ccy)")
_MOST_CLASSES = 30


def with_qualifiers(
    sheet: Sheet, matches: dict[str, Match], request: Request
) -> tuple[Sheet, dict[str, Match]]:
    """Joins to each input the unused columns that give its rows' class, or their unit."""
    matches = dict(matches)
    for at in free_columns(sheet, matches, request):
        other = sheet.columns[at]
        if other.cells.type != pa.string() or len(arrow.distinct(other.cells[:200])[0]) > _MOST_CLASSES:
            continue
        units = _units_for(at, sheet, matches, request)
        for name, match in matches.items():
            column, figure = match.column(sheet), request.figures[name]
            if name in units:
                sheet, match = match.remade(_with_unit(column, other, units[name]), sheet, at)
            elif figure.type.choice and (
                both := _with_class(column, other, figure.type.choice, name, request)
            ):
                sheet, match = match.remade(both, sheet, at)
            matches[name] = match
            if at in match.used:
                request.log.inferences.add(Inference.SECOND_COLUMN)
    return sheet, matches


def _with_class(
    column: RawColumn, other: RawColumn, choice: Choice, name: str, request: Request
) -> RawColumn | None:
    """`Probable` beside `Undeveloped`, in either order. None if it adds nothing."""
    (own, own_of), (theirs, their_of), leads = column.texts(), other.texts(), leading_words(choice)
    if not leads or max(len(own), len(theirs)) > _MOST_CLASSES * 10:
        return None
    codes = {fold(code): text_of(ours) for code, ours in request.form.values.get(name, {}).items()}
    pairs, pair_of = np.unique(own_of.astype(np.int64) * len(theirs) + their_of, return_inverse=True)
    cells = [(own[pair // len(theirs)], theirs[pair % len(theirs)]) for pair in pairs.tolist()]
    is_lead = np.array([fold(text) in leads for text in theirs])[their_of]
    is_class = is_lead.any() and (
        "class" in words_of(other.header) or is_lead.sum() * 2 >= arrow.filled(other.cells).sum()
    )
    texts = []
    for first, second in cells:
        meant = codes.get(fold(first), first)
        option = option_named(meant, choice)
        if is_class and second:
            agrees = option is not None and (
                option == option_named(second, choice) or option in leads.get(fold(second), ())
            )
            texts.append(first if agrees else f"{second} {meant}".strip())
        else:
            is_completed = second and option_named(f"{meant} {second}", choice) is not None
            texts.append(f"{meant} {second}".strip() if is_completed and first else first)
    if not is_class and texts == [first for first, _ in cells]:
        return None
    named = joined([other, column] if is_class else [column, other])
    return replace(named, cells=arrow.take(arrow.from_texts(texts), pair_of), rows=column.rows)


def leading_words(choice: Choice) -> dict[str, set[int]]:
    """Such as `proved`, with the options whose spellings begin so."""
    leads: dict[str, set[int]] = {}
    for spelling, option in choice.aliases:
        words = spelling.split()
        for count in range(1, len(words)):
            leads.setdefault(fold(" ".join(words[:count])), set()).add(choice.options.index(option))
    return leads


def _units_for(at: int, sheet: Sheet, matches: Mapping[str, Match], request: Request) -> dict[str, list[str]]:
    """The inputs that a column of units or currencies is for, with the unit that each of its texts means."""
    other = sheet.columns[at]
    if not (found := _UNITS_HEADER.fullmatch(other.header)):
        return {}
    texts, units = other.texts()[0][:-1], {}
    is_currency = bool(texts) and all(is_currency_alone(text) for text in texts)
    for name, match in matches.items():
        figure, measure, column = request.figures[name], match.measure, match.column(sheet)
        per = figure.type.unit.name.partition("/")[2]
        if not figure.type.unit.dimensions or name in request.form.units or match.added:
            continue
        is_its_own = is_named(column.header, found[1])
        if found[1] and not is_its_own and words_of(column.header)[:1] != words_of(found[1]):
            continue
        if is_currency and currency_of(figure.type.unit) and not (measure and currency_in(measure.name)):
            units[name] = [f"{measure.name if measure else ''} {text}".strip() for text in texts]
        elif not is_currency and not measure:
            own = [
                text if fits(text, figure) or not per or "/" in text else f"{text}/{per}" for text in texts
            ]
            # A text that fits no input is a fault, but only in a row that has a number for this one.
            if is_its_own or any(fits(text, figure) for text in own):
                units[name] = own
    left = {name: each for name, each in units.items() if matches[name].index == at - 1}
    return units if is_currency else left or units


def _with_unit(column: RawColumn, other: RawColumn, units: list[str]) -> RawColumn:
    """A cell that has a unit of its own keeps it."""
    beside = arrow.take(arrow.from_texts([*units, None]), other.texts()[1])
    is_bare = arrow.matching(arrow.as_text(column.cells), r"^[-+(]?[\d.,' ]*\d(e[-+]?\d+)?\)?$")
    cells = arrow.chosen(is_bare, arrow.joined([column.cells, beside]), arrow.as_text(column.cells))
    return replace(column, cells=cells)


def check_qualifiers(titles: list[str], sheet: Sheet, matches: Mapping[str, Match], request: Request) -> None:
    """Warns of a word such as Net over a column, where the rules do not say the same of its input."""
    beside = [found[0] for title in titles if (found := _TITLE_QUALIFIER.search(title[:500]))]
    for column in (sheet.columns[at] for at in free_columns(sheet, matches, request)):
        if {fold(text) for text in arrow.as_text(column.cells[:20]).to_pylist() if text} & {*_OPPOSITES}:
            beside += [text for text in column.texts()[0][:_MOST_CLASSES] if fold(text) in _OPPOSITES]
    for name, match in matches.items():
        figure, column = request.figures[name], match.column(sheet)
        if figure.type.choice:
            _check_class(titles, column, figure, sheet, request)
        if figure.type.kind is not Kind.NUMBER:
            continue
        _check_kind([each for each in titles if each != column.group], column, figure, sheet, request)
        above = {each[0].lower() for each in _QUALIFIERS.finditer(column.group)}
        said = {*words_of(f"{column.header} {' '.join([] if column.group else beside)}"), *above}
        if word := contradiction(said, figure, request):
            written = next(each for each in (column.header, column.group, *beside) if word in words_of(each))
            message = f"{quoted(written)} says {word}, and the rules take {name} to be {_OPPOSITES[word]}"
            cure = f"give the {_OPPOSITES[word]} figures, unless the two are the same here"
            request.log.warn(Code.HEADER, message, sheet.heading(column), cure=cure)
        elif column.group and not is_named(
            f"{column.group} {column.header}", str(request.form.columns.get(name))
        ):
            known = {*words_of(f"{column.header} {_described(figure)} {_table_summary(request)}")}
            message = f"{quoted(column.group)} stands over {quoted(column.header)}, which is read as {name}"
            if any(not {*words_of(word)} <= known for word in above):
                cure = "check that it is what the rules ask for; naming both under `columns` says that it is"
                request.log.warn(Code.HEADER, message, sheet.heading(column), cure=cure)
            else:
                request.log.note(sheet.heading(column), message)


def _check_class(
    titles: list[str], column: RawColumn, figure: Figure, sheet: Sheet, request: Request
) -> None:
    """Under the title `Probable reserves`, `Undeveloped` may not be what it is alone."""
    choice = figure.type.choice
    if not choice or not (leads := leading_words(choice)) or figure.short_name in request.form.values:
        return
    for title in titles:
        said = [word for word in dict.fromkeys(words_of(title[:500])) if word in leads]
        texts = column.texts()[0][:_MOST_CLASSES] if said else []
        if any(word in words_of(text) for word in said for text in texts):
            continue  # the rows say so themselves, where it holds
        for text in filter(None, texts):
            own, *meant = (option_named(f"{word} {text}".strip(), choice) for word in ("", *said))
            if own is not None and own not in meant and (others := [at for at in meant if at is not None]):
                ours, theirs = choice.options[own], choice.options[others[0]]
                message = f"{quoted(text)} is read as {ours}, but under {quoted(title)} it may be {theirs}"
                cure = "say what each stands for under `values`"
                request.log.warn(Code.HEADER, message, sheet.heading(column), cure=cure)
                return


def _check_kind(titles: list[str], column: RawColumn, figure: Figure, sheet: Sheet, request: Request) -> None:
    """A title may say that the money is after tax, or that the volumes are a day's."""
    unit, name = figure.type.unit, figure.short_name
    if len(unit.dimensions) != 1 or name in request.form.units:
        return
    for title in titles:
        found = (_OF_MONEY if unit.is_money else _OF_VOLUMES).search(title[:500])
        if found and not {*words_of(found["words"])} <= {*words_of(_described(figure))}:
            message = f"a title says {quoted(found['words'])}, and {quoted(column.header)} is read as {name}"
            cure = "check that it is what the rules ask for; stating its unit under `units` says that it is"
            request.log.warn(Code.HEADER, message, sheet.heading(column), cure=cure)
            return


def contradiction(words: Collection[str], figure: Figure, request: Request) -> str:
    """Net, where the rules say that an amount is gross; or the reverse."""
    for text in (_described(figure), _table_summary(request)) if figure.type.unit.dimensions else ():
        if ours := {*words_of(text)} & {*_OPPOSITES}:
            theirs = {*words} & {*_OPPOSITES}
            return "" if theirs & ours else min(theirs, default="")
    return ""


def _described(figure: Figure) -> str:
    return " ".join([figure.short_name, figure.notes.summary, *(each.header for each in figure.spellings)])


def _table_summary(request: Request) -> str:
    return request.program.tables[request.table].notes.summary
