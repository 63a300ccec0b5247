"""What is known of a folder of rules, as it stands in the editor."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from ..diagnostics import Diagnostic, RuleError, Source
from ..frozen import frozen
from ..language import library
from ..language.checker import check_leniently
from ..language.program import Program
from ..review.lint import lint
from .symbols import Occurrence, Symbol, occurrences


@frozen
class Analysis:
    """There is no program where the folder's header, or a rule set that it uses, cannot be found."""

    folder: Path
    unsaved: Mapping[Path, str]
    program: Program | None
    errors: tuple[Diagnostic, ...]

    @cached_property
    def occurrences(self) -> list[Occurrence]:
        return occurrences(self.program) if self.program else []

    @cached_property
    def warnings(self) -> list[Diagnostic]:
        return lint(self.program) if self.program and not self.errors else []

    def at(self, source: Source, offset: int) -> Occurrence | None:
        touched = (each for each in self.occurrences if each.span.start <= offset <= each.span.end)
        return next((each for each in touched if path_of(each.span.source) == path_of(source)), None)

    def of(self, symbol: Symbol) -> list[Occurrence]:
        return [each for each in self.occurrences if each.symbol == symbol]

    def declarations(self, symbol: Symbol) -> list[Occurrence]:
        """A figure has one for each rule that decides it. A calculation's outputs share the calculation's."""
        found = [each for each in self.of(symbol) if each.declares]
        calculation = Symbol("figure", symbol.name.rpartition(".")[0])
        return found or [each for each in self.of(calculation) if each.declares]


def analyse(folder: Path, unsaved: Mapping[Path, str], earlier: Analysis | None = None) -> Analysis:
    """`earlier` is given back if no file has changed since."""
    try:
        rule_set = library.read_rule_set(folder, unsaved)
    except RuleError as error:
        return Analysis(folder, unsaved, None, error.diagnostics)
    sources = rule_set.sources
    if earlier and earlier.program and earlier.program.sources == sources:
        return earlier
    program, errors = check_leniently(rule_set)
    return Analysis(folder, unsaved, program, tuple(errors))


def home_of(path: Path, unsaved: Mapping[Path, str]) -> Path:
    """The file's folder or, where that is a used rule set within a copy, the copy's."""
    folder = path.parent
    while folder != folder.parent and library.rule_paths(folder.parent):
        with suppress(RuleError):
            if any(used.folder == folder for used in library.read_rule_set(folder.parent, unsaved).used):
                folder = folder.parent
                continue
        break
    return folder


def path_of(source: Source) -> Path:
    """Folders are read by their whole path, so only a shipped file goes by a relative one."""
    path = Path(source.path)
    return (path if path.is_absolute() else library.shipped_root() / path.relative_to("criteria")).resolve()
