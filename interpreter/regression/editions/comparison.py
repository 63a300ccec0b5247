"""Two editions, with all that can be worked out about them once, before any case is read."""

from collections.abc import Hashable
from functools import cached_property

from ...engine.runs import results
from ...language.program import Figure, Program, Role
from .changes import find_differences
from .figure_changes import is_same_figure
from .partial_editions import Names, PartialEditions

JOINER = " + "


class Reported:
    """`figures` are those that either edition reports, as the later one that has them declares them."""

    def __init__(self, old: Program, new: Program) -> None:
        self.old, self.new = old, new
        self.figures = {
            name: new.figures.get(name) or old.figures[name] for name in [*results(new), *results(old)]
        }
        self.shown = {each.figure: each for each in [*old.report.shown, *new.report.shown]}

    def in_both(self, figure: str) -> bool:
        return figure in self.old.figures and figure in self.new.figures

    def scale(self, figure: str) -> list[str]:
        """A rating's steps in either edition, from the top down."""
        types = (it.figures[figure].type for it in (self.new, self.old) if figure in it.figures)
        return list(dict.fromkeys(step for it in types if it.choice for step in it.choice.as_written))


class Comparison(Reported):
    def __init__(self, old: Program, new: Program) -> None:
        super().__init__(old, new)
        self.differences = find_differences(old.rule_set, new.rule_set)
        in_both = [each for name, each in self.shown.items() if self.in_both(name)]
        self.partials = PartialEditions(old, new, self.differences.meaning, in_both)
        self._redefined: dict[Program, Names] = {}
        self._inputs: dict[Program, Hashable] = {}
        self._members: dict[Names, list[str]] = {}

    @cached_property
    def groups(self) -> list[Names]:
        return self.partials.groups()

    def members(self, group: Names) -> list[str]:
        """A group's changes, with the removals that go with them. Those that act come first."""
        if group not in self._members:
            found = self.partials.with_retired(group)
            in_order = [name for name in self.partials.changes if name in found]
            self._members[group] = sorted(in_order, key=lambda name: name in self.partials.passive)
        return self._members[group]

    def name(self, group: Names) -> str:
        return JOINER.join(self.members(group))

    def redefined(self, program: Program) -> Names:
        """The figures of a program that the old edition lacks, or defines otherwise."""
        if program not in self._redefined:
            self._redefined[program] = frozenset(
                name for name in program.figures if not is_same_figure(self.old, program, name)
            )
        return self._redefined[program]

    def inputs(self, program: Program) -> Hashable:
        """Equal for two programs under which a case's files read the same."""
        if program not in self._inputs:
            figures = frozenset(_as_input(it) for it in program.figures.values() if _is_read(it))
            tables = frozenset((it.name, it.keys, it.derived) for it in program.tables.values())
            # Equal ones are made one, since each case looks them up and they are slow to compare.
            inputs = figures, tables
            self._inputs[program] = next((it for it in self._inputs.values() if it == inputs), inputs)
        return self._inputs[program]


def _is_read(figure: Figure) -> bool:
    # A judgment's `where` may name an option of any column.
    return bool(figure.role is Role.FACT or figure.judgment or (figure.table and figure.type.choice))


def _as_input(it: Figure) -> Hashable:
    # Units are equal when they measure the same thing, but a bare number is read in the one declared.
    units = (
        it.type.unit.name,
        it.type.unit.declared,
        tuple(each.unit and each.unit.name for each in it.spellings),
    )
    flags = it.optional, it.whole, bool(it.rules), bool(it.judgment)
    return it.name, it.role, it.type, it.type.link, it.limits, it.spellings, units, flags
