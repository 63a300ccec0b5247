"""The lines under a `by`: a branch for each option or band, or a grid with a cell for each pair of them."""

from dataclasses import replace

from ...diagnostics import Code, Span, counted, refusal
from ..syntax import Arm, By, Expression, Line, Notes
from .bodies import expect_nothing, read_body, read_each, read_leaf
from .expressions import MAX_NESTING, read_expression
from .line_parser import Phrase


def read_definition(phrase: Phrase, lines: list[Line], depth: int = 0) -> Expression:
    """What stands after `=`: an expression, or `by` with the given lines as its arms."""
    if phrase.kind != "by":
        expect_nothing(lines)
        return read_expression(phrase, depth)
    if not lines:
        raise refusal(
            Code.INCOMPLETE,
            "`by` has no branches",
            phrase.span,
            cure="indent a line for each below it: option: value",
        )
    if depth > MAX_NESTING:
        raise refusal(
            Code.RULE_LIMIT,
            f"this is nested more than {MAX_NESTING} deep",
            phrase.span,
            cure="give its parts names of their own",
        )
    subject, *across = map(read_expression, phrase.parts())
    if across:
        arms = _read_grid(across[0], lines)
    else:
        arms = [_read_arm(line, arm, depth + 1) for line, arm in read_each(lines, "arm_line")]
    return By(phrase.span.to(lines[-1].whole), subject, tuple(arms))


def _read_arm(line: Line, phrase: Phrase, depth: int) -> Arm:
    body = read_body(line)
    if phrase.kind == "arm":
        return _arm(line.span, phrase, read_definition(phrase.parts()[-1], body.lines, depth), body.notes)
    expect_nothing(body.lines)
    first, last = map(read_expression, phrase.parts()[1:])
    return replace(_arm(line.span, phrase, first, body.notes), last=last)


def _read_grid(across: Expression, lines: list[Line]) -> list[Arm]:
    """Each row is a `by` of its own, with the columns' headings for its branches."""
    if ":" in lines[0].span.text or not lines[1:]:
        cure = "list the columns, with commas between them, and then write each row: option: value, value"
        raise refusal(
            Code.INCOMPLETE, "a grid has a line of headings, and then its rows", lines[0].span, cure=cure
        )
    headings, rows = read_leaf(lines[0], "heading_line").parts(), []
    for line, phrase in read_each(lines[1:], "grid_line"):
        body = read_body(line)
        expect_nothing(body.lines)
        cells = [each for each in phrase.parts() if each.kind not in ("options", "band")]
        if len(cells) != len(headings):
            problem = (
                f"this row has {counted(len(cells), 'value')}, under {counted(len(headings), 'heading')}"
            )
            raise refusal(Code.BRANCHES, problem, line.span, cure="give a value, or `none`, for each heading")
        arms = (
            _arm(cell.span, heading, read_expression(cell), Notes())
            for heading, cell in zip(headings, cells, strict=True)
        )
        rows.append(_arm(line.span, phrase, By(line.span, across, tuple(arms)), body.notes))
    return rows


def _arm(span: Span, label: Phrase, value: Expression, notes: Notes) -> Arm:
    """`label` holds the options or the band, or neither for `otherwise`."""
    if band := label.part("band"):
        words = [word for word in band.words if word != "to"]
        ends = dict(zip(words, map(read_expression, band.parts()), strict=True))
        low, high = ends.get("from") or ends.get("above"), ends.get("below") or ends.get("up")
        return Arm(span, (), low, high, value, notes, "above" in ends, "up" in ends)
    listed = label if label.kind == "heading" else label.part("options")
    return Arm(span, tuple(map(read_expression, listed.parts())) if listed else (), None, None, value, notes)
