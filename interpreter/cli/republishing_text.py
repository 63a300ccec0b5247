"""What `diff` and `regress` print."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from ..diagnostics import counted, listing
from ..regression.baselines import CURES, MOVED, SAME, Regression
from ..regression.editions import Change, Comparison
from ..regression.impact import CaseImpact, Impact, cause, conclusion, count_moves, leading_moves, notices
from ..regression.portfolio import titles
from .printing import aligned, tell_text

WIDTH = 110
MOST_MOVES = 40
FEWEST_MOVES = 4
MOST_EDITS = 12

_NO_BREAK = "\0"


def tell_errors(failed: Iterable[tuple[str, tuple[str, ...]]]) -> None:
    for file, errors in failed:
        more = [f"... and {len(errors) - FEWEST_MOVES:,} more"] if len(errors) > FEWEST_MOVES else []
        tell_text("\n".join([*aligned([[f"{file}:"]]), *errors[:FEWEST_MOVES], *more, ""]))


def impact_lines(impact: Impact, *, with_advice: bool = True) -> Iterator[str]:
    comparison, differences = impact.comparison, impact.comparison.differences
    yield " -> ".join(impact.editions)
    if differences.meaning:
        yield from ["", f"{counted(len(differences.meaning), 'change')} in meaning"]
        yield from _changes(differences.meaning)
    yield from _renumbered(differences.renumbered)
    yield from _list("Editorial", [f"{it.name} ({it.summary})" for it in differences.editorial], MOST_EDITS)
    moved = [case for case in impact.cases if case.has_moved]
    for case in moved:
        yield from _case(comparison, case, _share_of_lines(len(moved)))
    title = titles((case.file, case.name) for case in impact.cases)
    yield from _warnings((title[case.file], case.warnings) for case in impact.cases)
    for status in ("same", "out of scope", "failed"):
        named = [
            case.file if case.errors else title[case.file] for case in impact.cases if case.status == status
        ]
        yield from _list(status.capitalize(), named, MOST_MOVES)
    yield from _skipped(impact.skipped)
    yield from _list("Changes that moved nothing", impact.moved_nothing, MOST_EDITS)
    for notice in notices(impact):
        yield from ["", *_wrapped(notice)]
    if impact.verdict:
        yield from ["", f"Verdict: {impact.verdict}. {conclusion(impact)}"]
    elif impact.cases or with_advice:
        yield from ["", conclusion(impact)]


def _changes(changes: Iterable[Change]) -> list[str]:
    """What was changed comes first. Many additions to a paragraph, or removals from it, share a line."""
    alike: dict[tuple[str, str], list[Change]] = {}
    for change in sorted(changes, key=lambda change: ("changed", "added", "removed").index(change.status)):
        alike.setdefault((change.paragraph or "", change.status), []).append(change)
    rows, lists = [], []
    for (paragraph, status), found in alike.items():
        if status == "changed" or len(found) <= FEWEST_MOVES:
            rows += [[paragraph, it.kind, it.name, it.summary] for it in found]
        else:
            where = f"paragraph {paragraph}" if paragraph else "the inputs"
            heading = f"Added to {where}" if status == "added" else f"Removed from {where}"
            lists += _list(heading, [it.name for it in found], len(found))[1:]
    return _indented(rows) + [f"  {line}" for line in lists]


def _renumbered(changes: Iterable[Change]) -> list[str]:
    paragraphs, moved = [], dict[str, list[str]]()
    for it in changes:
        if it.after:
            moved.setdefault(f"{it.summary} to {it.paragraph or 'outside any paragraph'}", []).append(it.name)
        else:
            paragraphs.append(f"{it.paragraph} ({it.summary})")
    lines = [f"  {listing(names, most=FEWEST_MOVES)}: {where}" for where, names in moved.items()]
    return _list("Renumbered", paragraphs, MOST_MOVES) + (
        ["", "In another paragraph", *lines] if lines else []
    )


def _case(comparison: Comparison, case: CaseImpact, most: int) -> Iterator[str]:
    yield from ["", f"{case.name} ({case.file}): {case.status}"]
    yield from (f"  Outside the {side} edition: {why}" for side, why in case.out_of_scope.items())
    rows = []
    for move in leading_moves(case, most):
        parts = [[part, cause(comparison, case, name)] for part, name in move.causes]
        rows.append([move.subject, move.old_text, "->", move.new_text, *parts[0]])
        rows += [["", "", "", "", *part] for part in parts[1:]]
    yield from _indented(rows, right=[1, 3, 4])
    if (more := count_moves(case, ratings=False) - most) > 0:
        yield f"  ... and {more:,} more; --format json and --out give them all"
    for name in case.not_alone:
        yield f"  Cannot be run under {cause(comparison, case, name)} alone, so that is in the joint effect"


def regression_lines(found: Regression) -> Iterator[str]:
    moved = [case for case in found.cases if case.status == MOVED]
    most = _share_of_lines(len(moved))
    for case in moved:
        yield from ["", f"{case.name} ({case.file}): moved{', and accepted' if case.accepted else ''}"]
        yield f"  {case.cause[:1].upper()}{case.cause[1:]}."
        sides = {"old": "It was", "new": "It is now"}
        yield from (f"  {sides[side]} out of scope: {why}" for side, why in case.out_of_scope.items())
        columns = sorted(case.columns, key=lambda column: not column.is_rating)
        ratings = sum(len(column.ids) for column in columns if column.is_rating)
        moves = islice((move for column in columns for move in column), ratings + most)
        yield from _indented([[it.subject, it.old_text, "->", it.new_text] for it in moves], right=[1, 3])
        if (more := sum(len(column.ids) for column in columns) - ratings - most) > 0:
            yield f"  ... and {more:,} more; --format json gives them all"
    title = titles((case.file, case.name) for case in found.cases)
    yield from _warnings((title[case.file], case.warnings) for case in found.cases)
    for why in dict.fromkeys(case.cause for case in found.cases if case.status == SAME and case.changed):
        named = [title[case.file] for case in found.cases if case.status == SAME and case.cause == why]
        yield from _list(f"Same, though {why}", named, MOST_EDITS)
    outside = [it for it in found.cases if "new" in it.out_of_scope and it.status != MOVED]
    yield from _list("Out of scope, so with no figures", [title[it.file] for it in outside], MOST_EDITS)
    for status, cure in CURES.items():
        named = [case.file for case in found.cases if case.status == status and not case.accepted]
        yield from _list(f"{status.capitalize()} ({cure})", named, MOST_EDITS)
    yield from _list("Failed", [case.file for case in found.failed], MOST_MOVES)
    yield from _skipped(found.skipped)
    if failed := found.failed_examples:
        said = f"These results are accepted under rules that fail {len(failed):,} of their examples"
        yield from [
            "",
            *_wrapped(f"{said}: {listing(failed, most=FEWEST_MOVES)}. `wellcited test` shows how."),
        ]
    counts = Counter(case.status for case in found.cases)
    within = f"{found.tolerance.relative:g} of the value, or {found.tolerance.absolute:g} in its unit"
    tally = ", ".join(f"{count:,} {status}" for status, count in counts.items())
    yield from ["", f"{counted(len(found.cases), 'case')}: {tally}. Tolerance: {within}."]
    if accepted := sum(case.accepted for case in found.cases):
        yield f"Accepted {counted(accepted, 'baseline')}."
    elif moved:
        yield "If the moves are meant, run again with --accept."


def _warnings(cases: Iterable[tuple[str, Mapping[str, list[str]]]]) -> Iterator[str]:
    said = [
        f"{name}, {how}: {it}" for name, changed in cases for how, texts in changed.items() for it in texts
    ]
    if said:
        yield from ["", "Warnings that changed"]
        yield from (f"  {line}" for each in said[:MOST_EDITS] for line in _wrapped(each))
    if len(said) > MOST_EDITS:
        yield f"  ... and {len(said) - MOST_EDITS:,} more; --format json gives them all"


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False)


def _share_of_lines(cases: int) -> int:
    return max(FEWEST_MOVES, MOST_MOVES // max(1, cases))


def _indented(rows: list[list[str]], right: Iterable[int] = ()) -> list[str]:
    return [f"  {line}" for line in aligned(rows, right)]


def _skipped(skipped: Mapping[str, str]) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for file, reason in skipped.items():
        by_reason.setdefault(reason, []).append(file)
    return [line for why, files in by_reason.items() for line in _list(f"Skipped ({why})", files, MOST_MOVES)]


def _list(heading: str, items: list[str], most: int) -> list[str]:
    """Lines break between items only, so that a path with a space in it stays whole."""
    text = f"{heading}: {listing([item.replace(' ', _NO_BREAK) for item in items], most=most)}"
    return ["", *(line.replace(_NO_BREAK, " ") for line in _wrapped(text))] if items else []
