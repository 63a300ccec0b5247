"""A `calculate` checked against its built-in's signature."""

from dataclasses import replace

from ...diagnostics import Code, Mark, RuleError, listing, refusal
from .. import syntax
from ..program import PAIR, SIGNATURES, Calculated, Extent, Kind, Slot, Term, types
from ..syntax import Name
from .operator_types import common_type, extent, unmatched_rows
from .reader import Reader


def calculated(reader: Reader, it: syntax.Calculation, output: str) -> Calculated:
    signature, table = SIGNATURES[it.function.text], reader.register.table_of(it.name.text)
    if signature.needs_timeline and not reader.register.timeline:
        cure = "declare it: timeline year from FIRST_YEAR to LAST_YEAR"
        raise refusal(Code.INCOMPLETE, f"{it.function.text} needs a timeline", it.function.span, cure=cure)
    arguments: dict[str, Term] = {}
    failed = False
    for binding in it.arguments:
        name = binding.name
        with reader.register.noting(it):
            if name.text not in signature.arguments:
                raise reader.register.unknown(name, f"argument of {it.function.text}", signature.arguments)
            if name.text in arguments:
                raise refusal(Code.DUPLICATE, f"{name.text} is given twice", name.span, cure="keep one")
            arguments[name.text] = _argument(reader, binding, signature.arguments[name.text], table)
            continue
        failed = True
    if failed:
        raise RuleError

    wanted = dict.fromkeys(name for name, slot in signature.arguments.items() if slot.default is None)
    for entries in signature.relations.values():
        related = [arguments[name] for name in entries if name in arguments]
        if PAIR in (extent(related)[0] or ""):
            raise unmatched_rows(related)
        if related:
            wanted |= dict.fromkeys(name for name in entries if not signature.arguments[name].optional)
    if missing := [name for name in wanted if name not in arguments]:
        cure = f"indent a line under it: {missing[0]} = ..."
        raise refusal(
            Code.INCOMPLETE, f"{it.function.text} also needs {listing(missing)}", it.function.span, cure=cure
        )
    slot = signature.outputs[output]
    amounts = [term for name, term in arguments.items() if signature.arguments[name].type == "amount"]
    if amounts:
        type = replace(common_type(amounts, "share out {0} against claims in {1}"), is_rounded=False)
    else:
        type = reader.register.type_named(Name(it.function.span, slot.type))
    if "available" in arguments and arguments["available"].table and "group" not in arguments:
        cure = "say which rows share each amount, with `group = ...`; or total it with `sum of`"
        problem = "with no `group`, available can be no more than one value"
        raise refusal(Code.EXTENT, problem, arguments["available"].span, cure=cure)
    yearly = slot.extent is Extent.SCHEDULE
    in_order = tuple((name, arguments[name]) for name in signature.arguments if name in arguments)
    return Calculated(it.span, type, table, yearly, it.name.text, it.function.text, output, in_order)


def _argument(reader: Reader, binding: syntax.Binding, slot: Slot, table: str | None) -> Term:
    assert binding.value
    name = binding.name
    if slot.type in ("id", "option", "rank", "amount", "key"):
        term = reader.term(binding.value)
        fits, wanted = {
            "id": (table and term.type.link == table, f"a column that refers to {table or 'a table'}"),
            "option": (term.type.kind in (Kind.CHOICE, Kind.TEXT), "an option or a text"),
            "amount": (term.type.kind is Kind.NUMBER, "an amount"),
            "key": (term.type.kind is not Kind.NOTHING, "what the rows of one group have in common"),
            "rank": (term.type.is_scale or term.type == types.NUMBER, "a step of a scale, or a number"),
        }[slot.type]
        if not fits:
            raise refusal(
                Code.WRONG_TYPE,
                f"{name.text} must be {wanted}",
                Mark(term.span, str(term.type)),
                cure="name another figure here",
            )
    else:
        term = reader.of_type(
            binding.value, reader.register.type_named(Name(name.span, slot.type)), name.text
        )
    match slot.extent:
        case Extent.ONE:
            within = not term.table and not term.yearly
        case Extent.ENTRY:
            within = term.table != table and not term.yearly
        case _:
            within = term.table in (None, table) and (slot.extent is Extent.SCHEDULE or not term.yearly)
    if not within:
        raise refusal(
            Code.EXTENT,
            f"{name.text} can be no more than {slot.extent}",
            term.span,
            cure="total it with `sum of`, or pick one year with `in`",
        )
    return term
