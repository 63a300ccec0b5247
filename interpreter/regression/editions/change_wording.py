"""A few words on how a declaration changed: the least pieces of its text that differ, and where."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...diagnostics import listing
from ...language import syntax
from ...language.identity import normal_form
from ...language.syntax import Arm, Declaration

_LONGEST_VALUE = 40
_MOST_EDITS = 3

# The parts of a declaration, and what an officer calls each. One that is all there is to it needs no name.
_PARTS = {
    "condition": "condition",
    "conclusions": "result",
    "overrides": "overrides",
    "cancels": "cancels",
    "outcome": "outcome",
    "size": "size",
    "of": "rows of",
    "interval": "range",
    "value": "value",
    "body": "definition",
    "function": "built-in",
    "arguments": "",
    "type": "type",
    "options": "options",
    "attributes": "",
}


def how_changed(was: Declaration, now: Declaration) -> str:
    """Of two declarations of one kind."""
    edits = [
        edit
        for part, word in _PARTS.items()
        if hasattr(now, part) and _differ(replace(now, **{part: getattr(was, part)}), now)
        for edit in _edits(getattr(was, part), getattr(now, part), word)
    ]
    if isinstance(was, syntax.Reading) and isinstance(now, syntax.Reading):
        edits += _edits(was.options[0], now.options[0], "chosen")
    edits = list(dict.fromkeys(edits)) or ["definition changed"]
    more = f"; and {len(edits) - _MOST_EDITS:,} more" if len(edits) > _MOST_EDITS else ""
    return "; ".join(edits[:_MOST_EDITS]) + more


def short_value(it: Declaration) -> str:
    """A parameter's or judgment's value, a fact's default or the chosen reading, if it is short."""
    value: syntax.Expression | None = None
    if isinstance(it, syntax.Setting):
        value = it.value
    elif isinstance(it, syntax.Fact):
        value = it.attributes.default
    elif isinstance(it, syntax.Reading):
        value = it.options[0]
    text = _quoted(value) if value else ""
    return f"default {text}" if text and isinstance(it, syntax.Fact) else text


def is_new_value(was: Declaration, now: Declaration) -> bool:
    """Whether their short values say all that changed."""
    if not (short_value(was) and short_value(now)) or short_value(was) == short_value(now):
        return False
    if isinstance(was, syntax.Reading) and isinstance(now, syntax.Reading):
        return not _differ(frozenset(was.options), frozenset(now.options))
    said = how_changed(was, now)
    return said.startswith(("value:", "default:")) and "; " not in said


def _differ(was: object, now: object) -> bool:
    return normal_form(was) != normal_form(now)


def _edits(was: object, now: object, where: str) -> Iterator[str]:
    if not _differ(was, now):
        return
    match was, now:
        case syntax.By(), syntax.By() if not _differ(was.subject, now.subject):
            yield from _branches(was.arms, now.arms, where) or [f"{where} changed"]
        case syntax.Attributes(), syntax.Attributes():
            yield from _edits(was.default, now.default, "default")
            yield from _edits(was.limits, now.limits, "limits")
            yield from _edits(tuple(sorted(was.flags)), tuple(sorted(now.flags)), "marks")
            yield from ["spellings changed"] * _differ(frozenset(was.spellings), frozenset(now.spellings))
        case syntax.Conclusion(), syntax.Conclusion() if not _differ(was.figure, now.figure):
            yield from _edits(was.type, now.type, "type")
            yield from _edits(was.value, now.value, where)
        case syntax.Binding(), syntax.Binding() if not _differ(was.name, now.name):
            yield from _edits(was.value, now.value, now.name.text)
        case syntax.Apply(), syntax.Apply() if was.operator == now.operator and not _quoted(now):
            yield from _edits(was.operands, now.operands, where)
        case tuple(), tuple():
            gone, come = _beyond(was, now), _beyond(now, was)
            if gone and len(gone) == len(come):
                yield from (edit for pair in zip(gone, come, strict=True) for edit in _edits(*pair, where))
            elif gone or come:
                yield from (_said(where, it, how) for it, how in ((gone, "removed"), (come, "added")) if it)
            else:
                yield f"{where} in another order".strip()
        case _ if was is None or now is None:
            yield _said(where, [was or now], "removed" if was else "added")
        case _:
            before, after = _quoted(was), _quoted(now)
            yield f"{where}: {before} -> {after}" if before and after else f"{where or 'definition'} changed"


def _branches(was: Sequence[Arm], now: Sequence[Arm], where: str) -> list[str]:
    """A grid's row is a `by` within a branch, so a cell is named by its row and then its column."""
    before, after = ({_heading(arm): arm for arm in arms} for arms in (was, now))
    gone, come = [it for it in before if it not in after], [it for it in after if it not in before]
    renamed = dict(zip(come, gone, strict=True)) if len(gone) == len(come) else {}
    edits = []
    for heading, arm in after.items():
        if not (earlier := before.get(renamed.get(heading, heading))):
            edits.append(f"{heading} added")
            continue
        if _differ(replace(earlier, value=arm.value, last=arm.last), arm):
            edits.append(f"{renamed.get(heading)} -> {heading}")
        at = f"{where} and {heading}" if where.startswith("at ") else f"at {heading}"
        edits += [*_edits(earlier.value, arm.value, at), *_edits(earlier.last, arm.last, f"{at}, at its top")]
    return edits + [f"{heading} removed" for heading in gone if not renamed]


def _heading(arm: Arm) -> str:
    ends = ("above" if arm.above else "from", arm.low), ("up to" if arm.up_to else "below", arm.high)
    band = " ".join(f"{word} {end.span.on_one_line}" for word, end in ends if end)
    return band or "/".join(each.span.on_one_line for each in arm.options) or "otherwise"


def _beyond(these: tuple[object, ...], those: tuple[object, ...]) -> list[object]:
    known = set(map(normal_form, those))
    return [each for each in these if normal_form(each) not in known]


def _said(where: str, items: Sequence[object], how: str) -> str:
    texts = list(map(_quoted, items))
    said = f"{listing(texts, most=_MOST_EDITS)} {how}" if all(texts) else "changed"
    return f"{where or 'definition'}{':' * all(texts)} {said}"


def _quoted(part: object) -> str:
    """Empty if it is too long to quote."""
    text = part.span.on_one_line if isinstance(part, syntax.Node) else str(part)
    return "" if isinstance(part, syntax.By) or len(text) > _LONGEST_VALUE else text
