"""One edition put in wherever a case draws on its criteria: as its own, in a `use`, or in a linked case."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from ...diagnostics import RuleError
from ...frozen import frozen
from ...inputs import Case, Files
from ...inputs.loading import read_case
from ...language.checker import check
from ...language.program import Program, RuleSet
from .case_preview import dependence, rules_asked_for


@frozen
class Substitute:
    """`edition` stands in for the rule sets of these `names`.

    One case file serves every edition: what only its own or the `others` declare is passed over.
    """

    names: frozenset[str]
    edition: Program
    others: tuple[Program, ...] = ()

    def into(self, host: Program) -> Program:
        """Rules that do not draw on these criteria stay as they are."""
        return self.edition if host.name in self.names else _using(host, self.names, self.edition)

    def open(self, file: str) -> tuple[Program, Case]:
        """A case that does not draw on the criteria at all is run under them."""
        path = Path(file)
        files = _Files(path.parent, self)
        # Fetched by the name that the user wrote, which a refusal should give.
        files.contents[path.name] = Files().fetch(file)
        return read_case(files, path.name, None if dependence(path, self.names) else self.edition)

    def files(self, of: Case) -> Files:
        """The same files, already read, with this edition for the cases that they link to."""
        files = _Files(of.files.folder, self)
        files.contents = of.files.contents
        return files


class _Files(Files):
    def __init__(self, folder: Path, substitute: Substitute) -> None:
        super().__init__(folder)
        self._substitute = substitute

    def rules(self, case: str, criteria: str) -> Program:
        if case not in self.programs:
            self.programs[case] = self._substitute.into(super().rules(case, criteria))
        return self.programs[case]

    def other_editions(self, case: str) -> list[Program]:
        program, own = self.programs[case], rules_asked_for(self.folder / case)
        found = [own] if own and (own.name == program.name or own.name in self._substitute.names) else []
        for other in self._substitute.others:
            with suppress(RuleError):  # It is told when the case is run under that edition.
                found.append(replace(self._substitute, edition=other).into(program))
        return [each for each in found if each is not program]


@lru_cache(maxsize=256)
def _using(host: Program, names: frozenset[str], edition: Program) -> Program:
    def swapped(rule_set: RuleSet) -> RuleSet:
        if rule_set.header.name.text in names:
            return edition.rule_set
        return replace(rule_set, used=tuple(map(swapped, rule_set.used)))

    used = (each for each in host.rule_set.with_used() if each.header.name.text in names)
    if all(each is edition.rule_set for each in used):
        return host
    try:
        return check(swapped(host.rule_set))
    except RuleError as error:
        where = f"{host.name} cannot use {edition.name}@{edition.edition}: "
        raise RuleError(*(replace(it, message=where + it.message) for it in error.diagnostics)) from None
