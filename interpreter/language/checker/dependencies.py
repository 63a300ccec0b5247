"""Which rule beats which, and which figure needs which. A circle in either is refused, with its path."""

from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from ...diagnostics import Code, Mark, listing, refusal
from .. import syntax
from ..syntax import CONSTANTS, Declaration, Name
from .name_resolution import Draft, Register

MAX_OVERRIDDEN = 1_000
MAX_CIRCLES = 10

# For each name, the names that it points to, and where it does so.
Graph = dict[str, dict[str, Name]]


def override_order(register: Register) -> dict[str, frozenset[str]]:
    """For each rule, all that it overrides, directly or through others."""
    graph: Graph = {name: {} for name in register.rules}
    for name, rule in register.rules.items():
        for other in rule.overrides if isinstance(rule, syntax.Rule) else ():
            with register.noting(rule):
                if other.text not in register.rules:
                    raise register.unknown(
                        other, "rule", register.rules, "name the rule that this is an exception to"
                    )
                _check_same_figure(register, rule, other)
                graph[name][other.text] = other
    _check_cancellations(register)
    beats: dict[str, frozenset[str]] = {}
    for name in _in_order(graph, register, register.rules, "rules override each other", "overrides"):
        beats[name] = frozenset(graph[name]).union(*(beats[other] for other in graph[name]))
        with register.noting(register.rules[name]):
            if len(beats[name]) > MAX_OVERRIDDEN:
                beats[name] = frozenset()
                problem = f"rule {name} overrides more than {MAX_OVERRIDDEN:,} others"
                raise refusal(
                    Code.RULE_LIMIT,
                    problem,
                    register.rules[name].name.span,
                    cure="use a `by` table for so many cases",
                )
    return beats


def _check_cancellations(register: Register) -> None:
    graph: Graph = {name: {} for name in register.rules}
    for name, rule in register.rules.items():
        for other in rule.cancels if isinstance(rule, syntax.Rule) else ():
            with register.noting(rule):
                if not isinstance(register.rules.get(other.text), syntax.Rule):
                    rules = [name for name, it in register.rules.items() if isinstance(it, syntax.Rule)]
                    raise register.unknown(other, "rule", rules, "name the exception that this cancels")
                graph[name][other.text] = other
    _in_order(graph, register, register.rules, "rules cancel each other", "cancels")


def _check_same_figure(register: Register, rule: Declaration, other: Name) -> None:
    ours, theirs = _decides(rule), _decides(register.rules[other.text])
    if ours.isdisjoint(theirs) and register.unread.isdisjoint((rule.name.text, other.text)):
        raise refusal(
            Code.OVERRIDE,
            f"rule {rule.name.text} cannot override {other.text}: they decide different figures",
            Mark(other.span, f"decides {listing(sorted(theirs)) or 'nothing: it only cancels'}"),
            Mark(rule.name.span, f"decides {listing(sorted(ours))}"),
            cure="correct the figure's name, or override a rule for the same figure",
        )


def figure_order(register: Register) -> list[str | Graph]:
    """The figures, each after all that it needs.

    A circle that may pass through an earlier year or another row comes whole, for `recurrences` to judge.
    """
    formulas = {f"{name}()": formula for name, formula in register.formulas.items()}
    graph: Graph = {name: dict(_mentioned(register, formula)) for name, formula in formulas.items()}
    for name, draft in register.drafts.items():
        graph[name] = dict(_needs(register, draft))
    declarations = {**formulas, **{name: draft.first for name, draft in register.drafts.items()}}
    circles = _possible_recurrences(graph, register)
    leader = {name: first for first, circle in circles.items() for name in circle}
    joined: Graph = {}
    for name, needs in graph.items():
        here = leader.get(name, name)
        outside = {
            leader.get(it, it): at for it, at in needs.items() if name not in leader or leader.get(it) != here
        }
        joined.setdefault(here, {}).update(outside)
    order = _in_order(joined, register, declarations, "figures depend on each other", "needs")
    return [circles.get(name, name) for name in order if name in circles or name not in formulas]


def refuse_circles(graph: Graph, register: Register) -> list[str]:
    """The figures in order. Any circle among them is reported."""
    declarations = {name: register.drafts[name].first for name in graph}
    return _in_order(graph, register, declarations, "figures depend on each other", "needs")


def _possible_recurrences(graph: Graph, register: Register) -> dict[str, Graph]:
    """Each set of figures and formulas that all lead to one another, by the first of them."""
    found, backward = {}, {name: list[str]() for name in graph}
    for name, needs in graph.items():
        for other in needs:
            backward[other].append(name)
    left = _under_circles(graph, backward)
    while path := _circle_in(left):
        members = _reachable(path[0], graph) & _reachable(path[0], backward)
        circle = {
            name: {it: at for it, at in graph[name].items() if it in members}
            for name in graph
            if name in members
        }
        formulas = {name: needs for name, needs in circle.items() if name not in register.drafts}
        if not _circle_in(formulas) and any(
            _looks_elsewhere(register, name) for name in _with_formulas(circle, graph)
        ):
            found[next(name for name in circle if name in register.drafts)] = circle
        left = {name: needs for name, needs in left.items() if name not in members}
    return found


