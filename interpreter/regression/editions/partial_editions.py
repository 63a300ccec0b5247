"""Programs between two editions: the old rules with some of the changes made."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from ...diagnostics import Diagnostic
from ...language import syntax
from ...language.checker import check_leniently
from ...language.identity import computes
from ...language.program import Program, Report, RuleSet, Shown
from ...language.syntax import Declaration
from .changes import Change, Key, key_of
from .figure_changes import fits_in_place
from .names import defined, mentioned, subjects

Names = frozenset[str]


class PartialEditions:
    """Changes go by name.

    A `passive` one only brings in a name or retires one. It can move nothing but through another change,
    so it may be counted with each of those that it serves.
    """

    def __init__(self, old: Program, new: Program, changes: Iterable[Change], shown: Iterable[Shown]) -> None:
        self.old, self.new, self.shown = old, new, tuple(shown)
        self.changes = {change.name: change for change in changes}
        self._checked: dict[Names, tuple[Program, list[Diagnostic]]] = {}
        before, after = _computing(old.rule_set), _computing(new.rule_set)
        self._declarations = [*before, *after]
        self._only_new = defined(after) - defined(before)
        self._only_old = defined(before) - defined(after)
        lasting = subjects(before) & subjects(after)
        self.passive = frozenset(
            name
            for name, change in self.changes.items()
            if lasting.isdisjoint(subjects(written := change.before + change.after))
            and not any(
                isinstance(it, syntax.Check) or (isinstance(it, syntax.Rule) and it.cancels) for it in written
            )
        )

    def program(self, made: Names) -> Program | None:
        """None if the rules do not check with just these changes."""
        program, errors = self._check(made)
        return None if errors else program

    def groups(self) -> list[Names]:
        """The least sets of changes that can be made alone. Only passive ones are in more than one."""
        groups: list[Names] = []
        for name in self.changes:
            if name in self.passive or any(name in group for group in groups):
                continue
            group = self.completed({name})
            while overlapping := [other for other in groups if (other & group) - self.passive]:
                groups = [other for other in groups if other not in overlapping]
                group = self.completed(group.union(*overlapping))
            groups.append(group)
        return groups

    def completed(self, names: Iterable[str]) -> Names:
        """These changes, and those that they need if the rules are to check."""
        made = self.with_definitions(names)
        while errors := self._check(made)[1]:
            made = self.with_definitions(made | self._cure(made, errors))
        return made

    def with_definitions(self, names: Iterable[str]) -> Names:
        """Adds the changes that bring in the new names which these use."""
        return self._closure(names, "after", self._only_new)

    def with_retired(self, names: Iterable[str]) -> Names:
        """Adds the removal of what only the old text of these used."""
        return frozenset(names) | (self._closure(names, "before", self._only_old) & self.passive)

    def deciding(self, figures: set[str]) -> Names:
        """The changes to what declares or decides any of these figures."""
        return frozenset(
            name
            for name, it in self.changes.items()
            if not figures.isdisjoint(subjects(it.before + it.after))
        )

    def _closure(self, names: Iterable[str], side: str, wanted: set[str]) -> Names:
        found, pending = set(names), list(names)
        while pending:
            needed = mentioned(getattr(self.changes[pending.pop()], side)) & wanted
            for name, change in self.changes.items() if needed else ():
                if name not in found and not needed.isdisjoint(defined(getattr(change, side))):
                    found.add(name)
                    pending.append(name)
        return frozenset(found)

    def _cure(self, made: Names, errors: list[Diagnostic]) -> Names:
        """The nearest changes not yet made: to the text at fault, to what it names, or to what those name."""
        spans = [mark.span for error in errors for mark in error.marks]
        at_fault = [it for it in self._declarations if any(it.span.holds(span) for span in spans)]
        waiting = {name: it for name, it in self.changes.items() if name not in made}
        keys = set(map(key_of, at_fault))
        if own := frozenset(name for name, it in waiting.items() if keys & _keys(it)):
            return own
        marked = (node for node in syntax.walk(tuple(at_fault)) if any(it.holds(node.span) for it in spans))
        names, wider = mentioned(marked), mentioned(at_fault)
        while True:
            if near := [name for name, it in waiting.items() if names & defined(it.before + it.after)]:
                return frozenset(near)
            if wider <= names:
                return frozenset(waiting)
            names = names | wider
            wider = mentioned(it for it in self._declarations if not names.isdisjoint(subjects([it])))

    def _check(self, made: Names) -> tuple[Program, list[Diagnostic]]:
        if len(made) == len(self.changes):
            return self.new, []
        if made not in self._checked:
            changes = [self.changes[name] for name in made]
            rule_set = self._rule_set(changes)
            program, errors = (
                self._spliced(rule_set, changes) if self._fit_in_place else check_leniently(rule_set)
            )
            report = Report(tuple(each for each in self.shown if each.figure in program.figures))
            self._checked[made] = replace(program, report=report), errors
        return self._checked[made]

    @cached_property
    def _fit_in_place(self) -> bool:
        """Whether each change has figures of its own, and gives them only other conditions or values."""
        old, new, changes = self.old, self.new, self.changes.values()
        written = (it for change in changes for it in change.before + change.after)
        if not all(isinstance(it, syntax.Rule | syntax.Setting) for it in written):
            return False
        touched = Counter(name for it in changes for name in subjects(it.before + it.after))
        return (
            old.figures.keys() == new.figures.keys()
            and old.recurrences == new.recurrences
            and old.recurrences.keys().isdisjoint(touched)
            and all(count == 1 for count in touched.values())
            and all(subjects(it.before) == subjects(it.after) != set() for it in changes)
            and all(fits_in_place(old.figures[name], new.figures[name]) for name in touched)
        )

    def _spliced(self, rule_set: RuleSet, made: list[Change]) -> tuple[Program, list[Diagnostic]]:
        """Both editions have been checked, and to do so again for each set of changes is slow."""
        figures = {name: self.new.figures[name] for it in made for name in subjects(it.after)}
        return replace(self.old, rule_set=rule_set, figures=self.old.figures | figures), []

    def _rule_set(self, made: list[Change]) -> RuleSet:
        """Examples and the report are left out: they may speak of names that are not there yet."""
        keys = {key for change in made for key in _keys(change)}
        olds, news = dict(_parts(self.old.rule_set)), dict(_parts(self.new.rule_set))
        parts = []
        for name in sorted(news | olds, key=lambda name: not name):
            frame = olds.get(name) or news[name]
            staying = [it for it in _own(olds.get(name)) if key_of(it) not in keys]
            coming = [it for it in _own(news.get(name)) if key_of(it) in keys]
            header = replace(frame.header, effective=None)
            parts.append(replace(frame, declarations=(header, *staying, *coming), used=()))
        return replace(parts[-1], used=tuple(parts[:-1]))


def _keys(change: Change) -> set[Key]:
    return set(map(key_of, change.before + change.after))


def _parts(rule_set: RuleSet) -> Iterator[tuple[str, RuleSet]]:
    """Used rule sets go by name. The one that uses them has none, since a copy may be renamed."""
    return (("" if each is rule_set else each.header.name.text, each) for each in rule_set.with_used())


def _own(rule_set: RuleSet | None) -> list[Declaration]:
    return list(filter(computes, rule_set.declarations)) if rule_set else []


def _computing(rule_set: RuleSet) -> list[Declaration]:
    return [it for each in rule_set.with_used() for it in _own(each)]
