"""A new printing: what changed in it, the rules to review, the impact, the proof, and accepting it."""

import datetime
import re
from collections import Counter
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

from ..articles.matching import find_discrepancies, written_label
from ..articles.reprints import renumber
from ..diagnostics import Code, Span, WellcitedError, counted, listing, refusal
from ..editor import rewriting
from ..inputs.drafting import with_value
from ..language import library
from ..language.identity import identify
from ..language.program import Program
from ..proof import prove_same
from ..regression.baselines import DEFAULT_TOLERANCE, compare_with_baselines
from ..regression.editions import failed_examples
from ..regression.impact import PAGE, WORKBOOK, Impact, compare_editions, notices
from ..regression.portfolio import Workers
from ..starters import criteria_from
from .article_copies import NEXT, Printings
from .case_text import CaseText
from .desk import WRITING, Desk, ListedCase, Rules
from .effects_screen import moves_in
from .handlers import Ask, Reply, handles, link
from .rules_screen import status
from .unsaved_rules import EditedRules, default_rules

_PROOF_SECONDS = 120


@handles("republishing", is_page=True)
def republishing_page(ask: Ask) -> Reply:
    desk = ask.desk
    edited = EditedRules(desk, ask["set"] or default_rules(desk).key)
    rules, printings = edited.rules, Printings(desk, edited.rules)
    rule_set = edited.rule_set()
    return ask.html(
        "republishing",
        desk=desk,
        edited=edited,
        rules=rules,
        printings=printings,
        header=rule_set and rule_set.header,
        drafts=[
            each for each in desk.rule_sets if each.is_draft and each.name == rules.name and each != rules
        ],
        users=_users(printings),
        dated=[each for each in desk.cases if each.rules == printings.original and each.is_dated],
        today=datetime.date.today(),
        status=status(ask, edited),
        accepted=ask["accepted"],
    )


@handles("keep_printing", lane="long")
def keep_printing(ask: Ask) -> Reply:
    printings = Printings(ask.desk, ask.desk.rules(ask["set"]))
    if printings.is_under_review:
        cure = "discard the draft first, under Review changes"
        raise refusal(Code.ARTICLE, "this draft has been given the new printing's numbers", cure=cure)
    ask.stage("Reading the article")
    upload = ask.desk.uploaded(ask.values.get("uploads"))[0]
    printings.keep(upload, NEXT if ask["is_new"] else printings.original.edition)
    return {"reload": True}


@handles("reprint", lane="case")
def reprint(ask: Ask) -> Reply:
    edited = EditedRules(ask.desk, ask["set"])
    ask.stage("Comparing the printings")
    printings, program = Printings(ask.desk, edited.rules), edited.program()
    entries = printings.reprint.entries
    return ask.html(
        "reprint",
        rules=edited.rules,
        printings=printings,
        changes=printings.changes(program),
        tally=Counter(each.status for each in entries),
        renumbered=[each for each in entries if each.status == "renumbered"],
        to_do=find_discrepancies(program, printings.reprint.new) if printings.is_under_review else [],
    )


@handles("start_review")
def start_review(ask: Ask) -> Reply:
    """Makes a draft, unless this is one, and gives it the new printing's numbers."""
    desk = ask.desk
    ask.stage("Starting a draft")
    with WRITING:
        edited = EditedRules(desk, ask["set"])
        _refuse_unsaved(edited)
        changes = Printings(desk, edited.rules).reprint
        draft = edited if edited.rules.is_draft else edited.copied()
        try:
            renumber(library.load(draft.rules.folder), changes)
        except WellcitedError:
            if draft is not edited:
                desk.set_aside(draft.rules.folder)
            raise
        draft.forget()
        draft.history.steps.clear()
        with desk.noting("reviews") as reviews:
            reviews[draft.rules.key] = {"done": []}
    return {"go": link("republishing", set=draft.rules.key)}


@handles("mark_reviewed")
def mark_reviewed(ask: Ask) -> Reply:
    with ask.desk.noting("reviews") as reviews:
        if review := reviews.get(ask["set"]):
            review["done"] = [each for each in review["done"] if each != ask["key"]] + [ask["key"]] * bool(
                ask["done"]
            )
    return {"go": link("republishing", set=ask["set"]) + "#review"} if ask["back"] else {"refresh": True}


@handles("add_paragraph")
def add_paragraph(ask: Ask) -> Reply:
    """An added passage gets a paragraph with no rules yet, after the one that it follows."""
    with WRITING:
        edited, label = EditedRules(ask.desk, ask["set"]), ask["label"]
        written = {each.label: each for each in edited.program().rule_set.paragraphs}
        printed = {each.label: each for each in Printings(ask.desk, edited.rules).reprint.new.passages}
        if label in printed and label not in written:
            before = [written[each] for each in takewhile(label.__ne__, printed) if each in written]
            line = f"paragraph {written_label(label)} "
            line += "deleted" if printed[label].is_withdrawn else "narrative"
            if before:
                span = before[-1].span
                edited.rewrite([(Span(span.source, span.end, span.end), f"\n\n{line}")])
            else:
                span = next(iter(written.values())).span
                edited.rewrite([(Span(span.source, span.start, span.start), f"{line}\n\n")])
    return {"go": link("rules", set=ask["set"], paragraph=label)}


@handles("impact", lane="long")
def impact(ask: Ask) -> Reply:
    """That a draft still bears its predecessor's date is no news: accepting it gives it its own."""
    found = _compared(ask)
    draft = identify(found.comparison.new.rule_set)
    expected = draft.modifications[:1] if draft.modified else []
    said = [each for each in notices(found) if not any(it in each for it in expected)]
    told = {"differences": found.comparison.differences, "notices": said}
    return ask.html("impact", rules=ask.desk.rules(ask["set"]), **told, **moves_in(ask, found))


