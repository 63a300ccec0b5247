"""Where recorded results and replayed ones differ."""

import json
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from ...frozen import frozen
from ...language.program import Program
from ..manifest import RESULT
from .agreement import canonical, same_value, same_wording

# The keys that the first records had. A later version may add others, to either side.
_FIRST_KEYS = frozenset(
    "format name criteria edition superseded_by linked case what_if warnings judgments ids because "  # noqa: SIM905
    "paragraph unverified rule what figures value unit cites tables units rows".split()
)
# The keys of each list whose order may follow that of the rule files, which Windows sorts otherwise.
_UNORDERED = {
    "linked": ("case",),
    "judgments": ("name", "because", "ids"),
    "unverified": ("paragraph", "rule", "what"),
}
# A float's error in a large amount, as a share of it; and the most that is ever put down to that.
_NOISE, _MOST_NOISE = 1e-14, 0.001
_ABSENT = object()

Place = tuple[str | int, ...]
Found = Iterator[tuple[Place, Any, Any]]


@frozen
class Mismatch:
    text: str
    figure: str | None = None


def mismatches(recorded: Any, replayed: dict[str, Any], program: Program) -> Iterator[Mismatch]:
    for place, old, new in _Comparison(replayed, program).of(recorded, replayed, ()):
        text = f"is {quoted(old)} in {RESULT}, and {quoted(new)} when replayed"
        yield Mismatch(f"{_named(place, replayed, program)} {text}", _figure_at(place))


def quoted(value: Any) -> str:
    if value is _ABSENT:
        return "absent"
    if len(text := json.dumps(value, ensure_ascii=False)) <= 200:
        return text
    return f"a list of {len(value):,}" if isinstance(value, list) else f"{text[:200]}..."


def noise_in(result: dict[str, Any]) -> Callable[[str | None], float]:
    """For each unit, what the largest results in it may leave behind in a small one."""

    @cache
    def noise(unit: str | None) -> float:
        values = [each["value"] for each in result["figures"].values() if each["unit"] == unit]
        for table in result["tables"].values():
            names = [name for name, its in table["units"].items() if its == unit]
            values += (row[name] for row in table["rows"] for name in names)
        amounts = (it for each in values for it in (each.values() if isinstance(each, dict) else [each]))
        return min(_NOISE * max((abs(it) for it in amounts if type(it) is float), default=0), _MOST_NOISE)

    return noise


class _Comparison:
    def __init__(self, replayed: dict[str, Any], program: Program) -> None:
        self.program, self.replayed, self.noise = program, replayed, noise_in(replayed)
        self.known = _FIRST_KEYS | {
            it for each in program.figures.values() for it in (each.name, each.short_name)
        }

    def of(self, old: Any, new: Any, place: Place) -> Found:
        if isinstance(old, dict) and isinstance(new, dict):
            is_named_by_rules = place in (("figures",), ("tables",), ("what_if",))
            if place[-1:] == ("criteria",) and place[0] in ("criteria", "linked"):
                old, new = _lasting(old, old), _lasting(new, old)
            for key in {**old, **new}:
                if (key in old and key in new) or key in self.known or key.isdigit() or is_named_by_rules:
                    yield from self.of(old.get(key, _ABSENT), new.get(key, _ABSENT), (*place, key))
        elif isinstance(old, list) and isinstance(new, list):
            yield from self._lists(old, new, place)
        elif not same_value(old, new, self.noise(self._unit_at(place))):
            yield place, old, new

    def _lists(self, old: list[Any], new: list[Any], place: Place) -> Found:
        if place == ("warnings",):
            yield from _warnings(old, new)
        elif "cites" in place:
            if sorted(map(_text, old)) != sorted(map(_text, new)):
                yield place, old, new
        elif len(old) != len(new):
            yield place, old, new
        elif old != new:
            for index, pair in enumerate(zip(_in_order_of(new, old, self._keys(place)), new, strict=True)):
                if pair[0] != pair[1]:
                    yield from self.of(*pair, (*place, index))

    def _keys(self, place: Place) -> tuple[str, ...]:
        match place:
            case ("tables", str(table), "rows"):
                return tuple(self.program.figures[key].short_name for key in self.program.tables[table].keys)
            case (str(name),):
                return _UNORDERED.get(name, ())
        return ()

    def _unit_at(self, place: Place) -> Any:
        match place:
            case ("figures", name, "value", *_):
                return self.replayed["figures"][name]["unit"]
            case ("tables", table, "rows", _, column, *_):
                return self.replayed["tables"][table]["units"].get(column)
        return None


def _lasting(criteria: dict[str, Any], recorded: dict[str, Any]) -> dict[str, Any]:
    """Whether rules count as shipped changes as releases are made. The first records had no fingerprint."""
    return {key: criteria[key] for key in criteria if key in _FIRST_KEYS | ({"fingerprint"} & {*recorded})}


def _in_order_of(new: list[Any], old: list[Any], keys: tuple[str, ...]) -> list[Any]:
    """The old items in the order of the new, where their keys pair them off. Otherwise as they stand."""
    if not keys or not all(isinstance(each, dict) for each in old):
        return old
    by_key = {_text([each.get(key) for key in keys]): each for each in old}
    wanted = [_text([each[key] for key in keys]) for each in new]
    return [by_key[key] for key in wanted] if sorted(by_key) == sorted(wanted) else old


def _warnings(old: list[Any], new: list[str]) -> Found:
    left = [each for each in new if each not in old]
    for each in (it for it in old if it not in new):
        if same := next((it for it in left if isinstance(each, str) and same_wording(each, it)), None):
            left.remove(same)
        else:
            yield ("warnings",), each, _ABSENT
    yield from ((("warnings",), _ABSENT, each) for each in left)


def _text(value: Any) -> str:
    return canonical(json.dumps(value, ensure_ascii=False))


def _figure_at(place: Place) -> str | None:
    match place:
        case ("figures", str(name), *_):
            return name
        case ("tables", table, "units", column) | ("tables", table, "rows", _, "cites", column):
            return f"{table}.{column}"
        case ("tables", table, "rows", _, column, *_):
            return f"{table}.{column}"
    return None


def _named(place: Place, replayed: dict[str, Any], program: Program) -> str:
    match place:
        case ("warnings",):
            return "one of the warnings"
        case ("figures", name, *rest):
            return " ".join(map(str, [name, *(rest[1:] if rest[:1] == ["value"] else rest)]))
        case ("tables", str(table), "rows", int(index), *rest):
            row = replayed["tables"][table]["rows"][index]
            keys = (str(row[program.figures[key].short_name]) for key in program.tables[table].keys)
            return f"{'.'.join(map(str, [table, *rest]))} of {' '.join(keys) or f'row {index + 1}'}"
    return ".".join(map(str, place)) or "the whole"
