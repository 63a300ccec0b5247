"""A portfolio kept in memory, so that its ratings can follow a draft as it is edited."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...engine.evaluator import Shared
from ...language import library
from ...language.program import Program
from ...storage import stamp_of
from ..editions import Comparison
from ..movement import Snapshot
from .case_impact import CaseImpact, Kept, compare_case
from .portfolio_impact import PortfolioImpact


@dataclass
class _Held:
    """It holds while the rules ask the same `terms` of the case, and its files have the same `stamps`."""

    kept: Kept
    terms: Hashable = None
    stamps: dict[Path, Hashable] = field(default_factory=dict)


class LivePortfolio:
    """Gives the moves and causes that `diff` gives. Changes in warnings are not looked for."""

    def __init__(self) -> None:
        self._held: dict[str, _Held] = {}

    def compare(
        self,
        old: Program,
        new: Program,
        files: Sequence[str],
        progress: Callable[[int, int], None] = lambda done, total: None,
    ) -> PortfolioImpact:
        """`progress` may raise, and the cases that have been read are still kept."""
        comparison, cases = Comparison(old, new), list[CaseImpact]()
        reported = tuple((name, it.type, it.type.unit.name) for name, it in comparison.figures.items())
        terms = old, comparison.inputs(new), reported
        self._held = {file: self._held.get(file) or _Held(Kept(Shared())) for file in files}
        for file in files:
            progress(len(cases), len(files))
            cases.append(self._compare(comparison, file, terms))
        return PortfolioImpact(comparison, (old.edition, new.edition), cases, {})

    def before(self, file: str) -> Snapshot:
        """A case's results under the old rules, if it has any."""
        outcome = self._held[file].kept.before
        return outcome.snapshot if outcome else {}

    def _compare(self, comparison: Comparison, file: str, terms: Hashable) -> CaseImpact:
        held = self._held[file]
        if held.terms != terms or any(stamp_of(path) != stamp for path, stamp in held.stamps.items()):
            # Its cash flows are remembered by their arguments, so those are still good.
            held = self._held[file] = _Held(Kept(held.kept.shared), terms)
        impact = compare_case(comparison, file, None, held.kept)
        if base := held.kept.base:
            files = base.case.files
            folders = (it.folder for each in files.programs.values() for it in each.rule_set.with_used())
            rules = () if base.program is comparison.old and len(files.programs) < 2 else folders
            paths = [files.folder / name for name in files.contents]
            paths += [path for it in filter(None, rules) for path in (it, *library.rule_paths(it))]
            held.stamps |= {path: stamp_of(path) for path in paths if path not in held.stamps}
        return impact
