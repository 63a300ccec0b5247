"""One step back: which cells of which terms were read to work out some cells of a term or a figure."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...frozen import frozen
from ...language.program import SIGNATURES, YEAR, Program, Reference, Role, Rule, Term, terms
from ..columns import EVERYWHERE, NOWHERE, Mask, align, anywhere, both, but_not, either, expand, fit, simplest
from ..evaluator import Evaluation, branches, members, settled_by, year_places


@frozen
class Read:
    """Some cells of a term. `rule` is the one that it stands in. `selects` says that it only chose a way."""

    evaluation: Evaluation
    term: Term
    cells: Mask
    rule: Rule | None = None
    selects: bool = False

    def into(
        self, term: Term, cells: Mask, *, selects: bool = False, under: Evaluation | None = None
    ) -> "Read":
        evaluation = under or self.evaluation
        if evaluation.pairs and evaluation.parent and not term.is_paired:
            cells, evaluation = evaluation.pairs.rows(cells, term.table), evaluation.parent
        if cells.size != 1:
            cells = fit(cells, bool(term.table), term.yearly)
        if term.table in evaluation.program.aliases and isinstance(term, Reference):
            term = replace(term, table=evaluation.program.figures[term.name].table)
        return Read(evaluation, term, cells, self.rule, self.selects or selects)


def reference(evaluation: Evaluation, name: str, cells: Mask = EVERYWHERE) -> Read:
    figure = evaluation.program.figures[name]
    return Read(evaluation, Reference(figure.span, figure.type, figure.table, figure.yearly, name), cells)


def walk_back(starts: Iterable[Read], step: Callable[[Read], Iterable[Read]]) -> None:
    """Calls `step` on each read and on those that it returns.

    A figure waits for all that read it, and is then stepped through once, for all their cells together.
    One that rests on itself is stepped through again, for any cells that are new.
    """
    waiting: dict[tuple[Evaluation, str], Read] = {}
    queue: list[tuple[int, int, int, tuple[Evaluation, str]]] = []
    visited: dict[tuple[Evaluation, str], Mask] = {}
    ranks: dict[Program, int] = {}
    pending, arrivals = list(starts)[::-1], 0
    while pending or queue:
        if not pending:
            pending += reversed(list(step(waiting.pop(heapq.heappop(queue)[-1]))))
            continue
        read = pending.pop()
        if not anywhere(read.cells) or not read.evaluation.rows(read.term.table):
            continue
        if not isinstance(read.term, Reference):
            pending += reversed(list(step(read)))
            continue
        owner = read.evaluation.owner(name := read.term.name)
        key = owner, name
        if name in owner.program.recurrences:
            read = replace(read, cells=but_not(read.cells, visited.get(key, NOWHERE)))
            visited[key] = either(visited.get(key, NOWHERE), read.cells)
            if not anywhere(read.cells):
                continue
        if first := waiting.get(key):
            waiting[key] = Read(owner, first.term, either(first.cells, read.cells), _nearer(first, read))
            continue
        # A new edition's figures come before those that it shares with the old, which they read.
        for each in (read.evaluation.program, owner.program):
            ranks.setdefault(each, len(ranks))
        waiting[key] = Read(owner, read.term, read.cells, read.rule)
        arrivals += 1
        heapq.heappush(queue, (ranks[owner.program], -owner.program.places[name], arrivals, key))


def _nearer(first: Read, second: Read) -> Rule | None:
    """Of two rules that need a figure, one of the rule set's own says more than one that it uses."""
    paragraph = first.rule and first.rule.paragraph
    is_own = paragraph and paragraph.rule_set == first.evaluation.program.name
    return first.rule if is_own else second.rule or first.rule


def reads(read: Read) -> list[Read]:
    return [each for each in _reads(read) if anywhere(each.cells)]


def _reads(read: Read) -> Iterator[Read]:
    term, cells = read.term, read.cells
    match term:
        case Reference():
            yield from _figure(read.evaluation.owner(term.name), term.name, cells)
        case terms.Operation():
            yield from _operation(read, term)
        case terms.Branching():
            if term.in_order:
                yield read.into(term.in_order, both(cells, read.evaluation.term(term.in_order).unknown))
            for branch, asked, taken in branches(read.evaluation, term):
                if branch.condition:
                    yield read.into(branch.condition, both(cells, asked), selects=True)
                yield read.into(branch.value, both(cells, taken))
        case terms.Aggregate():
            yield from _aggregate(read, term)
        case terms.Assuming():
            yield read.into(term.body, cells, under=read.evaluation.assuming(term.assumptions))
        case terms.Solved():
            solved = read.evaluation.at_solution(term)
            yield from (read.into(side, cells, under=solved) for side in (term.figure, term.target))
            yield from (read.into(end, cells, selects=True) for end in (term.low, term.high))
        case terms.Calculated():
            yield from _calculated(read, term)
        case _:
            yield from (read.into(part, EVERYWHERE) for part in term.parts)


