"""What a new edition does to all the cases together, and the verdict."""

from dataclasses import field
from typing import Any

from ...articles import outdated_summaries
from ...audit.explaining import criteria_data
from ...frozen import frozen
from ...language.identity import identify
from ..editions import Change, Comparison, Succession, failed_examples, succession
from .case_impact import CaseImpact

DIFF_FORMAT = 1
PAGE, WORKBOOK, DATA = "impact.html", "impact.xlsx", "impact.json"

NONMATERIAL, FIGURES_MOVED, RATINGS_MOVED = "nonmaterial", "figures moved", "ratings moved"


@frozen
class PortfolioImpact:
    """`editions` are in words, and `skipped` says why each file was passed over."""

    comparison: Comparison = field(repr=False)
    editions: tuple[str, str]
    cases: list[CaseImpact]
    skipped: dict[str, str]

    @property
    def failed_examples(self) -> tuple[str, ...]:
        """Those of the new edition."""
        return failed_examples(self.comparison.new)

    @property
    def stale_summaries(self) -> list[str]:
        """The new edition's summaries that still give a figure of the old one."""
        return [each.message for each in outdated_summaries(self.comparison.old, self.comparison.new)]

    @property
    def not_compared(self) -> list[str]:
        """Kept for programs that ask: every case that draws on the criteria is compared."""
        return []

    @property
    def succession(self) -> Succession:
        return succession(identify(self.comparison.old.rule_set), identify(self.comparison.new.rule_set))

    @property
    def changes(self) -> list[Change]:
        """Those in meaning, and then the renumberings."""
        return [*self.comparison.differences.meaning, *self.comparison.differences.renumbered]

    @property
    def compared(self) -> list[CaseImpact]:
        """The cases that ran, and that at least one edition covers."""
        return [case for case in self.cases if not case.errors and len(case.out_of_scope) < 2]

    @property
    def failed(self) -> list[CaseImpact]:
        return [case for case in self.cases if case.errors]

    @property
    def verdict(self) -> str | None:
        """None if the meaning changed and nothing is seen to move, but no case ran or some did not."""
        if any(case.has_moved for case in self.cases):
            return RATINGS_MOVED if any(case.moves_ratings for case in self.cases) else FIGURES_MOVED
        if self.comparison.differences.meaning and (self.failed or not self.cases):
            return None
        return NONMATERIAL

    @property
    def moves_old_figures(self) -> bool:
        """Whether anything moved but a figure that only the new edition has."""
        moves = ((case, move) for case in self.cases for move in case.moves())
        return any(move.only != "new" or move.figure not in case.one_sided for case, move in moves)

    @property
    def moved_nothing(self) -> list[str]:
        """The changes in meaning that bear on none of the cases that ran."""
        acting = {name for case in self.cases for name in case.acting}
        changes = self.comparison.differences.meaning if len(self.cases) > len(self.failed) else ()
        return [change.name for change in changes if change.name not in acting]

    def to_dict(self) -> dict[str, Any]:
        """What `wellcited diff --format json` prints."""
        comparison = self.comparison
        return {
            "format": DIFF_FORMAT,
            "old": criteria_data(comparison.old),
            "new": criteria_data(comparison.new),
            "succession": self.succession.kind,
            "failed_examples": list(self.failed_examples),
            "stale_summaries": self.stale_summaries,
            "verdict": self.verdict,
            "changes": [change.to_dict() for change in self.changes],
            "editorial": [change.to_dict() for change in comparison.differences.editorial],
            "moved_nothing": self.moved_nothing,
            "cases": [case.to_dict() for case in self.cases],
            "skipped": [{"file": file, "because": reason} for file, reason in self.skipped.items()],
            "not_compared": self.not_compared,
        }
