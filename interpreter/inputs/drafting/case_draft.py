"""A case file drafted from the user's own files. What is sure is written, and every guess is a comment."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...diagnostics import Code, WellcitedError, listing, printable, refusal
from ...frozen import frozen
from ...language.program import Figure, Program
from ..case_file import input_tables, merged, toml_of
from ..file_store import Files
from ..grid import Sheet
from ..loaded_case import Case
from ..reading_log import some
from ..tables import sheets_of
from .fact_finding import example_of, first_period, likely_facts
from .known_layouts import KnownLayout, users_layout, vendors_layouts
from .questions import ONE_ROW, Examined, Question, examine, lines_of
from .table_finding import Candidate, find_tables, request_for

# Runs a case, given as a mapping, and names the inputs that the rules need and it lacks.
Needs = Callable[[Mapping[str, Any]], Sequence[str]]

_MOST_ROUNDS = 8
_MOST_IDS = 200
_WIDTH = 110
_OPENING = """\
# Drafted by `wellcited new --from`. A comment that opens with a question mark asks what the files do not
# settle, and the likely answer follows it. No answer applies until you take the # from in front of it.
"""


@frozen
class Draft:
    """`told` says in a line for each sheet what became of it."""

    text: str
    questions: int
    told: list[str]


def draft_case(
    files: Files,
    names: Sequence[str],
    program: Program,
    criteria: str,
    *,
    mappings: Sequence[Path] = (),
    example: Case | None = None,
    needs: Needs,
) -> Draft:
    """`names` are among the `files`, beside the case. `criteria` is how it names the rules."""
    if not (tables := input_tables(program)):
        raise refusal(Code.USAGE, f"{program.name} reads no table", cure="leave out --from")
    layouts = [*map(users_layout, mappings), *vendors_layouts()]
    sheets = [
        each
        for name in names
        for each in sheets_of(files, name, request_for(program, tables[0], {"file": name}))
    ]
    found = [(sheet, find_tables(sheet, sheet.file, program, layouts)) for sheet in sheets]
    chosen, doubtful = _chosen([each for _, on_sheet in found for each in on_sheet], program)
    if not chosen and not doubtful:
        raise _none_found(sheets[:1], names, program, layouts)
    likely = likely_facts(sheets, program)
    for layout in (each.layout for each in (*chosen, *doubtful) if each.layout):
        likely = {name: (value, layout.title) for name, value in layout.likely.items()} | likely
    draft = _Drafting(
        program,
        example,
        {name: each for name, each in likely.items() if name in {fact.name for fact in program.facts()}},
    )
    for name in example.facts if example else ():
        if not program.figures[name].rules and name in draft.likely:
            draft.ask_for_fact(name)
    stated = {name: value for name, (value, _) in draft.likely.items()}
    draft.tables = [examine(each, program, stated) for each in chosen]
    draft.others = [examine(each, program, stated) for each in doubtful]
    draft.likely = first_period([each.read for each in draft.on_trial if each.read], program) | draft.likely
    draft.ask_for_linked_rows()
    draft.ask_for_what_is_needed(needs, files.folder)
    unknown = [str(sheet.place()) for sheet, on_sheet in found if not on_sheet]
    told = [f"{each.candidate.place}: {each.candidate.table}" for each in draft.tables]
    told += [f"{each.candidate.place}: may be {each.candidate.table}" for each in draft.others]
    text = draft.text(criteria, unknown)
    return Draft(text, text.count("\n# ? "), [*told, *(f"{place}: none of the tables" for place in unknown)])


def _chosen(found: list[list[Candidate]], program: Program) -> tuple[list[Candidate], list[Candidate]]:
    """Those that are sure, of which a table has one at most, and the rest."""
    clear = [each[0] for each in found if len(each) == 1 and each[0].sure]
    chosen = [
        each
        for each in clear
        if all(
            other is each or other.table != each.table or other.points * 1.5 < each.points for other in clear
        )
    ]
    # Beside a vendor's table of inputs, a sheet that refers to its rows may be only that program's results.
    inputs = {each.table for each in chosen if each.layout and each.layout.recognised_by}
    chosen = [
        each
        for each in chosen
        if each.layout or not inputs & {fact.type.link for fact in program.facts(each.table)}
    ]
    taken = {id(each) for each in chosen}
    return chosen, [each for could_be in found for each in could_be if id(each) not in taken]


def _none_found(
    sheets: Sequence[Sheet], names: Sequence[str], program: Program, layouts: Sequence[KnownLayout]
) -> WellcitedError:
    seen = ""
    for sheet in sheets:
        if known := next((each for each in layouts if each.rules_out(sheet)), None):
            return refusal(Code.HEADER, f"this looks like {known.title}", sheet.place(), cure=known.caveat)
        rows = (
            [[each.header for each in sheet.columns]]
            if sheet.headed
            else map(sheet.row, range(min(len(sheet), 20)))
        )
        widest = max(([cell for cell in row if cell] for row in rows), key=len, default=[])
        seen = f"; its headers seem to be {some(widest, 8)}" if widest else ""
    cure = f"its tables are {listing(input_tables(program))}; `inspect --table NAME` shows what one lacks"
    return refusal(
        Code.HEADER, f"no column is like an input of {program.name}{seen}", listing(names), cure=cure
    )


@dataclass
class _Drafting:
    """`facts` are the questions that stand above the tables. `others` are tables that may not be meant."""

    program: Program
    example: Case | None
    likely: dict[str, tuple[object, str]]
    facts: dict[str, Question] = field(default_factory=dict)
    tables: list[Examined] = field(default_factory=list)
    others: list[Examined] = field(default_factory=list)

    @property
    def on_trial(self) -> list[Examined]:
        return self.tables or self.others[:1]

    def ask_for_fact(self, name: str) -> None:
        figure = self.program.figures[name]
        value, place = self.likely.get(name, (example_of(figure, self.example), ""))
        source = (
            f"The likely answer comes from {place}."
            if place
            else "The files do not say, so this is only an example."
        )
        self.facts[name] = Question(f"{_about(figure)} {source}", {name: value})

    def ask_for_linked_rows(self) -> None:
        """Rows that refer to a table which no file gives."""
        given = {each.candidate.table for each in (*self.tables, *self.others)}
        for each in self.on_trial:
            for figure in self.program.facts(each.candidate.table):
                link, column = figure.type.link, each.read and each.read.columns.get(figure.name)
                if link in (*given, *self.facts) or link not in input_tables(self.program):
                    continue
                is_label = (
                    figure.short_name in request_for(self.program, each.candidate.table, each.trial).labels
                )
                if link and (column or is_label):
                    ids = list(dict.fromkeys(column.values[column.given])) if column else [ONE_ROW]
                    rows = {link: [{"id": id} for id in ids]} if len(ids) <= _MOST_IDS else {}
                    text = f"No file gives the table {link}. Beside its ids, this is only an example."
                    self.facts[link] = Question(text, rows)

    def ask_for_what_is_needed(self, needs: Needs, folder: Path) -> None:
        """The rules stop at what they lack, so each round of answers may bring out more."""
        asked: set[str] = set()
        for _ in range(_MOST_ROUNDS):
            content = {
                name: value
                for each in self.facts.values()
                for name, value in each.answer.items()
                if value != "?"
            }
            content |= {
                each.candidate.table: {**each.trial, "file": str(folder / each.trial["file"])}
                for each in self.on_trial
            }
            if not (lacking := [name for name in dict.fromkeys(needs(content)) if name not in asked]):
                break
            asked |= {*lacking}
            for name in lacking:
                self.ask_for(name)
        # What the example gives is worth asking for even where the trial could not get so far.
        for name in self.example.facts if self.example and not asked else ():
            if name not in self.facts and not self.program.figures[name].rules:
                self.ask_for_fact(name)

    def ask_for(self, name: str) -> None:
        if name in self.program.figures:
            self.ask_for_fact(name)
            return
        for each in self.on_trial:
            if figure := self.program.figures.get(f"{each.candidate.table}.{name}"):
                value = example_of(figure, self.example)
                text = f"{_about(figure)} One value may serve the rows that lack it. This is only an example."
                each.ask(text, {"fill": {name: value}}, {} if value == "?" else None)
                return
        for table, question in self.facts.items():
            if figure := self.program.figures.get(f"{table}.{name}"):
                for row in question.answer.get(table, ()):
                    row[name] = example_of(figure, self.example)

    def text(self, criteria: str, unknown: list[str]) -> str:
        lines = [_OPENING + f"criteria = {toml_of(criteria)}"]
        order = [*(self.example.facts if self.example else ()), *self.facts]
        for question in (self.facts[name] for name in dict.fromkeys(order) if name in self.facts):
            lines += _asked(
                question.text, [f"{name} = {toml_of(value)}" for name, value in question.answer.items()]
            )
        for each in self.others:
            lines += _asked(*_as_one_question(each))
        for each in self.tables:
            lines += ["", f"[{each.candidate.table}]"]
            if layout := each.candidate.layout:
                lines += _comment(f"Read as {layout.title}: check that it is. {layout.caveat}")
            lines += lines_of(
                dict(
                    sorted(each.candidate.settings.items(), key=lambda item: item[0] not in ("file", "sheet"))
                )
            )
            lines += [
                line
                for question in _each_key_once(each.questions)
                for line in _asked(question.text, lines_of(question.answer))
            ]
        drafted = {each.candidate.table for each in (*self.tables, *self.others)} | {*self.facts}
        if unknown:
            lines += [
                "",
                *_comment(f"Not read, since they look like none of the tables: {'; '.join(unknown)}."),
            ]
        if absent := [name for name in input_tables(self.program) if name not in drafted]:
            lines += [
                "",
                *_comment(f"A case may also give {listing(absent)}. `wellcited book` describes them."),
            ]
        return "\n".join([*lines, ""])


def _about(figure: Figure) -> str:
    kind = listing(figure.type.choice.as_written, "or", 8) if figure.type.choice else str(figure.type)
    return f"{figure.short_name} ({kind}). {figure.notes.summary}".strip()


def _as_one_question(table: Examined) -> tuple[str, list[str]]:
    """A table that is itself in doubt takes one line, with all its likely answers."""
    settings, doubts = table.candidate.settings, []
    for question in table.questions:
        if "ignore" not in question.answer:
            settings = merged(settings, question.answer)
            doubts.append(question.text)
    name = table.candidate.table
    text = f"Is {table.candidate.place} the table {name}? A table is read from one place only."
    return " ".join([text, *doubts]), [f"{name} = {toml_of(settings)}"]


def _each_key_once(questions: list[Question]) -> list[Question]:
    """TOML takes a key once, so questions whose answers share a line are put together."""
    joined: dict[object, Question] = {}
    for each in questions:
        key = tuple(line.partition(" = ")[0] for line in lines_of(each.answer)) or each.text
        before = joined.get(key)
        joined[key] = (
            Question(f"{before.text} {each.text}", merged(before.answer, each.answer)) if before else each
        )
    return [*joined.values()]


def _asked(text: str, answers: list[str]) -> list[str]:
    return [
        "",
        *textwrap.wrap(printable(text), _WIDTH, initial_indent="# ? ", subsequent_indent="#   "),
        *(f"# {each}" for each in answers),
    ]


def _comment(text: str) -> list[str]:
    return textwrap.wrap(printable(text), _WIDTH, initial_indent="#   ", subsequent_indent="#   ")
