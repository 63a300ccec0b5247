"""Where recorded results and replayed ones differ."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from ...language.program import FINE_DIGITS, NUMBER, PERCENT, Program, Unit, number, read_back, show
from ..manifest import RESULT

# exp and log differ in their last digits from one processor to another.
TOLERANCE = 1e-9
# What floats can leave of large amounts that cancel.
_RESIDUE = 1e-5

_FIGURE = re.compile(r"\$?\d+(?:,\d{3})*(?:\.\d+)?(?: million|%)?")
_USD = number(Unit((), "USD"))

# The keys that the first records had. A later version may add others, to either side.
_FIRST_KEYS = frozenset(
    "format name criteria edition superseded_by linked case what_if warnings judgments ids because "  # noqa: SIM905
    "paragraph unverified rule what figures value unit cites tables units rows".split()
)
_ABSENT = object()

Place = tuple[str | int, ...]


def mismatches(recorded: Any, replayed: dict[str, Any], program: Program) -> Iterator[str]:
    names = {name for each in program.figures.values() for name in (each.name, each.short_name)}
    for place, old, new in _compared(recorded, replayed, (), _FIRST_KEYS | names):
        name = _named(place, replayed, program)
        yield f"{name} is {_shown(old)} in {RESULT}, and {_shown(new)} when replayed"


def _compared(old: Any, new: Any, place: Place, known: frozenset[str]) -> Iterator[tuple[Place, Any, Any]]:
    if isinstance(old, dict) and isinstance(new, dict):
        is_named_by_rules = place in (("figures",), ("tables",), ("what_if",))
        if place[-1:] == ("criteria",) and place[0] in ("criteria", "linked"):
            old, new = _lasting(old, old), _lasting(new, old)
        for key in {**old, **new}:
            if (key in old and key in new) or key in known or key.isdigit() or is_named_by_rules:
                yield from _compared(old.get(key, _ABSENT), new.get(key, _ABSENT), (*place, key), known)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new) and "cites" not in place:
        for index, pair in enumerate(zip(old, new, strict=True)):
            if pair[0] != pair[1]:
                yield from _compared(*pair, (*place, index), known)
    elif not (_same_warning(old, new) if place[:1] == ("warnings",) else _same(old, new)):
        yield place, old, new


def _lasting(criteria: dict[str, Any], recorded: dict[str, Any]) -> dict[str, Any]:
    """Whether rules count as shipped changes as releases are made. The first records had no fingerprint."""
    return {key: criteria[key] for key in criteria if key in _FIRST_KEYS | ({"fingerprint"} & {*recorded})}


def _same(old: Any, new: Any) -> bool:
    if {type(old), type(new)} <= {int, float} and abs(old) < 1e300:
        return math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=_RESIDUE if new == 0 else TOLERANCE)
    return type(old) is type(new) and bool(old == new)


def _same_warning(old: Any, new: Any) -> bool:
    """Another version may print a warning's figures to more digits, or a percentage as a number."""
    if not (isinstance(old, str) and isinstance(new, str)) or _FIGURE.sub("#", old) != _FIGURE.sub("#", new):
        return False
    pairs = zip(*(_FIGURE.findall(text) for text in (old, new)), strict=True)
    return all(
        was == now or show(read_back(now, NUMBER), type, digits=FINE_DIGITS) == was
        for was, now in pairs
        for type in [PERCENT if was.endswith("%") else _USD if "$" in was else NUMBER]
    )


def _named(place: Place, replayed: dict[str, Any], program: Program) -> str:
    match place:
        case ("figures", name, *rest):
            return " ".join(map(str, [name, *(rest[1:] if rest[:1] == ["value"] else rest)]))
        case ("tables", str(table), "rows", int(index), *rest):
            row = replayed["tables"][table]["rows"][index]
            keys = (str(row[program.figures[key].short_name]) for key in program.tables[table].keys)
            return f"{'.'.join(map(str, [table, *rest]))} of {' '.join(keys) or f'row {index + 1}'}"
    return ".".join(map(str, place)) or "the whole"


def _shown(value: Any) -> str:
    if value is _ABSENT:
        return "absent"
    text = json.dumps(value, ensure_ascii=False)
    return (
        text
        if len(text) <= 200
        else f"a list of {len(value):,}"
        if isinstance(value, list)
        else f"{text[:200]}..."
    )
