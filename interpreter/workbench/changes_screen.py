"""The changes to a rule set, to review, to undo one by one, and to settle with those made on disk."""

from ..diagnostics import Code, refusal
from ..frozen import frozen
from ..language import library
from ..language.program import portable_files
from ..regression.editions import Comparison
from .desk import WRITING
from .handlers import Ask, Reply, handles, link
from .rules_screen import status
from .unsaved_rules import EditedRules, hunks


@frozen
class Hunk:
    """From `line` on, a file says `now` where it said `was`."""

    file: str
    line: int
    was: str
    now: str
    heading: str


@handles("changes", is_page=True)
def changes_page(ask: Ask) -> Reply:
    edited = EditedRules(ask.desk, ask["set"])
    original = ask.desk.predecessor(edited.rules)
    if original == edited.rules:
        before = {file: edit["was"] for file, edit in edited.edits.items()}
    else:
        texts = {
            str(file): text.decode() for file, text in portable_files(library.read_rule_set(original.folder))
        }
        before = {file: texts.get(file, "") for file in edited.files()}
    conflicts = [
        (file, _hunks(file, edited.edits[file]["was"], edited.saved(file)), edited.combined(file) is not None)
        for file in edited.conflicts()
    ]
    return ask.html(
        "changes",
        edited=edited,
        rules=edited.rules,
        original=original,
        hunks=[each for file, text in before.items() for each in _hunks(file, text, edited.text(file))],
        conflicts=conflicts,
        status=status(ask, edited),
    )


@handles("meaning")
def meaning(ask: Ask) -> Reply:
    edited = EditedRules(ask.desk, ask["set"])
    ask.stage("Comparing the rules")
    new, old = edited.program(), library.load(ask.desk.predecessor(edited.rules).location)
    return ask.html("meaning", differences=Comparison(old, new).differences, rules=edited.rules)


@handles("revert")
def revert(ask: Ask) -> Reply:
    with WRITING:
        edited = EditedRules(ask.desk, ask["set"])
        lines, first = edited.text(ask["file"]).splitlines(keepends=True), int(ask["line"]) - 1
        head, rest = "".join(lines[:first]), "".join(lines[first:])
        if not rest.startswith(ask["now"]):
            raise refusal(Code.OUTPUT, f"{ask['file']} has changed meanwhile", cure="reload the page")
        edited.change({ask["file"]: head + ask["was"] + rest.removeprefix(ask["now"])})
    return {"reload": True}


@handles("settle_conflict")
def settle_conflict(ask: Ask) -> Reply:
    """What is on disk stays. The edit is made to it or given up, and Undo brings it back."""
    with WRITING:
        edited, file = EditedRules(ask.desk, ask["set"]), ask["file"]
        if file in edited.conflicts():
            mine, combined = edited.text(file), edited.combined(file) if ask["combine"] else None
            edited.forget(file)
            if combined is None:
                edited.history.steps.append({file: mine})
            else:
                edited.change({file: combined})
    return {"reload": True}


@handles("discard_draft")
def discard_draft(ask: Ask) -> Reply:
    desk = ask.desk
    with WRITING:
        edited = EditedRules(desk, ask["set"])
        if not edited.rules.is_draft or edited.rules in desk.in_use:
            cure = "undo its changes one by one"
            raise refusal(Code.USAGE, "only a draft that no case uses can be discarded", cure=cure)
        original = desk.predecessor(edited.rules)
        desk.set_aside(edited.rules.folder)
        edited.close()
    return {"go": link("rules", set="" if original == edited.rules else original.key)}


def _hunks(file: str, before: str, after: str) -> list[Hunk]:
    lines, found = after.splitlines(keepends=True), []
    for start, end, was in hunks(lines, before):
        above = (each.strip() for each in reversed(lines[: start + 1]) if each[:1].isalpha())
        found.append(Hunk(file, start + 1, "".join(was), "".join(lines[start:end]), next(above, "")))
    return found