@handles("save_impact", lane="long")
def save_impact(ask: Ask) -> Reply:
    desk, found = ask.desk, _compared(ask)
    ask.stage("Writing the report")
    found.save(
        folder := desk.vacant("records", f"impact {found.comparison.old.name} {datetime.date.today()}")
    )
    files = {"folder": folder, "page": folder / PAGE, "workbook": folder / WORKBOOK}
    return ask.html("saved", **{name: desk.name_of(path) for name, path in files.items()})


@handles("proof", lane="proof")
def proof(ask: Ask) -> Reply:
    edited = EditedRules(ask.desk, ask["set"])
    _refuse_unsaved(edited)
    ask.stage(f"Proving, for at most {_PROOF_SECONDS // 60} minutes")
    old = library.load(ask.desk.predecessor(edited.rules).location)
    return ask.html("proof", proof=prove_same(old, library.load(edited.rules.folder), _PROOF_SECONDS))


@handles("accept")
def accept(ask: Ask) -> Reply:
    """The draft becomes an edition, and the cases that used its predecessor name it from now on."""
    desk, edition, effective = ask.desk, ask["edition"].strip(), ask["effective"].strip()
    with WRITING:
        edited = EditedRules(desk, ask["set"])
        printings, program = Printings(desk, edited.rules), edited.program()
        _refuse_unsaved(edited)
        _vet_edition(desk, edited.rules, edition, effective if program.rule_set.header.effective else None)
        if not ask["regardless"]:
            ask.stage("Running the examples")
            _refuse_unfinished(printings, program)
        ask.tell({"doing": "Accepting", "cannot_stop": True})
        cases = [CaseText(desk, each.file) for each in _users(printings)]
        for case in cases:  # One that cannot be changed stops it, before any has been.
            with_value(case.text, ("criteria",), edition)
        edited.rewrite(rewriting.reissued(program.rule_set.header, edition, effective))
        try:
            edited.program()
        except WellcitedError:
            edited.undo()
            raise
        edited.save()
        desk.move(edited.rules.folder, folder := desk.vacant("editions", f"{program.name}-{edition}"))
        edited.close()
        for case in cases:
            named = criteria_from(case.path.parent, folder)
            case.save(with_value(case.text, ("criteria",), named), case.version)
        printings.hand_on(edition)
    key = f"./{desk.name_of(folder)}"
    if_cancelled = link("republishing", set=key, accepted="in part")
    return {"then": "store_baselines", "values": {"set": key}, "go": if_cancelled}


@handles("store_baselines", lane="long")
def store_baselines(ask: Ask) -> Reply:
    """As `regress --accept` does, for each case that draws on these criteria, and no other."""
    rules = ask.desk.rules(ask["set"])
    files, progress, stored = ask.desk.case_files(rules.name), ask.stage("Storing the new results"), 0
    for done, file in enumerate(files):
        progress(done, len(files))
        with suppress(WellcitedError):
            stored += not compare_with_baselines(Path(file), None, True, DEFAULT_TOLERANCE, Workers()).failed
    return {"go": link("republishing", set=rules.key, accepted=f"{stored} of {len(files)}")}


def _compared(ask: Ask) -> Impact:
    """As `diff` finds it."""
    desk, edited = ask.desk, EditedRules(ask.desk, ask["set"])
    _refuse_unsaved(edited)
    original = desk.predecessor(edited.rules)
    places = [desk.root] if desk.case_files(original.name) else []
    workers = Workers(progress=ask.stage("Running the cases under both editions"))
    return compare_editions(original.location, edited.rules.folder, places, workers)


def _users(printings: Printings) -> list[ListedCase]:
    """The cases that name these rules, or those that they are a draft of."""
    named = printings.original, printings.rules
    return [each for each in printings.desk.cases if each.rules in named and not each.is_dated]


def _refuse_unsaved(edited: EditedRules) -> None:
    if edited.edits:
        raise refusal(Code.USAGE, "these rules have edits that are not saved", cure="press Save, at the top")


def _refuse_unfinished(printings: Printings, program: Program) -> None:
    failed, waiting = len(failed_examples(program)), sum(not it.is_done for it in printings.reviews(program))
    points = [f"fails {counted(failed, 'example')}"] if failed else []
    points += [f"has {counted(waiting, 'paragraph')} still to review"] if waiting else []
    if points:
        cure = "see to that first, or tick “Accept all the same”"
        raise refusal(Code.USAGE, f"the draft {listing(points)}", cure=cure)


def _vet_edition(desk: Desk, draft: Rules, edition: str, effective: str | None) -> None:
    """Rules that do not say when they are in force need no `effective` date."""
    if not draft.is_draft:
        raise refusal(Code.USAGE, "only a draft can be accepted", cure="start a review first")
    if not re.fullmatch(r"[A-Za-z0-9][\w.-]{0,40}", edition) or edition == NEXT:
        raise refusal(Code.EDITION, "the edition needs a name", cure="write its date, such as 2026-06-30")
    if any(
        (each.name, each.edition) == (draft.name, edition) and not each.is_draft for each in desk.rule_sets
    ):
        raise refusal(
            Code.EDITION, f"there is an edition {edition} already", cure="give the new one its own date"
        )
    if effective is not None and not re.fullmatch(r"\d{4}-\d\d-\d\d", effective):
        raise refusal(Code.EDITION, "the edition needs the day on which it takes effect", cure="fill it in")
