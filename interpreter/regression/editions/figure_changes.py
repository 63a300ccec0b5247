"""How a figure differs between two checked programs."""

from dataclasses import replace

from ...language.program import Aggregate, Figure, Program, Type


def is_same_figure(old: Program, new: Program, name: str) -> bool:
    """Of a figure that the new one has."""
    was, now = old.figures.get(name), new.figures[name]
    if was is now and old.aliases == new.aliases:
        return True
    return was is not None and was == now and _finer_points(was, old) == _finer_points(now, new)


def fits_in_place(was: Figure, now: Figure) -> bool:
    """Whether only its rules' conditions and values differ, so that either would check among the rest."""
    return _outside(was) == _outside(now)


def _finer_points(figure: Figure, program: Program) -> object:
    """What equal figures may differ in, and give other values: a length's unit, or a second name's rows."""
    terms = [
        (term.type.unit.factor, isinstance(term, Aggregate) and term.over and program.base(term.over))
        for term in figure.terms()
    ]
    return figure.needs, bool(figure.judgment), figure.type.unit.factor, terms


def _outside(it: Figure) -> object:
    rules = [(rule.name, rule.overrides, rule.cancels) for rule in it.rules]
    return replace(it, rules=()), rules, it.needs, bool(it.judgment), _in_full(it.type)


def _in_full(type: Type) -> object:
    return type.link, type.is_rounded, vars(type.unit)
