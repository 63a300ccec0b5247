"""A case's result: its figures, the trail behind each, what-ifs, and the sealed record."""

import datetime
import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ..audit import PAGE, WORKBOOK
from ..audit.explaining import (
    Subject,
    cited,
    cited_in,
    defaults,
    departures,
    derive,
    label,
    remarks,
    source,
    statement,
    subject_of,
    unverified,
    year_lines,
)
from ..audit.record import write_record
from ..diagnostics import Code, OutOfScope, WellcitedError, refusal
from ..engine.evaluator import Shared, row_id, row_ids
from ..engine.runs import Run, run_case, run_file, settable_figures
from ..frozen import frozen
from ..language.identity import identify
from ..language.program import Figure, Paragraph, Program, Role
from .case_text import CaseText
from .desk import Desk
from .files_screen import questions_of_files
from .handlers import Ask, Reply, handles, link
from .plain_words import labeller
from .unsaved_rules import EditedRules

_MOST_ROWS, _MOST_PARTS = 50, 5
_KINDS = {Role.FACT: "Facts", Role.PARAMETER: "Parameters", Role.READING: "Readings"}
# The run that each open page shows, so that its trail is of the same figures.
_runs: dict[tuple[str, ...], Run] = {}


@frozen
class Shown:
    """A value, and what it is without the what-ifs, if that differs."""

    subject: Subject
    was: str | None


@handles("result", is_page=True)
def result_page(ask: Ask) -> Reply:
    """`under` names rules to use in place of the case's own, with their unsaved edits."""
    case, what_ifs, labels = CaseText(ask.desk, ask["case"]), _what_ifs(ask), {}
    with suppress(WellcitedError):  # The run will tell of it.
        figures = case.program.figures if what_ifs else {}
        labels = {name: _labeller(case.program)(figures[name]) for name in what_ifs if name in figures}
    rest = {name: {it: value for it, value in what_ifs.items() if it != name} for name in what_ifs}
    others = {name: _address(ask, each) for name, each in rest.items()}
    return ask.html("result", case=case, asked=_asked(ask), what_ifs=what_ifs, others=others, labels=labels)


@handles("add_what_if")
def add_what_if(ask: Ask) -> Reply:
    if not ask["name"] or not ask["value"].strip():
        cure = "choose one, and type the other"
        raise refusal(Code.WHAT_IF, "a what-if needs a figure and a value", cure=cure)
    return {"go": _address(ask, _what_ifs(ask) | {ask["name"]: ask["value"]})}


@handles("run", lane="case")
def run(ask: Ask) -> Reply:
    case = CaseText(ask.desk, ask["case"])
    try:
        done = _run(ask)
    except WellcitedError as error:
        return _unrun(ask, case, error)
    while len(_runs) > 3:
        del _runs[next(iter(_runs))]
    _runs[tuple(_asked(ask).values())], seen = done, _sources(done)
    program, evaluation, plain = done.program, done.evaluation, None
    with suppress(WellcitedError):
        plain = run_case(program, done.case, shared=evaluation.shared) if done.what_ifs else None
    leading = [each for each in program.report.shown if each.leads] or program.report.shown
    tables = []
    for table in filter(None, dict.fromkeys(program.figures[each.figure].table for each in leading)):
        shown = [each for each in leading if program.figures[each.figure].table == table]
        rows = range(min(evaluation.rows(table), _MOST_ROWS))
        lines = [
            (row_id(evaluation, table, row), [_shown(done, plain, it.figure, row) for it in shown])
            for row in rows
        ]
        cites = [cited_in(evaluation, each.figure, rows) for each in shown]
        tables += [(table, shown, lines, cites, evaluation.rows(table))] if rows else []
    figures = [
        (each, _shown(done, plain, each.figure, 0), list(cited(evaluation, each.figure)))
        for each in leading
        if not program.figures[each.figure].table and evaluation.value(each.figure).at() is not None
    ]
    return ask.html(
        "figures",
        case=case,
        run=done,
        seen=seen,
        asked=_asked(ask),
        identities=[identify(each.program.rule_set) for each in done.with_linked],
        tables=tables,
        figures=figures,
        questions=len(questions_of_files(case)),
        departures=departures(done),
        unverified=unverified(done),
        defaults=defaults(done),
        settable=_settable(done),
        label_of=_labeller(program),
        address=_addresses(ask.desk, program),
    )


@handles("trail", lane="case")
def trail(ask: Ask) -> Reply:
    """One step back from a value. `path` leads to it from a reported one, by a part and a row of it."""
    done = _runs.get(tuple(_asked(ask).values())) or _run(ask)
    (figure, row), *steps = path = json.loads(ask["path"])
    it, assumed = derive(subject_of(done.evaluation, figure, row)), tuple[str, ...]()
    for part, index in steps:
        it, assumed = derive(it.parts[part].subjects(index + 1)[index]), it.assuming
    most = int(ask["most"] or _MOST_PARTS)
    parts = [(part, [derive(each) for each in part.subjects(most)]) for part in it.parts]
    return ask.html(
        "trail",
        asked=_asked(ask),
        it=it,
        path=path,
        parts=parts,
        most=most,
        statement=partial(statement, assumed=assumed),
        source=partial(source, home=done.program),
        remarks=lambda each: [*remarks(each, done.program), *year_lines(each)],
        address=_addresses(ask.desk, it.subject.evaluation.program),
    )


