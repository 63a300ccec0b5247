"""The names that stand over several headers, as `Gross` does over `Oil` and `Gas`."""

import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ...frozen import frozen
from ..case_file import Request
from ..grid import Sheet, letter_of
from .header_spellings import Names, fits, header_key, without_unit

_MOST_LEVELS = 3


@frozen
class Group:
    """`levels` are the names over one header, from the nearest up. `over` is the very cell above it.

    A group `is_sure` to reach the header if it is right above it, or is merged across it.
    """

    levels: tuple[str, ...] = ()
    over: str = ""
    is_sure: bool = False

    def __str__(self) -> str:
        return " ".join(reversed(self.levels))


def groups_above(sheet: Sheet, rows: list[list[str]]) -> list[Group]:
    """`rows` are those of the sheet that come before the header's."""
    groups = [Group()] * len(sheet.columns)
    for index in range(len(rows) - 1, max(len(rows) - 1 - _MOST_LEVELS, -1), -1):
        cells, is_nearest = rows[index], index == len(rows) - 1
        spans = _spans(sheet, index)
        filled = [at for at, cell in enumerate(cells) if cell]
        is_title = filled == [0] and spans.get(0, len(cells)) >= len(cells)
        if not filled or is_title:
            break
        for start, following in itertools.pairwise([*filled, len(cells)]):
            # With no merges to show its reach, a name runs on until the next.
            stop = min(start + spans.get(start, 1), len(cells)) if spans else following
            for at in range(start, stop):
                group = replace(groups[at], levels=(*groups[at].levels, cells[start]))
                groups[at] = (
                    replace(group, over=cells[at], is_sure=bool(spans) or at == start)
                    if is_nearest
                    else group
                )
    return groups


def _spans(sheet: Sheet, index: int) -> dict[int, int]:
    """How many columns each merged cell of a row covers, by its first."""
    row, positions = sheet.rows[index] - 1, {each.letter: at for at, each in enumerate(sheet.columns)}
    wide = (columns for rows, columns in sheet.merged if rows.start == row and len(columns) > 1)
    return {positions[letter]: len(each) for each in wide if (letter := letter_of(each.start)) in positions}


def with_groups(cells: list[str], groups: list[Group], names: Names, request: Request) -> list[str]:
    """Each header, with as much of its group's name as makes it one of ours, or tells it from its twin."""
    keys = [header_key(without_unit(cell)) for cell in cells]
    counts, headers, settled = Counter(keys), [], set()
    for cell, key, group in zip(cells, keys, groups, strict=True):
        is_enough = counts[key] == 1 and len(names(cell)) == 1
        known = next((each for each in _joinings(cell, group, is_enough) if names(each)), None)
        if known:
            settled.add(key)
        elif not names(cell) and names.by_case(group.over):
            known = group.over + cell.removeprefix(without_unit(cell))
        headers.append(known or cell or group.over)
    for index, (cell, key, group) in enumerate(zip(cells, keys, groups, strict=True)):
        if cell and headers[index] == cell and counts[key] > 1 and key in settled:
            headers[index] = f"{group} {cell}".strip()
        elif group.is_sure and without_unit(headers[index]) == headers[index]:
            headers[index] += _unit_from(group.levels[0], headers[index], names, request)
    return headers


def _joinings(cell: str, group: Group, is_enough: bool) -> Iterator[str]:
    if not cell:
        yield group.over
        return
    name, unit = without_unit(cell), cell.removeprefix(without_unit(cell))
    for whole in dict.fromkeys([*group.levels[:1], str(group)] if group.levels else []):
        yield f"{whole} {cell}"
    for level in () if is_enough else group.levels:
        above, its_unit = without_unit(level), level.removeprefix(without_unit(level))
        for part in (above, *above.split()[:8]):
            yield f"{part} {name}{unit or its_unit}"
            yield f"{name} {part}{unit or its_unit}"


def _unit_from(group: str, header: str, names: Names, request: Request) -> str:
    """That of `Costs (M$)`, in brackets, for a header that has none of its own."""
    if any(claim.measure or claim.doubt for claim in names.vocabulary.claims(header)):
        return ""
    figures = [request.figures[name] for name in names(header) if name in request.figures]
    for unit in (each.strip("()[] ") for each in (group, group.removeprefix(without_unit(group)))):
        if any(fits(unit, figure) for figure in figures):
            return f" ({unit})"
    return ""