def _figure(evaluation: Evaluation, name: str, cells: Mask) -> Iterator[Read]:
    figure, decision = evaluation.program.figures[name], evaluation.decision(name)
    assumed = decision.assumed
    if assumed and assumed.assumption and (term := assumed.assumption.value):
        used = both(cells, decision.supplied) if figure.role is Role.FACT else cells
        yield Read(evaluation.assumed_in(name), term, fit(used, bool(term.table), term.yearly))
    elif (link := evaluation.links.get(figure.table or "")) and name in link.figures and not assumed:
        yield reference(link.evaluation, link.figures[name], both(cells, decision.supplied))
    for rule in (each for each in figure.rules if each.name in decision.asked):
        within = Read(evaluation, rule.value, cells, rule)
        if not rule.cancels:
            yield within.into(rule.value, both(cells, decision.applied.get(rule.name, NOWHERE)))
        if rule.condition:
            yield within.into(
                rule.condition, both(cells, decision.asked.get(rule.name, NOWHERE)), selects=True
            )


def _operation(read: Read, term: terms.Operation) -> Iterator[Read]:
    evaluation, cells, first = read.evaluation, read.cells, term.operands[0]
    if term.operator in ("and", "or"):
        left = evaluation.term(first)
        rest = but_not(cells, settled_by(term, left))
        idle = both(rest, left.unknown)
        if anywhere(idle):
            idle = both(idle, settled_by(term, evaluation.term(term.operands[1])))
        yield read.into(first, but_not(cells, idle))
        yield read.into(term.operands[1], rest)
    elif term.operator == "given" and isinstance(first, Reference):
        # To find that a fact is absent is not to rely on its default.
        decision = evaluation.decision(first.name)
        is_fact = evaluation.program.figures[first.name].role is Role.FACT
        yield read.into(first, both(cells, decision.supplied) if is_fact else cells)
    elif term.operator == "in":
        yield read.into(term.operands[1], cells, selects=True)
        yield from _extent(read, None)
        if evaluation.knows_extent(None):
            place, faulty = year_places(evaluation, evaluation.term(term.operands[1]))
            wanted, place = np.broadcast_arrays(*align(but_not(cells, faulty), place))
            picked = np.zeros((len(wanted), evaluation.years()), bool)
            picked[np.nonzero(wanted)[0], place[wanted]] = True
            yield read.into(first, picked)
    else:
        yield from (read.into(operand, cells) for operand in term.operands)


def _extent(read: Read, table: str | None) -> Iterator[Read]:
    """What sets a table's rows, or the years, is worth following only when it cannot be worked out."""
    if not read.evaluation.knows_extent(table) and (key := read.evaluation.extent_key(table)):
        yield read.into(Reference(read.term.span, YEAR, table, not table, key), EVERYWHERE, selects=True)


def _aggregate(read: Read, term: terms.Aggregate) -> Iterator[Read]:
    evaluation = read.evaluation
    yield from _extent(read, term.over)
    if not evaluation.knows_extent(term.over) or not (selection := evaluation.selection(term)).length:
        return
    if selection.pairs:
        paired, asked = evaluation.on_pairs(term), selection.pairs.spread(read.cells, term.table)
        yield read.into(term.operand, both(asked, members(evaluation, term)[0]), under=paired)
        if term.paired:
            yield read.into(term.paired, asked, selects=True, under=paired)
    else:
        yield read.into(term.operand, both(selection.behind(term, read.cells), selection.chosen))
    # A bound was held against every row of the group, and a row that cannot be placed spoils every group.
    examined = either(replace(selection, ranges=None).behind(term, read.cells), selection.unplaced)
    if term.where:
        yield read.into(term.where, examined, selects=True)
    for inner, outer in () if selection.is_empty else term.ties:
        yield read.into(inner, both(examined, either(selection.chosen, selection.unsure)), selects=True)
        yield read.into(outer, read.cells, selects=True)


def counted_cells(evaluation: Evaluation, term: terms.Aggregate, wanted: Mask) -> Mask:
    """The rows, or the years, that some cells of a total took in."""
    selection, (chosen, _) = evaluation.selection(term), members(evaluation, term)
    if pairs := selection.pairs:
        return pairs.rows(both(pairs.spread(wanted, term.table), chosen), term.over)
    return both(selection.behind(term, wanted), chosen)


def _calculated(read: Read, term: terms.Calculated) -> Iterator[Read]:
    evaluation, signature = read.evaluation, SIGNATURES[term.function]
    call = evaluation.call(term)
    rows = call.with_pools(fit(read.cells, True, False))
    if signature.needs_timeline:
        yield from _extent(read, None)
    for name, argument in term.arguments:
        wanted = rows
        if related := signature.arguments[name].related:
            # An entry that belongs to no row, at -1, might have been meant for any.
            owned = np.append(expand(rows, evaluation.rows(term.table))[:, 0], True)[call.owners[related]]
            wanted = simplest(owned[:, None]) if len(owned) else NOWHERE
        yield read.into(argument, both(wanted, call.needed[name]))