@handles("save_record", lane="long")
def save_record(ask: Ask) -> Reply:
    """Each is a new folder, so that none takes another's place."""
    done, desk = _run(ask), ask.desk
    if _sources(done) != ask["seen"]:
        problem = "the case or its rules changed on disk after this result was shown, so no record was saved"
        raise refusal(Code.OUTPUT, problem, cure="reload the page, and look at the result again")
    name = CaseText(desk, ask["case"]).name
    folder = desk.vacant("records", f"{name}{' what-if' * bool(done.what_ifs)} {datetime.date.today()}")
    done.evaluation.shared.progress = ask.stage("Writing the record")
    write_record(done, folder)
    files = {each: desk.name_of(folder / each) for each in (PAGE, WORKBOOK)}
    return ask.html("saved", folder=desk.name_of(folder), page=files[PAGE], workbook=files[WORKBOOK])


def _asked(ask: Ask) -> dict[str, str]:
    """What says which run is meant."""
    return {name: ask[name] for name in ("case", "what_if", "under")}


def _address(ask: Ask, what_ifs: dict[str, str]) -> str:
    return link("result", **_asked(ask) | {"what_if": json.dumps(what_ifs) if what_ifs else ""})


def _what_ifs(ask: Ask) -> dict[str, str]:
    with suppress(ValueError, AttributeError):
        return {name: str(value) for name, value in json.loads(ask["what_if"]).items()}
    return {}


def _run(ask: Ask) -> Run:
    shared = Shared(ask.stage("Reading and valuing"))
    program = EditedRules(ask.desk, ask["under"]).program() if ask["under"] else None
    done = run_file(CaseText(ask.desk, ask["case"]).path, program, _what_ifs(ask), shared=shared)
    shared.progress = None
    return done


def _unrun(ask: Ask, case: CaseText, error: WellcitedError) -> Reply:
    """A missing fact is a link to its field."""
    missing = {}
    with suppress(WellcitedError):
        facts, label_of = {each.name: each for each in case.program.facts()}, _labeller(case.program)
        lacking = (it for it in error.diagnostics if it.code is Code.MISSING_FACT and it.subject in facts)
        missing = {it: label_of(facts[it.subject]) for it in lacking if it.place == case.path.name}
    is_outside = isinstance(error, OutOfScope)
    return ask.html("unrun", case=case, diagnostics=error.diagnostics, missing=missing, is_outside=is_outside)


def _sources(done: Run) -> str:
    """A hash of all that the run read."""
    rules = [source.text.encode() for each in done.with_linked for source in each.program.sources]
    digests = (hashlib.sha256(each).digest() for each in (*rules, *done.case.files.contents.values()))
    return hashlib.sha256(b"".join(digests)).hexdigest()


def _labeller(program: Program) -> Callable[[Figure], str]:
    labelled = labeller(program)

    def label_of(figure: Figure) -> str:
        named = label(program, figure)
        named = labelled(figure.short_name) if named == figure.label else named
        return f"{named}, by {figure.table.replace('_', ' ')}" if figure.table else named

    return label_of


def _settable(done: Run) -> dict[str, list[tuple[Figure, str]]]:
    """What the results rest on, by its kind, each with its present value if it has only one."""
    used = {name for _, name in done.usage.figures}
    groups: dict[str, list[tuple[Figure, str]]] = {kind: [] for kind in (*_KINDS.values(), "Judgments")}
    figures = {figure.name: figure for _, figure in settable_figures(done.program) if figure.name in used}
    for figure in sorted(figures.values(), key=lambda each: (bool(each.table), label(done.program, each))):
        now = "" if figure.table else subject_of(done.evaluation, figure.name).text
        groups["Judgments" if figure.judgment else _KINDS[figure.role]].append((figure, now))
    return groups


def _shown(done: Run, plain: Run | None, figure: str, row: int) -> Shown:
    subject, was = subject_of(done.evaluation, figure, row), None
    if plain:
        table = subject.figure.table
        ids: list[str | None] = [*row_ids(plain.evaluation, table)] if table else [None]
        if subject.row_id in ids:
            was = subject_of(plain.evaluation, figure, ids.index(subject.row_id)).text
    return Shown(subject, None if was == subject.text else was)


def _addresses(desk: Desk, program: Program) -> Callable[[Paragraph], str]:
    """Where each paragraph of these rules can be read."""
    folder = program.rule_set.folder and program.rule_set.folder.resolve()
    key = next((each.key for each in desk.rule_sets if each.folder.resolve() == folder), "")
    return lambda paragraph: link("rules", set=key, paragraph=paragraph.citation)
