"""The impact report: a page to read, a workbook to sort, and the JSON that both are drawn from."""

import json
from collections.abc import Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from functools import partial
from pathlib import Path

from markupsafe import Markup

from ...audit.rendering import Column, Entry, highlight, render, workbook
from ...language.identity import identify
from ...storage import holds_exactly, saving_folder
from ..editions import Change, Comparison, outermost
from ..movement import JOINT, Move
from ..portfolio import titles
from . import highlights
from .case_impact import CaseImpact
from .portfolio_impact import DATA, PAGE, WORKBOOK, PortfolioImpact

MOST_MOVERS = 15
MOST_MOVES_A_CASE = 60
MOST_MOVES = 6_000

_NUMBER = "#,##0.00##"
_CASE = Column("Case", width=30), Column("File", width=30)
_CELL = *_CASE, Column("Figure", width=28), Column("Id"), Column("Year", width=7), Column("Unit", width=10)

Line = tuple[Markup, bool]


def write_report(impact: PortfolioImpact, folder: Path) -> None:
    with saving_folder(folder, _is_report) as draft:
        (draft / DATA).write_text(json.dumps(impact.to_dict(), allow_nan=False), encoding="utf-8")
        (draft / PAGE).write_text(_page(impact), encoding="utf-8", errors="backslashreplace")
        _write_workbook(impact, draft / WORKBOOK)


def _is_report(folder: Path) -> bool:
    return holds_exactly(folder, PAGE, WORKBOOK, DATA)


def _page(impact: PortfolioImpact) -> str:
    title = titles((case.file, case.name) for case in impact.cases)
    impact = replace(impact, cases=[replace(case, name=title[case.file]) for case in impact.cases])
    comparison, idle = impact.comparison, set(impact.moved_nothing)
    most = max(3, min(MOST_MOVES_A_CASE, MOST_MOVES // max(1, len(impact.cases))))
    return render(
        "impact.html.j2",
        impact=impact,
        comparison=comparison,
        differences=comparison.differences,
        conclusion=highlights.conclusion(impact),
        migrations=list(highlights.migrations(impact)),
        rerated=list(_rerated(impact)),
        movers=highlights.largest_movers(impact, MOST_MOVERS),
        reach=highlights.reach(impact),
        label=highlights.label,
        notices=list(highlights.notices(impact)),
        cause=partial(highlights.cause, comparison),
        leading_moves=partial(highlights.leading_moves, most=most),
        count_moves=highlights.count_moves,
        side_by_side=partial(_side_by_side, comparison),
        workbook=WORKBOOK,
        changes=sorted(comparison.differences.meaning, key=lambda change: change.name in idle),
        idle=idle,
        numbers={case.file: number for number, case in enumerate(impact.cases, 1)},
        most_rerated=MOST_MOVES,
        joint=JOINT,
        zip=zip,
    )


def _rerated(impact: PortfolioImpact) -> Iterator[tuple[CaseImpact, Move]]:
    for case in impact.cases:
        yield from ((case, move) for column in case.columns if column.is_rating for move in column)


def _side_by_side(comparison: Comparison, change: Change) -> tuple[list[Line], list[Line]]:
    """The lines before and after, each marked if the other side lacks it."""
    old, new = (
        [
            Markup(line)
            for it in outermost(side)
            for line in str(highlight(it.span, None, edition.worded)).split("\n")
        ]
        for side, edition in ((change.before, comparison.old), (change.after, comparison.new))
    )
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    kept_old = {block.a + step for block in blocks for step in range(block.size)}
    kept_new = {block.b + step for block in blocks for step in range(block.size)}
    return (
        [(line, number not in kept_old) for number, line in enumerate(old)],
        [(line, number not in kept_new) for number, line in enumerate(new)],
    )


def _write_workbook(impact: PortfolioImpact, path: Path) -> None:
    comparison, reach = impact.comparison, highlights.reach(impact)
    summary: list[list[Entry]] = [
        ["Old", impact.editions[0]],
        ["New", impact.editions[1]],
        ["Verdict", impact.verdict],
        ["Grounds", highlights.conclusion(impact)],
    ]
    summary += [
        [f"{side} rules", identify(program.rule_set).described]
        for side, program in (("Old", comparison.old), ("New", comparison.new))
    ]
    summary += [["Notice", each] for each in highlights.notices(impact)]
    summary += [["Failed example", each] for each in impact.failed_examples]
    summary += [["Skipped", f"{file}: {reason}"] for file, reason in impact.skipped.items()]
    said = ("name", "kind", "paragraph", "status", "summary", "old", "new")
    changes = [
        [*map(change.to_dict().get, said), reach[change.name] if impact.cases and is_meant else None]
        for listed, is_meant in (
            (comparison.differences.meaning, True),
            (comparison.differences.renumbered + comparison.differences.editorial, False),
        )
        for change in listed
    ]
    with workbook(path) as book:
        book.add_sheet("Summary", [Column("Item"), Column("Value", width=100)], summary)
        headings = [Column(each.capitalize(), width=28) for each in said]
        book.add_sheet("Changes", [*headings, Column("Cases it bears on")], changes)
        if not impact.cases:
            return
        counts = Column("Ratings moved"), Column("Figures moved")
        book.add_sheet(
            "Cases", [*_CASE, Column("Status"), *counts, Column("Notes", width=100)], _cases(impact)
        )
        migration = (
            [each.label, old, new, each.counts[old, new]]
            for each in highlights.migrations(impact)
            for old in each.steps
            for new in each.steps
            if each.counts[old, new]
        )
        book.add_sheet("Migration", list(map(Column, ("Rating", "Old", "New", "Count"))), migration)
        amounts = [Column(each, _NUMBER, 20) for each in ("Old", "New", "Change")]
        book.add_sheet(
            "Moves", [*_CELL, *amounts, Column("Share of old", "0.0%"), Column("Only in")], _moves(impact)
        )
        parts = Column("Cause", width=40), Column("Amount", _NUMBER, 20), Column("Value alone", _NUMBER)
        book.add_sheet("Causes", [*_CELL, *parts, Column("Together", width=40)], _causes(impact))


def _cases(impact: PortfolioImpact) -> Iterator[list[Entry]]:
    for case in impact.cases:
        counts = (highlights.count_moves(case, ratings) for ratings in (True, False))
        notes = [*case.errors, *(f"{side} edition: {why}" for side, why in case.out_of_scope.items())]
        notes += [f"Warning {how}: {each}" for how, said in case.warnings.items() for each in said]
        yield [case.name, case.file, case.status, *counts, "\n".join(notes)]


def _moves(impact: PortfolioImpact) -> Iterator[list[Entry]]:
    for case in impact.cases:
        for it in case.moves():
            yield [
                case.name,
                case.file,
                it.figure,
                it.id,
                it.year,
                it.unit,
                it.old,
                it.new,
                it.change,
                it.share,
                it.only,
            ]


def _causes(impact: PortfolioImpact) -> Iterator[list[Entry]]:
    for case in impact.cases:
        for it in case.moves():
            for name, part in it.by.items():
                together = ", ".join(it.together) if name == JOINT else None
                parts = (None, part) if it.change is None else (part, None)
                yield [case.name, case.file, it.figure, it.id, it.year, it.unit, name, *parts, together]
