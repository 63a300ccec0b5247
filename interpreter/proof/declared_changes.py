"""Differences that show in two editions' declarations: what a case may give, and what it gets."""

from collections.abc import Iterator

from ..diagnostics import BadValue
from ..inputs.cells import read_value
from ..language.program import Declared, Figure, Kind, Program, Role, Type
from .example_text import literal
from .goals import Finding, Standing, Topic
from .logic import Solver, Sort, Symbol
from .symbolic import options_of, within_limits
from .trials import to_digits

_STEPS = 200_000


def input_changes(old: Program, new: Program, solver: Solver) -> Iterator[Finding]:
    """A case that one edition reads and the other refuses is a difference."""
    for way in ("give", "judge"):
        before, after = _inputs(old, way), _inputs(new, way)
        for name, figure in (before | after).items():
            if name not in before or name not in after:
                only = "old" if name in before else "new"
                yield _finding(figure, Standing.REFUTED, f"only the {only} edition lets a case {way} it")
            elif found := _change(before[name], after[name], solver):
                yield _finding(figure, *found)
    for name in old.tables.keys() & new.tables.keys():
        if (keys := set(old.tables[name].keys) ^ set(new.tables[name].keys)) and not new.tables[name].derived:
            key = min(keys)
            figure = new.figures.get(key) or old.figures[key]
            yield _finding(figure, Standing.UNDECIDED, f"the rows of {name} are told apart by other keys")


def row_choosers(program: Program) -> list[str]:
    """What the rules work out of the rows that a case may judge, and may pick out by `id` or `where`."""
    judged = {it.table for it in program.figures.values() if it.judgment and it.table}
    columns = (it for it in program.figures.values() if it.table in judged)
    return [it.name for it in columns if it.role in (Role.FACT, Role.KEY) and it.rules]


def are_comparable(old: Program, new: Program) -> bool:
    """Whether a value in a case means the same to both."""
    before, after = ({**_inputs(it, "give"), **_inputs(it, "judge")} for it in (old, new))
    tables = (old.tables[it].derived == new.tables[it].derived for it in old.tables if it in new.tables)
    return all(tables) and all(is_held_alike(before[it].type, after[it].type) for it in before if it in after)


def is_held_alike(first: Type, second: Type) -> bool:
    if first.choice and second.choice:
        return dict(zip(first.options, options_of(first), strict=True)) == dict(
            zip(second.options, options_of(second), strict=True)
        )
    return first == second


def _inputs(program: Program, way: str) -> dict[str, Figure]:
    figures = program.figures.items()
    return {name: it for name, it in figures if (it.role is Role.FACT if way == "give" else it.judgment)}


def _change(old: Figure, new: Figure, solver: Solver) -> tuple[Standing, str] | None:
    if options := sorted(set(old.type.options) ^ set(new.type.options)):
        return (
            Standing.REFUTED,
            f"only the {'old' if options[0] in old.type.options else 'new'} edition takes {options[0]}",
        )
    if old.type.choice and not is_held_alike(old.type, new.type):
        return Standing.UNDECIDED, f"the options of {new.type} are ranked otherwise"
    if not is_held_alike(old.type, new.type) or old.type.unit.factor != new.type.unit.factor:
        return Standing.REFUTED, f"the old edition reads it as {old.type}, and the new as {new.type}"
    if (old.limits, old.whole) != (new.limits, new.whole) and (found := _limit_change(old, new, solver)):
        return found
    if units := sorted(each.name for each in _own_units(old) ^ _own_units(new)):
        return Standing.UNDECIDED, f"a case may write it in {units[0]}, which is not the same unit in both"
    if _how_read(old) != _how_read(new):
        return (
            Standing.UNDECIDED,
            "it is read from a file otherwise, and proof begins with the values as read",
        )
    return None


def _own_units(figure: Figure) -> set[Declared]:
    """Those that the rules declare, and that measure any part of what it does."""
    unit = figure.type.unit
    return {each for each in unit.declared if dict(each.dimensions).keys() & dict(unit.dimensions).keys()}


def _how_read(figure: Figure) -> object:
    spellings = [(it.header, it.unit, it.unit and it.unit.factor, it.remainder) for it in figure.spellings]
    type = figure.type
    return (
        spellings,
        type.choice and set(type.choice.aliases),
        type.link,
        type.unit.is_percent,
        type.unit.is_calendar_year,
        # A file's layout is told, and a linked case's table chosen, by the columns that must be there.
        figure.table and (figure.optional, bool(figure.rules)),
    )


def _limit_change(old: Figure, new: Figure, solver: Solver) -> tuple[Standing, str] | None:
    value = Symbol(Sort.NUMBER if old.type.kind is Kind.NUMBER else Sort.WHOLE)()
    answer = solver.ask(~within_limits(value, old).equals(within_limits(value, new)), 1, _STEPS)
    if answer.is_never:
        return None
    found = to_digits(float((answer.values or {}).get(value, 0)), old.type.unit.factor, 15)
    before, after = (_is_read(literal(found, it.type).strip('"'), it) for it in (old, new))
    if before == after:
        return Standing.UNDECIDED, "its limits have changed"
    return Standing.REFUTED, f"only the {'old' if before else 'new'} edition takes {literal(found, new.type)}"


def _is_read(written: str, figure: Figure) -> bool:
    try:
        read_value(written, figure)
    except BadValue:
        return False
    return True


def _finding(figure: Figure, standing: Standing, detail: str) -> Finding:
    statement = f"both take the same values for {figure.name}"
    return Finding(Topic.INPUT, figure.name, statement, figure.span, standing, detail)


def report_change(name: str, old: Program, new: Program, reported: list[str]) -> Finding | None:
    """Of a figure that the old edition reports. `reported` are the new one's."""
    before, standing = old.figures[name], Standing.REFUTED
    if name not in reported:
        detail = "the new edition does not report it"
    elif (after := new.figures[name]).yearly != before.yearly:
        detail = "only one edition gives it year by year"
    elif before.type.choice and after.type.choice:
        is_key = Role.KEY in (before.role, after.role)
        if not is_key or is_held_alike(before.type, after.type):
            return None
        standing, detail = Standing.UNDECIDED, "its options have changed"
    elif (before.type, before.type.unit.factor) != (after.type, after.type.unit.factor):
        detail = f"the old edition gives it as {before.type}, and the new as {after.type}"
    else:
        return None
    return Finding(Topic.FIGURE, name, f"{name} is the same", before.span, standing, detail)
