"""The cells that a reader may change: facts, parameters, readings and judgments."""

from dataclasses import replace

from ...engine.columns import Value
from ...language.program import Figure, Reference, Role
from ..explaining import label
from .ledger import Ledger
from .lines import NONE, UNKNOWN, Line, Part, Sort, Stored, axes_of

GIVEN, JUDGED = "given", "judged"


def reference_to(figure: Figure) -> Reference:
    return Reference(figure.span, figure.type, figure.table, figure.yearly, figure.name)


def paragraphs_of(figure: Figure) -> str:
    found = [*(rule.paragraph for rule in reversed(figure.rules)), figure.paragraph, figure.judgment]
    return "; ".join(dict.fromkeys(each.citation for each in found if each))


def plain_input(ledger: Ledger, figure: Figure) -> Line | None:
    """The one line of a figure that is only what is written for it. Keys tell rows apart, and are fixed."""
    is_key = figure.role is Role.KEY or bool(
        figure.table and figure.name in ledger.program.tables[figure.table].keys
    )
    if not is_key and (figure.judgment or figure.yearly):
        return None
    if figure.role is Role.FACT and not is_key:
        if figure.rules and None in _given(ledger, figure):
            return None
    elif not is_key and not (figure.role in (Role.PARAMETER, Role.READING) and _is_written_out(figure)):
        return None
    term = reference_to(figure)
    axes = ledger.sized(axes_of(term))
    values = ledger.spread(ledger.figure_value(ledger.root, figure.name), term, axes)
    line = _add(ledger, figure, "", axes, values)
    line.may_be_none = NONE in values or (figure.optional and not is_key)
    line.is_sure = not line.may_be_none and UNKNOWN not in values
    if is_key:
        line.sort, line.part = Sort.FIXED, Part.WORKINGS
        del ledger.inputs[line]
    return line


def entries(ledger: Ledger, figure: Figure) -> dict[str, Line]:
    """The lines in which a reader may give a fact or depart from a figure. An empty cell does neither."""
    if figure.name not in ledger.entries:
        found = ledger.entries[figure.name] = {}
        axes = ledger.sized(filter(None, [figure.table]))
        if figure.role is Role.FACT:
            found[GIVEN] = _add(ledger, figure, GIVEN, axes, _given(ledger, figure))
        if figure.judgment:
            found[JUDGED] = _add(ledger, figure, JUDGED, axes, _departures(ledger, figure))
        elif figure.role in (Role.PARAMETER, Role.READING):
            found[GIVEN] = _add(ledger, figure, GIVEN, axes, _departures(ledger, figure))
    return ledger.entries[figure.name]


def _is_written_out(figure: Figure) -> bool:
    is_one_rule = len(figure.rules) == 1 and not figure.rules[0].condition
    return is_one_rule and not any(isinstance(term, Reference) for term in figure.terms())


def _add(ledger: Ledger, figure: Figure, how: str, axes: dict[str, int], values: list[Stored]) -> Line:
    notes = {
        "": figure.role.value.capitalize(),
        GIVEN: "Leave empty for the default",
        JUDGED: "Leave empty for no judgment",
    }
    line = ledger.add(
        label(ledger.program, figure) + (how and f", as {how}"),
        figure.type,
        axes,
        values,
        sort=Sort.INPUT,
        part=Part.INPUTS,
        name=f"{figure.name}.{how}".rstrip("."),
        paragraph=figure.judgment.citation if how == JUDGED and figure.judgment else paragraphs_of(figure),
        note=f"{notes[how]}.",
    )
    ledger.inputs[line] = figure
    return line


def _given(ledger: Ledger, figure: Figure) -> list[Stored]:
    evaluation = ledger.run.evaluation
    assumed = evaluation.assumed.get(figure.name)
    return _written(ledger, figure, assumed.value if assumed else evaluation.supplied(figure))


def _departures(ledger: Ledger, figure: Figure) -> list[Stored]:
    evaluation = ledger.run.evaluation
    if figure.name in evaluation.assumed:
        return _written(ledger, figure, None if figure.role is Role.FACT else evaluation.value(figure.name))
    if not any(each.figure == figure.name for each in evaluation.case.judgments):
        return _written(ledger, figure, None)
    decision = evaluation.decision(figure.name)
    normal = ~decision.judged.rows
    return _written(ledger, figure, Value(decision.value.data, normal, normal))


def _written(ledger: Ledger, figure: Figure, value: Value | None) -> list[Stored]:
    term = replace(reference_to(figure), yearly=False)
    values = ledger.spread(value, term, ledger.sized(axes_of(term)))
    return [None if each in (NONE, UNKNOWN) else each for each in values]
