"""What `verify` says, to people and to programs. It claims no more than was checked."""

from collections.abc import Iterator
from pathlib import Path

from ..audit.record import Finding, Verdict, changes_since, release_of
from ..diagnostics import counted, listing
from ..frozen import frozen
from ..language.identity import identify
from ..language.program import RuleSet
from ..signing import Approval
from ..version import __version__

MOST_DIFFERENCES = 40
VERDICT_FORMAT = 1
_ANY_NAME = "Anyone can sign under any name. --signers FILE checks the keys against those that you trust."


@frozen
class RecordOutcome:
    folder: Path
    verdict: Verdict
    signers: Path | None

    @property
    def passes(self) -> bool:
        return self.verdict.finding is Finding.SAME and not self._lacks_a_signer

    @property
    def _lacks_a_signer(self) -> bool:
        return bool(self.signers) and not any(each.allowed_as for each in self.verdict.signatures)

    def to_dict(self) -> dict[str, object]:
        verdict = self.verdict
        return {
            "format": VERDICT_FORMAT,
            "verified": self.passes,
            "finding": verdict.finding.value,
            "version": verdict.manifest.version,
            "old_kind": verdict.manifest.is_old_kind,
            "changes": verdict.changes,
            "differences": verdict.differences,
            "corrections": [
                {"version": each.version, "what": each.what, "certain": each.is_certain}
                for each in verdict.corrections
            ],
            "signatures": [each.to_dict() for each in verdict.signatures if not each.is_broken],
            "approvals": [each.to_dict() for each in verdict.approvals],
        }

    def lines(self) -> Iterator[str]:
        match self.verdict.finding:
            case Finding.SAME:
                yield from self._same()
            case Finding.CALCULATED_DIFFERENTLY:
                yield from self._calculated_differently()
            case Finding.CHANGED:
                yield from self._changed()

    def _same(self) -> Iterator[str]:
        manifest, run = self.verdict.manifest, self.verdict.run
        if run:
            what_if = f", a what-if on {', '.join(manifest.what_if)}" if manifest.what_if else ""
            yield f"{run.case.name}, under {run.program.name}@{run.program.edition}{what_if}"
            yield f"Rules: {identify(run.program.rule_set).described}"
            for each in run.with_linked:
                yield from (f"Modified: {it}" for it in identify(each.program.rule_set).modifications)
        yield f"Recorded by wellcited {manifest.version}."
        yield from self._about_the_files()
        found = f"{counted(len(manifest.sha256), 'file')} match their hashes, and the replay agrees"
        if manifest.marked:
            found += ", as do the results in the page and the workbook"
        if self._lacks_a_signer:
            yield f"{found}."
            yield f"{self.folder} does not verify: no key that {self.signers} allows has signed it."
        else:
            yield f"Verified: {found}."

    def _calculated_differently(self) -> Iterator[str]:
        made_by, corrections = self.verdict.manifest.version, self.verdict.corrections
        yield from _first(self.verdict.differences)
        yield from self._about_the_files()
        yield from changes_since(self.verdict.manifest)
        for each in (it for it in corrections if it.is_certain):
            yield f"The cause is a correction in {each.version}: {each.what}."
        if possible := [each for each in corrections if not each.is_certain]:
            yield "These corrections could bear on it, though none has been shown to be the cause:"
            yield from (f"  in {each.version}, {each.what}" for each in possible)
        if release_of(made_by) > release_of(__version__):
            yield "That version is later than this one, so its corrections are not known here."
        elif not corrections:
            yield "No known correction could explain it."
        yield f"An edit with its hash mended would look the same. wellcited {made_by} can tell them apart."
        yield from [f"No key that {self.signers} allows has signed it."] * self._lacks_a_signer
        yield (
            f"Calculated differently: the files in {self.folder} are intact, but wellcited {made_by} made "
            f"them, and this version, {__version__}, calculates differently: "
            f"{counted(len(self.verdict.differences), 'difference')}."
        )

    def _changed(self) -> Iterator[str]:
        verdict = self.verdict
        found = [*verdict.changes, *verdict.differences]
        # Each kind has its own share of the screen, so that many of one do not hide the other.
        yield from (*_first(verdict.changes), *_first(verdict.differences))
        if verdict.differences and verdict.is_this_version:
            yield f"It names this very version, {__version__}, which gives other results from these files."
            yield from changes_since(verdict.manifest)
        else:
            yield f"Recorded by wellcited {verdict.manifest.version}."
        yield f"Changed: {self.folder} does not verify: {counted(len(found), 'difference')}."

    def _about_the_files(self) -> Iterator[str]:
        verdict, manifest = self.verdict, self.verdict.manifest
        if verdict.relined:
            yield f"Only line ends differ in {listing(verdict.relined, most=3)}, as after a git checkout."
        if manifest.is_old_kind:
            yield (
                "This record is of the old kind, whose manifest does not say where its figures are shown. "
                "So the figures in the page and the workbook are not checked: an edit there, "
                "with its hash mended, would pass."
            )
            if release_of(manifest.version) >= (0, 2):
                yield f"wellcited {manifest.version} writes no such manifest, so keys have been taken out."
        yield from (f"{each.heading}: {each}" for each in verdict.approvals)
        for each in verdict.signatures:
            if not each.is_checked:
                yield f"It has a signature by {each.signer}, which needs ssh-keygen to be checked."
            elif self.signers and not each.allowed_as:
                yield f"Signed by {each.signer}. {self.signers} does not allow that key."
            else:
                yield f"Signed by {each.signer}."
        if not verdict.signatures:
            yield "It is not signed, so nothing shows who made it."
        elif not self.signers:
            yield _ANY_NAME


@frozen
class RulesOutcome:
    folder: Path
    rule_set: RuleSet
    approvals: list[Approval]
    signers: Path | None

    @property
    def passes(self) -> bool:
        """An approval of a set that these rules use is not an approval of them."""
        own = (each for each in self.approvals if each.rule_set is self.rule_set and each.holds)
        return any(each.signature.allowed_as or not self.signers for each in own)

    def to_dict(self) -> dict[str, object]:
        approvals = [each.to_dict() for each in self.approvals]
        return {"format": VERDICT_FORMAT, "verified": self.passes, "approvals": approvals}

    def lines(self) -> Iterator[str]:
        yield from (f"{each.heading}: {each}" for each in self.approvals)
        if not self.passes:
            whose = f" by a key that {self.signers} allows" if self.signers else ""
            yield f"{self.folder} does not verify: no approval{whose} is known to hold."
        elif self.signers:
            yield f"Verified: the rules in {self.folder} are as an allowed signer approved them."
        else:
            yield _ANY_NAME
            yield f"Verified: the rules in {self.folder} are as they were signed."


def _first(lines: list[str]) -> list[str]:
    more = len(lines) - MOST_DIFFERENCES
    return lines[:MOST_DIFFERENCES] + [f"... and {more:,} more"] * (more > 0)
