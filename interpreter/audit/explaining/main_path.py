"""An explanation on one screen: the way by which most of a figure came, down to an input cell."""

from collections.abc import Iterator
from dataclasses import replace

from ...diagnostics import printable
from ...frozen import frozen
from ...language.program import Calculated, Program, Role
from .derivation import Basis, Derivation, Part, Standing, Subject, derive
from .step_text import beside, group_lines, remarks, source, statement, year_lines

SCREEN = 40
_LONGEST_PATH = 24

# What is kept first when there is no room for all.
_PATH, _REASON, _RIVAL, _ASIDE = range(4)


@frozen
class _Line:
    text: str
    rank: int


def main_path(subject: Subject) -> list[str]:
    """Each figure on the path stands at the margin, with what else it rests on indented under it."""
    steps = list(_steps(subject))
    home, lines, before = subject.evaluation.program, list[_Line](), None
    told = {it.subject for it, _ in steps}
    left_out = range(_LONGEST_PATH - 4, len(steps) - 3) if len(steps) > _LONGEST_PATH else range(0)
    for index, (it, onward) in enumerate(steps):
        if index not in left_out:
            lines += _lines(it, onward, before, home, told)
        elif index == left_out[0]:
            lines.append(_Line(f"... {len(left_out):,} more steps, and then", _PATH))
        before = it
    kept = sorted(range(len(lines)), key=lambda index: lines[index].rank)[:SCREEN]
    return [printable(lines[index].text) for index in sorted(kept)]


def _steps(subject: Subject) -> Iterator[tuple[Derivation, Part | None]]:
    met = {subject}
    while True:
        it = derive(subject)
        parts = [part for part in it.parts if part.subjects(1)[0] not in met]
        onward = max(parts, key=lambda part: _weight(it, part), default=None)
        yield it, onward
        if not onward:
            return
        met.add(subject := onward.subjects(1)[0])


def _weight(it: Derivation, part: Part) -> tuple[bool, bool, bool, float, int]:
    """The side that binds; or else the largest of like amounts; or else the one with most behind it."""
    subject = part.subjects(1)[0]
    figure, value = subject.figure, part.evaluation.value(part.name).at(subject.row)
    is_worked_out = figure.role is Role.DERIVED or figure.table in part.evaluation.links
    if any(isinstance(rule.value, Calculated) for rule in it.subject.figure.rules):
        size = float(len(part.rows) == 1)  # Of a built-in, what is shared out and not those who share it.
    else:
        is_like = figure.type == it.subject.figure.type and figure.type.unit.dimensions
        size = abs(value or 0) if is_like else 0
    behind = len(part.evaluation.program.needed_by([part.name]))
    return part.binds and is_worked_out, not part.selects, is_worked_out, size, behind


def _lines(
    it: Derivation, onward: Part | None, before: Derivation | None, home: Program, told: set[Subject]
) -> Iterator[_Line]:
    """`told` are the figures that have a line already."""

    def said(step: Derivation, above: Derivation | None, indent: str = "") -> str:
        row = not above or (above.subject.figure.table, above.subject.row) != (
            step.subject.figure.table,
            step.subject.row,
        )
        return beside(indent + statement(step, above.assuming if above else (), row=row), source(step, home))

    yield _Line(said(it, before), _PATH)
    decisive = tuple(each for each in it.grounds if each.standing in (Standing.DECIDED, Standing.CANCELS))
    is_plain = all(not each.why for each in decisive)
    reasons = remarks(replace(it, grounds=() if is_plain else decisive), home)
    yield from (_Line(f"  | {each}", _REASON) for each in reasons if not each.startswith("source: "))
    yield from (_Line(f"  | {each}", _RIVAL if before else _REASON) for each in year_lines(it))
    for part in (each for each in it.parts if len(each.rows) == 1 and each.subjects(1)[0] not in told):
        other = derive(part.subjects(1)[0])
        told.add(other.subject)
        yield _Line(said(other, it, "  "), _rank(other, part, it))
    if onward and len(onward.rows) > 1 and not onward.selects:
        yield from (_Line(each, _PATH) for each in group_lines(onward, "  ", home, 1))


def _rank(other: Derivation, part: Part, it: Derivation) -> int:
    if part.binds or other.basis is Basis.JUDGMENT:
        return _REASON
    is_something = other.subject.evaluation.value(part.name).at(other.subject.row)
    return _RIVAL if is_something and not part.selects and len(it.parts) <= 4 else _ASIDE