def _under_circles(graph: Graph, backward: Mapping[str, list[str]]) -> Graph:
    """Less what no circle rests on, so that there is less to search."""
    readers = {name: len(each) for name, each in backward.items()}
    unread = [name for name, count in readers.items() if not count]
    while unread:
        for other in graph[unread.pop()]:
            readers[other] -= 1
            unread += [] if readers[other] else [other]
    return {name: needs for name, needs in graph.items() if readers[name]}


def _circle_in(graph: Graph) -> list[str]:
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as cycle:
        return list(cycle.args[1])
    return []


def _reachable(start: str, graph: Mapping[str, Iterable[str]]) -> set[str]:
    found, pending = {start}, [start]
    while pending:
        new = set(graph[pending.pop()]) - found
        found |= new
        pending += new
    return found


def _with_formulas(circle: Graph, graph: Graph) -> set[str]:
    calls = {name: [other for other in needs if other.endswith("()")] for name, needs in graph.items()}
    return {each for name in circle for each in _reachable(name, calls)}


def _looks_elsewhere(register: Register, name: str) -> bool:
    """Whether its text picks a year or chooses rows."""
    draft = register.drafts.get(name)
    written = (
        (draft.declaration, *(rule for rule, _ in draft.conclusions))
        if draft
        else register.formulas[name[:-2]]
    )
    return any(
        (isinstance(it, syntax.Apply) and it.operator == "in") or (isinstance(it, syntax.Of) and it.where)
        for it in syntax.walk(written)
    )


def _decides(rule: Declaration) -> set[str]:
    return (
        {each.figure.text for each in rule.conclusions} if isinstance(rule, syntax.Rule) else {rule.name.text}
    )


def _needs(register: Register, draft: Draft) -> Iterator[tuple[str, Name]]:
    table = register.tables.get(register.table_of(draft.name.text) or "")
    if table and table.derived and table.keys[0] != draft.name.text:
        yield table.keys[0], draft.name
    if isinstance(draft.declaration, syntax.Calculation) and register.timeline:
        yield register.timeline, draft.name
    if draft.declaration:
        yield from _mentioned(register, draft.declaration)
    for rule, conclusion in draft.conclusions:
        yield from _mentioned(register, rule, (rule.condition, conclusion.value))


def _mentioned(register: Register, it: Declaration, within: object = None) -> Iterator[tuple[str, Name]]:
    """The figures and formulas that a declaration reads. Every unknown name is noted on the way."""
    local = {name.text for name in it.parameters} if isinstance(it, syntax.Formula) else set()
    not_values: set[int] = set()
    for node in syntax.walk(within or _expressions(it)):
        if isinstance(node, syntax.Call):
            not_values.add(id(node.formula))
            if node.formula.text in register.formulas:
                yield f"{node.formula.text}()", node.formula
            else:
                register.note(it, register.unknown(node.formula, "formula", register.formulas))
        elif isinstance(node, syntax.Binding) and node.value is None:
            not_values.add(id(node.name))
        elif isinstance(node, Name) and id(node) not in not_values and node.text not in local:
            yield from _resolve(register, it, node)


def _resolve(register: Register, it: Declaration, name: Name) -> Iterator[tuple[str, Name]]:
    if (meant := register.unaliased(name.text)) in register.drafts:
        yield meant, name
    elif table := register.tables.get(meant):
        yield from ((key, name) for key in table.keys if table.derived)
    elif name.text == "years" and register.timeline:
        yield register.timeline, name
    elif not any(name.text in known for known in (register.options, register.choices, CONSTANTS)):
        register.note(it, register.unknown_value(name))


def _expressions(it: Declaration) -> object:
    match it:
        case syntax.Fact():
            return it.attributes.default
        case syntax.Setting():
            return it.value
        case syntax.Formula():
            return it.body
        case syntax.Rows():
            return it.interval, it.of
        case syntax.Calculation():
            return tuple(argument.value for argument in it.arguments)
        case syntax.Check():
            return it.condition
    return None


def _in_order(
    graph: Graph, register: Register, declarations: dict[str, Declaration], problem: str, verb: str
) -> list[str]:
    """Reports each circle and cuts it, so that the other mistakes are still found."""
    for _ in range(MAX_CIRCLES):
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as cycle:
            path: list[str] = cycle.args[1][::-1]
        steps = list(pairwise(path))
        marks = (Mark(graph[here][there].span, f"{here} {verb} {there}") for here, there in steps[:10])
        with register.noting(declarations[path[0]]):
            if len(steps) == 1:
                cure = "name another here; to adjust a figure, give the result a name of its own"
                raise refusal(
                    Code.CIRCLE, f"{path[0]} {verb} itself", graph[path[0]][path[0]].span, cure=cure
                )
            shown = path if len(path) <= 20 else [*path[:18], "...", path[-1]]
            cure = "break the circle: one of these must stand without the next"
            raise refusal(Code.CIRCLE, f"{problem} in a circle: {' -> '.join(shown)}", *marks, cure=cure)
        register.circling.update(path)
        for here, there in steps:
            del graph[here][there]
    for edges in graph.values():
        edges.clear()
    return list(graph)
