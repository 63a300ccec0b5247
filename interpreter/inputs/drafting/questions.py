"""What is in doubt about a table. It is read, the likely answers are taken on trial, and it is read again."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...diagnostics import Code, listing
from ...frozen import frozen
from ...language.program import Choice, Program
from ..case_file import Request, Settings, key_of, merged, toml_of
from ..cells import option_named
from ..headers import name_of, usual_words, words_of
from ..layouts import part_of, written_numbers
from ..loaded_case import InputTable
from ..loading import checked_form
from ..tables import Layout, lay_out, read_table
from .table_finding import Candidate, request_for

ONE_ROW = "All"  # the id of a file's one subject, which it does not name
_MOST_ROUNDS = 6
_MOST_CODES = 30
_SMALL_SUM = 20_000  # a typical amount below this may well be in thousands


@frozen
class Question:
    """`answer` is the likely one, as settings of the long form or as facts. It may have a "?" to fill in."""

    text: str
    answer: Settings = field(default_factory=dict)


@dataclass
class Examined:
    """`trial` are the sure settings with every likely answer, and `read` is the table that they give."""

    candidate: Candidate
    trial: Settings
    questions: list[Question] = field(default_factory=list)
    read: InputTable | None = None

    def ask(self, text: str, answer: Settings | None = None, on_trial: Settings | None = None) -> None:
        if all(text != each.text and (not answer or answer != each.answer) for each in self.questions):
            self.questions.append(Question(text, answer or {}))
            self.trial = merged(self.trial, (answer or {}) if on_trial is None else on_trial)


def examine(candidate: Candidate, program: Program, facts: Mapping[str, object]) -> Examined:
    found = Examined(candidate, candidate.settings)
    for _ in range(_MOST_ROUNDS):
        before, layout = found.trial, None
        request = request_for(program, candidate.table, found.trial, facts)
        with request.log.catching(candidate.place):
            request = replace(request, form=checked_form(request.form, request))
            layout = lay_out(part_of(candidate.sheet, request), request)
            found.read = read_table(layout, request)
        if layout:
            _ask_of_codes(found, layout, request)
            _ask_of_sums(found, layout, request)
        for each in (*request.log.errors, *request.log.warnings):
            if offers := request.log.offered_by(each):
                others = " or ".join(line for offer in offers[1:] for line in lines_of(offer))
                found.ask(
                    f"{_sentence(each.message)}{f' Otherwise: {others}' if others else ''}", {**offers[0]}
                )
        if found.trial == before and layout:
            _ask_of_keys(found, layout, request)
        if found.trial == before:
            break
    for each in (*request.log.errors, *(each for each in request.log.warnings if each.code is Code.TOTAL)):
        if not request.log.offered_by(each):
            found.ask(f"{_sentence(each.message)} ({each.place}.) {_sentence(each.cure)}".strip())
    # TOML takes a key once, so this cannot be asked beside a list that is sure.
    if layout and layout.spare and "ignore" not in candidate.settings:
        spare = [name_of(layout.sheet.columns[at], layout.sheet) for at in sorted(layout.spare)]
        text = "These columns are not read, and look like none of the inputs. Is none of them needed?"
        found.ask(text, {"ignore": spare}, {})
    return found


def lines_of(settings: Mapping[str, Any]) -> list[str]:
    """With dotted keys, so that any of them may stand beside any other."""
    lines = []
    for key, value in settings.items():
        if isinstance(value, Mapping):
            lines += [f"{key}.{key_of(name)} = {toml_of(each)}" for name, each in value.items()]
        else:
            lines.append(f"{key} = {toml_of(value)}")
    return lines


def _sentence(text: str) -> str:
    """An input's name keeps its small letter."""
    is_word = re.match(r"[a-z]+ ", text) and not re.match(r"\w+ (cannot|is (missing|read))", text)
    return text and f"{text[0].upper() if is_word else text[0]}{text[1:]}{'' if text[-1] in '.?' else '.'}"


def _ask_of_codes(found: Examined, layout: Layout, request: Request) -> None:
    """A house's own codes. Nothing shows what they mean, unless one is a slip."""
    for name, match in layout.matches.items():
        if not (choice := request.figures[name].type.choice) or name in found.trial.get("values", {}):
            continue
        texts = match.column(layout.sheet).texts()[0]
        codes = [
            each
            for each in texts
            if each and option_named(each, choice) is None and not re.match(r"(?i)(-+|n/?a|null|none)$", each)
        ]
        if 0 < len(codes) <= _MOST_CODES:
            text = f"What {name} does each of these stand for: {listing(choice.as_written, 'or')}?"
            likely = {code: _likely_option(code, choice) for code in codes}
            trial = {code: choice.options[0] if option == "?" else option for code, option in likely.items()}
            found.ask(text, {"values": {name: likely}}, {"values": {name: trial}})


def _likely_option(code: str, choice: Choice) -> str:
    """That whose spelling is among the code's words, as `Senior unsecured notes` has one, if only one is."""
    words = code.replace("_", " ").split()
    spans = (
        " ".join(words[start:stop])
        for start in range(len(words))
        for stop in range(start + 1, len(words) + 1)
    )
    options = {option_named(each, choice) for each in spans if len(words) < 10} - {None}
    spaced = f" {' '.join(words_of(re.sub(r'(?<=[0-9])(?=[A-Za-z]{3})', ' ', code)))} "
    usual = usual_words("options")
    options = options or {
        at
        for at, option in enumerate(choice.options)
        if any(f" {each.lower()} " in spaced for each in usual.get(option, ()))
    }
    return choice.options[options.pop() or 0] if len(options) == 1 else "?"


def _ask_of_sums(found: Examined, layout: Layout, request: Request) -> None:
    """Some exports are in thousands and do not say so."""
    sizes, units = [], {}
    for name, match in layout.matches.items():
        unit, column = request.figures[name].type.unit, match.column(layout.sheet)
        if unit.is_money and not match.measure and column.origin_of is None:
            sums = np.abs(written_numbers(column, layout.decimal))
            sizes += [sums[sums > 0].mean()] if (sums > 0).any() else []
            units[name] = f"thousand {unit.name}"
    if sizes and max(sizes) < _SMALL_SUM:
        text = f"No unit is given for {listing([*units])}, and the numbers are small. Are they thousands?"
        found.ask(text, {"units": units})


def _ask_of_keys(found: Examined, layout: Layout, request: Request) -> None:
    for key in request.keys:
        link = request.figures[key].type.link
        if link and key not in (*layout.matches, *request.form.fill):
            found.ask(f"No column names the {link}. Is the whole file for one?", {"fill": {key: ONE_ROW}})
