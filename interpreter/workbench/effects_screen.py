"""Beside the editor: what the edits do to the examples, and to the folder's cases."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from ..diagnostics import Code, RuleError, refusal
from ..editor import rewriting
from ..engine.runs import Outcome, own_examples, run_example
from ..frozen import frozen
from ..language import library, syntax
from ..language.checker import check, check_leniently
from ..language.program import RuleSet
from ..regression.impact import CaseImpact, LivePortfolio, PortfolioImpact, cause, conclusion, leading_moves
from ..regression.movement import Move, Snapshot, listed, shown
from ..review.examples import ExampleResult
from .desk import WRITING
from .handlers import Ask, Reply, handles
from .rules_screen import placed
from .unsaved_rules import EditedRules

_MOST_FAILURES, _MOST_CASES, _MOST_LINES = 20, 200, 12
_portfolios: dict[str, LivePortfolio] = {}


@frozen
class Standing:
    """A case's chief results, where nothing has moved: each row's name, and its values."""

    labels: list[str]
    rows: list[tuple[str, list[str]]]


@handles("examples", lane="examples")
def examples(ask: Ask) -> Reply:
    """The linter's warnings are slower, and follow."""
    edited = EditedRules(ask.desk, ask["set"])
    progress = ask.stage("Running")
    found = edited.analysed()
    if found.errors or not found.program:
        return ask.html("waiting", what="The examples")
    programs = [found.program, *map(check, found.program.rule_set.with_used()[:-1])]
    every, failed = [(each, example) for each in programs for example in own_examples(each)], []
    for done, (program, example) in enumerate(every):
        if not done % 20:
            progress(done, len(every))
        if (outcome := run_example(program, example)).failures:
            failed.append(outcome)
    failures = [_failure(ask, edited, each) for each in failed[:_MOST_FAILURES]]
    draw = partial(ask.html, "examples", rules=edited.rules, total=len(every), failed=len(failed))
    ask.tell(draw(failures=failures, warnings=[]))
    ask.stage("Checking further")
    warnings = placed(ask, edited, found.warnings)
    return draw(failures=failures, warnings=warnings) | {"warnings": warnings, "is_same": not warnings}


@handles("rework")
def rework(ask: Ask) -> Reply:
    """For each expected value, the page names where it starts, what it was, and what it is to be."""
    with WRITING:
        edited = EditedRules(ask.desk, ask["set"])
        text = edited.text(ask["file"])
        for start in sorted((int(name) for name in ask.values if name.isdecimal()), reverse=True):
            if not text.startswith(was := ask[f"was {start}"], start):
                cure = "wait for it to be run again"
                raise refusal(Code.OUTPUT, "this example has changed meanwhile", cure=cure)
            text = text[:start] + ask[str(start)].strip() + text[start + len(was) :]
        edited.change({ask["file"]: text})
    return {"reload": True}


@handles("portfolio", lane="portfolio")
def portfolio(ask: Ask) -> Reply:
    desk = ask.desk
    edited = EditedRules(desk, ask["set"])
    ask.stage("Checking")
    original, rule_set = desk.predecessor(edited.rules), edited.rule_set()
    new, errors = check_leniently(_without_examples(rule_set)) if rule_set else (None, [])
    if errors or not new:
        return ask.html("waiting", what="The ratings")
    try:
        old = library.load(original.location)
    except RuleError:
        return ask.html("waiting", what="The ratings", until="are saved with")
    live = _portfolios.setdefault(old.name, LivePortfolio())
    impact = live.compare(old, new, desk.case_files(old.name), ask.stage("Running"))
    still = [each for each in impact.cases if not each.has_moved and not each.errors][:_MOST_CASES]
    standings = [(each, _standing(each, live.before(each.file))) for each in still]
    told = {"original": original, "rules": edited.rules, "standings": standings}
    return ask.html("portfolio", **told, **moves_in(ask, impact))


def moves_in(ask: Ask, impact: PortfolioImpact) -> dict[str, object]:
    """What the template of moves needs. The cases whose ratings move come first."""
    old = impact.comparison.old
    editions = [it.rules.edition for it in ask.desk.cases if it.rules and it.rules.name == old.name]
    moved = sorted((each for each in impact.cases if each.has_moved), key=lambda each: not each.moves_ratings)
    return {
        "impact": impact,
        "on_other_editions": sum(each != old.edition for each in editions),
        "conclusion": conclusion(impact),
        "moved": [(each, leading_moves(each, 2)) for each in moved[:_MOST_CASES]],
        "unlisted": len(moved[_MOST_CASES:]),
        "most_lines": _MOST_LINES,
        "causes_of": partial(_causes, impact),
        "file_of": lambda case: ask.desk.name_of(Path(case.file)),
    }


def _without_examples(rule_set: RuleSet) -> RuleSet:
    """They move no case, and take a third of the time to check."""
    kept = tuple(each for each in rule_set.declarations if not isinstance(each, syntax.Example))
    return replace(rule_set, declarations=kept, used=tuple(map(_without_examples, rule_set.used)))


def _causes(impact: PortfolioImpact, case: CaseImpact, move: Move) -> list[str]:
    """Where there are several, each has its part."""
    named = [(cause(impact.comparison, case, name), part) for part, name in move.causes]
    return [f"{name} ({part})" if named[1:] else name for name, part in named]


def _failure(ask: Ask, edited: EditedRules, outcome: Outcome) -> dict[str, object]:
    complaints = zip(outcome.failures, ExampleResult(outcome).complaints(), strict=True)
    return {
        "example": outcome.example,
        "place": placed(ask, edited, outcome.failures[0].diagnostics[:1])[0],
        "misses": [
            (failure, said.partition("like this:\n")[2], rewriting.reworked(outcome, failure))
            for failure, said in complaints
        ],
    }


def _standing(case: CaseImpact, results: Snapshot) -> Standing:
    """The leading ratings of the first table that has any; or with none, the first leading figure."""
    leads = [
        (it, results[it.figure, None])
        for it in case.shown.values()
        if it.leads and (it.figure, None) in results
    ]
    leads = [(it, series) for it, series in leads if any(each is not None for each in listed(series.values))]
    ratings = [(it, series) for it, series in leads if series.is_rating]
    chosen = [pair for pair in ratings if pair[1].ids == ratings[0][1].ids][-2:] or leads[:1]
    columns = [
        [shown(value, series.unit) for value in listed(series.values)[:_MOST_LINES]] for _, series in chosen
    ]
    ids = chosen[0][1].ids[:_MOST_LINES] if chosen else []
    rows = [(id or "", [column[row] for column in columns]) for row, id in enumerate(ids)]
    return Standing([it.label for it, _ in chosen], rows)
